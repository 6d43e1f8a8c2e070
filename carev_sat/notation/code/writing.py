"""Writing a program's pieces as statements: in our own wrapping form, in C, or in Python."""

from __future__ import annotations

import keyword
import re
from collections import Counter
from collections.abc import Sequence
from itertools import count
from typing import NamedTuple, assert_never

from carev_sat.circuits.words.program import Program, Word, all_ones
from carev_sat.runtime.errors import InputError

# The pieces of one line, in turn.
Line = Sequence[Program]
_SIGNS = {"xor": "^", "and": "&", "or": "|", "add": "+", "sub": "-", "mul": "*", "shl": "<<", "shr": ">>"}
_MOST_LEVELS = 12
_TAKEN = re.compile(
    r"t[0-9]+|[ui][0-9]+|rot[lr]|inverse|map|fn|let|mut|self|this|then|var|int|long|byte|char|short|const|static|final|loop|do|use|match|_"
)


class _Text(NamedTuple):
    """`sign` is its outermost operator, if any. It `may_overflow` if bits above its width have yet to be dropped."""

    text: str
    sign: str = ""
    may_overflow: bool = False

    def operand(self, of: str = "") -> str:
        """`of` is the operator that it stands to the left of."""
        is_bare = not self.sign or (self.sign == of and of in "^&|+*")
        return self.text if is_bare else f"({self.text})"


class Writer:
    """Our own form is Rust's, with any width, and with operators that wrap."""

    joint = " "

    def __init__(self, names: Sequence[str], bits: int) -> None:
        self.names, self.bits, self._numbers = plain_names(names), bits, count(1)

    def whole(self, lines: Sequence[Line]) -> str:
        return f"fn map({', '.join(f'{name}: u{self.bits}' for name in self.names)}) {{ {self.body(lines)} }}"

    def body(self, lines: Sequence[Line]) -> str:
        return " ".join(filter(None, map(self.line, lines))) or f"{self.names[0]} = {self.names[0]};"

    def line(self, pieces: Line) -> str:
        return " ".join(f"{statement};" for piece in pieces for statement in self._statements(piece))

    def declared(self, name: str, bits: int) -> str:
        return f"let {name}: u{bits}"

    def number(self, value: int, bits: int) -> str:
        return str(value) if value < 256 else hex(value)

    def wraps(self, bits: int) -> bool:
        return True

    def rotated(self, a: _Text, word: Word) -> _Text:
        is_left = 2 * word.number <= word.bits
        return _Text(f"rot{'l' if is_left else 'r'}({a.text}, {word.number if is_left else word.bits - word.number})")

    def cast(self, a: _Text, before: int, after: int) -> _Text:
        return _Text(f"{a.operand()} as u{after}", "as")

    def signed(self, a: _Text, word: Word) -> _Text:
        """For `sar` and `extend`."""
        signed = f"({a.operand()} as i{word.parts[0].bits})"
        return _Text(f"{f'({signed} >> {word.number})' if word.number else signed} as u{word.bits}", "as")

    def widened(self, a: _Text, bits: int) -> _Text:
        """For an operand whose result may overflow."""
        return a

    def exact(self, a: _Text, bits: int) -> _Text:
        return _Text(f"{a.operand()} & {self.number(all_ones(bits), bits)}", "&") if a.may_overflow else a

    def stored(self, a: _Text, bits: int) -> _Text:
        return self.exact(a, bits)

    def _statements(self, piece: Program) -> list[str]:
        texts = {word: _Text(name) for word, name in zip(piece.inputs, self.names, strict=True)}
        results = {place: piece.outputs[place] for place in piece.changed}
        uses = Counter(part for word in piece.operations for part in word.parts) + Counter(results.values())
        uses.update(word.parts[0] for word in self._rotations(piece))
        statements, levels = [], Counter[Word]()

        def keep(word: Word) -> None:
            name = f"t{next(self._numbers)}"
            statements.append(f"{self.declared(name, word.bits)} = {self.stored(texts[word], word.bits).text}")
            texts[word], levels[word] = _Text(name), 0

        for word in piece.operations:
            texts[word] = self._text(word, *(texts[part] for part in word.parts))
            levels[word] = max((levels[part] + (part.operation != word.operation) for part in word.parts), default=0)
            if word.parts and (uses[word] > 1 or levels[word] > _MOST_LEVELS):
                keep(word)
        # A word's old value is kept if it is set before another that reads it.
        for position, word in list(enumerate(results.values()))[1:]:
            earlier = {piece.inputs[place] for place in list(results)[:position]}
            reads = {part for each in Program(piece.inputs, [word]).operations for part in each.parts} | {word}
            if earlier & reads and not re.fullmatch("t[0-9]+", texts[word].text):
                keep(word)
        return statements + [self._assignment(place, word, piece, texts) for place, word in results.items()]

    def _rotations(self, piece: Program) -> list[Word]:
        """Those that are written as two shifts."""
        return []

    def _assignment(self, place: int, word: Word, piece: Program, texts: dict[Word, _Text]) -> str:
        name, whole = self.names[place], texts[word]
        if whole.sign == _SIGNS.get(word.operation) and len(word.parts) == 2 and word.operation != "or":
            own, other = word.parts if word.parts[0] is piece.inputs[place] or whole.sign == "-" else word.parts[::-1]
            if own is piece.inputs[place] and (whole.sign == "^" or self.wraps(word.bits)):
                return f"{name} {whole.sign}= {self.stored(texts[other], word.bits).text}"
        return f"{name} = {self.stored(whole, word.bits).text}"

    def _text(self, word: Word, *parts: _Text) -> _Text:
        bits, overflows = word.bits, not self.wraps(word.bits)
        match word.operation:
            case "input" | "constant":
                return _Text(self.number(word.number, bits))
            case "not":
                return _Text(f"~{parts[0].operand()}", "", overflows)
            case "xor" | "or" | "and":
                sign, joined = _SIGNS[word.operation], all if word.operation == "and" else any
                return _Text(
                    f"{parts[0].operand(sign)} {sign} {parts[1].operand()}",
                    sign,
                    joined(each.may_overflow for each in parts),
                )
            case "add" | "sub" | "mul":
                sign = _SIGNS[word.operation]
                return _Text(
                    f"{self.widened(parts[0], bits).operand(sign)} {sign} {parts[1].operand()}", sign, overflows
                )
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
    def whole(self, lines: Sequence[Line]) -> str:
        names, statements = ", ".join(self.names), (self.line(each).removesuffix(";") for each in lines)
        return "\n    ".join([f"def inverse({names}):", *filter(None, statements), f"return {names}"])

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
        sign, wide = 1 << before - 1, self.cast(a, before, word.bits)
        flipped = f"({wide.operand()} ^ {self.number(sign, word.bits)})"
        shifted = f"({flipped} >> {word.number})" if word.number else flipped
        return _Text(f"{shifted} - {self.number(sign >> word.number, word.bits)}", "-", not self.wraps(word.bits))

    def _rotations(self, piece: Program) -> list[Word]:
        return [word for word in piece.operations if word.operation == "rotl"]


