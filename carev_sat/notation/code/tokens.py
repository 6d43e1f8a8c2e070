"""The tokens of code, without its comments. C's macros are put in as its preprocessor does."""

from __future__ import annotations

import re
from collections.abc import Iterator
from typing import NamedTuple

from carev_sat.notation.text.comments import DIRECTIVE, RUST_ATTRIBUTE, may_be_a_division
from carev_sat.runtime.errors import InputError, quoted

MAX_TOKENS = 500_000
_MOST_NESTED_MACROS = 30
_TOKEN = re.compile(
    rf"""[^\S\n]*(?:
      (?P<name>[A-Za-z_][A-Za-z0-9_]*)
    | (?P<number>[0-9](?:[A-Za-z0-9_]|'(?=[0-9a-fA-F]))*)
    | (?P<newline>\n)
    | (?P<slashes>//[^\n]*)
    | (?P<directive>{DIRECTIVE})
    | (?P<attribute>{RUST_ATTRIBUTE})
    | (?P<comment>/\*.*?\*/|\#[^\n]*|"{{3}}.*?"{{3}}|'{{3}}.*?'{{3}}|\\[^\S\n]*\n
        |@(?:Override|staticmethod)\b|`{{3}}\w*|\Z)
    | (?P<sign>>>>=?|<<<=?|<<=?|>>=?|\*\*|\+\+|--|->|::|&&|\|\||[-+*/%^&|=!<>]=?|[~()\[\]{{}},;:.?])
    | (?P<other>.))""",
    re.VERBOSE | re.DOTALL,
)
_AS_TYPED = str.maketrans({"⊕": "^", "−": "-", "–": "-", "≪": "<<", "≫": ">>", "×": "*", "←": "=", "⋘": "<<<"})


class Token(NamedTuple):
    """`kind` is name, number, sign or end. `indent` is its column if it starts a line, and otherwise None."""

    kind: str
    text: str
    line: int
    indent: int | None = None


class _Macro(NamedTuple):
    parameters: list[str] | None
    body: list[Token]


def error_at(line: int, cause: str) -> InputError:
    """Line 0 is no line, as when a function's parameters are read."""
    return InputError(f"line {line} of the code: {cause}" if line else f"in the code: {cause}")


def is_python(text: str) -> bool:
    return bool(re.search(r"(?m)^\s*def\s+\w+\s*\(", text))


def tokenized(text: str) -> tuple[list[Token], bool]:
    """The tokens, and whether their comments or macros rule Python out."""
    text = text.replace("\r\n", "\n").replace("\r", "\n").translate(_AS_TYPED)
    if in_python := is_python(text):
        # There each # starts a comment, whatever follows it.
        text = text.replace("#", "#: ")
    elif not re.search(r"\bfn\b", text):
        # Only Rust has attributes.
        text = re.sub(r"#(?=!?\[)", "#: ", text)
    tokens: list[Token] = []
    macros: dict[str, _Macro] = {}
    # The tokens of the open #define, or else those since the last one.
    run: list[Token] = []
    line, line_start, is_defining, is_like_c = 1, 0, False, False
    starts_a_line: bool = True
    for match in _TOKEN.finditer(text + "\n"):
        kind = match.lastgroup or "comment"
        piece = match[kind]
        if kind in ("name", "number", "sign"):
            # In a #define, the column tells whether a bracket follows the name at once.
            column = match.start(kind) - line_start
            run.append(Token(kind, piece, line, column if starts_a_line or is_defining else None))
            starts_a_line = False
        elif kind == "newline":
            if is_defining:
                macros.update([_definition(run, line)])
                run, is_defining = [], False
            line, line_start, starts_a_line = line + 1, match.end(), True
        elif (kind == "directive" and not piece.endswith("define")) or (kind == "attribute" and "cfg" in piece):
            raise error_at(line, f"{piece} chooses between texts; keep only the code that is compiled")
        elif is_defining and piece.startswith("#"):
            raise error_at(line, "# joins or quotes the words of a macro, which is not covered; write them out")
        elif kind == "directive":
            tokens += _expanded(run, macros, ())
            run, is_defining, is_like_c = [], True, True
        elif kind == "other":
            raise error_at(line, f"{quoted(piece)} has no meaning in code on words; take it out")
        else:
            follows_a_value = not starts_a_line and (run[-1].kind != "sign" or run[-1].text in ")]") if run else False
            if kind == "slashes" and follows_a_value and (in_python or may_be_a_division(piece)):
                raise error_at(line, "// may be a division, which is not covered; end the statement with ; or shift")
            if kind == "slashes" and piece.rstrip().endswith("\\"):
                raise error_at(line, "in C its \\ makes the next line a comment too; take it out")
            is_like_c |= piece.startswith("/")
            line += piece.count("\n")
    tokens += _expanded(run, macros, ())
    if len(tokens) > MAX_TOKENS:
        raise error_at(line, f"the code has more than the limit of {MAX_TOKENS:,} tokens")
    return [*tokens, Token("end", "", tokens[-1].line if tokens else 1, 0)], is_like_c


