"""From the text of a formula to tokens. Only spaces and comments leave no token behind."""

from __future__ import annotations

import re
from typing import NamedTuple

from carev_sat.notation.text.comments import may_be_a_division
from carev_sat.runtime.errors import InputError, quoted

MAX_DIGITS = 100
CLOSERS = {"(": ")", "[": "]", "{": "}"}
MOVES = ("rotl", "rotr", "shl", "shr")

# Each sign, with the other ways to write it.
_SPELLINGS = {
    "*": "· ⋅ × ∙ • ∗ ⊙ ⋆ \\cdot \\times \\odot \\star \\ast",
    "⊕": "⊻ ⨁ xor \\oplus \\veebar",
    "∧": "\\wedge \\land",
    "∨": "\\vee \\lor",
    "~": "! ¬ ∼ \\neg \\lnot \\sim",
    "bar": "\\bar \\overline",
    "macron": "\u0304 \u0305",
    "-": "− –",
    "<<<": "⋘ \\lll",
    "⋙": "\\ggg",
    "<<": "≪ \\ll",
    ">>": "≫ \\gg",
    "and": "&&",
    "or": "||",
    "&": "\\&",
    "mod": "\\bmod \\pmod \\mod",
    "rotl": "rol",
    "rotr": "ror",
    "=": ":= ≔ <- ← \\gets \\leftarrow",
    "prime": "′ \\prime",
    "quote": "' \" ` ‘ ’ “ ”",
}
_KIND_OF = {spelling: kind for kind, spellings in _SPELLINGS.items() for spelling in spellings.split()}
# Any other run of letters is a product of cells.
_WORDS = frozenset([*MOVES, "rol", "ror", "xor", "and", "or", "not", "mod", "nand", "nor", "xnor", "then"])
_LOWERED, _RAISED = "₀₁₂₃₄₅₆₇₈₉ᵢⱼₖₙₜ₊₋", "⁰¹²³⁴⁵⁶⁷⁸⁹ᵗ⁺⁻"
_TO_THE_LINE = str.maketrans(_LOWERED + _RAISED, "0123456789ijknt+-" + "0123456789t+-")
_TOKEN = re.compile(
    rf"""(?P<letters>[a-zA-Z]+)
    |(?P<number>[0-9]+)
    |(?P<newline>\r\n|[\n\r\v\f\x85\u2028\u2029]|\\\\)
    |(?P<space>[\s\u200b\ufeff]|\\[,;:!\ ]|\\q?quad(?![a-z]))
    |(?P<sizing>\\(?:left|right|[bB]igg?[lr]?)(?![a-z]))
    |(?P<comment>\#[^\r\n]*|//[^\r\n]*|/\*.*?\*/)
    |\\(?:operatorname|math(?:rm|sf|it|tt|bf)|text(?:rm|sf|it|tt)?)\s*\{{\s*(?P<in_a_font>[a-zA-Z]+)\s*\}}
    |(?P<lowered>[{_LOWERED}]+)
    |(?P<raised>[{_RAISED}]+)
    |(?P<sign>\\[a-zA-Z]+|\\[&{{}}]|\*\*|<<<?|>>>?|&&|\|\||:=|<-|.)""",
    re.VERBOSE | re.DOTALL,
)


class Token(NamedTuple):
    """`kind` is "letter", "number", "newline", "end", or a sign or word in its usual spelling.

    `start` is the offset in the text. A token is `glued` if no space parts it from the one before.
    """

    kind: str
    text: str
    start: int
    glued: bool


class Source(NamedTuple):
    """The text with its comments blanked out, so that offsets still hold, and its tokens."""

    text: str
    tokens: list[Token]

    def place(self, token: Token) -> str:
        """Where a token stands, for a message."""
        if "\n" not in self.text.strip():
            return f"position {token.start + 1}"
        line_start = self.text.rfind("\n", 0, token.start) + 1
        return f"line {self.line(token)}, position {token.start - line_start + 1}"

    def line(self, token: Token) -> int:
        return self.text.count("\n", 0, token.start) + 1

    def error(self, token: Token, complaint: str) -> InputError:
        return InputError(f"{quoted(token.text)} at {self.place(token)} of the formula {complaint}")


