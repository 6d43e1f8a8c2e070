"""The tokens of code, without its comments. C's macros are put in as its preprocessor does."""

from __future__ import annotations

import re
from collections.abc import Iterator
from typing import NamedTuple

from carev_sat.notation.expressions.tokens import Token
from carev_sat.notation.text.comments import DIRECTIVE, RUST_ATTRIBUTE, may_be_a_division
from carev_sat.runtime.errors import InputError, quoted
from carev_sat.runtime.messages import Text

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
_ENDS_A_VALUE = ("name", "number", ")", "]")


class _Macro(NamedTuple):
    """`parameters` is None for a macro that is used with no brackets."""

    parameters: list[str] | None
    body: list[Token]


def error_at(line: int, cause: Text, mend: Text = "") -> InputError:
    """An error on a line of the code. Line 0 is no line, as when a function's parameters are read."""
    place = f"line {line} of the code" if line else "in the code"
    return InputError(cause, mend=mend, place=place)


def is_python(text: str) -> bool:
    return bool(re.search(r"(?m)^\s*def\s+\w+\s*\(", text))


def tokenized(text: str) -> tuple[list[Token], bool]:
    """The tokens up to "end", and whether the comments or macros of the text rule Python out."""
    text = text.replace("\r\n", "\n").replace("\r", "\n").translate(_AS_TYPED)
    in_python = is_python(text)
    if in_python:
        # There each # starts a comment, whatever follows it.
        text = text.replace("#", "#: ")
    elif not re.search(r"\bfn\b", text):
        # Only Rust has attributes.
        text = re.sub(r"#(?=!?\[)", "#: ", text)
    scanner = _Scanner(in_python)
    tokens = scanner.tokens_of(text + "\n")
    last_line = tokens[-1].line if tokens else 1
    return [*tokens, Token("end", "", len(text), False, last_line, 0)], scanner.is_like_c


class _Scanner:
    def __init__(self, in_python: bool) -> None:
        self.is_like_c = False
        self._in_python = in_python
        self._line = 1
        self._macros: dict[str, _Macro] = {}
        self._expanded: list[Token] = []
        # The tokens of the open #define, or else those since the last one.
        self._pending: list[Token] = []
        self._is_defining = False

    def tokens_of(self, text: str) -> list[Token]:
        line_start = 0
        # Where the last token of this line ends, if the line has one.
        last_end: int | None = None
        for match in _TOKEN.finditer(text):
            group = match.lastgroup or "comment"
            piece = match[group]
            if group in ("name", "number", "sign"):
                start, end = match.span(group)
                kind = piece if group == "sign" else group
                # If the text ends within a #define, each token of that is read as a line of code.
                starts_a_line = last_end is None or self._is_defining
                indent = start - line_start if starts_a_line else None
                self._pending.append(Token(kind, piece, start, start == last_end, self._line, indent))
                last_end = end
            elif group == "newline":
                self._end_the_line()
                line_start = match.end()
                last_end = None
            else:
                self._take_what_is_no_token(group, piece, follows_a_token=last_end is not None)
        self._expand_what_is_pending()
        if len(self._expanded) > MAX_TOKENS:
            raise error_at(self._line, f"the code has more than the limit of {MAX_TOKENS:,} tokens")
        return self._expanded

    def _end_the_line(self) -> None:
        if self._is_defining:
            name, macro = _definition(self._pending, self._line)
            self._macros[name] = macro
            self._pending = []
            self._is_defining = False
        self._line += 1

    def _expand_what_is_pending(self) -> None:
        self._expanded += _expanded(self._pending, self._macros, ())
        self._pending = []

    def _take_what_is_no_token(self, group: str, piece: str, follows_a_token: bool) -> None:
        """Start a #define or skip a comment. Anything else is refused."""
        line = self._line
        is_conditional = group == "directive" and not piece.endswith("define")
        if is_conditional or (group == "attribute" and "cfg" in piece):
            raise error_at(line, f"{piece} chooses between texts", "keep only the code that is compiled")
        if self._is_defining and piece.startswith("#"):
            raise error_at(line, "# joins or quotes the words of a macro, which is not covered", "write them out")
        if group == "other":
            raise error_at(line, f"{quoted(piece)} has no meaning in code on words", "take it out")
        if group == "directive":
            self._expand_what_is_pending()
            self._is_defining = True
            self.is_like_c = True
            return
        if group == "slashes":
            self._check_it_is_a_comment(piece, follows_a_token)
        if piece.startswith("/"):
            self.is_like_c = True
        self._line += piece.count("\n")

    def _check_it_is_a_comment(self, rest_of_line: str, follows_a_token: bool) -> None:
        follows_a_value = follows_a_token and bool(self._pending) and self._pending[-1].kind in _ENDS_A_VALUE
        if follows_a_value and (self._in_python or may_be_a_division(rest_of_line)):
            mend = "end the statement with ; or shift"
            raise error_at(self._line, "// may be a division, which is not covered", mend)
        if rest_of_line.rstrip().endswith("\\"):
            raise error_at(self._line, "in C its \\ makes the next line a comment too", "take it out")


