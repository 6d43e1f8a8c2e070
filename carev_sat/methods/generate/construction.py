"""What the constructions share. Each draws tables that are likely reversible, and these are relabelled to fit."""

from abc import abstractmethod
from typing import NamedTuple

import numpy as np

from carev_sat.kernels.jit import Array
from carev_sat.methods.generate import effort
from carev_sat.methods.generate.method import Context, Method
from carev_sat.methods.generate.sieve import by_first_use
from carev_sat.runtime.errors import FaultError

_ENTRIES_AN_ATTEMPT = 30_000
_MOST_AN_ATTEMPT = 100
# To meet the fixed outputs: the random relabellings of each table, and then the limits of the solver.
_RELABELLINGS_TRIED = 30
_BASES_TRIED_FOR_THE_SOLVER = 4
_SOLVER_EFFORT = 0.05
_MOST_FIXED_IN_A_MODEL = 300

_CHANCE_OF_FULL_WIDTH = 0.7
_CHANCE_OF_NO_RELABELLING = 0.1
_CHANCE_OF_AN_AFFINE_RELABELLING = 0.5


class Window(NamedTuple):
    """`own` is the place of the cell itself. A layer should be a permutation in the cell at `permutive`, if any."""

    states: int
    width: int
    own: int
    permutive: int | None

    def cells(self) -> Array:
        """For each cell, its state in each entry."""
        return np.indices((self.states,) * self.width).reshape(self.width, -1)


class Construction(Method):
    """A *base* is a table as it is constructed, before its states and outputs are relabelled."""

    def __init__(self, context: Context) -> None:
        super().__init__(context)
        self.draws = np.random.default_rng(self.rng.getrandbits(64))
        self._kinds: dict[bytes, bytes] = {}
        self._fixed = self.request.fixed_outputs
        self.promised = set(self.request.fix_labels)

    @abstractmethod
    def layer(self, window: Window) -> Array:
        """A table, before any relabelling."""

    def kind_of(self, table: bytes) -> object:
        return self._kinds.get(table, table)

    def attempt(self, known: set[bytes]) -> list[bytes]:
        sieve = self.context.sieve
        count = min(_ENTRIES_AN_ATTEMPT // self.request.entries, _MOST_AN_ATTEMPT)
        self.effort += count * (effort.A_CONSTRUCTION + effort.A_CONSTRUCTED_ENTRY * self.request.entries)
        bases = sieve.mixing_enough(sieve.as_array([self._base() for _ in range(count)]))
        pairs = [(self._relabelled(base), base) for base in bases]
        if self._fixed and len(bases) and all(table is None for table, _ in pairs):
            reversible = sieve.reversible_as_asked(bases[:_BASES_TRIED_FOR_THE_SOLVER])
            pairs = [(self._solved(base), base) for base in reversible[:1]]
        kinds = {table.tobytes(): self._kind_of_base(base) for table, base in pairs if table is not None}
        passing = self.sifted([table for table in kinds if table not in known], most=self.enough)
        self._kinds |= {table: kinds[table] for table in passing}
        return passing

    def _base(self) -> Array:
        """A layer within the neighbourhood, and most often as wide."""
        request, shape, rng = self.request, self.request.shape, self.rng
        # Strategy III ignores the last of its three cells.
        room = 2 if request.strategy == "III" else shape.width
        if request.uses_all_cells or request.min_sensitivity or rng.random() < _CHANCE_OF_FULL_WIDTH:
            width = room
        else:
            width = rng.randint(1, room)

        # All three are drawn even where they go unused, since what a seed gives depends on that.
        side_for_the_third = rng.choice(["I", "II"])
        side_for_any = rng.choice(["I", "II", "", "", "", ""])
        first = rng.randint(0, room - width)
        side = {"III": side_for_the_third, "any": side_for_any}.get(request.strategy, request.strategy)
        permutive = None
        if side == "I":
            first = 0
            permutive = 0
        elif side == "II":
            first = room - width
            permutive = width - 1

        # A shift changes no verdict on a ring, so there any cell may count as the cell itself.
        if shape.boundary.is_ring:
            own = rng.randrange(width)
        else:
            own = min(max(shape.left - first, 0), width - 1)
        table = self.layer(Window(shape.states, width, own, permutive))
        # The layer ignores the cells after its window, and those before it.
        return np.tile(np.repeat(table, shape.states ** (shape.width - first - width)), shape.states**first)

    def shuffled_states(self) -> Array:
        """A relabelling. Most would spoil a low degree or a conserved number."""
        states, request = self.request.shape.states, self.request
        if request.number_conserving or self.rng.random() < _CHANCE_OF_NO_RELABELLING:
            return np.arange(states)
        if request.max_degree is not None and self.rng.random() < _CHANCE_OF_AN_AFFINE_RELABELLING:
            factor = self.rng.randrange(1, states)
            return (factor * np.arange(states) + self.rng.randrange(states)) % states
        return self.draws.permutation(states)

    def _read_as(self, base: Array, inputs: Array) -> Array:
        """The table that reads each state x as `inputs[x]`, and then follows the base."""
        shape = self.request.shape
        table: Array = base.reshape((shape.states,) * shape.width)[np.ix_(*[inputs] * shape.width)]
        return table.ravel()

    def _relabelled(self, base: Array) -> Array | None:
        """A random relabelling of the base that has the fixed outputs, or None if chance finds none."""
        tries = _RELABELLINGS_TRIED if self._fixed else 1
        for _ in range(tries):
            self.effort += effort.A_RELABELLING + effort.A_PASS * len(base)
            table = self._with_fixed_outputs(self._read_as(base, self.shuffled_states()))
            if table is not None:
                return table
        return None

    def _with_fixed_outputs(self, table: Array) -> Array | None:
        """The table with its outputs relabelled, as the fixes need and otherwise at random. None if that cannot be."""
        needed: dict[int, int] = {}
        for entry, state in self._fixed.items():
            if needed.setdefault(int(table[entry]), state) != state:
                return None
        if len(set(needed.values())) < len(needed):
            return None
        outputs = self.shuffled_states().astype(np.uint8)
        for output, state in needed.items():
            # A swap, so that the outputs stay a permutation.
            outputs[outputs == state] = outputs[output]
            outputs[output] = state
        return np.asarray(outputs[table])

    def _solved(self, base: Array) -> Array | None:
        """Where chance fails, CP-SAT looks for the relabelling that gives the fixed entries their outputs."""
        from encoders.cpsat.relabelling import relabelling

        shape = self.request.shape
        fixed = dict(list(self._fixed.items())[:_MOST_FIXED_IN_A_MODEL])
        inputs, solving = relabelling(
            base.tolist(), shape.states, shape.width, fixed, self.rng.getrandbits(30), _SOLVER_EFFORT
        )
        self.effort += solving + effort.A_RELABELLING_TERM * len(fixed) * len(base)
        if inputs is None:
            return None
        table = self._with_fixed_outputs(self._read_as(base, np.array(inputs)))
        if table is None and fixed == self._fixed:
            raise FaultError(f"the relabelling {inputs} of CP-SAT does not give the fixed entries their outputs")
        return table

    def _kind_of_base(self, base: Array) -> bytes:
        """The same for a table, its mirror image, and those with other names for the outputs."""
        shape = self.request.shape
        both = (base, base.reshape((shape.states,) * shape.width).T.ravel())
        return min(by_first_use(each.tobytes()) for each in both)
