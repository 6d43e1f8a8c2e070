"""What the constructions share. Each draws tables that are likely reversible, and these are relabelled to fit."""

from abc import abstractmethod
from typing import NamedTuple

import numpy as np

from carev_sat.kernels.jit import Array
from carev_sat.methods.generate import effort
from carev_sat.methods.generate.method import Context, Method
from carev_sat.methods.generate.sieve import by_first_use
from carev_sat.runtime.errors import FaultError

_ENTRIES_AN_ATTEMPT, _MOST_AN_ATTEMPT = 30_000, 100
_RELABELLINGS_TRIED, _SOLVER_EFFORT, _MOST_FIXED_IN_A_MODEL = 30, 0.05, 300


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
    def __init__(self, context: Context) -> None:
        super().__init__(context)
        self.draws = np.random.default_rng(self.rng.getrandbits(64))
        self._bases: dict[bytes, bytes] = {}
        self._fixed = {entry: fix.state for fix in self.request.fixes for entry in fix.entries}
        self.promised = set(self.request.fix_labels)

    @abstractmethod
    def layer(self, window: Window) -> Array:
        """A table, before any relabelling."""

    def kind_of(self, table: bytes) -> object:
        return self._bases.get(table, table)

    def attempt(self, known: set[bytes]) -> list[bytes]:
        sieve, count = self.context.sieve, min(_ENTRIES_AN_ATTEMPT // self.request.entries, _MOST_AN_ATTEMPT)
        self.effort += count * (effort.A_CONSTRUCTION + effort.A_CONSTRUCTED_ENTRY * self.request.entries)
        bases = sieve.mixing_enough(sieve.as_array([self._base() for _ in range(count)]))
        pairs = [(self._relabelled(base), base) for base in bases]
        if self._fixed and len(bases) and all(table is None for table, _ in pairs):
            pairs = [(self._solved(base), base) for base in sieve.reversible_as_asked(bases[:4])[:1]]
        bases_of = {table.tobytes(): self._class_of(base) for table, base in pairs if table is not None}
        passing = self.sifted([table for table in bases_of if table not in known], most=self.enough)
        self._bases |= {table: bases_of[table] for table in passing}
        return passing

    def _base(self) -> Array:
        """A layer within the neighbourhood, and most often as wide."""
        request, shape, rng = self.request, self.request.shape, self.rng
        room = 2 if request.strategy == "III" else shape.width
        fills = request.uses_all_cells or request.min_sensitivity or rng.random() < 0.7
        width = room if fills else rng.randint(1, room)
        side = {"III": rng.choice(["I", "II"]), "any": rng.choice(["I", "II", "", "", "", ""])}.get(
            request.strategy, request.strategy
        )
        first = {"I": 0, "II": room - width}.get(side, rng.randint(0, room - width))
        permutive = {"I": 0, "II": width - 1}.get(side)
        own = rng.randrange(width) if shape.boundary.is_ring else min(max(shape.left - first, 0), width - 1)
        table = self.layer(Window(shape.states, width, own, permutive))
        # The layer ignores the cells after its window, and those before it.
        return np.tile(np.repeat(table, shape.states ** (shape.width - first - width)), shape.states**first)

    def shuffled_states(self) -> Array:
        """A relabelling. Most would spoil a low degree or a conserved number."""
        states, request = self.request.shape.states, self.request
        if request.number_conserving or self.rng.random() < 0.1:
            return np.arange(states)
        if request.max_degree is not None and self.rng.random() < 0.5:
            return (self.rng.randrange(1, states) * np.arange(states) + self.rng.randrange(states)) % states
        return self.draws.permutation(states)

    def _read_as(self, base: Array, inputs: Array) -> Array:
        shape = self.request.shape
        table: Array = base.reshape((shape.states,) * shape.width)[np.ix_(*[inputs] * shape.width)]
        return table.ravel()

    def _relabelled(self, base: Array) -> Array | None:
        for _ in range(_RELABELLINGS_TRIED if self._fixed else 1):
            self.effort += effort.A_RELABELLING + effort.A_PASS * len(base)
            if (table := self._with_fixed_outputs(self._read_as(base, self.shuffled_states()))) is not None:
                return table
        return None

    def _with_fixed_outputs(self, table: Array) -> Array | None:
        needed: dict[int, int] = {}
        for entry, state in self._fixed.items():
            if needed.setdefault(int(table[entry]), state) != state:
                return None
        if len(set(needed.values())) < len(needed):
            return None
        outputs = self.shuffled_states().astype(np.uint8)
        for output, state in needed.items():
            outputs[outputs == state], outputs[output] = outputs[output], state
        return np.asarray(outputs[table])

    def _solved(self, base: Array) -> Array | None:
        """Where chance fails, CP-SAT looks for the relabelling that gives the fixed entries their outputs."""
        from encoders.cpsat.relabelling import relabelling

        shape, fixed = self.request.shape, dict(list(self._fixed.items())[:_MOST_FIXED_IN_A_MODEL])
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

    def _class_of(self, base: Array) -> bytes:
        """The same for a table, its mirror image, and those with other names for the outputs."""
        shape = self.request.shape
        both = (base, base.reshape((shape.states,) * shape.width).T.ravel())
        return min(by_first_use(each.tobytes()) for each in both)