def tokenized(text: str) -> Source:
    tokens: list[Token] = []
    kept: list[str] = []
    glued = False
    for match in _TOKEN.finditer(text):
        group, written, start = match.lastgroup, match[0], match.start()
        kept.append(" " * len(written) if group == "comment" else written)
        if group in ("letters", "in_a_font"):
            tokens += _letters(match[group], start, glued)
        elif group in ("lowered", "raised"):
            tokens += _on_the_line(written, "_" if group == "lowered" else "^", start, glued)
        elif group == "number" and len(written) > MAX_DIGITS:
            raise InputError(f"the number at position {start + 1} is longer than the limit of {MAX_DIGITS} digits")
        elif group in ("number", "newline"):
            tokens.append(Token(group, written, start, glued))
        elif group == "sign":
            tokens.append(Token(_KIND_OF.get(written.lower(), written.lower()), written, start, glued))
        elif written.startswith("//") and _ends_an_operand(tokens) and may_be_a_division(written):
            complaint = "may be a division, which is not covered; start a comment with #"
            raise Source(text, tokens).error(Token("//", "//", start, glued), complaint)
        # LaTeX's \left( is as close to the name before it as a plain bracket.
        glued = glued if group == "sizing" else group not in ("space", "comment", "newline")
    return Source("".join(kept), tokens)


def _letters(run: str, start: int, glued: bool) -> list[Token]:
    if (word := run.lower()) in _WORDS:
        return [Token(_KIND_OF.get(word, word), run, start, glued)]
    return [Token("letter", letter, start + place, glued or place > 0) for place, letter in enumerate(run)]


def _on_the_line(small_signs: str, mark: str, start: int, glued: bool) -> list[Token]:
    """The tokens of `x_{i+1}` for `xᵢ₊₁`, and of `x^{2}` for `x²`, so that the grammar needs only one spelling."""
    inner = tokenized(small_signs.translate(_TO_THE_LINE)).tokens
    return [
        Token(mark, small_signs, start, glued or mark == "^"),
        Token("{", small_signs, start, True),
        *(token._replace(start=start + token.start, glued=True) for token in inner),
        Token("}", small_signs, start, True),
    ]


def _ends_an_operand(tokens: list[Token]) -> bool:
    return bool(tokens) and tokens[-1].kind in ("letter", "number", "macron", *CLOSERS.values())


class Cursor:
    """A place in a list of tokens. Past the last there is always the token "end"."""

    def __init__(self, source: Source, tokens: list[Token]) -> None:
        last = tokens[-1] if tokens else Token("end", "", 0, False)
        self.source, self.at = source, 0
        self._tokens = [*tokens, Token("end", "", last.start + len(last.text), False)]
        self._last = len(tokens)

    def peek(self, ahead: int = 0) -> Token:
        return self._tokens[min(self.at + ahead, self._last)]

    @property
    def kind(self) -> str:
        return self._tokens[self.at].kind

    @property
    def previous(self) -> Token:
        return self._tokens[self.at - 1]

    def pop(self) -> Token:
        token = self._tokens[self.at]
        self.at += token.kind != "end"
        return token

    def accept(self, *kinds: str) -> Token | None:
        return self.pop() if self.kind in kinds else None

    def is_glued(self, *kinds: str) -> bool:
        token = self._tokens[self.at]
        return token.glued and token.kind in kinds

    def expect(self, kind: str, wanted: str) -> Token:
        if self.kind != kind:
            raise self.unexpected(wanted)
        return self.pop()

    def unexpected(self, wanted: str) -> InputError:
        token, place = self.peek(), self.source.place(self.peek())
        if token.kind == "end":
            return InputError(f"the formula ends at {place}, where {wanted} should be")
        if token.kind == "_" or token.kind[0] == "\\":
            return InputError(f"unknown name at {place} of the formula; write cells as x0, x[i+1] or a, b, c")
        if token.kind in ("quote", "prime"):
            return self.source.error(token, "may be a complement or a time; write ~x, or leave it out")
        if token.kind in ("nand", "nor", "xnor"):
            return self.source.error(token, "is not covered; write ~(p & q), ~(p | q) or ~(p ^ q)")
        return InputError(f"the formula has {quoted(token.text)} at {place} where {wanted} should be")
