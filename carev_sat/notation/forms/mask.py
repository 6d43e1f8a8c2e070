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
from carev_sat.runtime.messages import option

_RULES = ("90", "150")
# An entry of a VHDL table, which pads each mask to one length, as in: 4 => "----0101", -- a comment
_VHDL_ENTRY = re.compile(r'(?:(?P<length>[0-9]{1,9})\s*=>\s*)?"?-*(?P<bits>[01]+)-*(?:"\s*[,;)]*\s*(?:--.*)?)?')
# As in 8'h06.
_VERILOG_NUMBER = r"(?P<length>[0-9]{1,9})['’](?P<base>[bodh])(?P<digits>[0-9a-f]+)"
_C_NUMBER = r"0(?P<base>[xb])(?P<digits>[0-9a-f]+)"
_BASES = {"b": 2, "o": 8, "d": 10, "h": 16, "x": 16}


def read(text: str, given: Given) -> Parsed:
    given.confirm("a mask", states=2, width=3, left=1)
    bits = _bits_of(_out_of_a_vhdl_entry(text), given)
    tables = [number.table_of(int(rule), Given()).outputs for rule in _RULES]
    cells = [tables[bit] for bit in read_digits(bits, "mask", 2)]
    check_count_of_cells(len(cells))
    return Parsed(TablesMap(cells, 2, Neighbourhood(3, 1), is_a_list=True))


def write(tables: Sequence[Table]) -> str:
    for position, table in enumerate(tables, 1):
        is_elementary = (table.states, table.width, table.own_cell) == (2, 3, 1)
        if not (is_elementary and number.write(table) in _RULES):
            raise InputError(f"the rule of cell {position} is neither 90 nor 150")
    return "".join(str(_RULES.index(number.write(table))) for table in tables)


def _out_of_a_vhdl_entry(text: str) -> str:
    """Return the bits of such an entry, and any other text as it is."""
    entry = _VHDL_ENTRY.fullmatch(text.strip())
    if not entry:
        return text
    if entry["length"] and int(entry["length"]) != len(entry["bits"]):
        raise InputError(f"the mask is listed for {entry['length']} cells, but has {len(entry['bits']):,} bits")
    return entry["bits"]


def _bits_of(text: str, given: Given) -> str:
    """Return a character for each cell, from a number as Verilog or C writes it, or from a list."""
    bare = re.sub(r"[\s_]", "", unquoted(text).lower())
    if verilog := re.fullmatch(_VERILOG_NUMBER, bare):
        length = int(verilog["length"])
        given.confirm("the mask", n=length)
        return _in_binary(verilog["digits"], verilog["base"], length)
    if prefixed := re.fullmatch(_C_NUMBER, bare):
        if given.n is None and prefixed["base"] == "x":
            mend = "give one size with " + option("-n") + ", or write 8'h06"
            raise InputError(f"the mask {quoted(text)} does not say its length", mend=mend)
        return _in_binary(prefixed["digits"], prefixed["base"], given.n or len(prefixed["digits"]))
    return undecorated("".join(flat_items(text, "mask")))


def _in_binary(digits: str, base: str, length: int) -> str:
    """Return the number with exactly `length` bits. `base` is a key of `_BASES`."""
    if not 0 < length <= MAX_CELL_RULES:
        raise InputError(f"the length of a mask must be from 1 to the limit of {MAX_CELL_RULES:,} cell rules")
    if int(max(digits), 16) >= _BASES[base]:
        raise InputError(f"cannot read the mask's digits {quoted(digits)} in base {_BASES[base]}")
    if base == "d":
        if len(digits) > number.MAX_DIGITS:
            raise InputError(f"a mask in decimal has a limit of {number.MAX_DIGITS:,} digits", mend="write it in hex")
        # Decimal has no cap on the digits that it converts, unlike int.
        value = int(Decimal(digits))
    else:
        value = int(digits, _BASES[base])
    if value.bit_length() > length:
        raise InputError(f"the mask has {value.bit_length():,} bits, more than its length of {length:,}")
    return f"{value:0{length}b}"
