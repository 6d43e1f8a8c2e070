"""One rule for each cell, chosen cell by cell while no two rows can collide."""

from collections import defaultdict
from collections.abc import Iterator

from carev_sat.model.affine import affine_of_table
from carev_sat.runtime.errors import UndecidedError
from carev_sat.search.design.checks import can_measure
from carev_sat.search.design.collisions import Collisions, Node
from carev_sat.search.design.method import Context, Method

_STEP_SECONDS = 1e-5
_STEPS_IN_ORDER, _STEPS_A_CELL = 2000, 100
_STEPS_FOR_A_SEED, _INSERTIONS_TRIED, _DIVES_FIRST = 20_000, 150, 30
_MOST_REMEMBERED = 10**6


class Search(Method):
    def __init__(self, context: Context) -> None:
        super().__init__(context)
        request, sieve = self.request, context.sieve
        self.lattice = lattice = request.lattice(request.sizes[0])
        tables = sieve.locally_fit(sieve.as_array(list(request.pool)))
        self._pool = [table.tobytes() for table in tables]
        self._nonlinear = {table.tobytes() for table in tables[~sieve.is_linear(tables)]}
        self._affine = {
            table: affine_of_table(table, lattice.states, lattice.width, lattice.left) for table in self._pool
        }
        # On a long lattice, only algebra can measure a list.
        self._partial = not all(can_measure(request, key, lattice.n, affine=False) for key in request.figure_labels)
        if self._partial:
            self._partial, self._pool = (
                not all(self._affine.values()),
                [each for each in self._pool if self._affine[each]],
            )
        self._collisions = Collisions(lattice)
        self._dead: defaultdict[int, set[tuple[int, Node, bool]]] = defaultdict(set)
        self._in_order, self._finished, self._attempts = self._lists(self._pool, lattice.n, shuffled=False), False, 0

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
        n, short = self.lattice.n, self.lattice.width + self.rng.randint(1, 5)
        if not self.lattice.boundary.is_ring or n <= short or self._attempts % 5 == 1:
            return self._taken(self._lists(pool, n, shuffled=True), _STEPS_A_CELL * n)
        # A long ring seldom closes by chance, so a short one is found and then grown.
        seeds = self._taken(self._lists(pool, short, shuffled=True), _STEPS_FOR_A_SEED)
        return self._grown(seeds[0], pool) if seeds else []

    def _grown(self, tables: bytes, pool: list[bytes]) -> list[bytes]:
        """Insert copies of a few cells, or of a rule, wherever the ring stays reversible."""
        size, n, rng, failures = self.request.entries, self.lattice.n, self.rng, 0
        cells = [tables[first : first + size] for first in range(0, len(tables), size)]
        while len(cells) < n and failures < _INSERTIONS_TRIED:
            self.deadline.check()
            place = rng.randrange(len(cells))
            block = (
                cells[place : place + rng.choice([1, 1, 2, 3, len(cells)])]
                if rng.random() < 0.6
                else [rng.choice(pool)]
            )
            block = block[: n - len(cells)]
            copies = rng.randint(1, min((n - len(cells)) // len(block), rng.choice([1, 6, len(cells)])))
            node, longer = self._collisions.root, cells[:place] + block * copies + cells[place:]
            for table in longer:
                node = self._collisions.after(node, 0, table)
            self.effort += _STEP_SECONDS * len(longer)
            cells, failures = (cells, failures + 1) if self._collisions.closes(node) else (longer, 0)
        return [b"".join(cells)] if len(cells) == n else []

    def _taken(self, lists: Iterator[bytes | None], steps: int) -> list[bytes]:
        for step, found in enumerate(lists):
            self.effort += _STEP_SECONDS
            if step % 256 == 0:
                self.deadline.check()
            if found or step > steps:
                return [found] if found else []
        self._finished |= lists is self._in_order
        return []

    def _lists(self, pool: list[bytes], n: int, shuffled: bool) -> Iterator[bytes | None]:
        """Depth first, with None for each step that completes no list."""
        collisions = self._collisions
        balanced = [table for table in pool if len(set(map(table.count, range(self.lattice.states)))) == 1]
        # What fails for a part of the pool may succeed for the whole.
        dead = self._dead[n] if len(pool) == len(self._pool) else set()

        def choices(cell: int) -> Iterator[bytes]:
            tables = balanced if collisions.reads_a_whole_window(cell) else pool
            return iter(self.rng.sample(tables, len(tables)) if shuffled else tables)

        chosen: list[bytes] = []
        path, fruitful = [((0, collisions.root, not self.request.nonlinear), choices(0))], 0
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
        passes, effort = self.context.sieve.has_its_figures(tables)
        self.effort += effort
        return passes

    def _has_a_short_cycle(self, tables: bytes) -> bool:
        """A quick test for the usual generators: a tridiagonal matrix's polynomial follows a three-term recurrence."""
        from flint import nmod_poly

        lattice, size = self.lattice, self.request.entries
        rules = [self._affine[tables[first : first + size]] for first in range(0, len(tables), size)]
        usual = (lattice.states, lattice.width, lattice.left) == (2, 3, 1) and lattice.boundary.kind in (
            "null",
            "fixed",
        )
        if not usual or lattice.n < 3 or None in rules:
            return False
        earlier, polynomial, joined = 0, 1, False
        for weights in (rule.weights for rule in rules if rule):
            following = polynomial << 1 ^ polynomial * (0 in weights) ^ earlier * (joined and -1 in weights)
            earlier, polynomial, joined = polynomial, following, 1 in weights
        factors = nmod_poly(list(map(int, f"{polynomial:b}")), 2).factor()[1]
        return [factor.degree() for factor, _ in factors] != [lattice.n]
