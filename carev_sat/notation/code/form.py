"""Reading code. Where its text does not show the language, each that fits is tried, and they must agree."""

from __future__ import annotations

import random
import re
from collections.abc import Iterator
from functools import partial

from carev_sat.circuits.words.program import all_ones
from carev_sat.model.maps.program import ProgramMap
from carev_sat.notation.code import syntax
from carev_sat.notation.code.expressions import A_TYPE, SHIFTED_SUM
from carev_sat.notation.code.languages.c_family import C, CWithShortLong, Java
from carev_sat.notation.code.languages.python import Python
from carev_sat.notation.code.languages.rust import Rust
from carev_sat.notation.code.languages.wrapping import MAX_WORD_BITS, Language, NeedsASize
from carev_sat.notation.code.state import Code, code_of
from carev_sat.notation.code.statements import parsed
from carev_sat.notation.code.tokens import joined, tokenized
from carev_sat.notation.code.unsized import UnsizedProgram
from carev_sat.notation.values import Given, Note, Parsed
from carev_sat.runtime.errors import InputError
from carev_sat.runtime.messages import option

_RUST = {"fn", "let", "as", "impl", "wrapping_add", "wrapping_sub", "wrapping_mul", "wrapping_neg"}
_JAVA = {"public", "private", "final", "Integer", "Long", "byte"}
_UNSIGNED_SHIFTS = {">>>", ">>>="}
_ROTATIONS = {"<<<", "<<<="}
_RUST_NUMBER = r"[0-9]\w*[ui](8|16|32|64|128)"
_LONG_NUMBER = r"(?i)[0-9]\w*(?<!l)lu?"
_BITS_IN_C = (8, 16, 32, 64)
_BITS_IN_JAVA = (32, 64)
# Two readings are compared on so many random rows, and on fewer if the program is long.
_ROWS_COMPARED = 200
_ROWS_COMPARED_IF_LONG = 10
_OPERATIONS_IF_LONG = 200
_LIKE_A_POWER = "x^2"
# These signs are found in the text as it was typed, with its comments, and before ⊕ becomes ^ or ← becomes =.
_SIGNS_IN_THE_TEXT = {
    "an inner assignment": r"\+\+|--|\([^()]*=|=[^;\n]*=|\)\s*[-+*^&|<>]*=",
    _LIKE_A_POWER: r"[\w)]\^[2-9]\b",
}


def read(text: str, given: Given) -> Parsed:
    given.confirm("code on words", states=2)
    if given.width is not None or given.left is not None:
        cause = "code has no " + option("--width") + " or " + option("--left")
        raise InputError(cause, mend="give the bits of a word with " + option("-n"))
    tokens, is_like_c = tokenized(text)
    try:
        source = parsed(tokens)
    except RecursionError:
        raise InputError("the code is nested too deeply", mend="give its parts names") from None
    if not (source.statements or source.functions):
        raise InputError("the code is empty")
    source.signs.update(sign for sign, pattern in _SIGNS_IN_THE_TEXT.items() if re.search(pattern, text))
    sized = partial(_sized, source, is_like_c)
    try:
        return sized(given.n)
    except NeedsASize as error:
        return Parsed(UnsizedProgram(joined(tokens), sized, error.message))


def _sized(source: syntax.Source, is_like_c: bool, bits: int | None) -> Parsed:
    """The program, where words that have no declared type have so many bits."""
    if bits is not None and bits > MAX_WORD_BITS:
        raise InputError(
            f"a word has a limit of {MAX_WORD_BITS:,} bits, and " + option("-n") + " gives the bits of one word"
        )
    try:
        code, notes = _agreed(source, bits, is_like_c)
    except RecursionError:
        raise InputError(
            "the code goes too long without cutting its values to a word", mend="mask them sooner"
        ) from None
    return Parsed(ProgramMap(code.program, code.names, code.language, code.leaves_output_out), notes)


def _agreed(source: syntax.Source, bits: int | None, is_like_c: bool) -> tuple[Code, tuple[Note, ...]]:
    """The code as the first language that can read it has it, once all others that can are found to agree."""
    readings: list[tuple[Code, Language]] = []
    errors: list[InputError] = []
    for kind in _candidates(source.signs, bits):
        language = kind(bits)
        try:
            readings.append((code_of(source, language), language))
        except InputError as error:
            errors.append(error)
    if not readings:
        raise errors[0]
    code, language = readings[0]
    others = [other for other, _ in readings[1:]]
    is_plain_arithmetic = type(language) is Language
    if is_plain_arithmetic:
        others += _as_programmers_would_mean_it(source, language, is_like_c)
    for other in others:
        _check_agreement(code, other)
    return code, (*language.notes, *_notes_on(source.signs, is_plain_arithmetic))


