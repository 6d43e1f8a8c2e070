"""One rule for each cell, chosen cell by cell while no two rows can collide.

Two searches take turns. A *dive* tries the rules in a random order for a limited number of steps. The search *in
order* goes on from attempt to attempt, so it can list all, or show that none exists.
"""

from collections.abc import Iterator, Sequence
from functools import cached_property
from itertools import cycle, islice

from carev_sat.circuits.affine import affine_of_table
from carev_sat.methods.generate import effort
from carev_sat.methods.generate.checks import can_measure
from carev_sat.methods.generate.collisions import Collisions, Node
from carev_sat.methods.generate.method import Context, Method
from carev_sat.runtime.errors import UndecidedError

# A step tries one rule at one cell. These are the steps of an attempt in order, of a dive for each of its cells, of
# closing a ring, and of varying a list.
_STEPS_IN_ORDER = 2000
_STEPS_A_CELL = 100
_STEPS_TO_CLOSE = 4000
_STEPS_TO_VARY = 15_000
_STEPS_BETWEEN_CHECKS = 256
# With a larger pool few steps are found in the cache, so each takes far longer, and dives get fewer of them.
_CACHED_POOL = 256
_THRIFT_IF_UNCACHED = 16
_SMALL_POOL = 8
_DIVES_FIRST = 30
_BLOCKS_TRIED = 40
_BLOCK_LENGTHS = (1, 1, 2, 3, 4)
_CELLS_TO_REDO = (1, 2, 2, 3, 4)
_LONGEST_TRIAL_RING = 16
_MOST_REMEMBERED = 10**6

