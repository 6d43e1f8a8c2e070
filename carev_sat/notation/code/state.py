"""Telling which variables are the state of a program, and which values are its result."""

from __future__ import annotations

import re
from typing import NamedTuple

from carev_sat.circuits.words.program import Program
from carev_sat.notation.code import syntax
from carev_sat.notation.code.languages.wrapping import MAX_WORD_BITS, Language, Typed, Value
from carev_sat.notation.code.lowering import MAX_WORDS, Lowering, Variable
from carev_sat.notation.values import Note
from carev_sat.runtime.errors import InputError


class Code(NamedTuple):
    """`names` are those of the state's words. A generator's output is no part of the map."""

    program: Program
    names: tuple[str, ...]
    language: str
    leaves_output_out: bool = False


class _NoState(InputError):
    pass


def code_of(source: syntax.Source, language: Language) -> Code:
    try:
        return _code_of(Lowering(source, language))
    except _NoState:
        language.notes.append(Note("seed", "the first value of each variable was taken for a seed, and left out"))
        return _code_of(Lowering(source, language, seeds_are_state=True))


def _code_of(lowering: Lowering) -> Code:
    language, function = lowering.language, _main_function(lowering.source)
    returned = lowering.run(lowering.source.statements)
    if function:
        if returned:
            raise language.error("beside a function, only constants and variables can be set; take this out")
        lowering.enter(function)
        returned = lowering.run(function.body)
    state = _state(lowering, function)
    bits = _width(state, language)
    changed = [each for each in state if each.is_assigned]
    # What a function changes without declaring it is a global variable.
    is_a_generator = any(each.is_lasting or (function and each.declaration is None) for each in changed)
    by_value = [each for each in lowering.parameters.values() if not each.is_lasting]
    # Then nothing shows the changes but what is returned.
    is_pure = not is_a_generator and (all(each in by_value for each in changed) if function else len(changed) == 1)
    if returned and is_pure and changed and len(returned) < len(state):
        returned = _with_keys(returned, state, changed)
    results: list[Value]
    if returned and not is_a_generator and len(returned) == len(state):
        results, returned = returned, None
        if function and (result_type := language.type_of(function.result)):
            results = [language.converted(each, result_type) for each in results]
            _check_result_width(function.name, result_type.bits, bits, language)
    elif changed and (is_a_generator or len(returned or ()) < 2):
        # A generator's caller keeps the words that it passed by value.
        kept = by_value if any(each not in by_value for each in changed) else []
        results = [_as_it_came(each) if each in kept else _final(each) for each in state]
        _check_what_is_left_out(lowering, state, bool(function or returned))
    else:
        results = [_last_value(lowering, state, bool(returned))]
    names = tuple(each.name for each in state)
    outputs = [
        language.result(value, bits, "the result" if len(names) == 1 else name)
        for value, name in zip(results, names, strict=True)
    ]
    return Code(Program((each.start for each in state if each.start), outputs), names, language.title, bool(returned))


def _as_it_came(variable: Variable) -> Value:
    assert variable.start
    return Typed(variable.start, False)


def _final(variable: Variable) -> Value:
    assert variable.value is not None
    return variable.value


def _with_keys(returned: list[Value], state: list[Variable], changed: list[Variable]) -> list[Value]:
    """For fewer results than words. They must be just the words that were set, and the others are keys."""
    if returned != list(map(_final, changed)):
        names = ", ".join(each.name for each in state[:8])
        raise InputError(
            f"the code reads {names}, and it is unclear which of them its result replaces; "
            "return a value for each, or set only the words that you return"
        )
    return list(map(_final, state))


def _main_function(source: syntax.Source) -> syntax.Function | None:
    uncalled = [function for name, function in source.functions.items() if name not in source.called]
    if source.functions and len(uncalled) != 1:
        names = ", ".join(function.name for function in uncalled[:4]) or "none"
        raise InputError(f"the code must have one function that no other calls, but has {names}; keep just that one")
    return uncalled[0] if uncalled else None


def _state(lowering: Lowering, function: syntax.Function | None) -> list[Variable]:
    """In the order of the parameters or of first mention, and within an array by index."""
    parameters = [each.name for each in function.parameters if each.value is None] if function else []

    wholes = _names_with_parts(lowering.variables)
    _check_words_have_no_parts(lowering.variables, wholes)
    # A parameter counts even if it is never read, unless it stands for several words.
    plain = [
        lowering.parameters[name]
        for name in parameters
        if name in lowering.parameters and name not in (*wholes, "self")
    ]
    state = [
        each for each in lowering.variables if each.start or (each.is_lasting and each.is_assigned) or each in plain
    ]
    if not state:
        raise _NoState("the code reads no word; it needs a variable or a parameter as its input")
    for variable in state:
        _check_it_is_meant(variable, function is not None, lowering)
    if len(state) > 1:
        _note_keys([each for each in state if each not in plain], lowering.language)
    state += _rest_of_arrays(lowering, state)
    if len(state) > MAX_WORDS:
        raise InputError(f"the state has {len(state)} words, and the limit is {MAX_WORDS}")
    for variable in (each for each in state if each.start is None):
        # It is never read before it is set, but it is an input all the same.
        value, variable.value = variable.value, None
        start = lowering.read(variable)
        variable.value = start if value is None else value
    fields, firsts = list(lowering.source.fields), dict[str, int]()

    def place_of(variable: Variable) -> tuple[int, ...]:
        root, *path = re.findall(r"\w+", variable.name)
        first = parameters.index(root) - len(parameters) if root in parameters else firsts.setdefault(root, len(firsts))
        for part in path:
            fields.extend([] if part in fields or part.isdecimal() else [part])
        return first, *(int(part) if part.isdecimal() else fields.index(part) for part in path)

    return sorted(state, key=place_of)


