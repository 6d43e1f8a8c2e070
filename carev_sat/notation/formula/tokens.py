"""From the text of a formula to tokens. Only spaces and comments leave no token behind."""

from __future__ import annotations

import re
from typing import NamedTuple

from carev_sat.notation.expressions.tokens import CLOSERS, Cursor, Token
from carev_sat.notation.text.comments import may_be_a_division
from carev_sat.notation.values import Note
from carev_sat.runtime.errors import InputError, Kind, quoted
from carev_sat.runtime.limits import MAX_NESTING
from carev_sat.runtime.messages import Text, option

MAX_DIGITS = 100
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
_ENDS_AN_OPERAND = ("letter", "number", "macron", *CLOSERS.values())


class Source(NamedTuple):
    """The text with its comments blanked out, so that offsets still hold, and its tokens."""

    text: str
    tokens: list[Token]

    @property
    def has_lines(self) -> bool:
        return "\n" in self.text.strip()

    def line(self, token: Token) -> int:
        return self.text.count("\n", 0, token.start) + 1

    def place(self, token: Token) -> str:
        """Where a token stands, for a message."""
        if not self.has_lines:
            return f"position {token.start + 1}"
        line_start = self.text.rfind("\n", 0, token.start) + 1
        return f"line {self.line(token)}, position {token.start - line_start + 1}"

    def error(self, token: Token, complaint: str, mend: Text = "", kind: Kind = Kind.PLAIN) -> InputError:
        """An error whose cause is a sentence about the token. The `complaint` starts with its verb."""
        cause = f"{quoted(token.text)} at {self.place(token)} of the formula {complaint}"
        return InputError(cause, mend=mend, kind=kind | Kind.HAS_ITS_PLACE)


def tokenized(text: str) -> Source:
    tokens: list[Token] = []
    kept: list[str] = []
    glued = False
    for match in _TOKEN.finditer(text):
        group = match.lastgroup
        written = match[0]
        start = match.start()
        if group in ("letters", "in_a_font"):
            tokens += _letters(match[group], start, glued)
        elif group == "sign":
            spelling = written.lower()
            tokens.append(Token(_KIND_OF.get(spelling, spelling), written, start, glued))
        elif group == "number" and len(written) > MAX_DIGITS:
            raise InputError(f"the number at position {start + 1} is longer than the limit of {MAX_DIGITS} digits")
        elif group in ("number", "newline"):
            tokens.append(Token(group, written, start, glued))
        elif group == "lowered":
            tokens += _on_the_line(Token("_", written, start, glued))
        elif group == "raised":
            tokens += _on_the_line(Token("^", written, start, True))
        elif group == "comment":
            _refuse_a_division(Source(text, tokens), written, start)
            written = " " * len(written)
        kept.append(written)
        # LaTeX's \left( is as close to the name before it as a plain bracket.
        if group != "sizing":
            glued = group not in ("space", "comment", "newline")
    return Source("".join(kept), tokens)


def _letters(run: str, start: int, glued: bool) -> list[Token]:
    """One token for a word that we know, and otherwise one for each letter."""
    word = run.lower()
    if word in _WORDS:
        return [Token(_KIND_OF.get(word, word), run, start, glued)]
    return [Token("letter", letter, start + place, glued or place > 0) for place, letter in enumerate(run)]


def _on_the_line(mark: Token) -> list[Token]:
    """The tokens of `_{i+1}` for `ᵢ₊₁`, and of `^{2}` for `²`, so that the grammar needs only one spelling.

    The `mark` has the kind "_" or "^", and the small signs as its text.
    """
    inner = tokenized(mark.text.translate(_TO_THE_LINE)).tokens
    return [
        mark,
        Token("{", mark.text, mark.start, True),
        *(Token(token.kind, token.text, mark.start + token.start, True) for token in inner),
        Token("}", mark.text, mark.start, True),
    ]


def _refuse_a_division(so_far: Source, comment: str, start: int) -> None:
    follows_an_operand = bool(so_far.tokens) and so_far.tokens[-1].kind in _ENDS_AN_OPERAND
    if comment.startswith("//") and follows_an_operand and may_be_a_division(comment):
        slashes = Token("//", "//", start, False)
        raise so_far.error(slashes, "may be a division, which is not covered", "start a comment with #")


def without_line_breaks(tokens: list[Token]) -> list[Token]:
    return [token for token in tokens if token.kind != "newline"]


def residue_note(number: Token, states: int) -> Note:
    """The note on a constant that is no less than the modulus."""
    reading = f"{quoted(number.text)} was read as {int(number.text) % states} mod {states}"
    return Note("constant", f"{reading}; for another modulus give " + option("--states"))


class FormulaCursor(Cursor):
    """A cursor on some of a formula's tokens, to which it adds the end."""

    def __init__(self, source: Source, tokens: list[Token]) -> None:
        end = 0
        if tokens:
            end = tokens[-1].start + len(tokens[-1].text)
        super().__init__([*tokens, Token("end", "", end, False)])
        self.source = source

    def unexpected(self, wanted: str) -> InputError:
        token = self.token
        place = self.source.place(token)
        if token.kind == "end":
            return InputError(f"the formula ends at {place}, where {wanted} should be", kind=Kind.HAS_ITS_PLACE)
        if token.kind == "_" or token.kind.startswith("\\"):
            mend = "write cells as x0, x[i+1] or a, b, c"
            return InputError(f"unknown name at {place} of the formula", mend=mend, kind=Kind.HAS_ITS_PLACE)
        if token.kind in ("quote", "prime"):
            return self.source.error(token, "may be a complement or a time", "write ~x, or leave it out")
        if token.kind in ("nand", "nor", "xnor"):
            return self.source.error(token, "is not covered", "write ~(p & q), ~(p | q) or ~(p ^ q)")
        return InputError(
            f"the formula has {quoted(token.text)} at {place} where {wanted} should be", kind=Kind.HAS_ITS_PLACE
        )

    def too_deep(self) -> InputError:
        return self.source.error(self.token, f"is nested deeper than the limit of {MAX_NESTING}")
