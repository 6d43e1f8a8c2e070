"""Reading code. Where its text does not show the language, each that fits is tried, and they must agree."""

from __future__ import annotations

import random
import re
from functools import partial

from carev_sat.circuits.words.program import all_ones
from carev_sat.model.maps.program import ProgramMap
from carev_sat.notation.code import syntax
from carev_sat.notation.code.expressions import SHIFTED_SUM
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

_RUST = {"fn", "let", "as", "impl", "wrapping_add", "wrapping_sub", "wrapping_mul", "wrapping_neg"}
_JAVA = {"public", "private", "final", "Integer", "Long", "byte"}
_UNSIGNED_SHIFTS = {">>>", ">>>="}
_ROWS_COMPARED = 200
_LIKE_A_POWER = "x^2"


def read(text: str, given: Given) -> Parsed:
    given.confirm("code on words", states=2)
    if given.width is not None or given.left is not None:
        raise InputError("code has no --width or --left; give the bits of a word with -n")
    tokens, is_like_c = tokenized(text)
    try:
        source = parsed(tokens)
    except RecursionError:
        raise InputError("the code is nested too deeply; give its parts names") from None
    if not (source.statements or source.functions):
        raise InputError("the code is empty")
    if re.search(r"\+\+|--|\([^()]*=|=[^;\n]*=|\)\s*[-+*^&|<>]*=", text):
        source.signs.add("an inner assignment")
    if re.search(r"[\w)]\^[2-9]\b", text):
        source.signs.add(_LIKE_A_POWER)
    sized = partial(_sized, source, is_like_c)
    try:
        return sized(given.n)
    except NeedsASize as error:
        return Parsed(UnsizedProgram(joined(tokens), sized, error.message))


def _sized(source: syntax.Source, is_like_c: bool, bits: int | None) -> Parsed:
    """The program, where words that have no declared type have so many bits."""
    if bits is not None and bits > MAX_WORD_BITS:
        raise InputError(f"a word has a limit of {MAX_WORD_BITS:,} bits, and -n gives the bits of one word")
    try:
        code, notes = _agreed(source, bits, is_like_c)
    except RecursionError:
        raise InputError("the code goes too long without cutting its values to a word; mask them sooner") from None
    return Parsed(ProgramMap(code.program, code.names, code.language, code.leaves_output_out), notes)


def _agreed(source: syntax.Source, bits: int | None, is_like_c: bool) -> tuple[Code, tuple[Note, ...]]:
    found, errors = list[tuple[Code, Language]](), list[InputError]()
    for kind in _candidates(source.signs, bits):
        try:
            found.append((code_of(source, language := kind(bits)), language))
        except InputError as error:
            errors.append(error)
    if not found:
        raise errors[0]
    (code, language), others = found[0], [each for each, _ in found[1:]]
    if type(language) is Language:
        others += _as_programmers_would_mean_it(source, language, is_like_c)
    for other in others:
        _check_agreement(code, other)
    notes = language.notes
    if not source.signs.isdisjoint(_UNSIGNED_SHIFTS) and source.signs.isdisjoint({"<<<", "<<<=", "a type", *_JAVA}):
        notes.append(Note("rotation", ">>> was read as Java's unsigned shift; for a rotation write rotr(x, k)"))
    if SHIFTED_SUM in source.signs and type(language) is Language:
        notes.append(Note("ranks", "a + b << k was read as (a + b) << k, as in C and Python but not Go; add brackets"))
    if _LIKE_A_POWER in source.signs and type(language) is Language:
        notes.append(Note("power", "^ was read as XOR; write a power as a product, such as x*x"))
    return code, tuple(notes)


def _candidates(signs: set[str], bits: int | None) -> list[type[Language]]:
    """The first that can read the text names the reading."""
    has_unsigned_shift = not signs.isdisjoint(_UNSIGNED_SHIFTS) and signs.isdisjoint(("<<<", "<<<="))
    if "def" in signs:
        return [Python]
    if not signs.isdisjoint(_RUST) or any(re.fullmatch(r"[0-9]\w*[ui](8|16|32|64|128)", sign) for sign in signs):
        return [Rust]
    if not signs.isdisjoint(_JAVA) or (has_unsigned_shift and "a type" in signs):
        return [Java]
    if "a type" in signs:
        has_long = "long" in signs or any(re.fullmatch(r"(?i)[0-9]\w*(?<!l)lu?", sign) for sign in signs)
        in_c: list[type[Language]] = [C, CWithShortLong] if has_long else [C]
        # C refuses a plain char, and Java's, which has 16 bits, must not answer in its place.
        return in_c if "char" in signs else [*in_c, Java]
    if not has_unsigned_shift:
        return [Language]
    # Beside >>>, a plain >> must be the signed one.
    has_signed_shift = not signs.isdisjoint((">>", ">>="))
    if has_signed_shift and bits not in (None, 32, 64):
        raise InputError("the code has both >> and >>>, as in Java, whose words have 32 or 64 bits; declare the types")
    return [Java] if has_signed_shift else [Java, Language] if bits in (32, 64) else [Language]


def _as_programmers_would_mean_it(source: syntax.Source, wrapping: Language, is_like_c: bool) -> list[Code]:
    """Bare statements may be C on unsigned words, or Python if they mask their results."""
    bits, found = wrapping.word_bits or 0, []
    tried: list[Language] = [C(bits)] if wrapping.is_delicate and bits in (8, 16, 32, 64) else []
    if not is_like_c and not source.signs.isdisjoint(("&", "&=", "%", "%=")):
        tried.append(python := Python(bits))
        python.wraps_at_the_end = True
    for language in tried:
        try:
            code = code_of(source, language)
        except InputError:
            continue
        if not (isinstance(language, Python) and language.has_outgrown) or _has_a_whole_mask(source, bits):
            found.append(code)
    return found


def _has_a_whole_mask(source: syntax.Source, bits: int) -> bool:
    """Only Python needs one."""
    masks = {str(all_ones(bits)), hex(all_ones(bits)), str(1 << bits), hex(1 << bits)}
    has_a_power = str(bits) in source.signs
    return has_a_power or any(sign.lower().replace("_", "") in masks for sign in source.signs)


def _check_agreement(ours: Code, theirs: Code) -> None:
    bits, rng = ours.program.bits, random.Random(0)
    if theirs.program.bits != bits:
        raise NeedsASize("a long has 32 bits on some machines and 64 on others; give -n, or write uint64_t")
    edges = [0, 1, all_ones(bits), 1 << bits - 1, all_ones(bits - 1)]
    for row in range(_ROWS_COMPARED if len(ours.program.operations) < 200 else _ROWS_COMPARED // 20):
        state = [rng.choice(edges) if row % 4 == 3 else rng.getrandbits(bits) for _ in ours.names]
        if ours.names != theirs.names or ours.program(state) != theirs.program(state):
            cause = {Python.title: "Python's integers do not wrap until they are masked"}.get(
                theirs.language, "they widen words, or give them signs, in different ways"
            )
            raise InputError(
                f"the code means one thing as {ours.language} and another as {theirs.language}, since {cause}; "
                "paste the whole function, or declare the types"
            )