def _definition(tokens: list[Token], line: int) -> tuple[str, _Macro]:
    if not tokens or tokens[0].kind != "name":
        raise error_at(line, "#define needs a name")
    name, *body = tokens
    if not body or body[0].text != "(" or body[0].indent != (name.indent or 0) + len(name.text):
        return name.text, _Macro(None, body)
    arguments, end = _arguments(body, 0)
    if any(len(each) != 1 or each[0].kind != "name" for each in arguments):
        raise error_at(line, f"the parameters of {name.text} must be names")
    return name.text, _Macro([each[0].text for each in arguments], body[end:])


def _arguments(tokens: list[Token], opening: int) -> tuple[list[list[Token]], int]:
    """Those in the bracket that opens here, and the place after it."""
    arguments, depth = [list[Token]()], 0
    for place in range(opening + 1, len(tokens)):
        depth += {"(": 1, ")": -1}.get(tokens[place].text, 0)
        if depth < 0:
            return arguments if arguments != [[]] else [], place + 1
        if not depth and tokens[place].text == ",":
            arguments.append([])
        else:
            arguments[-1].append(tokens[place])
    raise error_at(tokens[opening].line, "a bracket is not closed")


def _expanded(tokens: list[Token], macros: dict[str, _Macro], inside: tuple[str, ...]) -> list[Token]:
    if not macros:
        return tokens
    result, place = list[Token](), 0
    while place < len(tokens):
        token, place = tokens[place], place + 1
        macro = macros.get(token.text)
        is_called = place < len(tokens) and tokens[place].text == "("
        if macro is None or token.text in inside or (macro.parameters is not None and not is_called):
            result.append(token)
            continue
        arguments, place = ([], place) if macro.parameters is None else _arguments(tokens, place)
        if len(arguments) != len(macro.parameters or ()):
            raise error_at(token.line, f"{token.text} takes {len(macro.parameters or ())} arguments")
        if len(inside) > _MOST_NESTED_MACROS:
            raise error_at(token.line, "its macros are nested too deeply")
        given = {
            name: _expanded(each, macros, inside) for name, each in zip(macro.parameters or (), arguments, strict=True)
        }
        result += _expanded(list(_filled_in(macro.body, given, token)), macros, (*inside, token.text))
        if len(result) > MAX_TOKENS:
            raise error_at(token.line, f"its macros make more than the limit of {MAX_TOKENS:,} tokens")
    return result


def _filled_in(body: list[Token], given: dict[str, list[Token]], use: Token) -> Iterator[Token]:
    indent = use.indent
    for token in body:
        for each in given.get(token.text, [token]):
            yield each._replace(line=use.line, indent=indent)
            indent = None


def joined(tokens: list[Token]) -> str:
    """Text with the same tokens, lines and indentation."""
    return "".join(
        (" " if token.indent is None else "\n" + " " * token.indent) + token.text for token in tokens
    ).strip()