# Where a search stands: the cells chosen, their collisions, and whether they have a nonlinear rule or need none.
_Position = tuple[int, Node, bool]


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
        self._leaves_rules_out = False
        if not all(can_measure(request, key, wiring.n, affine=False) for key in request.figure_labels):
            # On a long lattice, only algebra can measure a list.
            self._leaves_rules_out = not all(self._affine.values())
            self._pool = [table for table in self._pool if self._affine[table]]
        self._collisions = Collisions(wiring)
        self._thrift = _THRIFT_IF_UNCACHED if len(self._pool) > _CACHED_POOL else 1
        # The positions from which no rules of the whole pool complete a list.
        self._dead: set[_Position] = set()
        self._in_order = self._lists(self._pool, shuffled=False)
        self._finished = False
        self._attempts = 0

    @property
    def finished(self) -> bool:
        if self._finished and self._leaves_rules_out:
            raise UndecidedError("no further list of affine rules exists, and others cannot be measured at this size")
        return self._finished

    def attempt(self, known: set[bytes]) -> list[bytes]:
        self._attempts += 1
        if self.context.exhaustive:
            found = self._taken(self._in_order, _STEPS_IN_ORDER)
        else:
            found = self._dive()
            # Lists in order are much alike, so that search waits while dives may still succeed.
            if (not found or found[0] in known) and self._attempts > _DIVES_FIRST:
                found = self._taken(self._in_order, _STEPS_IN_ORDER)
        return [each for each in found if each not in known and self._has_its_figures(each)]

    def _dive(self) -> list[bytes]:
        """One list, or none. No one way suits every pool, so the ways take turns."""
        n = self.wiring.n
        pool = self._pool_for_a_dive()
        is_long = n > 2 * self.wiring.width
        turn = self._attempts % 5
        if turn == 4 and is_long and self._good_alone:
            return [self._varied(self.rng.choice(self._good_alone) * n, pool)]
        if not (self.wiring.boundary.is_ring and is_long):
            return self._taken(self._lists(pool, shuffled=True), _STEPS_A_CELL * n // self._thrift)
        if turn == 1:
            return self._taken(self._lists(pool, shuffled=True), (_STEPS_TO_CLOSE + 10 * n) // self._thrift + n)
        # A long ring seldom closes by chance. A regular one does, and is then varied a few cells at a time.
        run = self._promising_run(pool)
        if not run:
            return []
        return [self._varied(found, pool) for found in self._closed(run, pool)]

    def _pool_for_a_dive(self) -> list[bytes]:
        """Every other dive keeps to the rules that suit the request best, and every third to a random few."""
        pool = self._pool
        if self._attempts % 2 == 1:
            if self.request.nonlinear:
                pool = [table for table in pool if table in self._nonlinear]
            elif self.request.figure_labels:
                pool = [table for table in pool if self._affine[table]] or pool
        # With few rules to choose from, a run of them often leads to a list where a free mixture does not.
        if len(pool) > _SMALL_POOL and self._attempts % 3 == 0:
            pool = self.rng.sample(pool, max(_SMALL_POOL, len(pool) // 4))
        return pool

    @cached_property
    def _good_alone(self) -> list[bytes]:
        """The rules that meet the request when every cell has them."""
        sieve = self.context.sieve
        tables = [each for each in self._balanced(self._pool) if each in self._nonlinear or not self.request.nonlinear]
        return [table.tobytes() for table in sieve.reversible_as_asked(sieve.as_array(tables))]

    def _promising_run(self, pool: list[bytes]) -> list[bytes]:
        """n cells that repeat a short block, which is reversible on some ring of its own."""
        balanced, collisions = self._balanced(pool), self._collisions
        if not balanced:
            return []
        for _ in range(_BLOCKS_TRIED):
            block = self.rng.choices(balanced, k=self.rng.choice(_BLOCK_LENGTHS))
            node = collisions.root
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
        kept = cells[: -self.rng.choice(_CELLS_TO_REDO)]
        return self._taken(self._lists(pool, shuffled=True, start=kept), _STEPS_TO_CLOSE // self._thrift)

    def _varied(self, tables: bytes, pool: list[bytes]) -> bytes:
        """A list that is reached by choosing the last few cells anew, many times. A ring is turned in between."""
        end = self.effort + effort.A_CELL_OF_A_LIST * _STEPS_TO_VARY / self._thrift
        while self.effort < end:
            if self.wiring.boundary.is_ring:
                turn = self.request.entries * self.rng.randrange(self.wiring.n)
                tables = tables[turn:] + tables[:turn]
            found = self._closed(self.request.tables_of_cells(tables), pool)
            if found:
                tables = found[0]
        return tables

    def _balanced(self, pool: list[bytes]) -> list[bytes]:
        return [table for table in pool if table in self._balanced_tables]

    def _taken(self, lists: Iterator[bytes | None], steps: int) -> list[bytes]:
        """The next list of a search, if it comes within so many steps."""
        for step, found in enumerate(lists):
            self.effort += effort.A_CELL_OF_A_LIST
            if step % _STEPS_BETWEEN_CHECKS == 0:
                self.deadline.check()
            if found:
                return [found]
            if step > steps:
                return []
        if lists is self._in_order:
            self._finished = True
        return []

    def _lists(self, pool: list[bytes], shuffled: bool, start: Sequence[bytes] = ()) -> Iterator[bytes | None]:
        """The lists that begin with `start`, depth first, with None for each step that completes no list."""
        n, collisions = self.wiring.n, self._collisions
        balanced = self._balanced(pool)
        self.effort += effort.A_CELL_OF_A_LIST * (len(start) + len(pool) / 100)
        node = collisions.root
        for cell, given in enumerate(start):
            self.deadline.check()
            node = collisions.after(node, cell, given)
        # What fails for a part of the pool may succeed for the whole.
        dead = self._dead if len(pool) == len(self._pool) else set()

        def choices(cell: int) -> Iterator[bytes]:
            tables = balanced if collisions.reads_a_whole_window(cell) else pool
            if shuffled:
                tables = self.rng.sample(tables, len(tables))
            return iter(tables)

        chosen = list(start)
        nonlinear_enough = not self.request.nonlinear or not self._nonlinear.isdisjoint(start)
        path = [((len(start), node, nonlinear_enough), choices(len(start)))]
        # The first `fruitful` positions of the path have led to a list, so they must not be remembered as dead.
        fruitful = 0
        while path:
            position, untried = path[-1]
            table = next(untried, None)
            if table is None:
                if len(path) > fruitful and len(dead) < _MOST_REMEMBERED:
                    dead.add(position)
                path.pop()
                del chosen[-1:]
                fruitful = min(fruitful, len(path))
                continue
            cell, node, nonlinear_enough = position
            node = collisions.after(node, cell, table)
            nonlinear_enough = nonlinear_enough or table in self._nonlinear
            cells_left = n - cell - 1
            if cells_left == 0 and nonlinear_enough and not collisions.closes(node):
                fruitful = len(path)
                yield b"".join([*chosen, table])
                continue
            following = cell + 1, node, nonlinear_enough
            if cells_left > 0 and following not in dead and not collisions.is_certain(node, cells_left):
                chosen.append(table)
                path.append((following, choices(cell + 1)))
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

        wiring = self.wiring
        is_elementary = (wiring.states, wiring.width, wiring.left) == (2, 3, 1)
        if not is_elementary or wiring.boundary.kind not in ("null", "fixed") or wiring.n < 3:
            return False
        # p_k = (t + own weight)·p_(k-1) + (the two weights between the cells)·p_(k-2), with a bit a coefficient.
        earlier, polynomial = 0, 1
        last_reads_right = False
        for table in self.request.tables_of_cells(tables):
            rule = self._affine[table]
            if rule is None:
                return False
            following = polynomial << 1
            if 0 in rule.weights:
                following ^= polynomial
            if last_reads_right and -1 in rule.weights:
                following ^= earlier
            earlier, polynomial = polynomial, following
            last_reads_right = 1 in rule.weights
        coefficients = [int(bit) for bit in reversed(f"{polynomial:b}")]
        return not is_irreducible(coefficients, 2, self.deadline)
