"""An affine rule between two relabellings. With units for weights, every change to a cell shows."""

from math import gcd

import numpy as np

from carev_sat.kernels.jit import Array
from carev_sat.methods.generate.construction import Construction, Window


class Search(Construction):
    def layer(self, window: Window) -> Array:
        states, rng = window.states, self.rng
        units = [each for each in range(1, states) if gcd(each, states) == 1]
        choices = rng.choice([units, range(1, states), range(states)])
        weights = [rng.choice(choices) for _ in range(window.width)]
        if window.permutive is not None:
            weights[window.permutive] = 1
        is_ring = self.request.shape.boundary.is_ring
        if not is_ring and rng.random() < 0.2:
            # A rule that reads to one side only is undone cell by cell, from a constant boundary.
            side = rng.choice([range(window.own + 1), range(window.own, window.width)])
            weights = [each if cell in side else 0 for cell, each in enumerate(weights)]
        elif (self.request.all_sizes and is_ring) or rng.random() < 0.3:
            # One term mod each prime makes it reversible at every size.
            for prime in (p for p in range(2, states + 1) if states % p == 0 and all(p % k for k in range(2, p))):
                free = rng.choice([window.own, rng.randrange(window.width)])
                lead = free if window.permutive is None else window.permutive
                weights = [
                    each if cell == lead or each % prime == 0 else each * prime for cell, each in enumerate(weights)
                ]
        return np.asarray(np.array(weights) @ window.cells() % states)
