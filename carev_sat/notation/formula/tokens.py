"""From the text of a formula to numbers, signs and named cells."""

import re
from typing import NamedTuple

from carev_sat.runtime.errors import InputError, quoted

MOVES = {"rotl": ("rotate", 1), "rotr": ("rotate", -1), "shl": ("shift", 1), "shr": ("shift", -1)}
_ALIASES = {
    **dict.fromkeys(("·", "⋅", "×", "∙", "•", "∗", "\\cdot", "\\times", "\\odot", "⊙"), "*"),
    **dict.fromkeys(("⊕", "⊻", "⨁", "xor", "\\oplus", "\\veebar"), "⊕"),
    **dict.fromkeys(("\\wedge", "\\land"), "∧"),
    **dict.fromkeys(("\\vee", "\\lor"), "∨"),
    **dict.fromkeys(("!", "¬", "∼", "\\neg", "\\lnot", "\\bar", "\\overline"), "~"),
    **dict.fromkeys(("−", "–"), "-"),
    **dict.fromkeys(("⋘", "\\lll"), "<<<"),
    **dict.fromkeys(("\\bmod", "\\pmod", "\\mod"), "mod"),
    "\\ggg": "⋙",
    "≪": "<<",
    "≫": ">>",
    "\\ll": "<<",
    "\\gg": ">>",
    "&&": "and",
    "||": "or",
    "\\&": "&",
    "rol": "rotl",
    "ror": "rotr",
    "{": "(",
    "}": ")",
    "[": "(",
    "]": ")",
}
_SUBSCRIPTS = str.maketrans("₀₁₂₃₄₅₆₇₈₉ᵢⱼₖₙ₊₋−–", "0123456789ijkn+---")
_SUPERSCRIPTS = str.maketrans("⁰¹²³⁴⁵⁶⁷⁸⁹", "0123456789")
_TOKEN = re.compile(
    r"""(?P<skip>\s+|\$|\\left|\\right|\\[,;!\ ]|[\u200b\ufeff])
    |(?P<hex>0x[0-9a-f])
    |(?P<number>[0-9]+)
    |(?P<power>[⁰¹²³⁴-⁹]+|\^\{[0-9]+\})
    |(?P<word>(?:rot[lr]|ro[lr]|sh[lr]|xor|and|or|not|mod)(?![a-z]))
    |(?P<cell>(?:\\(?:bar|overline)\s*\{(?P<barred>[a-z])\}|(?P<letter>[a-z])(?P<bar>[\u0304\u0305])?)
        (?:(?P<index>_?[0-9]+|[₀-₉ᵢⱼₖₙ₊₋]+|_[a-z]|_\{[^{}]{0,40}\}|\[[^\[\]]{0,40}\]
            |_?\(\s*(?:[-+−]?[0-9]+|[ijkn]\s*(?:[-+−]\s*[0-9]+)?)\s*\))
        (?P<time>\^\{\(?t\)?\}|\^\(t\)|\^t(?![a-z0-9_\[])|\(t\))?)?)
    |(?P<sign>\\[a-z]+|\\&|\*\*|<<<?|>>>?|&&|\|\||.)""",
    re.VERBOSE | re.DOTALL,
)
_OFFSET = re.compile(r"\(?([a-z])(?:\+[nw](?=-))?([-+][0-9]{1,9})?(?:\+[nw])?\)?((?:%|\\?b?mod)\w+)?")


class Name(NamedTuple):
    """A cell as written. `style` is "letter" (y), "index" (x2) or "offset" (x[i+2], or an index with a sign)."""

    letter: str
    style: str = "letter"
    number: int = 0
    counter: str = ""


class Token(NamedTuple):
    """`kind` is "number", "power", "cell", "barred" (a complemented cell), "end", or the sign in its usual spelling."""

    kind: str
    text: str
    position: int
    number: int = 0
    name: Name = Name("")


def tokens_of(text: str, start: int = 0) -> list[Token]:
    """From `start` on. The last token is the end."""
    found = []
    for match in _TOKEN.finditer(text.lower(), start):
        kind, written, position = match.lastgroup, match[0], match.start() + 1
        if kind == "cell":
            kind = "barred" if match["barred"] or match["bar"] else kind
            found.append(Token(kind, written, position, name=_name(match)))
        elif kind in ("number", "power"):
            if len(written) > 100:
                raise InputError(f"the number at position {position} is longer than the limit of 100 digits")
            found.append(Token(kind, written, position, int(written.strip("^{}").translate(_SUPERSCRIPTS))))
        elif kind == "hex":
            raise InputError(
                f"0x at position {position} may start a number in hex, which a formula does not take; "
                "write it in decimal, or a product as 0*x1"
            )
        elif written == "_" or (written[0] == "\\" and kind == "sign" and written not in _ALIASES):
            raise InputError(
                f"unknown name at position {position} of the formula; write cells as x0, x[i+1] or a, b, c"
            )
        elif kind != "skip":
            found.append(Token(_ALIASES.get(written, written), written, position))
    return [*found, Token("end", "", len(text) + 1)]


def _name(match: re.Match[str]) -> Name:
    letter, index = match["letter"] or match["barred"], match["index"]
    if index is None:
        return Name(letter)
    where = f"{quoted(match[0])} at position {match.start() + 1}"
    if re.fullmatch("_[a-z]", index) and re.match(r"[-+−][0-9]", match.string[match.end("index") :][:2]):
        raise InputError(f"{where} is followed by a number that may belong to it; write x_{{i+1}}, or x_i + 1")
    index = "".join(index.translate(_SUBSCRIPTS).lstrip("_").split())
    index = index[1:-1] if index[0] in "{[(" else index
    if re.fullmatch(r"[-+]?[0-9]{1,9}", index):
        return Name(letter, "index" if index[0].isdigit() else "offset", int(index))
    if offset := _OFFSET.fullmatch(index):
        return Name(letter, "offset", int(offset[2] or 0), offset[1])
    raise InputError(f"cannot read the index of {where}, or it is past the limit; write x2 or x[i+2]")
