"""Writing a program's pieces as statements: in our own wrapping form, in C, or in Python."""

from __future__ import annotations

import keyword
import re
from collections import Counter
from collections.abc import Sequence
from itertools import count
from typing import NamedTuple, assert_never

from carev_sat.circuits.words.program import Program, Word, all_ones, count_uses
from carev_sat.runtime.errors import InputError
from carev_sat.runtime.messages import option

# The pieces of one line, in turn.
Line = Sequence[Program]
_SIGNS = {"xor": "^", "and": "&", "or": "|", "add": "+", "sub": "-", "mul": "*", "shl": "<<", "shr": ">>"}
_ASSOCIATIVE = ("^", "&", "|", "+", "*")
# An expression whose brackets nest deeper than this gets a name.
_MOST_LEVELS = 12
_SMALLEST_IN_HEX = 256
_TEMPORARY = "t[0-9]+"
# Names that the written code uses itself, or that a reader would take for a type or a keyword.
_TAKEN = re.compile(
    rf"{_TEMPORARY}|[ui][0-9]+|rot[lr]|inverse|map|fn|let|mut|self|this|then|var|int|long|byte|char|short|const"
    r"|static|final|loop|do|use|match|_"
)
_WIDTHS_IN_C = (8, 16, 32, 64, 128)


class _Text(NamedTuple):
    """`sign` is its outermost operator, if any. It `may_overflow` if bits above its width have yet to be dropped."""

    text: str
    sign: str = ""
    may_overflow: bool = False

    def operand(self, of: str = "") -> str:
        """Return the text, in brackets if it needs them. `of` is the operator that it stands to the left of."""
        if not self.sign or (self.sign == of and of in _ASSOCIATIVE):
            return self.text
        return f"({self.text})"


