"""Checks a certificate of carev-sat. This file stands alone: python checker.py CERTIFICATE.json

It exits 0 if the claim holds, 1 if the evidence does not show it, and 2 if the file is no certificate.

A rule with d states reads m cells. Its *entries* are the d^m neighbourhoods, as numbers in base d, and its *vertices*
the q = d^(m-1) words of m - 1 cells: entry e leads from the vertex e // d to the vertex e % q. Two rows have one image
iff they are a walk among *pairs* of vertices, along pairs of entries with equal outputs. The pair (u, v) has the
number u·q + v. On a ring of n cells the walk is closed and has n steps, and the rows differ iff it meets a pair u ≠ v.
"""

from __future__ import annotations

import heapq
import json
import sys
from collections import Counter, defaultdict
from collections.abc import Callable, Iterator, Sequence
from functools import cache
from itertools import product
from math import lcm
from typing import Any

FORMAT, VERSION = "carev-sat certificate", 1
DIGITS = "0123456789abcdefghijklmnopqrstuvwxyz"
MAX_BYTES, MAX_VERTICES, MAX_CELLS, MAX_WORK = 2**26, 256, 10**5, 10**8
MOST_ROWS_LISTED = 2**16
Row = Sequence[int]


class NotACertificate(Exception):
    pass


class NotShown(Exception):
    pass


def require(condition: object, otherwise: str) -> None:
    if not condition:
        raise NotShown(otherwise)


def whole(value: Any, least: int, most: int = 10**1000) -> int:
    if type(value) is not int or not least <= value <= most:
        raise NotACertificate(f"a whole number from {least} on is missing or too large")
    return value


class Work:
    """Counts small steps, so that no file can keep the checker busy for long. `on_progress` may raise to end it."""

    def __init__(self, on_progress: Callable[[], None] = lambda: None) -> None:
        self.done, self.on_progress = 0, on_progress

    def add(self, steps: int) -> None:
        self.done += steps
        self.on_progress()
        if self.done > MAX_WORK:
            raise NotACertificate(f"checking it passes the limit of {MAX_WORK:,} steps")


# What a rule is, and what it does.


