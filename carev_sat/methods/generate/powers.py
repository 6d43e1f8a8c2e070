"""Power maps. In a normal basis of the field of p^n elements, raising to the power p is a rotation.

So each x^e with e coprime to p^n - 1 commutes with rotation, and is a reversible rule on a ring of n cells. Another
normal basis, for the input or for the output, composes it with a linear rule or a rotation.
"""

from math import gcd

import numpy as np

from carev_sat.kernels.jit import Array
from carev_sat.methods.generate import effort
from carev_sat.methods.generate.method import Context, Method
from carev_sat.methods.generate.request import size_label

_TABLES_AN_ATTEMPT = 8


class Search(Method):
    def __init__(self, context: Context) -> None:
        super().__init__(context)
        wiring = self.request.largest_lattice
        self.promised = {size_label(wiring.n)}
        self._prime = wiring.states
        self._n = wiring.n
        # A row of the ring and an element of the field are both n digits, and go by the number that those spell.
        self._places = self._prime ** np.arange(self._n)[::-1]
        self._rows = np.arange(self._prime**self._n)[:, None] // self._places % self._prime
        self._entries_of_first_cell = wiring.all_entries()[0]
        self._powers = self._powers_of_a_generator()
        self._draws = np.random.default_rng(self.rng.getrandbits(64))

    def attempt(self, known: set[bytes]) -> list[bytes]:
        order = len(self._powers)
        tables = self._draws.integers(0, self._prime, (_TABLES_AN_ATTEMPT, self.request.entries), np.uint8)
        for table in tables:
            exponent = self.rng.choice([each for each in range(1, order + 1) if gcd(each, order) == 1])
            raised = np.zeros(order + 1, np.int64)
            raised[self._powers] = self._powers[np.arange(order) * exponent % order]
            row_of_element = np.argsort(self._normal_basis())
            element_of_row = self._normal_basis()
            images = self._rows[row_of_element[raised[element_of_row]]]
            table[self._entries_of_first_cell] = (images[:, 0] + self.rng.randrange(self._prime)) % self._prime
        self.effort += effort.AN_ATTEMPT_ON_NECKLACES
        return self.sifted(tables, most=self.enough)

    def _powers_of_a_generator(self) -> Array:
        """The elements 1, t, t², …, mod a random polynomial for which these are all that are not zero."""
        order = len(self._rows) - 1
        # Multiplying by t moves each coefficient up, and the one that falls out counts t^n times.
        moved_up = np.roll(self._rows, -1, axis=1)
        moved_up[:, -1] = 0
        while True:
            t_to_the_n = self._rows[self.rng.randrange(1, order + 1)]
            times_t = (moved_up + self._rows[:, :1] * t_to_the_n) % self._prime
            following = (times_t @ self._places).tolist()
            powers = [1]
            while len(powers) < order:
                powers.append(following[powers[-1]])
            if following[powers[-1]] == 1 and len(set(powers)) == order:
                return np.array(powers)

    def _normal_basis(self) -> Array:
        """The element that each row stands for, where the cells are the conjugates of a random element."""
        order = len(self._powers)
        while True:
            logarithm = self.rng.randrange(order)
            conjugates = self._powers[[logarithm * self._prime**k % order for k in range(self._n)]]
            elements = ((self._rows @ self._rows[conjugates]) % self._prime) @ self._places
            # The conjugates are a basis iff only the row of zeros gives zero.
            if np.count_nonzero(elements) == order:
                return np.asarray(elements)