class Writer:
    """Writes operations on words as statements, in our own form: Rust's, with any width, and operators that wrap.

    Subclasses write other languages. The `Writer` of `notation/writers/base.py` is another class: it gives the text
    and the description of a whole map of any kind, and knows nothing of statements.
    """

    def __init__(self, names: Sequence[str], bits: int) -> None:
        self.names = _plain_names(names)
        self.bits = bits
        self._numbers_of_temporaries = count(1)

    def whole(self, lines: Sequence[Line]) -> str:
        """Return a function that applies the lines in turn."""
        parameters = ", ".join(f"{name}: u{self.bits}" for name in self.names)
        return f"fn map({parameters}) {{ {self.body(lines)} }}"

    def body(self, lines: Sequence[Line]) -> str:
        """Return the statements alone. There is always one, even if it does nothing."""
        return " ".join(self._written(lines)) or f"{self.names[0]} = {self.names[0]};"

    def line(self, pieces: Line) -> str:
        return " ".join(f"{statement};" for piece in pieces for statement in self._statements(piece))

    def _written(self, lines: Sequence[Line]) -> list[str]:
        """Return the text of each line that has a statement."""
        return [text for text in map(self.line, lines) if text]

    # What differs between the languages.

    # Whether a rotation is written as two shifts, and so names its operand twice.
    rotates_by_shifts = False

    def declared(self, name: str, bits: int) -> str:
        return f"let {name}: u{bits}"

    def number(self, value: int, bits: int) -> str:
        return str(value) if value < _SMALLEST_IN_HEX else hex(value)

    def wraps(self, bits: int) -> bool:
        """Return whether arithmetic at this width drops the higher bits by itself."""
        return True

    def rotated(self, a: _Text, word: Word) -> _Text:
        if 2 * word.number <= word.bits:
            return _Text(f"rotl({a.text}, {word.number})")
        return _Text(f"rotr({a.text}, {word.bits - word.number})")

    def cast(self, a: _Text, before: int, after: int) -> _Text:
        return _Text(f"{a.operand()} as u{after}", "as")

    def signed(self, a: _Text, word: Word) -> _Text:
        """Return the text of a `sar` or an `extend`, which read their part with a sign."""
        signed = f"({a.operand()} as i{word.parts[0].bits})"
        if word.number:
            signed = f"({signed} >> {word.number})"
        return _Text(f"{signed} as u{word.bits}", "as")

    def widened(self, a: _Text, bits: int) -> _Text:
        """Return the text as the first operand of an operation that may overflow."""
        return a

    # What they share.

    def exact(self, a: _Text, bits: int) -> _Text:
        """Return the text with a mask, if it may have bits above its width."""
        if not a.may_overflow:
            return a
        return _Text(f"{a.operand()} & {self.number(all_ones(bits), bits)}", "&")

    def _statements(self, piece: Program) -> list[str]:
        """Return the definitions of temporaries, and then an assignment to each word that changes."""
        texts = {word: _Text(name) for word, name in zip(piece.inputs, self.names, strict=True)}
        mentions = self._mentions(piece)
        levels: Counter[Word] = Counter()
        statements = []

        def give_a_name(word: Word) -> None:
            name = f"t{next(self._numbers_of_temporaries)}"
            statements.append(f"{self.declared(name, word.bits)} = {self.exact(texts[word], word.bits).text}")
            texts[word] = _Text(name)
            levels[word] = 0

        for word in piece.operations:
            texts[word] = self._text(word, *(texts[part] for part in word.parts))
            for part in word.parts:
                # A run of one operator counts as one level.
                level = levels[part] if part.operation == word.operation else levels[part] + 1
                levels[word] = max(levels[word], level)
            if word.parts and (mentions[word] > 1 or levels[word] > _MOST_LEVELS):
                give_a_name(word)
        for word in _results_that_read_an_earlier_target(piece):
            if not re.fullmatch(_TEMPORARY, texts[word].text):
                give_a_name(word)
        return statements + [self._assignment(piece, place, texts) for place in piece.changed]

    def _mentions(self, piece: Program) -> Counter[Word]:
        """Return how often the text of each word would be written, if it had no name."""
        mentions = count_uses(piece)
        mentions.update(piece.outputs[place] for place in piece.changed)
        if self.rotates_by_shifts:
            mentions.update(word.parts[0] for word in piece.operations if word.operation == "rotl")
        return mentions

    def _assignment(self, piece: Program, place: int, texts: dict[Word, _Text]) -> str:
        """Return `x ^= y` and the like where that is right, and otherwise `x = ...`."""
        name = self.names[place]
        word = piece.outputs[place]
        whole = texts[word]
        is_binary = len(word.parts) == 2 and whole.sign == _SIGNS.get(word.operation)
        needs_no_mask = whole.sign == "^" or self.wraps(word.bits)
        if is_binary and needs_no_mask and word.operation != "or":
            other = _other_operand(word, piece.inputs[place])
            if other:
                return f"{name} {whole.sign}= {self.exact(texts[other], word.bits).text}"
        return f"{name} = {self.exact(whole, word.bits).text}"

    def _text(self, word: Word, *parts: _Text) -> _Text:
        """Return the expression for a word, from those for its parts. A mask is put off until high bits matter."""
        bits = word.bits
        overflows = not self.wraps(bits)
        match word.operation:
            case "input" | "constant":
                return _Text(self.number(word.number, bits))
            case "not":
                return _Text(f"~{parts[0].operand()}", "", overflows)
            case "xor" | "or":
                return _joined(parts[0], _SIGNS[word.operation], parts[1], any(each.may_overflow for each in parts))
            case "and":
                return _joined(parts[0], "&", parts[1], all(each.may_overflow for each in parts))
            case "add" | "sub" | "mul":
                return _joined(self.widened(parts[0], bits), _SIGNS[word.operation], parts[1], overflows)
            case "shl":
                return _Text(f"{self.widened(parts[0], bits).operand()} << {word.number}", "<<", overflows)
            case "shr":
                return _Text(f"{self.exact(parts[0], bits).operand()} >> {word.number}", ">>")
            case "rotl":
                return self.rotated(self.exact(parts[0], bits), word)
            case "sar" | "extend":
                return self.signed(self.exact(parts[0], word.parts[0].bits), word)
            case "resize":
                return self.cast(self.exact(parts[0], word.parts[0].bits), word.parts[0].bits, bits)
            case _:
                assert_never(word.operation)


class PythonWriter(Writer):
    """Python has no types, rotations or wrapping, so shifts and masks do their work."""

    rotates_by_shifts = True

    def whole(self, lines: Sequence[Line]) -> str:
        names = ", ".join(self.names)
        statements = [text.removesuffix(";") for text in self._written(lines)]
        return "\n    ".join([f"def inverse({names}):", *statements, f"return {names}"])

    def declared(self, name: str, bits: int) -> str:
        return name

    def wraps(self, bits: int) -> bool:
        return False

    def rotated(self, a: _Text, word: Word) -> _Text:
        up = f"{self.widened(a, word.bits).operand()} << {word.number}"
        down = f"{a.operand()} >> {word.bits - word.number}"
        return _Text(f"({up}) | ({down})", "|", not self.wraps(word.bits))

    def cast(self, a: _Text, before: int, after: int) -> _Text:
        return a._replace(may_overflow=after < before)

    def signed(self, a: _Text, word: Word) -> _Text:
        """Flipping the sign bit adds a constant, which is taken off again after the shift."""
        before = word.parts[0].bits
        sign_bit = 1 << (before - 1)
        wide = self.cast(a, before, word.bits)
        flipped = f"({wide.operand()} ^ {self.number(sign_bit, word.bits)})"
        if word.number:
            flipped = f"({flipped} >> {word.number})"
        return _Text(f"{flipped} - {self.number(sign_bit >> word.number, word.bits)}", "-", not self.wraps(word.bits))


