"""Compositions of the other constructions, with relabellings between them, that stay within the width."""

import numpy as np

from carev_sat.kernels.jit import Array
from carev_sat.methods.generate import affine, markers, tracks
from carev_sat.methods.generate.construction import Construction, Window
from carev_sat.methods.generate.method import Context


class Search(Construction):
    def __init__(self, context: Context) -> None:
        super().__init__(context)
        self._parts = [module.Search(context) for module in (affine, markers, tracks)]

    def layer(self, window: Window) -> Array:
        if window.width < 3:
            return self._part(window)
        states, width = window.states, self.rng.randint(2, window.width - 1)
        rest = window.width - width + 1
        own = self.rng.randint(max(0, window.own - rest + 1), min(window.own, width - 1))
        inner = self._part(self._narrowed(window, width, own))
        after = self._narrowed(window, rest, window.own - own)
        outer = self.layer(after) if self.rng.random() < 0.4 else self._part(after)
        inner, entries = self.shuffled_states()[inner], np.arange(states**window.width)
        # The outer layer's entry has, as its digits, the inner layer's outputs along the window.
        read = sum(inner[entries // states**place % len(inner)] * states**place for place in range(rest))
        return np.asarray(outer[read])

    def _part(self, window: Window) -> Array:
        moves_tracks = window.permutive is None and self.request.shape.boundary.is_ring
        return np.asarray(self.rng.choice(self._parts if moves_tracks else self._parts[:2]).layer(window))

    def _narrowed(self, window: Window, width: int, own: int) -> Window:
        """A permutation in an end cell carries over from the parts to the whole."""
        if window.permutive is None:
            return Window(window.states, width, own, self.rng.choice([None, None, 0, width - 1]))
        return Window(window.states, width, own, min(window.permutive, width - 1))
