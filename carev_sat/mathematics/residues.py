"""Plain arithmetic on polynomials in t, for checking what python-flint finds. Coefficients are listed low first."""

import sys
from array import array
from collections.abc import Sequence

from carev_sat.runtime.deadline import Deadline

_ARRAY_TYPES = {1: "B", 2: "H", 4: "I", 8: "Q"} if sys.byteorder == "little" else {}


class Packing:
    """A polynomial as one integer, with slots so wide that a product of two is their integers' product."""

    def __init__(self, modulus: int, most_terms: int) -> None:
        needed = ((most_terms + 1) * (modulus - 1) ** 2).bit_length() // 8 + 1
        self._bytes = next((size for size in _ARRAY_TYPES if size >= needed), needed)
        self.modulus, self.bits = modulus, 8 * self._bytes

    def pack(self, coefficients: Sequence[int]) -> int:
        if self._bytes in _ARRAY_TYPES:
            return int.from_bytes(array(_ARRAY_TYPES[self._bytes], coefficients), "little")
        return int.from_bytes(b"".join([each.to_bytes(self._bytes, "little") for each in coefficients]), "little")

    def unpack(self, packed: int, length: int) -> list[int]:
        size, data, modulus = self._bytes, packed.to_bytes(length * self._bytes, "little"), self.modulus
        if size in _ARRAY_TYPES:
            return [each % modulus for each in array(_ARRAY_TYPES[size], data)]
        return [int.from_bytes(data[at : at + size], "little") % modulus for at in range(0, len(data), size)]


def cyclic_product(a: Sequence[int], b: Sequence[int], modulus: int) -> list[int]:
    """Mod t^n - 1, for two lists of n coefficients."""
    packing = Packing(modulus, len(a))
    product, length = packing.pack(a) * packing.pack(b), packing.bits * len(a)
    return packing.unpack((product >> length) + (product & (1 << length) - 1), len(a))


class Residues(Packing):
    """Mod a monic polynomial of degree 1 or more, by Barrett's reduction."""

    def __init__(self, monic: Sequence[int], modulus: int, deadline: Deadline) -> None:
        super().__init__(modulus, len(monic))
        self._monic, self.degree = monic, (degree := len(monic) - 1)
        self._split = self.bits * degree
        self._low = (1 << self._split) - 1
        self._top_in_lower_terms = self.pack([-each % modulus for each in monic[:-1]])
        self._slot_mask = self.pack([modulus - 1] * 2 * degree) if modulus.bit_count() == 1 else 0
        # Long division gives t^(2·degree) over the polynomial. A product with that then stands in for each division.
        rest, quotient = 1 << self._split, []
        for _ in range(degree + 1):
            deadline.check()
            quotient.append((rest >> self._split) % modulus)
            rest = ((rest & self._low) + quotient[-1] * self._top_in_lower_terms) << self.bits
        self._reciprocal = self.pack(quotient[::-1])

    def product(self, a: Sequence[int], b: Sequence[int]) -> list[int]:
        return self.unpack(self._reduced(self.pack(a) * self.pack(b)), self.degree)

    def power_of_t(self, exponent: int, deadline: Deadline) -> list[int]:
        if self.modulus == 2:
            return _binary_power_of_t(self._monic, exponent, deadline)
        power = 1
        for bit in f"{exponent:b}":
            deadline.check()
            power = self._reduced(power * power << self.bits * (bit == "1"))
        return self.unpack(power, self.degree)

    def _reduced(self, packed: int) -> int:
        packed = self._tidied(packed)
        quotient = self._tidied((packed >> self._split) * self._reciprocal >> self._split)
        return self._tidied((packed & self._low) + (quotient * self._top_in_lower_terms & self._low))

    def _tidied(self, packed: int) -> int:
        if self._slot_mask:
            return packed & self._slot_mask
        return self.pack(self.unpack(packed, packed.bit_length() // self.bits + 1))


def _binary_power_of_t(monic: Sequence[int], exponent: int, deadline: Deadline) -> list[int]:
    """With a bit for each coefficient. Squaring spreads the bits, and a table of multiples clears a byte at a time."""
    degree, divisor = len(monic) - 1, sum(bit << place for place, bit in enumerate(monic))
    multiples = [0]
    for shift in range(8):
        multiples += [each ^ divisor << shift for each in multiples]
    with_top_byte = sorted(multiples)
    power, shifts = 1, range(degree // 8 * 8, -1, -8)
    for bit in f"{exponent:b}":
        deadline.check()
        power = int(f"{power:b}", 4) << (bit == "1")
        for shift in shifts:
            power ^= with_top_byte[power >> degree + shift] << shift
    return [power >> place & 1 for place in range(degree)]