def _definition(tokens: list[Token], line: int) -> tuple[str, _Macro]:
    """The name and the macro that the tokens after a #define give."""
    if not tokens or tokens[0].kind != "name":
        raise error_at(line, "#define needs a name")
    name, *body = tokens
    has_parameters = bool(body) and body[0].kind == "(" and body[0].glued
    if not has_parameters:
        return name.text, _Macro(None, body)
    arguments, end = _arguments(body, 0)
    if any(len(each) != 1 or each[0].kind != "name" for each in arguments):
        raise error_at(line, f"the parameters of {name.text} must be names")
    return name.text, _Macro([each[0].text for each in arguments], body[end:])


def _arguments(tokens: list[Token], opening: int) -> tuple[list[list[Token]], int]:
    """The arguments in the bracket that opens at this index, and the index after that bracket."""
    arguments: list[list[Token]] = [[]]
    depth = 0
    for index in range(opening + 1, len(tokens)):
        token = tokens[index]
        if token.kind == "(":
            depth += 1
        elif token.kind == ")":
            depth -= 1
        if depth < 0:
            if arguments == [[]]:
                arguments = []
            return arguments, index + 1
        if depth == 0 and token.kind == ",":
            arguments.append([])
        else:
            arguments[-1].append(token)
    raise error_at(tokens[opening].line, "a bracket is not closed")


def _expanded(tokens: list[Token], macros: dict[str, _Macro], inside: tuple[str, ...]) -> list[Token]:
    """The tokens with each macro put in. As in C, one that we are `inside` already stays as it is."""
    if not macros:
        return tokens
    result: list[Token] = []
    index = 0
    while index < len(tokens):
        token = tokens[index]
        index += 1
        macro = macros.get(token.text)
        is_called = index < len(tokens) and tokens[index].kind == "("
        if macro is None or token.text in inside or (macro.parameters is not None and not is_called):
            result.append(token)
            continue
        parameters = macro.parameters or []
        arguments: list[list[Token]] = []
        if macro.parameters is not None:
            arguments, index = _arguments(tokens, index)
        if len(arguments) != len(parameters):
            raise error_at(token.line, f"{token.text} takes {len(parameters)} arguments")
        if len(inside) > _MOST_NESTED_MACROS:
            raise error_at(token.line, "its macros are nested too deeply")
        given = {name: _expanded(each, macros, inside) for name, each in zip(parameters, arguments, strict=True)}
        result += _expanded(list(_filled_in(macro.body, given, token)), macros, (*inside, token.text))
        if len(result) > MAX_TOKENS:
            raise error_at(token.line, f"its macros make more than the limit of {MAX_TOKENS:,} tokens")
    return result


def _filled_in(body: list[Token], given: dict[str, list[Token]], use: Token) -> Iterator[Token]:
    """A macro's body with the `given` arguments for its parameters, all on the line of its `use`."""
    indent = use.indent
    for token in body:
        for each in given.get(token.text, [token]):
            yield Token(each.kind, each.text, use.start, each.glued, use.line, indent)
            indent = None


def joined(tokens: list[Token]) -> str:
    """A text that has the same tokens, lines and indentation."""
    pieces = []
    for token in tokens:
        space = " " if token.indent is None else "\n" + " " * token.indent
        pieces.append(space + token.text)
    return "".join(pieces).strip()