class Rule:
    """Cell i reads `width` cells from i - `left` on. It follows `tables[i % len(tables)]`, or else the affine rule."""

    def __init__(self, fields: dict[str, Any], work: Work) -> None:
        self.states, self.width, self.work = whole(fields["states"], 2, 2**64), whole(fields["width"], 2, 10**4), work
        self.left, self.boundary = whole(fields["left"], -(10**4), 10**4), fields["boundary"]
        self.is_ring, self.constants = self.boundary == "periodic", [0, 0]
        if self.boundary.startswith("fixed:"):
            self.constants = [whole(int(each), 0, self.states - 1) for each in self.boundary[6:].split(",")]
        if self.boundary not in ("periodic", "null", "reflective", "adiabatic", "fixed:{},{}".format(*self.constants)):
            raise NotACertificate("its boundary is unknown")
        given = [key for key in ("rule", "cells", "affine") if fields.get(key) is not None]
        if len(given) != 1 or not (self.is_ring or (0 <= self.left < self.width and given != ["affine"])):
            raise NotACertificate("it needs one of rule, cells and affine, which suits its boundary")
        self.tables: list[tuple[int, ...]] = []
        if given == ["affine"]:
            self.constant = whole(fields["affine"]["constant"], 0, self.states - 1)
            self.weights = self.row(fields["affine"]["weights"], self.width)
            terms = (f"{weight}*x[i{place - self.left:+}]" for place, weight in enumerate(self.weights) if weight)
            self.name = f"the rule {' + '.join([*terms, str(self.constant)])} mod {self.states}"
            return
        self.q = whole(self.states ** (whole(self.width, 2, 9) - 1), 2, MAX_VERTICES)
        texts = [fields["rule"]] if given == ["rule"] else list(fields["cells"])
        table_of = cache(lambda text: tuple(self.row(text[::-1], self.q * self.states)))
        self.tables = list(map(table_of, texts))
        kind = "the rule" if whole(len(texts), 1) == 1 else "the repeating list of rules"
        self.name = f"{kind} {','.join(texts)} ({self.states} states, width {self.width}, left {self.left})"

    def row(self, given: Any, length: int | None = None) -> list[int]:
        """From digits, or from a list of numbers."""
        cells = [whole(DIGITS.index(each) if isinstance(given, str) else each, 0, self.states - 1) for each in given]
        if not cells or length not in (None, len(cells)):
            raise NotACertificate("a row or a table has the wrong length")
        return cells

    def output(self, state_of: Callable[[int], int], cell: int, n: int) -> int:
        entry = 0
        for position in range(cell - self.left, cell - self.left + self.width):
            if self.is_ring or 0 <= position < n:
                state = state_of(position % n)
            elif self.boundary == "adiabatic":
                state = state_of(0 if position < 0 else n - 1)
            elif self.boundary == "reflective":
                folded = position % max(2 * n - 2, 1)
                state = state_of(min(folded, 2 * n - 2 - folded))
            else:
                state = self.constants[position >= 0]
            entry = entry * self.states + state
        return self.tables[cell % len(self.tables)][entry]

    def step(self, row: Row) -> tuple[int, ...]:
        if not self.tables:
            return tuple((each + self.constant) % self.states for each in self.linear_part(row))
        self.work.add(len(row) * self.width)
        return tuple(self.output(row.__getitem__, cell, len(row)) for cell in range(len(row)))

    def linear_part(self, row: Row) -> list[int]:
        """On a ring. Each list becomes one long integer, so that one product gives all the sums."""
        n, size = len(row), (self.width * self.states**2).bit_length() // 8 + 1
        seen = [row[position % n] for position in range(-self.left, n - self.left + self.width - 1)]
        a, b = (int.from_bytes(b"".join(each.to_bytes(size) for each in part)) for part in (seen, self.weights[::-1]))
        self.work.add(len(seen) * size)
        sums = (a * b).to_bytes(size * (len(seen) + self.width - 1))[size * (self.width - 1) :]
        return [int.from_bytes(sums[size * cell : size * (cell + 1)]) % self.states for cell in range(n)]

    def is_unequal(self, pair: int) -> bool:
        """The equal pairs (u, u) have the numbers u·(q + 1)."""
        return pair % (self.q + 1) != 0

    def lists_as_reversible(self, n: int) -> bool:
        return len(set(map(self.step, product(range(self.states), repeat=n)))) == int(self.states**n)

    def successors(self, table: Row) -> Callable[[int], list[int]]:
        d, q = self.states, self.q
        ends = [
            [[e % q for e in range(v * d, v * d + d) if table[e] == output] for output in range(d)] for v in range(q)
        ]

        def of(pair: int) -> list[int]:
            u, v = divmod(pair, q)
            found = [e % q * q + end for e in range(u * d, u * d + d) for end in ends[v][table[e]]]
            self.work.add(d + len(found))
            return found

        return of


# Rings: why there is no collision.


def ranks_and_periods(rule: Rule, evidence: dict[str, Any]) -> tuple[list[int], list[int]]:
    """Each pair's rank and period. Every collision keeps to one rank, whose period is not 0 and divides its length.

    No edge lowers the rank, so a closed walk stays in one. There each edge advances the phase by one, mod the period.
    A rank with the period 0 has edges only from equal pairs.
    """
    pairs = rule.q**2
    if "ranks" not in evidence:
        return [0] * pairs, [1] * pairs
    ranks, phases, by_rank = (
        [whole(each, 0, pairs) for each in evidence[key]] for key in ("ranks", "phases", "periods")
    )
    periods, successors = [by_rank[rank] for rank in ranks], rule.successors(rule.tables[0])
    for pair in range(pairs):
        for target in successors(pair):
            if ranks[target] <= ranks[pair]:
                period = periods[pair]
                is_in_step = phases[target] == (phases[pair] + 1) % period if period else pair % (rule.q + 1) == 0
                require(ranks[target] == ranks[pair] and is_in_step, f"the edge from pair {pair} to {target} is bad")
    return ranks[:pairs], periods[:pairs]


