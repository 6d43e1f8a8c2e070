"""Plain arithmetic on polynomials in t. Coefficients are listed low first.

It repeats a little of `polynomials.py` on purpose: it checks what python-flint finds, and replays evidence where
python-flint is not loaded.
"""

import sys
from array import array
from collections.abc import Sequence

from carev_sat.runtime.deadline import Deadline

# The type of an array whose items have so many bytes. Only on a little-endian machine are its bytes the packed ones.
_ARRAY_TYPES = {1: "B", 2: "H", 4: "I", 8: "Q"} if sys.byteorder == "little" else {}


class Packing:
    """A polynomial as one integer, with a slot of `bits` bits for each coefficient.

    A slot holds a sum of `most_terms` products without carrying. So the product of two such integers is the product
    of their polynomials, which is Kronecker's substitution.
    """

    def __init__(self, modulus: int, most_terms: int) -> None:
        largest_sum = (most_terms + 1) * (modulus - 1) ** 2
        needed = largest_sum.bit_length() // 8 + 1
        self._bytes = next((size for size in _ARRAY_TYPES if size >= needed), needed)
        self.modulus = modulus
        self.bits = 8 * self._bytes

    def pack(self, coefficients: Sequence[int]) -> int:
        if self._bytes in _ARRAY_TYPES:
            return int.from_bytes(array(_ARRAY_TYPES[self._bytes], coefficients), "little")
        return int.from_bytes(b"".join([each.to_bytes(self._bytes, "little") for each in coefficients]), "little")

    def unpack(self, packed: int, length: int) -> list[int]:
        """Its `length` coefficients, each reduced."""
        size, modulus = self._bytes, self.modulus
        data = packed.to_bytes(length * size, "little")
        if size in _ARRAY_TYPES:
            return [each % modulus for each in array(_ARRAY_TYPES[size], data)]
        return [int.from_bytes(data[at : at + size], "little") % modulus for at in range(0, len(data), size)]


def cyclic_product(a: Sequence[int], b: Sequence[int], modulus: int) -> list[int]:
    """The product mod t^n - 1, for two lists of n coefficients."""
    packing = Packing(modulus, len(a))
    product = packing.pack(a) * packing.pack(b)
    # Since t^n = 1, the terms from t^n on are added to the lower ones.
    low_bits = packing.bits * len(a)
    low_terms = product & ((1 << low_bits) - 1)
    return packing.unpack((product >> low_bits) + low_terms, len(a))


class Residues(Packing):
    """Polynomials mod a monic one of degree 1 or more, by Barrett's reduction."""

    def __init__(self, monic: Sequence[int], modulus: int, deadline: Deadline) -> None:
        super().__init__(modulus, len(monic))
        self._monic = monic
        self.degree = len(monic) - 1
        # The terms below t^degree take the bits below `_split`.
        self._split = self.bits * self.degree
        self._low_mask = (1 << self._split) - 1
        self._top_in_lower_terms = self.pack([-each % modulus for each in monic[:-1]])
        # Mod a power of two, one mask reduces all the coefficients.
        self._slot_mask = 0
        if modulus.bit_count() == 1:
            self._slot_mask = self.pack([modulus - 1] * (2 * self.degree))
        self._reciprocal = self._reciprocal_by_long_division(deadline)

    def product(self, a: Sequence[int], b: Sequence[int]) -> list[int]:
        return self.unpack(self._remainder(self.pack(a) * self.pack(b)), self.degree)

    def power_of_t(self, exponent: int, deadline: Deadline) -> list[int]:
        """It squares as `power_by_squaring` does, but a product with t is only a shift, and needs no remainder."""
        if self.modulus == 2:
            return _binary_power_of_t(self._monic, exponent, deadline)
        power = 1
        for bit in f"{exponent:b}":
            deadline.check()
            power *= power
            if bit == "1":
                power <<= self.bits
            power = self._remainder(power)
        return self.unpack(power, self.degree)

    def _reciprocal_by_long_division(self, deadline: Deadline) -> int:
        """The quotient of t^(2·degree) by the polynomial. A product with it stands in for each later division."""
        rest = 1 << self._split
        quotient = []
        for _ in range(self.degree + 1):
            deadline.check()
            top = (rest >> self._split) % self.modulus
            quotient.append(top)
            rest = ((rest & self._low_mask) + top * self._top_in_lower_terms) << self.bits
        return self.pack(quotient[::-1])

    def _remainder(self, packed: int) -> int:
        """For a polynomial whose degree is below 2·degree."""
        packed = self._with_reduced_slots(packed)
        high_terms = packed >> self._split
        quotient = self._with_reduced_slots((high_terms * self._reciprocal) >> self._split)
        correction = (quotient * self._top_in_lower_terms) & self._low_mask
        return self._with_reduced_slots((packed & self._low_mask) + correction)

    def _with_reduced_slots(self, packed: int) -> int:
        if self._slot_mask:
            return packed & self._slot_mask
        return self.pack(self.unpack(packed, packed.bit_length() // self.bits + 1))


def _binary_power_of_t(monic: Sequence[int], exponent: int, deadline: Deadline) -> list[int]:
    """Mod 2, with a bit for each coefficient. A table of the divisor's multiples clears a byte at a time."""
    degree = len(monic) - 1
    divisor = sum(bit << place for place, bit in enumerate(monic))
    multiples = [0]
    for shift in range(8):
        multiples += [each ^ (divisor << shift) for each in multiples]
    # Each byte is the top byte of just one multiple, so in order they are indexed by it.
    with_top_byte = sorted(multiples)
    byte_shifts = range(degree // 8 * 8, -1, -8)
    power = 1
    for bit in f"{exponent:b}":
        deadline.check()
        # Squaring mod 2 moves bit k to bit 2k, as does reading the bits in base 4.
        power = int(f"{power:b}", 4)
        if bit == "1":
            power <<= 1
        for shift in byte_shifts:
            power ^= with_top_byte[power >> (degree + shift)] << shift
    return [(power >> place) & 1 for place in range(degree)]
