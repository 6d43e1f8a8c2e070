"""Telling comments from what only looks like one: a `//` that divides, and a `#` that means something in code."""

from __future__ import annotations

import re

# What follows is more of a formula, and no prose: a number, a sign, a cell with an index, or a lone letter.
_DIVISOR = re.compile(r"//\s*[-+~]?\s*([0-9(\[&|^*=]|[a-z][0-9_\[]|[a-z]\s*($|[-+*^&|;)=%]))", re.IGNORECASE)

# With a space after the #, most of these words are likelier to start a comment in prose.
DIRECTIVE = (
    r"\#(?:define|undef|if|ifdef|ifndef|elif|else|endif)\b"
    r"|\#[ \t]+(?:ifdef|ifndef|endif)\b|\#[ \t]+define(?=\s+(?:[A-Z_][A-Z0-9_]*\b|\w+\())"
)
# It needs re.DOTALL.
C_COMMENT = r"//[^\n]*|/\*.*?\*/"
RUST_ATTRIBUTE = r"\#!?\[[a-z][^\]\n]*\]"
_ANY_HASH = r"\#[^\n]*"
_OTHER_COMMENTS = C_COMMENT + r"""|"{3}.*?"{3}|'{3}.*?'{3}"""
_KEPT_IN_CODE = rf"{_OTHER_COMMENTS}|(?:{DIRECTIVE})(?:\\\n|[^\n])*|{RUST_ATTRIBUTE}"
_SIGN_OF_CODE = r"[a-zA-Z]\w*\s*[-+*^&|<>(]|\breturn\b"


def without_hash_comments(text: str) -> str:
    """In code or a formula, C's directives stay, and so does a # inside another comment, whose end it would cut off."""
    plain = re.sub(_ANY_HASH, "", text)
    if len(plain) == len(text) or not re.search(_SIGN_OF_CODE, plain):
        return plain
    return re.sub(rf"(?s)({_KEPT_IN_CODE})|{_ANY_HASH}", lambda match: match[1] or "", text)


def may_be_a_division(rest_of_line: str) -> bool:
    """For text that starts with `//` and follows a value."""
    return bool(_DIVISOR.match(rest_of_line))