def is_reversible_on_a_ring(rule: Rule, n: int, ranks: list[int], periods: list[int]) -> bool:
    """Follow each pair that may start a collision for n steps. Bit k of a mask stands for the k-th of those."""
    starts = [pair for pair, period in enumerate(periods) if period and n % period == 0]
    if starts and n <= 16 and rule.states**n <= MOST_ROWS_LISTED:
        return rule.lists_as_reversible(n)
    successors = cache(lambda table: cache(rule.successors(table)))

    def after(walks: dict[tuple[int, bool], int], cells: int) -> dict[tuple[int, bool], int]:
        """A walk is at a pair, and has or has not met an unequal one."""
        for table in rule.tables[:cells]:
            earlier, walks, targets = walks, defaultdict(int), successors(table)
            for (pair, differs), mask in earlier.items():
                rule.work.add(1 + 3 * len(targets(pair)))
                for target in targets(pair):
                    if ranks[target] == ranks[pair]:
                        walks[target, differs or target % (rule.q + 1) != 0] |= mask
        return walks

    laps, rest = divmod(n, len(rule.tables))
    for chunk in (starts[first : first + 4096] for first in range(0, len(starts), 4096)):
        walks = mark = {(pair, False): 1 << k for k, pair in enumerate(chunk)}
        done, marked_at, last = 0, 0, laps
        while done < last:
            walks, done = after(walks, n), done + 1
            rule.work.add(len(rule.tables))
            if walks == mark:
                # From here on the laps repeat, so whole rounds of them can be left out.
                last = done + (last - done) % (done - marked_at)
            if done.bit_count() == 1:
                mark, marked_at = walks, done
        walks = after(walks, rest)
        if any(walks.get((pair, True), 0) >> k & 1 for k, pair in enumerate(chunk)):
            return False
    return True


# Rings: why there is one.


def check_collision(rule: Rule, rows: Any) -> tuple[list[int], list[int]]:
    a, b = (rule.row(each) for each in rows)
    require(len(a) == len(b) and a != b and rule.step(a) == rule.step(b), "two rows are no collision")
    return a, b


def least_sums(rule: Rule, family: list[Any]) -> list[int | None]:
    """Collisions that start with one unequal pair can be joined. For each residue mod the shortest, the least sum."""
    loops = [check_collision(rule, rows) for rows in family]
    starts = {tuple(tuple(row[i % len(row)] for i in range(rule.width - 1)) for row in rows) for rows in loops}
    require(
        len(starts) == 1 and len(set(starts.pop())) == 2, "a family's collisions do not start with one unequal pair"
    )
    lengths = {len(a) for a, _ in loops}
    least: list[int | None] = [None] * min(lengths)
    rule.work.add(len(least) * len(lengths))
    waiting = [0]
    while waiting:
        total = heapq.heappop(waiting)
        if least[total % len(least)] is None:
            least[total % len(least)] = total
            for length in lengths:
                heapq.heappush(waiting, total + length)
    return least


def is_a_sum(n: int, least: list[int | None]) -> bool:
    return (smallest := least[n % len(least)]) is not None and smallest <= n


# Open lattices. The evidence is the rule itself, since what two rows can do is quick to follow.


