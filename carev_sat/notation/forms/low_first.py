"""A table with f[0] first, as most programs hold it."""

from carev_sat.circuits.tables import Table
from carev_sat.model.maps.tables import table_map
from carev_sat.notation.forms import number
from carev_sat.notation.forms.table import read_outputs
from carev_sat.notation.text.digits import unquoted
from carev_sat.notation.values import Given, Parsed
from carev_sat.runtime.errors import InputError


def read(text: str, given: Given) -> Parsed:
    try:
        outputs, states, width, _ = read_outputs(text, given, numbers_first=True)
    except InputError:
        if number.is_marked(text, given) or number.cannot_be_a_table(unquoted(text), given):
            return _read_number(text, given)
        raise
    return Parsed(table_map(Table(outputs, states, width, given.left)))


def _read_number(text: str, given: Given) -> Parsed:
    """The number's top digit is f[0], as in CellPyLib's default scheme."""
    table = number.table_of(number.read_integer(text, "a rule number"), given)
    turned_round = table._replace(outputs=table.outputs[::-1])
    return Parsed(table_map(turned_round), number.gap_notes(text))


def write(table: Table) -> str:
    return str(list(table.outputs))
