"""A formula: a local rule over named cells, or a map of one word x."""

import re
from itertools import pairwise

from carev_sat.notation.digits import unquoted
from carev_sat.notation.formula import naming
from carev_sat.notation.formula.nodes import Node, all_nodes, places, renumbered, without_moves
from carev_sat.notation.formula.parser import Parser
from carev_sat.notation.formula.tokens import Name, Token, tokens_of
from carev_sat.notation.values import Expression, Given, Parsed, Table
from carev_sat.runtime.errors import InputError, quoted
from carev_sat.runtime.limits import MAX_MODULUS, whole_number

MAX_LENGTH = 100_000
_MODULUS = re.compile(r"(?:\(\s*(?:mod|\\bmod)|(?<![a-z])mod|\\[bp]?mod|%)\s*\{?([0-9]{1,30})\}?\s*\)?[\s$]*$")


def read(text: str, given: Given) -> Parsed:
    text = unquoted(text)
    if text.count("=") > 1:
        from carev_sat.notation.formula import equations

        return equations.read(text, given)
    tokens, states = body_tokens(text, given)
    parser = Parser(tokens, states)
    node, names, shown = parser.whole(), list(parser.names), " ".join(text.split())
    if parser.moves:
        _check_word(tokens, names)
        return Parsed(_word_map(shown, node, parser.moves, given))
    arguments, own = _head(text)
    names = [name._replace(number=name.number - own) if name.counter else name for name in names]
    window = naming.window_of(names, arguments, given)
    node = renumbered(node, window.offsets.__getitem__)
    return Parsed(
        Expression(shown, "local", (node,), states, window.width, window.left), _xor_note(tokens) or window.note
    )


def write(table: Table) -> str:
    from carev_sat.notation.formula.writing import table_text

    return table_text(table)


def body_tokens(text: str, given: Given) -> tuple[list[Token], int]:
    """The tokens between any `=` and any closing `mod d`, and the number of states."""
    if len(text) > MAX_LENGTH:
        raise InputError(f"the formula is longer than the limit of {MAX_LENGTH:,} characters")
    modulus = _MODULUS.search(text.lower(), max(0, len(text) - 60))
    if modulus and (modulus[0].count("(") != modulus[0].count(")")):
        modulus = None
    if modulus:
        given.confirm("the formula", states=int(modulus[1]))
    states = whole_number(int(modulus[1]) if modulus else given.usual_states, "states", 2)
    if states > MAX_MODULUS:
        raise InputError("the number of states is past the limit of 2^64 on a modulus")
    tokens = tokens_of(text[: modulus.start()] if modulus else text, text.find("=") + 1)
    if len(tokens) == 1:
        raise InputError("the formula is empty")
    if modulus and modulus[0][0] == "%" and not _is_one_bracket(tokens):
        raise InputError("% binds to the last term alone; put the whole formula in brackets, or give --states")
    return tokens, states


def _is_one_bracket(tokens: list[Token]) -> bool:
    depth = 0
    for token in tokens[:-2]:
        depth += (token.kind == "(") - (token.kind == ")")
        if not depth:
            return False
    return True


def _head(text: str) -> tuple[list[Name], int]:
    """From what stands before `=`: the arguments of `f(a, b, c)`, and the offset in `y[i+1]`."""
    head, equals, _ = text.partition("=")
    if not equals:
        return [], 0
    if "," in head and (call := re.fullmatch(r"[^(]*\((.*)\)\s*:?", head.strip(), re.DOTALL)):
        tokens = tokens_of(call[1])
        arguments = [token.name for token in tokens[::2] if token.kind == "cell"]
        if len(set(arguments)) * 2 == len(tokens) and all(token.kind == "," for token in tokens[1:-1:2]):
            return arguments, 0
    elif re.fullmatch(r"[\w\\$\s'′]+(?:[\[({].{0,40}[\])}])?(?:\^.{1,12})?['′]?\s*:?", head.strip()):
        cells = [token.name for token in tokens_of(re.sub(r"['′]|\\[a-z]+", "", head)) if token.name.counter]
        return [], cells[0].number if cells else 0
    raise InputError(f"cannot read {quoted(head.strip())} before the = sign; write f(a, b, c) =, y[i] = or nothing")


def _check_word(tokens: list[Token], names: list[Name]) -> None:
    if len(names) != 1 or names[0].style != "letter":
        raise InputError("a formula with rotations or shifts reads one word, and no single cells; call the word x")
    amounts = (",", "<<", ">>", "<<<", "⋙")
    for index, token in enumerate(tokens):
        if token.kind not in ("+", "-", "*", "**", "number"):
            continue
        before = [each.kind for each in tokens[max(index - 2, 0) : index]]
        is_amount = bool(before) and (before[-1] in amounts or before[0] in (*amounts, "rotl", "rotr", "shl", "shr"))
        if token.kind != "number" or (token.number and not is_amount):
            raise InputError(
                f"{quoted(token.text)} at position {token.position} may be arithmetic on the whole word, which is not "
                "covered; a word formula has ~, &, | and ^, and for single cells there is --equations"
            )


def _word_map(text: str, node: Node, moves: list[str], given: Given) -> Expression:
    rotations = {move for move in moves if move.startswith("rot")}
    rotation = max(rotations, default=None)
    if any(each.kind == "shift" for each in all_nodes(node)):
        if given.width is not None or given.left is not None:
            raise InputError("a word formula with shifts has no --width or --left; leave them out")
        return Expression(text, "word", (node,), 2, 1, 0, rotation)
    local = without_moves(node)
    window = naming.around_own_cell(list(places(local)), given)
    return Expression(text, "local", (local,), 2, window.width, window.left, rotation)


def _xor_note(tokens: list[Token]) -> str | None:
    for sign, number in pairwise(tokens):
        if sign.kind == "^" and number.kind == "number" and number.number > 1:
            return f"^{number.text} was read as XOR with a number; write a power as **{number.text}"
    return None
