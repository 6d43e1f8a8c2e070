"""Telling comments from what only looks like one: a `//` that divides, and a `#` that means something in code."""

from __future__ import annotations

import re

# What follows is more of a formula, and no prose: a number, a sign, a cell with an index, or a lone letter.
_DIVISOR = re.compile(r"//\s*[-+~]?\s*([0-9(\[&|^*=]|[a-z][0-9_\[]|[a-z]\s*($|[-+*^&|;)=%]))", re.IGNORECASE)

# A directive of C's preprocessor. With a space after the #, most of these words are likelier to start a comment.
DIRECTIVE = (
    r"\#(?:define|undef|if|ifdef|ifndef|elif|else|endif)\b"
    r"|\#[ \t]+(?:ifdef|ifndef|endif)\b|\#[ \t]+define(?=\s+(?:[A-Z_][A-Z0-9_]*\b|\w+\())"
)
# Both kinds of comment in C. The pattern needs re.DOTALL.
C_COMMENT = r"//[^\n]*|/\*.*?\*/"
RUST_ATTRIBUTE = r"\#!?\[[a-z][^\]\n]*\]"
_ANY_HASH = r"\#[^\n]*"
_OTHER_COMMENTS = C_COMMENT + r"""|"{3}.*?"{3}|'{3}.*?'{3}"""
_KEPT_IN_CODE = rf"{_OTHER_COMMENTS}|(?:{DIRECTIVE})(?:\\\n|[^\n])*|{RUST_ATTRIBUTE}"
_SIGN_OF_CODE = r"[a-zA-Z]\w*\s*[-+*^&|<>(]|\breturn\b"


def without_hash_comments(text: str) -> str:
    """Return the text without the comments that start with #.

    In code or a formula, C's directives and Rust's attributes stay. So does a # inside another kind of comment, whose
    end would otherwise be cut off.
    """
    plain = re.sub(_ANY_HASH, "", text)
    if len(plain) == len(text) or not re.search(_SIGN_OF_CODE, plain):
        return plain
    return re.sub(rf"(?s)(?P<kept>{_KEPT_IN_CODE})|{_ANY_HASH}", lambda match: match["kept"] or "", text)


def may_be_a_division(rest_of_line: str) -> bool:
    """Return whether text that follows a value, and starts with `//`, reads as a divisor: `// 2`, but not `// mix`."""
    return bool(_DIVISOR.match(rest_of_line))