class CWriter(PythonWriter):
    """Shifts and masks as in Python, with types. A word of another width sits in the low bits of a larger type."""

    def __init__(self, names: Sequence[str], bits: int) -> None:
        super().__init__(names, bits)
        self.names = [f"words[{place}]" for place in range(len(names))]
        if len(names) == 1:
            self.names = ["x"]

    def whole(self, lines: Sequence[Line]) -> str:
        word_type = _c_type(self.bits)
        statements = self._written(lines)
        if len(self.names) == 1:
            head = f"{word_type} inverse({word_type} x)"
            statements.append("return x;")
        else:
            head = f"void inverse({word_type} *words)"
            last = self.names[-1]
            if not any(last in each for each in statements):
                # This tells a reader how many words there are.
                statements.append(f"{last} = {last};")
        return "\n    ".join([f"#include <stdint.h>\n\n{head} {{", *statements]) + "\n}"

    def declared(self, name: str, bits: int) -> str:
        return f"{_c_type(bits)} {name}"

    def number(self, value: int, bits: int) -> str:
        # C has no literal of more than 64 bits.
        high, low = divmod(value, 1 << 64)
        if high:
            return f"((__uint128_t){self.number(high, 64)} << 64 | {self.number(low, 64)})"
        suffix = "u" if bits <= 32 else "ull"
        return super().number(value, bits) + suffix

    def wraps(self, bits: int) -> bool:
        """C widens the narrower types before it works on them."""
        return bits >= 32 and bits in _WIDTHS_IN_C

    def widened(self, a: _Text, bits: int) -> _Text:
        """C would make a narrow word a signed int, whose overflow is undefined."""
        if bits <= 16 and not a.text.startswith("(uint32_t)"):
            return _Text(f"(uint32_t){a.operand()}")
        return a

    def cast(self, a: _Text, before: int, after: int) -> _Text:
        keeps_too_many_bits = after < before and after not in _WIDTHS_IN_C
        return _Text(f"({_c_type(after)}){a.operand()}", "", keeps_too_many_bits)


def _joined(a: _Text, sign: str, b: _Text, may_overflow: bool) -> _Text:
    return _Text(f"{a.operand(sign)} {sign} {b.operand()}", sign, may_overflow)


def _other_operand(word: Word, own: Word) -> Word | None:
    """Return y, if the word is `own` combined with y in this order, or in an order that does not matter."""
    first, second = word.parts
    if first is own:
        return second
    if second is own and word.operation != "sub":
        return first
    return None


def _results_that_read_an_earlier_target(piece: Program) -> list[Word]:
    """Return the results that must be worked out ahead, since an assignment before theirs overwrites what they read."""
    found = []
    overwritten: set[Word] = set()
    for place in piece.changed:
        result = piece.outputs[place]
        if overwritten and overwritten & Program(piece.inputs, [result]).words_read:
            found.append(result)
        overwritten.add(piece.inputs[place])
    return found


def _c_type(bits: int) -> str:
    """Return the narrowest unsigned type that has so many bits."""
    width = next((width for width in _WIDTHS_IN_C if width >= bits), None)
    if width is None:
        raise InputError(f"C has no type of {bits} bits", mend="give " + option("--to", "python"))
    return "__uint128_t" if width == 128 else f"uint{width}_t"


def _plain_names(names: Sequence[str]) -> list[str]:
    """Return `s0` for `state.s[0]`, and so on. If any such name will not do, all become `w0`, `w1`, ..."""
    plain = ["".join(re.findall(r"\w+", name.rpartition(".")[2])) for name in names]
    # A lone `*p`, which is read as `p[0]`, needs no index.
    if len(names) == 1 and names[0].endswith("[0]"):
        plain = [plain[0].removesuffix("0")]
    are_usable = all(name.isidentifier() and not (keyword.iskeyword(name) or _TAKEN.fullmatch(name)) for name in plain)
    if are_usable and len(set(plain)) == len(plain):
        return plain
    return [f"w{place}" for place in range(len(names))]