def reached(rule: Rule, keys: Sequence[object], pairs: tuple[int, ...]) -> tuple[int, ...]:
    """Bit v of `pairs[u]` says that two different beginnings end in u and v. These are the same after one more cell."""
    d, q = rule.states, rule.q
    ends: dict[object, dict[int, int]] = defaultdict(lambda: defaultdict(int))
    for entry, key in enumerate(keys):
        ends[key][entry // d] |= 1 << entry % q

    @cache
    def image(key: object, vertices: int) -> int:
        rule.work.add(len(ends[key]) // 2)
        mask = 0
        for vertex, its_ends in ends[key].items():
            mask |= its_ends if vertices >> vertex & 1 else 0
        return mask

    later = [0] * q
    rule.work.add(4 * len(keys))
    for entry, key in enumerate(keys):
        # The rows have parted before, or they part at this cell.
        later[entry % q] |= image(key, pairs[entry // d]) | ends[key][entry // d] & ~(1 << entry % q)
    return tuple(later)


def open_verdicts(rule: Rule, up_to: int | None) -> tuple[Callable[[int], bool], int, int]:
    """The verdict at each n up to that size, the size from which the verdicts repeat, and after how many."""
    m, q, period = rule.width, rule.q, len(rule.tables)

    @cache
    def keys_at(first: int, cells: range, n: int) -> list[object]:
        """For each entry as the cells from `first` on, the outputs of `cells`."""
        rule.work.add(q * rule.states * m * len(cells))
        words = (dict(enumerate(word, first)) for word in product(range(rule.states), repeat=m))
        return [tuple(rule.output(word.__getitem__, cell, n) for cell in cells) for word in words]

    # After the first m cells: any two different words that give the same first outputs.
    keys = keys_at(0, range(rule.left + 1), m + 1)
    counts, masks, pairs = Counter((key, entry % q) for entry, key in enumerate(keys)), Counter[object](), [0] * q
    for key, end in counts:
        masks[key] |= 1 << end
    for (key, end), count in counts.items():
        pairs[end] |= masks[key] if count > 1 else masks[key] & ~(1 << end)
    step = cache(lambda table, earlier: reached(rule, table, earlier))
    sets, seen = [tuple(pairs)], dict[object, int]()
    while (state := (sets[-1], len(sets) % period)) not in seen and (up_to is None or len(sets) < up_to):
        seen[state] = len(sets) - 1
        rule.work.add(q)
        sets.append(step(rule.tables[(len(sets) + rule.left) % period], sets[-1]))
    first = seen.get(state, 0)
    lap = max(len(sets) - 1 - first, 1)

    @cache
    def ends_without_collision(earlier: tuple[int, ...], n: int) -> bool:
        return not any(reached(rule, keys_at(n - m, range(n - m + rule.left, n), n), earlier))

    def is_reversible(n: int) -> bool:
        if n <= m:
            return rule.lists_as_reversible(n)
        inner = n - m - 1
        # The last cells' rules depend only on n mod the length of the list.
        return ends_without_collision(
            sets[inner if inner < len(sets) else first + (inner - first) % lap], m + 1 + inner % period
        )

    return is_reversible, m + 1 + first, lap


# Claims.


def check_one_size(rule: Rule, n: int, reversible: bool, evidence: dict[str, Any]) -> None:
    if not reversible and "collision" in evidence:
        require(len(check_collision(rule, evidence["collision"])[0]) == n, "the collision has another size")
    elif not rule.tables:
        # The map commutes with rotation, so if it reaches 10...0 it reaches every row.
        inverse = rule.row(evidence["inverse"], whole(n, 1, MAX_CELLS))
        require(reversible and rule.linear_part(inverse) == [1] + [0] * (n - 1), "the inverse does not multiply to 1")
    elif not rule.is_ring:
        require(open_verdicts(rule, n)[0](n) == reversible, "following the pairs gives the other verdict")
    elif not reversible and len(rule.tables) == 1:
        require(any(is_a_sum(n, least_sums(rule, each)) for each in evidence["families"]), "no collision has that size")
    else:
        ranks, periods = ranks_and_periods(rule, evidence if len(rule.tables) == 1 else {})
        require(
            is_reversible_on_a_ring(rule, n, ranks, periods) == reversible,
            "following the pairs gives the other verdict",
        )


def check_ring_spectrum(rule: Rule, divisors: list[int], exceptions: set[int], evidence: dict[str, Any]) -> None:
    ranks, periods = ranks_and_periods(rule, evidence)
    for period in set(periods) - {0}:
        rule.work.add(len(divisors))
        require(any(period % each == 0 for each in divisors), f"a collision may have {period} cells")
    for n in exceptions:
        rule.work.add(len(periods))
        require(is_reversible_on_a_ring(rule, n, ranks, periods), f"two rows of {n} cells collide")
    families = [least_sums(rule, each) for each in evidence["families"]]
    for p in divisors:
        rule.work.add(sum(map(len, families)))
        # A family that has a sum in the residue of each multiple has all multiples past the largest of those.
        sums = ([least[k * p % len(least)] for k in range(len(least))] for least in families)
        bounds = [max(filter(None, each), default=0) for each in sums if None not in each]
        require(bounds, f"no family has every large multiple of {p}")
        for n in range(p, min(bounds), p):
            rule.work.add(len(families))
            require(n in exceptions or any(is_a_sum(n, each) for each in families), f"no collision has {n} cells")


def check_open_spectrum(rule: Rule, period: int, residues: set[int], exceptions: set[int]) -> None:
    is_reversible, start, lap = open_verdicts(rule, None)
    last = max([start, *exceptions]) + lcm(lap, period)
    rule.work.add(10 * last)
    for n in range(1, last + 1):
        require(is_reversible(n) == ((n % period in residues) != (n in exceptions)), f"the claim fails at n = {n}")


def claim_and_check(content: dict[str, Any], work: Work) -> Iterator[str]:
    """Yields the claim in words, from the very values that it then checks."""
    claim, evidence = content["claim"], content["evidence"]
    steps = content.get("steps", [content])
    rules = [Rule(each, work) for each in steps]
    names = [rule.name + (" on a ring" if rule.is_ring else f" with the boundary {rule.boundary}") for rule in rules]
    if len({rule.states for rule in rules}) != 1 or ("steps" in content and content["rule"] is not None):
        raise NotACertificate("its steps differ in their states, or it has a rule beside them")
    if set(claim) == {"n", "reversible"} and type(claim["reversible"]) is bool:
        n, reversible, rounds = whole(claim["n"], 1), claim["reversible"], whole(content.get("rounds", 1), 1)
        repeated = f", all for {rounds} rounds," if rounds > 1 else ""
        yield f"{', then '.join(names)}{repeated} is {'' if reversible else 'ir'}reversible at n = {n}"
        # Maps of a finite set to itself compose to a bijection iff each is one.
        failing = whole(evidence["step"], 1, len(steps)) - 1 if "steps" in content and not reversible else 0
        for place in range(len(steps)) if reversible else [failing]:
            check_one_size(rules[place], n, reversible, steps[place]["evidence"])
        return
    (rule,), exceptions = rules, {whole(each, 1) for each in claim["exceptions"]}
    keys = {"divisors", "exceptions"} if rule.is_ring else {"period", "residues", "exceptions"}
    if set(claim) != keys or len(rule.tables) != 1 or "steps" in content or "rounds" in content:
        raise NotACertificate("its claim is none that this checker knows")
    listed = ", ".join(map(str, sorted(exceptions)))
    if rule.is_ring:
        divisors = sorted({whole(each, 1) for each in claim["divisors"]})
        usual = f"iff n is no multiple of {' or '.join(map(str, divisors))}" if divisors else "at every size"
        usual, also = ("at no size", "but") if 1 in divisors else (usual, "and also")
        yield f"{names[0]} is reversible {usual}" + (f", {also} at n = {listed}" if exceptions else "")
        check_ring_spectrum(rule, divisors, exceptions, evidence)
    else:
        period = whole(claim["period"], 1)
        residues = {whole(each, 0, period - 1) for each in claim["residues"]}
        usual = f"iff n mod {period} is one of {', '.join(map(str, sorted(residues)))}"
        usual = "at no size" if not residues else "at every size" if len(residues) == period else usual
        yield f"{names[0]} is reversible {usual}" + (f", with the opposite at n = {listed}" if exceptions else "")
        check_open_spectrum(rule, period, residues, exceptions)


def _object(pairs: list[tuple[str, Any]]) -> dict[str, Any]:
    if len(dict(pairs)) < len(pairs):
        raise NotACertificate("it has a key twice")
    return dict(pairs)


def check(data: bytes, work: Work | None = None) -> tuple[str, str | None]:
    """The claim, and why it is not shown, or None if it holds."""
    claim = ""
    try:
        if len(data) > MAX_BYTES:
            raise NotACertificate(f"it is longer than the limit of {MAX_BYTES:,} bytes")
        content = json.loads(data, object_pairs_hook=_object)
        if content["format"] != FORMAT or whole(content["version"], 1) != VERSION:
            raise NotACertificate(f"this checker reads only the format {FORMAT!r} of version {VERSION}")
        stages = claim_and_check(content, work or Work())
        claim = next(stages)
        next(stages, None)
    except NotShown as gap:
        return claim, str(gap)
    except KeyError as error:
        raise NotACertificate(f"it lacks the key {error}") from None
    except (ValueError, TypeError, IndexError, AttributeError, RecursionError):
        raise NotACertificate("it is no whole JSON text, or a value in it is of the wrong kind") from None
    return claim, None


if __name__ == "__main__":
    try:
        if len(sys.argv) != 2:
            raise NotACertificate("give the name of one file")
        with open(sys.argv[1], "rb") as file:
            words, missing = check(file.read(MAX_BYTES + 1))
    except (NotACertificate, OSError) as problem:
        print(f"no certificate: {problem}", file=sys.stderr)
        sys.exit(2)
    print(f"holds: {words}" if missing is None else f"not shown: {words}\nbecause {missing}")
    sys.exit(missing is not None)
