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
        wiring = self.request.wiring(self.request.sizes[-1])
        self.promised = {size_label(wiring.n)}
        self._prime, self._n = wiring.states, wiring.n
        self._places = self._prime ** np.arange(self._n)[::-1]
        self._rows = np.arange(self._prime**self._n)[:, None] // self._places % self._prime
        self._entries, self._powers = wiring.all_entries()[0], self._powers_of_a_generator()
        self._draws = np.random.default_rng(self.rng.getrandbits(64))

    def attempt(self, known: set[bytes]) -> list[bytes]:
        order = len(self._powers)
        tables = self._draws.integers(0, self._prime, (_TABLES_AN_ATTEMPT, self.request.entries), np.uint8)
        for table in tables:
            exponent = self.rng.choice([each for each in range(1, order + 1) if gcd(each, order) == 1])
            raised = np.zeros(order + 1, np.int64)
            raised[self._powers] = self._powers[np.arange(order) * exponent % order]
            image_rows = self._rows[np.argsort(self._normal_basis())[raised[self._normal_basis()]]]
            table[self._entries] = (image_rows[:, 0] + self.rng.randrange(self._prime)) % self._prime
        self.effort += effort.AN_ATTEMPT_ON_NECKLACES
        return self.sifted(tables, most=self.enough)

    def _powers_of_a_generator(self) -> Array:
        """Each as the number of its row of coefficients, mod a random polynomial for which t has the full order."""
        prime, order = self._prime, len(self._rows) - 1
        while True:
            top = self._rows[self.rng.randrange(1, order + 1)]
            times_t = (
                np.roll(self._rows, -1, axis=1) * (np.arange(self._n) < self._n - 1) + self._rows[:, :1] * top
            ) % prime
            following, powers = (times_t @ self._places).tolist(), [1]
            while len(powers) < order:
                powers.append(following[powers[-1]])
            if following[powers[-1]] == 1 and len(set(powers)) == order:
                return np.array(powers)

    def _normal_basis(self) -> Array:
        """The element that each row stands for, where the cells are the conjugates of a random element."""
        order = len(self._powers)
        while True:
            logarithm = self.rng.randrange(order)
            basis = self._rows[self._powers[[logarithm * self._prime**k % order for k in range(self._n)]]]
            elements = self._rows @ basis % self._prime @ self._places
            if np.count_nonzero(elements) == order:
                return np.asarray(elements)
