"""A Wolfram number after `0x` or `0b`."""

from string import hexdigits

from carev_sat.circuits.tables import Table
from carev_sat.model.maps.tables import table_map
from carev_sat.model.rows.cells import spell
from carev_sat.notation.forms.number import read_integer, table_of
from carev_sat.notation.text.digits import undecorated
from carev_sat.notation.values import Given, Note, Parsed
from carev_sat.runtime.errors import InputError, quoted
from carev_sat.runtime.messages import option

_ELEMENTARY_BITS = 8
_BITS_OF_A_DIGIT = {"0x": 4, "0b": 1}
# The entries of an S-box of 3 or 4 bits.
_SBOX_LENGTHS = (8, 16)


def read(text: str, given: Given) -> Parsed:
    bare = undecorated(text).lower()
    if not bare.startswith(("0x", "0b")):
        text = bare = f"0x{bare}"
    prefix, digits = bare[:2], bare[2:]
    number = read_integer(text, "a number in hex or binary")
    # Digits that fill a wider table exactly give its width: 8 digits of hex are 32 entries, for width 5.
    bits = len(digits) * _BITS_OF_A_DIGIT[prefix]
    spells_a_wider_table = bits > _ELEMENTARY_BITS and bits.bit_count() == 1
    if spells_a_wider_table and given.width is None and given.usual_states == 2:
        width = bits.bit_length() - 1
        if number.bit_length() <= _ELEMENTARY_BITS:
            raise InputError(f"{quoted(text)} may have width 3 or {width}", mend="give " + option("--width"))
        given = given._replace(width=width)
    found = table_map(table_of(number, given))
    if prefix == "0x" and _may_be_an_sbox(digits):
        other = "for an S-box with these entries give " + option("--as", "block")
        return Parsed(found, (Note("sbox", "the digits were read as a Wolfram number; " + other),))
    return Parsed(found)


def _may_be_an_sbox(digits: str) -> bool:
    return len(digits) in _SBOX_LENGTHS and set(digits) == set(hexdigits[: len(digits)])


def write(table: Table) -> str:
    if table.states != 2:
        raise InputError("hex is for two states")
    number = int(spell(table.outputs[::-1]), 2)
    digits = len(table.outputs) // _BITS_OF_A_DIGIT["0x"]
    return f"0x{number:0{digits}X}"
