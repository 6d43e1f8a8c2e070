"""A Wolfram number after `0x` or `0b`."""

from string import hexdigits

from carev_sat.circuits.tables import Table
from carev_sat.model.maps.tables import table_map
from carev_sat.model.rows.cells import spell
from carev_sat.notation.forms.number import read_integer, table_of
from carev_sat.notation.text.digits import undecorated
from carev_sat.notation.values import Given, Note, Parsed
from carev_sat.runtime.errors import InputError, quoted

_ELEMENTARY_BITS = 8


def read(text: str, given: Given) -> Parsed:
    bare = undecorated(text).lower()
    if not bare.startswith(("0x", "0b")):
        text = bare = f"0x{bare}"
    number, bits = read_integer(text, "a number in hex or binary"), (len(bare) - 2) * (4 if bare[1] == "x" else 1)
    spells_a_wider_table = bits > _ELEMENTARY_BITS and bits.bit_count() == 1
    if spells_a_wider_table and given.width is None and given.usual_states == 2:
        width = bits.bit_length() - 1
        if number.bit_length() <= _ELEMENTARY_BITS:
            raise InputError(f"{quoted(text)} may have width 3 or {width}; give --width")
        given = given._replace(width=width)
    digits = bare[2:]
    is_an_sbox = bare[1] == "x" and len(digits) in (8, 16) and set(digits) == set(hexdigits[: len(digits)])
    note = Note("sbox", "the digits were read as a Wolfram number; for an S-box with these entries give --as block")
    return Parsed(table_map(table_of(number, given)), (note,) if is_an_sbox else ())


def write(table: Table) -> str:
    if table.states != 2:
        raise InputError("hex is for two states")
    return f"0x{int(spell(table.outputs[::-1]), 2):0{len(table.outputs) // 4}X}"
