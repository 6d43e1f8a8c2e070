"""The plain simulator for formulas."""

from carev_sat.circuits.evaluation import on_bits, on_lists, packed, unpacked
from carev_sat.model.wiring import Wiring
from carev_sat.notation.digits import Row, as_row
from carev_sat.notation.values import Expression


def stepped(expression: Expression, wiring: Wiring, cells: Row) -> Row:
    n, states = wiring.n, wiring.states
    if expression.kind == "equations":
        return as_row(
            (on_lists(node, lambda cell: cells[cell : cell + 1], 1, states)[0] for node in expression.nodes), states
        )
    (node,) = expression.nodes
    padded = wiring.padded(cells) if expression.kind == "local" else cells
    if states > 2:
        start = expression.left
        return as_row(on_lists(node, lambda offset: padded[start + offset : start + offset + n], n, states), states)
    word, ones, last_offset = packed(padded), (1 << n) - 1, expression.width - 1 - expression.left
    return unpacked(on_bits(node, lambda offset: word >> last_offset - offset & ones, n), n)
