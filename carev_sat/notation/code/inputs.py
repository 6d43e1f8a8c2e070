"""Telling which variables are the words of a program's state, once its code has been followed to the end."""

from __future__ import annotations

import re

from carev_sat.notation.code import syntax
from carev_sat.notation.code.languages.wrapping import MAX_WORD_BITS, Language
from carev_sat.notation.code.lowering import Lowering
from carev_sat.notation.code.variables import MAX_WORDS, Memory, Variable
from carev_sat.notation.values import Note
from carev_sat.runtime.errors import InputError
from carev_sat.runtime.messages import option


class NoState(InputError):
    """The code reads no word, as when each variable starts as a constant."""


def state_of(lowering: Lowering, function: syntax.Function | None) -> list[Variable]:
    """Return the words of the state in their order. Each of them then has a `start`.

    They are the variables that were read before they were set, those that are set and outlast the call, the
    parameters, and the other words of any array among these.
    """
    memory, language = lowering.memory, lowering.language
    parameter_names = []
    if function:
        parameter_names = [each.name for each in function.parameters if each.value is None]
    wholes = _names_with_parts(memory.variables)
    _check_words_have_no_parts(memory.variables, wholes)
    # A parameter counts even if it is never read, unless it stands for several words.
    parameters = [
        lowering.parameters[name]
        for name in parameter_names
        if name in lowering.parameters and name not in wholes and name != "self"
    ]
    state = [
        each for each in memory.variables if each.start or (each.is_lasting and each.is_assigned) or each in parameters
    ]
    if not state:
        raise NoState("the code reads no word", mend="it needs a variable or a parameter as its input")
    for variable in state:
        _check_it_is_no_constant(variable, memory, in_a_function=function is not None)
        _note_a_lost_value(variable, language)
    if len(state) > 1:
        _note_keys([each for each in state if each not in parameters], language)
    state += _rest_of_arrays(lowering, state)
    if len(state) > MAX_WORDS:
        raise InputError(f"the state has {len(state)} words, and the limit is {MAX_WORDS}")
    for variable in state:
        if variable.start is None:
            # It is never read before it is set, but it is an input all the same.
            memory.make_an_input(variable)
    return _in_order(state, parameter_names, list(lowering.source.fields))


def bits_of_a_word(state: list[Variable], language: Language) -> int:
    """Return the width that all words of the state must share."""
    name_by_width = {each.start.bits: each.name for each in state if each.start}
    if len(name_by_width) > 1:
        widths = " and ".join(f"{name} has {bits} bits" for bits, name in name_by_width.items())
        raise InputError(f"the words of the state must have one width, but {widths}", mend="make the others constants")
    bits, name = name_by_width.popitem()
    if bits != language.word_bits:
        cause = f"{name} has {bits} bits by its type, but " + option("-n") + f" is {language.word_bits}"
        raise InputError(cause, mend="leave " + option("-n") + " out")
    if bits > MAX_WORD_BITS:
        raise InputError(f"a word has a limit of {MAX_WORD_BITS:,} bits")
    return bits


def _in_order(state: list[Variable], parameter_names: list[str], fields: list[str]) -> list[Variable]:
    """The parameters come first, and then the others as they were first mentioned.

    The words of an array go by index. Those of a structure go as its fields were declared, or else first mentioned.
    """
    roots = list(parameter_names)
    ranks: dict[Variable, list[int]] = {}
    for variable in state:
        root, *path = re.findall(r"\w+", variable.name)
        ranks[variable] = [_rank_among(roots, root)]
        for part in path:
            if part.isdecimal():
                ranks[variable].append(int(part))
            else:
                ranks[variable].append(_rank_among(fields, part))
    return sorted(state, key=ranks.__getitem__)


def _rank_among(names: list[str], name: str) -> int:
    """Return its index in the list. A new name is added at the end."""
    if name not in names:
        names.append(name)
    return names.index(name)


def _names_with_parts(variables: list[Variable]) -> set[str]:
    """Return the names of the arrays and structures: `state` and `state.s`, for the variable `state.s[0]`."""
    return {each.name[: joint.start()] for each in variables for joint in re.finditer(r"[.\[]", each.name)}


def _check_words_have_no_parts(variables: list[Variable], wholes: set[str]) -> None:
    """After `t = s`, the words of t may be those of s, or copies of them."""
    for variable in variables:
        if variable.name in wholes and variable.value is not None:
            cause = f"the code uses {variable.name} as one word and as several"
            raise InputError(cause, mend="copy its words one by one")


def _check_it_is_no_constant(variable: Variable, memory: Memory, in_a_function: bool) -> None:
    """A constant whose definition was not pasted must not pass for a word of the state."""
    name = variable.name
    is_unknown = variable.declaration is None and not (variable.is_assigned or variable.is_lasting)
    is_named_like_a_constant = name.isupper() and len(name) > 1
    if is_unknown and (in_a_function or is_named_like_a_constant):
        raise InputError(f"the code reads {name}, but never sets it", mend="paste its definition too")
    member = name.removeprefix("self.")
    if member != name and not variable.is_assigned and member in memory.outermost.declarations:
        cause = f"the code never sets {name}, which may be the constant {member}"
        raise InputError(cause, mend=f"write {member} for that")


def _note_a_lost_value(variable: Variable, language: Language) -> None:
    if variable.start is None and variable.name.isidentifier() and variable.is_lasting:
        text = f"{variable.name} outlasts the call, so it is a word of the state, and its old value is lost"
        language.notes.append(Note("lost", text))


def _note_keys(variables: list[Variable], language: Language) -> None:
    for variable in variables:
        if not variable.is_assigned and "[" not in variable.name:
            text = (
                f"{variable.name} is never set, so it was read as a word of the state; if it is a constant, define it"
            )
            language.notes.append(Note("key", text))


def _rest_of_arrays(lowering: Lowering, state: list[Variable]) -> list[Variable]:
    """Return new variables for the words of the state's arrays that the code never mentions.

    An array is as long as it was declared, or else ends with the last word that is used.
    """
    lengths: dict[str, int] = {}
    a_word_of: dict[str, Variable] = {}
    for variable in state:
        indexed = re.fullmatch(r"(?P<array>.*)\[(?P<index>[0-9]+)\]", variable.name)
        if not indexed:
            continue
        array, index = indexed["array"], int(indexed["index"])
        declared = _declared_length(lowering, variable)
        if 0 < declared <= index:
            raise InputError(f"the code uses {variable.name}, but the array has only {declared} words")
        # One word past the limit is enough for the caller to refuse it.
        lengths[array] = max(lengths.get(array, 0), min(declared, MAX_WORDS + 1), index + 1)
        a_word_of[array] = variable
    mentioned = {each.name for each in state}
    rest = []
    for array, length in lengths.items():
        for index in range(length):
            name = f"{array}[{index}]"
            if name not in mentioned:
                rest.append(Variable(name, a_word_of[array].type, is_lasting=True, declaration=None))
    return rest


def _declared_length(lowering: Lowering, variable: Variable) -> int:
    """Return the length of the variable's array, or 0 if no constant gives it."""
    if variable.declaration is None or variable.declaration.length is None:
        return 0
    return lowering.constant(variable.declaration.length) or 0
