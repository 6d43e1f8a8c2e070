"""An affine rule between two relabellings. With units for weights, every change to a cell shows."""

from math import gcd

import numpy as np

from carev_sat.kernels.jit import Array
from carev_sat.mathematics.primes import small_prime_factors
from carev_sat.methods.generate.construction import Construction, Window

_CHANCE_OF_ONE_SIDE = 0.2
_CHANCE_OF_ONE_TERM = 0.3


class Search(Construction):
    def layer(self, window: Window) -> Array:
        states, rng = window.states, self.rng
        units = [each for each in range(1, states) if gcd(each, states) == 1]
        choices = rng.choice([units, range(1, states), range(states)])
        weights = [rng.choice(choices) for _ in range(window.width)]
        if window.permutive is not None:
            weights[window.permutive] = 1
        is_ring = self.request.shape.boundary.is_ring
        if not is_ring and rng.random() < _CHANCE_OF_ONE_SIDE:
            # A rule that reads to one side only is undone cell by cell, from a constant boundary.
            side = rng.choice([range(window.own + 1), range(window.own, window.width)])
            weights = [each if cell in side else 0 for cell, each in enumerate(weights)]
        elif (self.request.all_sizes and is_ring) or rng.random() < _CHANCE_OF_ONE_TERM:
            self._leave_one_term_mod_each_prime(weights, window)
        return np.asarray(np.array(weights) @ window.cells() % states)

    def _leave_one_term_mod_each_prime(self, weights: list[int], window: Window) -> None:
        """Then the rule is reversible on every ring, if each of those terms has a unit for its weight."""
        for prime in small_prime_factors(window.states):
            lead = self.rng.choice([window.own, self.rng.randrange(window.width)])
            if window.permutive is not None:
                lead = window.permutive
            for cell in range(window.width):
                if cell != lead and weights[cell] % prime != 0:
                    weights[cell] *= prime
