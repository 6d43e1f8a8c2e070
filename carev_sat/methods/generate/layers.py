"""Compositions of the other constructions, with relabellings between them, that stay within the width."""

import numpy as np

from carev_sat.kernels.jit import Array
from carev_sat.methods.generate import affine, markers, tracks
from carev_sat.methods.generate.construction import Construction, Window
from carev_sat.methods.generate.method import Context

_CHANCE_OF_A_FURTHER_LAYER = 0.4


class Search(Construction):
    def __init__(self, context: Context) -> None:
        super().__init__(context)
        self._affine = affine.Search(context)
        self._markers = markers.Search(context)
        self._tracks = tracks.Search(context)

    def layer(self, window: Window) -> Array:
        """An outer layer after an inner one. Their widths add up to one more than the window's."""
        if window.width < 3:
            return self._part(window)
        states = window.states
        inner_width = self.rng.randint(2, window.width - 1)
        outer_width = window.width - inner_width + 1
        # The places of the cell itself in the two layers add up to its place in the whole.
        inner_own = self.rng.randint(max(0, window.own - outer_width + 1), min(window.own, inner_width - 1))
        inner = self._part(self._narrowed(window, inner_width, inner_own))
        outer_window = self._narrowed(window, outer_width, window.own - inner_own)
        if self.rng.random() < _CHANCE_OF_A_FURTHER_LAYER:
            outer = self.layer(outer_window)
        else:
            outer = self._part(outer_window)
        inner = self.shuffled_states()[inner]
        # The outer layer's entry has, as its digits, the inner layer's outputs along the window.
        entries = np.arange(states**window.width)
        read = sum(inner[entries // states**place % len(inner)] * states**place for place in range(outer_width))
        return np.asarray(outer[read])

    def _part(self, window: Window) -> Array:
        """A layer by one of the other constructions."""
        constructions: list[Construction] = [self._affine, self._markers]
        if window.permutive is None and self.request.shape.boundary.is_ring:
            constructions.append(self._tracks)
        return np.asarray(self.rng.choice(constructions).layer(window))

    def _narrowed(self, window: Window, width: int, own: int) -> Window:
        """A permutation in an end cell carries over from the parts to the whole."""
        if window.permutive is None:
            return Window(window.states, width, own, self.rng.choice([None, None, 0, width - 1]))
        return Window(window.states, width, own, min(window.permutive, width - 1))