class CWriter(PythonWriter):
    """A word that is no type's width sits in the low bits of the next larger type."""

    def __init__(self, names: Sequence[str], bits: int) -> None:
        super().__init__(names, bits)
        self.names = ["x"] if len(names) == 1 else [f"words[{place}]" for place in range(len(names))]

    def whole(self, lines: Sequence[Line]) -> str:
        word, statements = _c_type(self.bits), list(filter(None, map(self.line, lines)))
        head = f"{word} inverse({word} x)" if len(self.names) == 1 else f"void inverse({word} *words)"
        if len(self.names) == 1:
            statements.append("return x;")
        elif not any(self.names[-1] in each for each in statements):
            # This tells a reader how many words there are.
            statements.append(f"{self.names[-1]} = {self.names[-1]};")
        return "\n    ".join([f"#include <stdint.h>\n\n{head} {{", *statements]) + "\n}"

    def declared(self, name: str, bits: int) -> str:
        return f"{_c_type(bits)} {name}"

    def number(self, value: int, bits: int) -> str:
        if value >> 64:
            return f"((__uint128_t){self.number(value >> 64, 64)} << 64 | {self.number(value & all_ones(64), 64)})"
        return super().number(value, bits) + ("u" if bits <= 32 else "ull")

    def wraps(self, bits: int) -> bool:
        return bits in (32, 64, 128)

    def widened(self, a: _Text, bits: int) -> _Text:
        """C would make a narrow word a signed int, whose overflow is undefined."""
        return _Text(f"(uint32_t){a.operand()}") if bits <= 16 and not a.text.startswith("(uint32_t)") else a

    def cast(self, a: _Text, before: int, after: int) -> _Text:
        return _Text(f"({_c_type(after)}){a.operand()}", "", after < before and after not in (8, 16, 32, 64, 128))


def _c_type(bits: int) -> str:
    if bits > 128:
        raise InputError(f"C has no type of {bits} bits; give --to python")
    return "__uint128_t" if bits > 64 else f"uint{max(8, 1 << (bits - 1).bit_length())}_t"


def plain_names(names: Sequence[str]) -> list[str]:
    """`state.s[0]` becomes `s0`, unless a name would then be taken."""
    plain = ["".join(re.findall(r"\w+", name.rpartition(".")[2])) for name in names]
    if len(names) == 1 and names[0].endswith("[0]"):
        plain = [plain[0][:-1]]
    is_usable = all(name.isidentifier() and not (keyword.iskeyword(name) or _TAKEN.fullmatch(name)) for name in plain)
    return plain if is_usable and len(set(plain)) == len(plain) else [f"w{place}" for place in range(len(names))]