def _names_with_parts(variables: list[Variable]) -> set[str]:
    return {each.name[: joint.start()] for each in variables for joint in re.finditer(r"[.\[]", each.name)}


def _check_words_have_no_parts(variables: list[Variable], wholes: set[str]) -> None:
    """After `t = s`, the words of t are those of s, or copies of them."""
    for variable in variables:
        if variable.name in wholes and variable.value is not None:
            raise InputError(f"the code uses {variable.name} as one word and as several; copy its words one by one")


def _is_unknown(variable: Variable) -> bool:
    return variable.declaration is None and not (variable.is_assigned or variable.is_lasting)


def _check_it_is_meant(variable: Variable, in_a_function: bool, lowering: Lowering) -> None:
    """A constant whose definition was not pasted must not pass for a word of the state."""
    name, notes = variable.name, lowering.language.notes
    if _is_unknown(variable) and (in_a_function or (name.isupper() and len(name) > 1)):
        raise InputError(f"the code reads {name}, but never sets it; paste its definition too")
    member = name.removeprefix("self.")
    if member != name and not variable.is_assigned and member in lowering.outermost.declarations:
        raise InputError(f"the code never sets {name}, which may be the constant {member}; write {member} for that")
    if variable.start is None and name.isidentifier() and variable.is_lasting:
        notes.append(Note("lost", f"{name} outlasts the call, so it is a word of the state, and its old value is lost"))


def _note_keys(variables: list[Variable], language: Language) -> None:
    for name in (each.name for each in variables if not each.is_assigned and "[" not in each.name):
        text = f"{name} is never set, so it was read as a word of the state; if it is a constant, define it"
        language.notes.append(Note("key", text))


def _rest_of_arrays(lowering: Lowering, state: list[Variable]) -> list[Variable]:
    """The words of an array that the code never mentions."""
    lengths, known = dict[str, int](), {each.name for each in state}
    likes: dict[str, Variable] = {}
    for variable in state:
        if indexed := re.fullmatch(r"(.*)\[([0-9]+)\]", variable.name):
            length = variable.declaration and variable.declaration.length
            declared = 0 if length is None else lowering.constant(length) or 0
            if 0 < declared <= int(indexed[2]):
                raise InputError(f"the code uses {variable.name}, but the array has only {declared} words")
            lengths[indexed[1]] = max(lengths.get(indexed[1], 0), min(declared, MAX_WORDS + 1), int(indexed[2]) + 1)
            likes[indexed[1]] = variable
    names = ((array, f"{array}[{index}]") for array, length in lengths.items() for index in range(length))
    return [Variable(name, likes[array].type, True, None) for array, name in names if name not in known]


def _width(state: list[Variable], language: Language) -> int:
    widths = {each.start.bits: each.name for each in state if each.start}
    if len(widths) > 1:
        listed = " and ".join(f"{name} has {bits} bits" for bits, name in widths.items())
        raise InputError(f"the words of the state must have one width, but {listed}; make the others constants")
    ((bits, name),) = widths.items()
    if bits != language.word_bits:
        raise InputError(f"{name} has {bits} bits by its type, but -n is {language.word_bits}; leave -n out")
    if bits > MAX_WORD_BITS:
        raise InputError(f"a word has a limit of {MAX_WORD_BITS:,} bits")
    return bits


def _check_result_width(name: str, result_bits: int, bits: int, language: Language) -> None:
    if result_bits != bits:
        raise language.error(
            f"{name} takes {bits} bits and returns {result_bits}; only a map of words to words can be a bijection"
        )


def _check_what_is_left_out(lowering: Lowering, state: list[Variable], has_an_end: bool) -> None:
    notes = lowering.language.notes
    for variable in (each for each in lowering.variables if each.is_unread and each not in state):
        if variable.declaration is None or not (has_an_end or len(state) > 1):
            raise InputError(
                f"{variable.name} is set but never read, so it may be the result, a word of the state or neither; "
                "return the result, or take that statement out"
            )
        notes.append(Note("unread", f"{variable.name} is set but never read, and was left out"))


def _last_value(lowering: Lowering, state: list[Variable], has_returned: bool) -> Value:
    """For `y = f(x)`, where no input is changed."""
    unread = [each.value for each in lowering.variables if each.is_unread]
    if len(state) == len(unread) == 1 and unread[0] is not None and not has_returned:
        return unread[0]
    names = ", ".join(each.name for each in state[:8])
    raise InputError(
        f"the code reads {names}, but gives no new value for each; assign or return them, or define constants"
    )