def _notes_on(signs: set[str], is_plain_arithmetic: bool) -> Iterator[Note]:
    if _has_unsigned_shift(signs) and A_TYPE not in signs and not signs & _JAVA:
        yield Note("rotation", ">>> was read as Java's unsigned shift; for a rotation write rotr(x, k)")
    if is_plain_arithmetic and SHIFTED_SUM in signs:
        yield Note("ranks", "a + b << k was read as (a + b) << k, as in C and Python but not Go; add brackets")
    if is_plain_arithmetic and _LIKE_A_POWER in signs:
        yield Note("power", "^ was read as XOR; write a power as a product, such as x*x")


def _has_unsigned_shift(signs: set[str]) -> bool:
    """Whether the code has Java's >>>. Beside <<<, that sign is a rotation."""
    return bool(signs & _UNSIGNED_SHIFTS) and not signs & _ROTATIONS


def _candidates(signs: set[str], bits: int | None) -> list[type[Language]]:
    """The languages that the code may be in. The first that can read it names the reading."""
    if "def" in signs:
        return [Python]
    if signs & _RUST or any(re.fullmatch(_RUST_NUMBER, sign) for sign in signs):
        return [Rust]
    if signs & _JAVA or (_has_unsigned_shift(signs) and A_TYPE in signs):
        return [Java]
    if A_TYPE in signs:
        return _candidates_with_types(signs)
    if not _has_unsigned_shift(signs):
        return [Language]
    # Beside >>>, a plain >> must be the signed one.
    if ">>" in signs or ">>=" in signs:
        if bits is not None and bits not in _BITS_IN_JAVA:
            cause = "the code has both >> and >>>, as in Java, whose words have 32 or 64 bits"
            raise InputError(cause, mend="declare the types")
        return [Java]
    if bits in _BITS_IN_JAVA:
        return [Java, Language]
    return [Language]


def _candidates_with_types(signs: set[str]) -> list[type[Language]]:
    candidates: list[type[Language]] = [C]
    if "long" in signs or any(re.fullmatch(_LONG_NUMBER, sign) for sign in signs):
        candidates.append(CWithShortLong)
    # C refuses a plain char, and Java's, which has 16 bits, must not answer in its place.
    if "char" not in signs:
        candidates.append(Java)
    return candidates


def _as_programmers_would_mean_it(source: syntax.Source, wrapping: Language, is_like_c: bool) -> list[Code]:
    """The other readings of bare statements: as C on unsigned words, and as Python if they mask their results."""
    bits = wrapping.word_bits or 0
    languages: list[Language] = []
    if wrapping.is_delicate and bits in _BITS_IN_C:
        languages.append(C(bits))
    if not is_like_c and source.signs & {"&", "&=", "%", "%="}:
        python = Python(bits)
        python.wraps_at_the_end = True
        languages.append(python)
    found = []
    for language in languages:
        try:
            code = code_of(source, language)
        except InputError:
            continue
        has_outgrown = isinstance(language, Python) and language.has_outgrown
        if not has_outgrown or _has_a_whole_mask(source, bits):
            found.append(code)
    return found


def _has_a_whole_mask(source: syntax.Source, bits: int) -> bool:
    """Whether the code may cut a value to all the bits of a word, which only Python needs to do."""
    masks = {str(all_ones(bits)), hex(all_ones(bits)), str(1 << bits), hex(1 << bits)}
    has_a_power = str(bits) in source.signs
    return has_a_power or any(sign.lower().replace("_", "") in masks for sign in source.signs)


def _check_agreement(ours: Code, theirs: Code) -> None:
    if theirs.program.bits != ours.program.bits:
        mend = "give " + option("-n") + ", or write uint64_t"
        raise NeedsASize("a long has 32 bits on some machines and 64 on others", mend=mend)
    if ours.names == theirs.names and all(ours.program(state) == theirs.program(state) for state in _states_for(ours)):
        return
    reason = "they widen words, or give them signs, in different ways"
    if theirs.language == Python.title:
        reason = "Python's integers do not wrap until they are masked"
    raise InputError(
        f"the code means one thing as {ours.language} and another as {theirs.language}, since {reason}",
        mend="paste the whole function, or declare the types",
    )


def _states_for(code: Code) -> Iterator[list[int]]:
    """Random states, which are the same at each call. Every fourth has only words at the edges of their range."""
    bits = code.program.bits
    rng = random.Random(0)
    top_bit = 1 << (bits - 1)
    edges = [0, 1, all_ones(bits), top_bit, all_ones(bits - 1)]
    is_long = len(code.program.operations) >= _OPERATIONS_IF_LONG
    for row in range(_ROWS_COMPARED_IF_LONG if is_long else _ROWS_COMPARED):
        if row % 4 == 3:
            yield [rng.choice(edges) for _ in code.names]
        else:
            yield [rng.getrandbits(bits) for _ in code.names]
