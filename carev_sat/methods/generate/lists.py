"""One rule for each cell, chosen cell by cell while no two rows can collide."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from functools import cached_property
from itertools import cycle, islice

from carev_sat.circuits.affine import affine_of_table
from carev_sat.methods.generate import effort
from carev_sat.methods.generate.checks import can_measure
from carev_sat.methods.generate.collisions import Collisions, Node
from carev_sat.methods.generate.method import Context, Method
from carev_sat.runtime.errors import UndecidedError

_STEPS_IN_ORDER, _STEPS_A_CELL = 2000, 100
_STEPS_TO_CLOSE, _STEPS_TO_VARY, _BLOCKS_TRIED, _DIVES_FIRST = 4000, 15_000, 40, 30
_MOST_REMEMBERED, _LONGEST_TRIAL_RING, _CACHED_POOL = 10**6, 16, 256


class Search(Method):
    def __init__(self, context: Context) -> None:
        super().__init__(context)
        request, sieve = self.request, context.sieve
        self.wiring = wiring = request.wiring(request.sizes[0])
        tables = sieve.locally_fit(sieve.as_array(list(request.pool)))
        self._pool = [table.tobytes() for table in tables]
        self._nonlinear = {table.tobytes() for table in tables[~sieve.is_linear(tables)]}
        self._balanced_tables = {each for each in self._pool if len(set(map(each.count, range(wiring.states)))) == 1}
        self._affine = {table: affine_of_table(table, wiring.states, wiring.width, wiring.left) for table in self._pool}
        # On a long lattice, only algebra can measure a list.
        self._partial = not all(can_measure(request, key, wiring.n, affine=False) for key in request.figure_labels)
        if self._partial:
            self._partial = not all(self._affine.values())
            self._pool = [each for each in self._pool if self._affine[each]]
        self._collisions = Collisions(wiring)
        # With a large pool few steps are found in the cache, so each takes far longer.
        self._thrift = 16 if len(self._pool) > _CACHED_POOL else 1
        self._dead: defaultdict[int, set[tuple[int, Node, bool]]] = defaultdict(set)
        self._in_order, self._finished, self._attempts = self._lists(self._pool, wiring.n, shuffled=False), False, 0

    @property
    def finished(self) -> bool:
        if self._finished and self._partial:
            raise UndecidedError("no further list of affine rules exists, and others cannot be measured at this size")
        return self._finished

    def attempt(self, known: set[bytes]) -> list[bytes]:
        self._attempts += 1
        found = [] if self.context.exhaustive else self._dive()
        # Lists in order are much alike, so that search goes on slowly while dives may still succeed.
        if (not found or found[0] in known) and (self.context.exhaustive or self._attempts > _DIVES_FIRST):
            found = self._taken(self._in_order, _STEPS_IN_ORDER)
        return [each for each in found if each not in known and self._has_its_figures(each)]

    def _dive(self) -> list[bytes]:
        """Every cell is nonlinear if that can be, in most dives."""
        pool = self._pool
        if self.request.nonlinear and self._attempts % 2:
            pool = [table for table in pool if table in self._nonlinear]
        if self.request.figure_labels and not self.request.nonlinear and self._attempts % 2:
            pool = [table for table in pool if self._affine[table]] or pool
        # With few rules to choose from, a run of them often leads to a list where a free mixture does not.
        if len(pool) > 8 and self._attempts % 3 == 0:
            pool = self.rng.sample(pool, max(8, len(pool) // 4))
        n = self.wiring.n
        if self._attempts % 5 == 4 and n > 2 * self.wiring.width and self._good_alone:
            return [self._varied(self.rng.choice(self._good_alone) * n, pool)]
        if not self.wiring.boundary.is_ring or n <= 2 * self.wiring.width:
            return self._taken(self._lists(pool, n, shuffled=True), _STEPS_A_CELL * n // self._thrift)
        if self._attempts % 5 == 1:
            return self._taken(self._lists(pool, n, shuffled=True), (_STEPS_TO_CLOSE + 10 * n) // self._thrift + n)
        # A long ring seldom closes by chance. A regular one does, and is then varied a few cells at a time.
        run = self._promising_run(pool)
        return [self._varied(found, pool) for found in self._closed(run, pool)] if run else []

    @cached_property
    def _good_alone(self) -> list[bytes]:
        """The rules that meet the request when every cell has them."""
        sieve = self.context.sieve
        tables = [each for each in self._balanced(self._pool) if each in self._nonlinear or not self.request.nonlinear]
        return [table.tobytes() for table in sieve.reversible_as_asked(sieve.as_array(tables))]

    def _promising_run(self, pool: list[bytes]) -> list[bytes]:
        """n cells that repeat a short block, which is reversible on some ring of its own."""
        balanced, collisions = self._balanced(pool), self._collisions
        for _ in range(_BLOCKS_TRIED if balanced else 0):
            block, node = self.rng.choices(balanced, k=self.rng.choice([1, 1, 2, 3, 4])), collisions.root
            for length, table in zip(range(1, _LONGEST_TRIAL_RING + 1), cycle(block), strict=False):
                self.effort += effort.A_CELL_OF_A_LIST
                node = collisions.after(node, 0, table)
                if collisions.is_certain(node, self.wiring.width):
                    break
                if 2 * length > _LONGEST_TRIAL_RING and not collisions.closes(node):
                    return list(islice(cycle(block), self.wiring.n))
        return []

    def _closed(self, cells: list[bytes], pool: list[bytes]) -> list[bytes]:
        """A list that differs from `cells` only in the last few, if one is soon found."""
        kept = cells[: -self.rng.choice([1, 2, 2, 3, 4])]
        return self._taken(self._lists(pool, len(cells), shuffled=True, start=kept), _STEPS_TO_CLOSE // self._thrift)

    def _varied(self, tables: bytes, pool: list[bytes]) -> bytes:
        size, end = self.request.entries, self.effort + effort.A_CELL_OF_A_LIST * _STEPS_TO_VARY / self._thrift
        while self.effort < end:
            turn = size * self.rng.randrange(self.wiring.n) if self.wiring.boundary.is_ring else 0
            tables = tables[turn:] + tables[:turn]
            cells = [tables[first : first + size] for first in range(0, len(tables), size)]
            tables = next(iter(self._closed(cells, pool)), tables)
        return tables

    def _balanced(self, pool: list[bytes]) -> list[bytes]:
        return [table for table in pool if table in self._balanced_tables]

    def _taken(self, lists: Iterator[bytes | None], steps: int) -> list[bytes]:
        for step, found in enumerate(lists):
            self.effort += effort.A_CELL_OF_A_LIST
            if step % 256 == 0:
                self.deadline.check()
            if found or step > steps:
                return [found] if found else []
        self._finished |= lists is self._in_order
        return []

    def _lists(self, pool: list[bytes], n: int, shuffled: bool, start: Sequence[bytes] = ()) -> Iterator[bytes | None]:
        """Those that begin with `start`, depth first, with None for each step that completes no list."""
        collisions, balanced, node = self._collisions, self._balanced(pool), self._collisions.root
        self.effort += effort.A_CELL_OF_A_LIST * (len(start) + len(pool) / 100)
        for cell, given in enumerate(start):
            self.deadline.check()
            node = collisions.after(node, cell, given)
        # What fails for a part of the pool may succeed for the whole.
        dead = self._dead[n] if len(pool) == len(self._pool) else set()

        def choices(cell: int) -> Iterator[bytes]:
            tables = balanced if collisions.reads_a_whole_window(cell) else pool
            return iter(self.rng.sample(tables, len(tables)) if shuffled else tables)

        chosen, nonlinear = list(start), not (self.request.nonlinear and self._nonlinear.isdisjoint(start))
        # The first `fruitful` nodes of the path have led to a list, so they must not be remembered as dead.
        path, fruitful = [((len(start), node, nonlinear), choices(len(start)))], 0
        while path:
            (cell, node, nonlinear), rest = path[-1]
            if (table := next(rest, None)) is None:
                if len(path) > fruitful and len(dead) < _MOST_REMEMBERED:
                    dead.add(path[-1][0])
                path.pop()
                fruitful, chosen = min(fruitful, len(path)), chosen[:-1]
                continue
            key = cell + 1, collisions.after(node, cell, table), nonlinear or table in self._nonlinear
            if cell + 1 == n and key[2] and not collisions.closes(key[1]):
                fruitful = len(path)
                yield b"".join([*chosen, table])
                continue
            if cell + 1 < n and key not in dead and not collisions.is_certain(key[1], n - cell - 1):
                chosen.append(table)
                path.append((key, choices(cell + 1)))
            yield None

    def _has_its_figures(self, tables: bytes) -> bool:
        if self.request.maximal and self._has_a_short_cycle(tables):
            return False
        passes, measuring = self.context.sieve.has_its_figures(tables)
        self.effort += measuring
        return passes

    def _has_a_short_cycle(self, tables: bytes) -> bool:
        """A quick test for the usual generators: a tridiagonal matrix's polynomial follows a three-term recurrence."""
        from carev_sat.engines.algebra.factoring import is_irreducible

        wiring, size = self.wiring, self.request.entries
        rules = [self._affine[tables[first : first + size]] for first in range(0, len(tables), size)]
        is_elementary = (wiring.states, wiring.width, wiring.left) == (2, 3, 1)
        usual = is_elementary and wiring.boundary.kind in ("null", "fixed")
        if not usual or wiring.n < 3 or None in rules:
            return False
        earlier, polynomial, joined = 0, 1, False
        for weights in (rule.weights for rule in rules if rule):
            # p_k = (t + own weight)·p_(k-1) + (the two weights between the cells)·p_(k-2), with a bit a coefficient.
            following = polynomial << 1
            following ^= polynomial if 0 in weights else 0
            following ^= earlier if joined and -1 in weights else 0
            earlier, polynomial, joined = polynomial, following, 1 in weights
        return not is_irreducible(list(map(int, reversed(f"{polynomial:b}"))), 2, self.context.deadline)
