"""The map that code stands for: from the words of its state, which `inputs.py` finds, to a result for each of them.

The results are one of three things:

- the values that it returns, if there is one for each word, and nothing that outlasts the call is changed;
- the state as the code leaves it, and what it returns is then a generator's output;
- the one value that it sets and never reads, as in `y = f(x)`.
"""

from __future__ import annotations

from typing import NamedTuple

from carev_sat.circuits.words.program import Program
from carev_sat.notation.code import syntax
from carev_sat.notation.code.inputs import NoState, bits_of_a_word, state_of
from carev_sat.notation.code.languages.wrapping import Language, Typed, Value
from carev_sat.notation.code.lowering import Lowering
from carev_sat.notation.code.variables import Variable
from carev_sat.notation.values import Note
from carev_sat.runtime.errors import InputError

# A message lists no more than so many.
_MOST_WORDS_NAMED = 8
_MOST_FUNCTIONS_NAMED = 4


class Code(NamedTuple):
    """`names` are those of the state's words. A generator's output is no part of the map."""

    program: Program
    names: tuple[str, ...]
    language: str
    leaves_output_out: bool = False


class _Results(NamedTuple):
    """A value for each word of the state, and whether the code returns something else beside them."""

    values: list[Value]
    leaves_output_out: bool = False


def code_of(source: syntax.Source, language: Language) -> Code:
    try:
        return _code_of(Lowering(source, language))
    except NoState:
        language.notes.append(Note("seed", "the first value of each variable was taken for a seed, and left out"))
        return _code_of(Lowering(source, language, seeds_are_state=True))


def _code_of(lowering: Lowering) -> Code:
    language = lowering.language
    function = _main_function(lowering.source)
    returned = lowering.run(lowering.source.statements)
    if function:
        if returned:
            raise language.error("beside a function, only constants and variables can be set", mend="take this out")
        lowering.enter(function)
        returned = lowering.run(function.body)
    state = state_of(lowering, function)
    bits = bits_of_a_word(state, language)
    results = _results(lowering, function, state, returned, bits)
    names = tuple(each.name for each in state)
    titles = names if len(names) > 1 else ("the result",)
    inputs = [each.start for each in state if each.start]
    outputs = [language.result(value, bits, title) for value, title in zip(results.values, titles, strict=True)]
    return Code(Program(inputs, outputs), names, language.title, results.leaves_output_out)


def _main_function(source: syntax.Source) -> syntax.Function | None:
    """Return the one function that no other calls, or None for bare statements."""
    if not source.functions:
        return None
    uncalled = [function for name, function in source.functions.items() if name not in source.called]
    if len(uncalled) != 1:
        names = ", ".join(function.name for function in uncalled[:_MOST_FUNCTIONS_NAMED]) or "none"
        cause = f"the code must have one function that no other calls, but has {names}"
        raise InputError(cause, mend="keep just that one")
    return uncalled[0]


def _results(
    lowering: Lowering, function: syntax.Function | None, state: list[Variable], returned: list[Value], bits: int
) -> _Results:
    changed = [each for each in state if each.is_assigned]
    by_value = [each for each in lowering.parameters.values() if not each.is_lasting]
    changes_only_copies = all(each in by_value for each in changed)
    # What a function changes without declaring it is a global variable.
    changes_a_global = function is not None and any(each.declaration is None for each in changed)
    is_a_generator = changes_a_global or any(each.is_lasting for each in changed)

    if returned and not is_a_generator:
        # Then nothing shows the changes but what is returned.
        is_pure = changes_only_copies if function else len(changed) == 1
        if is_pure and changed and len(returned) < len(state):
            returned = _with_keys(returned, state, changed)
        if len(returned) == len(state):
            return _Results(_as_returned(returned, function, bits, lowering.language))

    if changed and (is_a_generator or len(returned) <= 1):
        # A generator's caller keeps the words that it passed by value.
        kept = [] if changes_only_copies else by_value
        values = [_as_it_came(each) if each in kept else _final(each) for each in state]
        _check_what_is_left_out(lowering, state, has_an_end=bool(function or returned))
        return _Results(values, leaves_output_out=bool(returned))

    unread = [each.value for each in lowering.memory.variables if each.is_unread]
    if len(state) == len(unread) == 1 and unread[0] is not None and not returned:
        return _Results([unread[0]])
    raise InputError(
        f"the code reads {_names(state)}, but gives no new value for each",
        mend="assign or return them, or define constants",
    )


def _as_it_came(variable: Variable) -> Value:
    assert variable.start
    return Typed(variable.start, False)


def _final(variable: Variable) -> Value:
    assert variable.value is not None
    return variable.value


def _names(state: list[Variable]) -> str:
    return ", ".join(each.name for each in state[:_MOST_WORDS_NAMED])


def _with_keys(returned: list[Value], state: list[Variable], changed: list[Variable]) -> list[Value]:
    """Return a value for each word, where the code returns fewer.

    It must return just the words that it has set. The others are keys, which stay as they are.
    """
    if returned != list(map(_final, changed)):
        raise InputError(
            f"the code reads {_names(state)}, and it is unclear which of them its result replaces",
            mend="return a value for each, or set only the words that you return",
        )
    return list(map(_final, state))


def _as_returned(values: list[Value], function: syntax.Function | None, bits: int, language: Language) -> list[Value]:
    """Return the values in the function's type of result, if it declares one. That must be as wide as a word."""
    if function is None:
        return values
    result_type = language.type_of(function.result)
    if result_type is None:
        return values
    if result_type.bits != bits:
        raise language.error(
            f"{function.name} takes {bits} bits and returns {result_type.bits}",
            mend="only a map of words to words can be a bijection",
        )
    return [language.converted(each, result_type) for each in values]


def _check_what_is_left_out(lowering: Lowering, state: list[Variable], has_an_end: bool) -> None:
    """Refuse, or note, each variable outside the state that is set and never read.

    The code `has_an_end` if it is a function or returns something. Then a declared variable is plainly not its result.
    """
    for variable in lowering.memory.variables:
        if not variable.is_unread or variable in state:
            continue
        may_be_the_result = not has_an_end and len(state) == 1
        if variable.declaration is None or may_be_the_result:
            raise InputError(
                f"{variable.name} is set but never read, so it may be the result, a word of the state or neither",
                mend="return the result, or take that statement out",
            )
        lowering.language.notes.append(Note("unread", f"{variable.name} is set but never read, and was left out"))
