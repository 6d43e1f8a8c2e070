"""A list of rules 90 and 150, as a bit for each cell: 1 for rule 150. The leftmost cell is the top bit."""

import re
from collections.abc import Sequence
from decimal import Decimal

from carev_sat.circuits.tables import Table
from carev_sat.model.lattice import Neighbourhood
from carev_sat.model.maps.tables import TablesMap
from carev_sat.notation.forms import number
from carev_sat.notation.forms.cells import check_count_of_cells
from carev_sat.notation.text.digits import read_digits, undecorated, unquoted
from carev_sat.notation.text.structure import flat_items
from carev_sat.notation.values import Given, Parsed
from carev_sat.runtime.errors import InputError, quoted
from carev_sat.runtime.limits import MAX_CELL_RULES

_RULES = ("90", "150")
# An entry of a VHDL table, which pads each mask to one length, as in: 4 => "----0101", -- a comment
_VHDL_ENTRY = re.compile(r'(?:(?P<length>[0-9]{1,9})\s*=>\s*)?"?-*(?P<bits>[01]+)-*(?:"\s*[,;)]*\s*(?:--.*)?)?')
_BASES = {"b": 2, "o": 8, "d": 10, "h": 16, "x": 16}


def read(text: str, given: Given) -> Parsed:
    given.confirm("a mask", states=2, width=3, left=1)
    if padded := _VHDL_ENTRY.fullmatch(text.strip()):
        if padded["length"] and int(padded["length"]) != len(padded["bits"]):
            raise InputError(f"the mask is listed for {padded['length']} cells, but has {len(padded['bits']):,} bits")
        text = padded["bits"]
    bare = re.sub(r"[\s_]", "", unquoted(text).lower())
    if verilog := re.fullmatch(r"([0-9]{1,9})['’]([bodh])([0-9a-f]+)", bare):
        given.confirm("the mask", n=int(verilog[1]))
        bits = _padded(verilog[3], verilog[2], int(verilog[1]))
    elif prefixed := re.fullmatch(r"0([xb])([0-9a-f]+)", bare):
        if given.n is None and prefixed[1] == "x":
            raise InputError(f"the mask {quoted(text)} does not say its length; give one size with -n, or write 8'h06")
        bits = _padded(prefixed[2], prefixed[1], given.n or len(prefixed[2]))
    else:
        bits = undecorated("".join(flat_items(text, "mask")))
    tables = [number.table_of(int(rule), Given()).outputs for rule in _RULES]
    cells = [tables[bit] for bit in read_digits(bits, "mask", 2)]
    check_count_of_cells(len(cells))
    return Parsed(TablesMap(cells, 2, Neighbourhood(3, 1), is_a_list=True))


def write(tables: Sequence[Table]) -> str:
    for position, table in enumerate(tables, 1):
        if (table.states, table.width, table.own_cell) != (2, 3, 1) or number.write(table) not in _RULES:
            raise InputError(f"the rule of cell {position} is neither 90 nor 150")
    return "".join(str(_RULES.index(number.write(table))) for table in tables)


def _padded(digits: str, base: str, length: int) -> str:
    if not 0 < length <= MAX_CELL_RULES:
        raise InputError(f"the length of a mask must be from 1 to the limit of {MAX_CELL_RULES:,} cell rules")
    if int(max(digits), 16) >= _BASES[base]:
        raise InputError(f"cannot read the mask's digits {quoted(digits)} in base {_BASES[base]}")
    if base == "d" and len(digits) > number.MAX_DIGITS:
        raise InputError(f"a mask in decimal has a limit of {number.MAX_DIGITS:,} digits; write it in hex")
    # Decimal has no cap on the digits that it converts, unlike int.
    value = int(Decimal(digits)) if base == "d" else int(digits, _BASES[base])
    if value.bit_length() > length:
        raise InputError(f"the mask has {value.bit_length():,} bits, more than its length of {length:,}")
    return f"{value:0{length}b}"
