"""Checks a certificate of carev-sat. This file stands alone: python checker.py CERTIFICATE.json

It exits 0 if the claim holds, 1 if the evidence does not show it, and 2 if the file is no certificate.

A rule with d states reads m cells. Its *entries* are the d^m neighbourhoods, as numbers in base d, and its *vertices*
the q = d^(m-1) words of m - 1 cells: entry e leads from the vertex e // d to the vertex e % q. Two rows have one image
iff they are a walk among *pairs* of vertices, along pairs of entries with equal outputs. The pair (u, v) has the
number u·q + v. On a ring of n cells the walk is closed and has n steps, and the rows differ iff it meets a pair u ≠ v.

A *collision* is two different rows with one image, and a rule is reversible at n iff no rows of n cells collide.
"""

from __future__ import annotations

import heapq
import json
import sys
from collections import Counter, defaultdict
from collections.abc import Callable, Sequence
from functools import cache
from itertools import product
from math import lcm
from typing import Any, NamedTuple

FORMAT = "carev-sat certificate"
VERSION = 1
DIGITS = "0123456789abcdefghijklmnopqrstuvwxyz"

# Limits on what a file may ask for.
MAX_BYTES = 2**26
MAX_WORK = 10**8
MAX_NUMBER = 10**1000
MAX_STATES = 2**64
MAX_WIDTH = 10**4
MAX_TABLE_WIDTH = 9
MAX_VERTICES = 256
MAX_CELLS = 10**5

# These only choose between ways to the same answer.
MOST_CELLS_LISTED = 16
MOST_ROWS_LISTED = 2**16
STARTS_AT_ONCE = 4096

Row = Sequence[int]
Fields = dict[str, Any]


class NotACertificate(Exception):
    """The file is malformed, or past a limit."""


class NotShown(Exception):
    """The evidence does not show the claim."""


def require(condition: object, otherwise: str) -> None:
    if not condition:
        raise NotShown(otherwise)


def whole_number(value: Any, least: int, most: int = MAX_NUMBER) -> int:
    # `isinstance` would let True and False through.
    if type(value) is not int or not least <= value <= most:
        raise NotACertificate(f"a whole number from {least} on is missing or too large")
    return value


class Work:
    """Counts small steps, so that no file can keep the checker busy for long. `on_progress` may raise to end it."""

    def __init__(self, on_progress: Callable[[], None] = lambda: None) -> None:
        self.done = 0
        self.on_progress = on_progress

    def add(self, steps: int) -> None:
        self.done += steps
        self.on_progress()
        if self.done > MAX_WORK:
            raise NotACertificate(f"checking it passes the limit of {MAX_WORK:,} steps")


# What a rule is, and what it does.


class Rule:
    """Cell i reads `width` cells from i - `left` on. It follows `tables[i % len(tables)]`, or else the affine rule."""

    def __init__(self, fields: Fields, work: Work) -> None:
        self.work = work
        self.states = whole_number(fields["states"], 2, MAX_STATES)
        self.width = whole_number(fields["width"], 2, MAX_WIDTH)
        self.left = whole_number(fields["left"], -MAX_WIDTH, MAX_WIDTH)
        self._read_boundary(fields["boundary"])
        given = [key for key in ("rule", "cells", "affine") if fields.get(key) is not None]
        suits_open_ends = 0 <= self.left < self.width and given != ["affine"]
        if len(given) != 1 or not (self.is_ring or suits_open_ends):
            raise NotACertificate("it needs one of rule, cells and affine, which suits its boundary")
        self.tables: list[tuple[int, ...]] = []
        if given == ["affine"]:
            self._read_affine(fields["affine"])
        elif given == ["rule"]:
            self._read_tables([fields["rule"]])
        else:
            self._read_tables(fields["cells"])

    def _read_boundary(self, boundary: str) -> None:
        self.boundary = boundary
        self.is_ring = boundary == "periodic"
        # The states beyond the left end and beyond the right end, where those are constant.
        self.constants = [0, 0]
        if boundary.startswith("fixed:"):
            texts = boundary.removeprefix("fixed:").split(",")
            self.constants = [whole_number(int(text), 0, self.states - 1) for text in texts]
        if boundary not in ("periodic", "null", "reflective", "adiabatic", "fixed:{},{}".format(*self.constants)):
            raise NotACertificate("its boundary is unknown")

    def _read_affine(self, fields: Fields) -> None:
        self.constant = whole_number(fields["constant"], 0, self.states - 1)
        self.weights = self.row(fields["weights"], self.width)
        terms = [f"{weight}*x[i{place - self.left:+}]" for place, weight in enumerate(self.weights) if weight]
        self.name = f"the rule {' + '.join([*terms, str(self.constant)])} mod {self.states}"

    def _read_tables(self, given: Any) -> None:
        """A table is written with its last entry first."""
        whole_number(self.width, 2, MAX_TABLE_WIDTH)
        self.q = whole_number(self.states ** (self.width - 1), 2, MAX_VERTICES)
        texts = list(given)
        table_of = cache(lambda text: tuple(self.row(text[::-1], self.q * self.states)))
        self.tables = list(map(table_of, texts))
        whole_number(len(texts), 1)
        kind = "the rule" if len(texts) == 1 else "the repeating list of rules"
        self.name = f"{kind} {','.join(texts)} ({self.states} states, width {self.width}, left {self.left})"

    def row(self, given: Any, length: int | None = None) -> list[int]:
        """The cells of a text of digits, or of a list of numbers."""
        numbers = map(DIGITS.index, given) if isinstance(given, str) else given
        cells = [whole_number(number, 0, self.states - 1) for number in numbers]
        if not cells or length not in (None, len(cells)):
            raise NotACertificate("a row or a table has the wrong length")
        return cells

    def output(self, state_of: Callable[[int], int], cell: int, n: int) -> int:
        """The next state of one cell in a row of n. `state_of` is asked only for the cells that this one reads."""
        entry = 0
        for position in range(cell - self.left, cell - self.left + self.width):
            if self.is_ring or 0 <= position < n:
                state = state_of(position % n)
            elif self.boundary == "adiabatic":
                state = state_of(0 if position < 0 else n - 1)
            elif self.boundary == "reflective":
                # Mirrored in both of its end cells, the row repeats after 2n - 2 cells.
                folded = position % max(2 * n - 2, 1)
                state = state_of(min(folded, 2 * n - 2 - folded))
            elif position < 0:
                state = self.constants[0]
            else:
                state = self.constants[1]
            entry = entry * self.states + state
        return self.tables[cell % len(self.tables)][entry]

    def step(self, row: Row) -> tuple[int, ...]:
        if not self.tables:
            return tuple((each + self.constant) % self.states for each in self.linear_part(row))
        self.work.add(len(row) * self.width)
        return tuple(self.output(row.__getitem__, cell, len(row)) for cell in range(len(row)))

    def linear_part(self, row: Row) -> list[int]:
        """Each cell's weighted sum on a ring, without the constant.

        The cells that are read become the digits of one long integer, and the weights, reversed, those of another.
        The base is larger than any sum, so nothing carries, and the digits of the product are the sums.
        """
        n = len(row)
        digit_bytes = (self.width * self.states**2).bit_length() // 8 + 1

        def as_integer(digits: Row) -> int:
            return int.from_bytes(b"".join(digit.to_bytes(digit_bytes) for digit in digits))

        read = [row[position % n] for position in range(-self.left, n - self.left + self.width - 1)]
        self.work.add(len(read) * digit_bytes)
        total = as_integer(read) * as_integer(self.weights[::-1])
        digits = total.to_bytes(digit_bytes * (len(read) + self.width - 1))
        # The first width - 1 digits have only some of the weights.
        sums = digits[digit_bytes * (self.width - 1) :]
        return [int.from_bytes(sums[digit_bytes * cell : digit_bytes * (cell + 1)]) % self.states for cell in range(n)]

    def lists_as_reversible(self, n: int) -> bool:
        """Whether all rows of n cells have different images."""
        images = set(map(self.step, product(range(self.states), repeat=n)))
        return len(images) == int(self.states**n)

    def is_unequal(self, pair: int) -> bool:
        """The equal pairs (u, u) have the numbers u·(q + 1)."""
        return pair % (self.q + 1) != 0

    def successors(self, table: Row) -> Callable[[int], list[int]]:
        """The function that gives the pairs which are one step on from a pair."""
        d, q = self.states, self.q
        leaving = [range(vertex * d, (vertex + 1) * d) for vertex in range(q)]
        # `ends[v][c]` are the vertices to which v leads with the output c.
        ends = [[[e % q for e in entries if table[e] == output] for output in range(d)] for entries in leaving]

        def successors_of(pair: int) -> list[int]:
            u, v = divmod(pair, q)
            found = [(e % q) * q + end for e in leaving[u] for end in ends[v][table[e]]]
            self.work.add(d + len(found))
            return found

        return successors_of


# Rings: why there is no collision.


def ranks_and_periods(rule: Rule, evidence: Fields) -> tuple[list[int], list[int]]:
    """Each pair's rank and period. Every collision keeps to one rank, whose period is not 0 and divides its length.

    No edge lowers the rank, so a closed walk stays in one. There each edge advances the phase by one, mod the period.
    Within a rank of the period 0, edges start only at equal pairs, so a closed walk in it is no collision.
    """
    pairs = rule.q**2
    if "ranks" not in evidence:
        # One rank of the period 1 is always right, and rules nothing out.
        return [0] * pairs, [1] * pairs

    def numbers(key: str) -> list[int]:
        return [whole_number(each, 0, pairs) for each in evidence[key]]

    ranks, phases, period_of_rank = numbers("ranks"), numbers("phases"), numbers("periods")
    periods = [period_of_rank[rank] for rank in ranks]
    successors = rule.successors(rule.tables[0])
    for pair in range(pairs):
        for target in successors(pair):
            if ranks[target] > ranks[pair]:
                continue
            if periods[pair]:
                is_allowed = phases[target] == (phases[pair] + 1) % periods[pair]
            else:
                is_allowed = not rule.is_unequal(pair)
            require(ranks[target] == ranks[pair] and is_allowed, f"the edge from pair {pair} to {target} is bad")
    return ranks[:pairs], periods[:pairs]


# A walk is at a pair, and has or has not met an unequal one. Bit k of its mask says that it can be from start k.
Walks = dict[tuple[int, bool], int]


def is_reversible_on_a_ring(rule: Rule, n: int, ranks: list[int], periods: list[int]) -> bool:
    """Whether no walk of n steps meets an unequal pair and comes back to its start.

    By `ranks_and_periods`, such a walk starts at a pair whose period divides n, and keeps to that pair's rank.
    """
    starts = [pair for pair, period in enumerate(periods) if period and n % period == 0]
    if starts and n <= MOST_CELLS_LISTED and rule.states**n <= MOST_ROWS_LISTED:
        return rule.lists_as_reversible(n)
    successors_by_table = cache(lambda table: cache(rule.successors(table)))
    equal_pairs_apart = rule.q + 1

    def after(walks: Walks, tables: list[tuple[int, ...]]) -> Walks:
        for table in tables:
            successors = successors_by_table(table)
            longer: Walks = defaultdict(int)
            for (pair, has_differed), mask in walks.items():
                targets = successors(pair)
                rule.work.add(1 + 3 * len(targets))
                for target in targets:
                    if ranks[target] == ranks[pair]:
                        # This is `is_unequal`, written out since most of the time goes here.
                        longer[target, has_differed or target % equal_pairs_apart != 0] |= mask
            walks = longer
        return walks

    def after_a_lap(walks: Walks) -> Walks:
        walks = after(walks, rule.tables)
        rule.work.add(len(rule.tables))
        return walks

    laps, rest = divmod(n, len(rule.tables))
    for first in range(0, len(starts), STARTS_AT_ONCE):
        chunk = starts[first : first + STARTS_AT_ONCE]
        walks = {(pair, False): 1 << k for k, pair in enumerate(chunk)}
        walks = after(repeated(after_a_lap, walks, laps), rule.tables[:rest])
        if any(walks.get((pair, True), 0) & (1 << k) for k, pair in enumerate(chunk)):
            return False
    return True


def repeated(function: Callable[[Walks], Walks], value: Walks, times: int) -> Walks:
    """The function applied so many times, which may be a huge number.

    The value is marked at each power of two. Once the mark comes back, the values repeat, so whole cycles of them can
    be left out.
    """
    mark = value
    done = marked_at = 0
    while done < times:
        value = function(value)
        done += 1
        if value == mark:
            times = done + (times - done) % (done - marked_at)
        if done.bit_count() == 1:
            mark, marked_at = value, done
    return value


# Rings: why there is one.


def check_collision(rule: Rule, rows: Any) -> tuple[list[int], list[int]]:
    a, b = (rule.row(each) for each in rows)
    require(len(a) == len(b) and a != b and rule.step(a) == rule.step(b), "two rows are no collision")
    return a, b


def least_sums(rule: Rule, family: list[Any]) -> list[int | None]:
    """Check a family of collisions. For each residue mod the shortest, return the least sum of lengths, or None.

    The collisions are closed walks from one unequal pair, so they can be joined in any number. So every sum of their
    lengths is the size of a collision. Dijkstra's algorithm meets the least sum of each residue first.
    """

    def first_vertex(row: Row) -> tuple[int, ...]:
        return tuple(row[cell % len(row)] for cell in range(rule.width - 1))

    loops = [check_collision(rule, rows) for rows in family]
    starts = {(first_vertex(a), first_vertex(b)) for a, b in loops}
    require(
        len(starts) == 1 and all(u != v for u, v in starts), "a family's collisions do not start with one unequal pair"
    )
    lengths = {len(a) for a, _ in loops}
    shortest = min(lengths)
    rule.work.add(shortest * len(lengths))
    least: list[int | None] = [None] * shortest
    waiting = [0]
    while waiting:
        total = heapq.heappop(waiting)
        if least[total % shortest] is None:
            least[total % shortest] = total
            for length in lengths:
                heapq.heappush(waiting, total + length)
    return least


def is_a_sum(n: int, least: list[int | None]) -> bool:
    """It is iff the least sum of its residue is no larger, since the shortest length makes up the rest."""
    smallest = least[n % len(least)]
    return smallest is not None and smallest <= n


def all_multiples_from(divisor: int, least: list[int | None]) -> int | None:
    """A size from which every multiple of the divisor is a sum, or None if the residue of some multiple has no sum."""
    needed = [least[(k * divisor) % len(least)] for k in range(len(least))]
    if None in needed:
        return None
    return max(total for total in needed if total is not None)


# Open lattices. The evidence is the rule itself, since what two rows can do is quick to follow.
#
# Take n > m, and read two rows from the left. A *beginning* of k ≥ m cells fixes the outputs of the cells up to
# k - m + left, since none of those reads further. Let P(k) be the set of the pairs (u, v) such that two different
# beginnings of k cells agree in all those outputs, and end in the vertices u and v. Here u may equal v. Later outputs
# depend on a beginning only through its last vertex, so P(k) is all that need be known of the first k cells.

# Such a set has a mask for each u, whose bit v says that it holds (u, v).
PairSet = tuple[int, ...]


def outputs_by_entry(rule: Rule, first: int, cells: range, n: int) -> list[tuple[int, ...]]:
    """For each entry, the outputs of `cells` when that entry's m states stand from the cell `first` on, in a row of n.

    Those cells must read no others, or else the lookup fails.
    """
    rule.work.add(rule.q * rule.states * rule.width * len(cells))
    outputs = []
    for word in product(range(rule.states), repeat=rule.width):
        state_at = dict(enumerate(word, first))
        outputs.append(tuple(rule.output(state_at.__getitem__, cell, n) for cell in cells))
    return outputs


def first_pairs(rule: Rule) -> PairSet:
    """P(m), by its definition: the ends of any two different entries that give the same first outputs.

    Beyond the left end stands a constant, or a copy of one of the cells up to `left`, which are among the first m. So
    these outputs are the same at every n > m, and m + 1 stands for all.
    """
    q = rule.q
    outputs = outputs_by_entry(rule, 0, range(rule.left + 1), rule.width + 1)
    entry_counts = Counter((output, entry % q) for entry, output in enumerate(outputs))
    ends_by_output: dict[tuple[int, ...], int] = defaultdict(int)
    for output, end in entry_counts:
        ends_by_output[output] |= 1 << end
    pairs = [0] * q
    for (output, end), count in entry_counts.items():
        partners = ends_by_output[output]
        if count == 1:
            # The pair (end, end) would need two entries.
            partners &= ~(1 << end)
        pairs[end] |= partners
    return tuple(pairs)


def reached(rule: Rule, outputs: Sequence[object], pairs: PairSet) -> PairSet:
    """P(k + 1) from P(k). `outputs[e]` is what the further cell newly fixes, when it completes the entry e.

    Take two different beginnings of k + 1 cells that agree in their outputs. Their last entries e and f have equal
    `outputs`, and they end in the pair (e % q, f % q). Without their last cells, one of two things is so:

    1. They still differ. Then (e // d, f // d) is in P(k).
    2. They are equal. Then e // d = f // d, and e ≠ f.

    Conversely, any e and f with equal `outputs` that meet 1 or 2 are the last entries of two such beginnings. For 1,
    extend the two that put the pair in P(k). For 2, extend any beginning that ends in their common vertex, in both
    ways. So the new set has just the ends of those e and f.
    """
    d, q = rule.states, rule.q
    # `ends[output][v]` is the mask of the vertices to which v leads with that output.
    ends: dict[object, dict[int, int]] = defaultdict(lambda: defaultdict(int))
    for entry, output in enumerate(outputs):
        ends[output][entry // d] |= 1 << (entry % q)

    @cache
    def ends_from(vertices: int, output: object) -> int:
        rule.work.add(len(ends[output]) // 2)
        mask = 0
        for vertex, its_ends in ends[output].items():
            if (vertices >> vertex) & 1:
                mask |= its_ends
        return mask

    later = [0] * q
    rule.work.add(4 * len(outputs))
    for entry, output in enumerate(outputs):
        start, end = entry // d, entry % q
        parted_before = ends_from(pairs[start], output)
        # Entries from one vertex differ in their last cell, so f ≠ e iff it has another end.
        parting_here = ends[output][start] & ~(1 << end)
        later[end] |= parted_before | parting_here
    return tuple(later)


def pair_sets(rule: Rule, most: int | None) -> tuple[list[PairSet], int | None]:
    """P(m), P(m + 1) and so on, and the place of the earlier set that the last one repeats.

    The step to P(m + i) gives the output of the cell i + left. So a set and its place mod the number of tables fix all
    later sets, and once both come back, the sets repeat for ever. If `most` sets come first, the place is None.
    """
    period = len(rule.tables)
    step = cache(lambda table, pairs: reached(rule, table, pairs))
    sets = [first_pairs(rule)]
    place_of: dict[tuple[PairSet, int], int] = {}
    while True:
        state = (sets[-1], len(sets) % period)
        if state in place_of:
            return sets, place_of[state]
        if most is not None and len(sets) >= most:
            return sets, None
        place_of[state] = len(sets) - 1
        rule.work.add(rule.q)
        sets.append(step(rule.tables[(len(sets) + rule.left) % period], sets[-1]))


class OpenVerdicts(NamedTuple):
    """From the size `repeat_from` on, the verdicts at n and at n + `lap` are equal."""

    is_reversible: Callable[[int], bool]
    repeat_from: int
    lap: int


def open_verdicts(rule: Rule, up_to: int | None) -> OpenVerdicts:
    """The verdict at every n. With `up_to`, only the verdicts up to that size may be used, and not how they repeat.

    Up to n = m all rows are listed. For a larger n, the last cell fixes all the outputs that are left: those of the
    cells from n - m + left on. They read only the last m cells, since beyond the right end stands a constant or a copy
    of one of those. So one more step of `reached` from P(n - 1), with all those outputs, gives the ends of just the
    pairs of different whole rows with one image. The rule is reversible iff there are none.

    That step depends on n only through the last cells' tables, and so through n mod the number of tables. The lap of
    the sets is a multiple of that number, so the verdicts repeat with the sets.
    """
    m, period = rule.width, len(rule.tables)
    sets, repeated_place = pair_sets(rule, up_to)
    # Where no set came back, there are `up_to` sets, and no size up to that needs these two numbers.
    lap_start, lap = 0, 1
    if repeated_place is not None:
        lap_start = repeated_place
        lap = len(sets) - 1 - repeated_place

    @cache
    def last_outputs(n: int) -> list[tuple[int, ...]]:
        return outputs_by_entry(rule, n - m, range(n - m + rule.left, n), n)

    @cache
    def ends_without_collision(pairs: PairSet, n: int) -> bool:
        return not any(reached(rule, last_outputs(n), pairs))

    def is_reversible(n: int) -> bool:
        if n <= m:
            return rule.lists_as_reversible(n)
        # P(n - 1) has this place, and the least size with the same last tables stands for n.
        place = n - m - 1
        least_alike = m + 1 + place % period
        if place >= len(sets):
            place = lap_start + (place - lap_start) % lap
        return ends_without_collision(sets[place], least_alike)

    return OpenVerdicts(is_reversible, m + 1 + lap_start, lap)


# Checking a claim.


def check_one_size(rule: Rule, n: int, reversible: bool, evidence: Fields) -> None:
    other_verdict = "following the pairs gives the other verdict"
    if not reversible and "collision" in evidence:
        row, _ = check_collision(rule, evidence["collision"])
        require(len(row) == n, "the collision has another size")
    elif not rule.tables:
        # The linear part commutes with rotation, so if it reaches 10...0 it reaches every row.
        inverse = rule.row(evidence["inverse"], whole_number(n, 1, MAX_CELLS))
        require(reversible and rule.linear_part(inverse) == [1] + [0] * (n - 1), "the inverse does not multiply to 1")
    elif not rule.is_ring:
        require(open_verdicts(rule, n).is_reversible(n) == reversible, other_verdict)
    elif not reversible and len(rule.tables) == 1:
        families = (least_sums(rule, family) for family in evidence["families"])
        require(any(is_a_sum(n, least) for least in families), "no collision has that size")
    else:
        # Ranks are checked against one table, so a list of tables gets none.
        ranks, periods = ranks_and_periods(rule, evidence if len(rule.tables) == 1 else {})
        require(is_reversible_on_a_ring(rule, n, ranks, periods) == reversible, other_verdict)


def check_ring_spectrum(rule: Rule, divisors: list[int], exceptions: set[int], evidence: Fields) -> None:
    """The claim is that the rule is reversible iff n is an exception, or is no multiple of any divisor."""
    # The size of every collision is a multiple of a period, and so of a divisor.
    ranks, periods = ranks_and_periods(rule, evidence)
    for period in set(periods) - {0}:
        rule.work.add(len(divisors))
        require(any(period % divisor == 0 for divisor in divisors), f"a collision may have {period} cells")

    # No exception has a collision.
    for n in exceptions:
        rule.work.add(len(periods))
        require(is_reversible_on_a_ring(rule, n, ranks, periods), f"two rows of {n} cells collide")

    # Every other multiple has one. One family gives all the large ones, and the rest are tried in turn.
    families = [least_sums(rule, family) for family in evidence["families"]]
    for divisor in divisors:
        rule.work.add(sum(map(len, families)))
        found = (all_multiples_from(divisor, least) for least in families)
        bounds = [bound for bound in found if bound is not None]
        require(bounds, f"no family has every large multiple of {divisor}")
        for n in range(divisor, min(bounds), divisor):
            rule.work.add(len(families))
            require(n in exceptions or any(is_a_sum(n, least) for least in families), f"no collision has {n} cells")


def check_open_spectrum(rule: Rule, period: int, residues: set[int], exceptions: set[int]) -> None:
    """The claim is that the rule is reversible iff n mod `period` is a residue, with the opposite at the exceptions.

    In the end both the claim and the truth repeat, so from there on it is enough to compare one lap of both.
    """
    verdicts = open_verdicts(rule, None)
    last = max([verdicts.repeat_from, *exceptions]) + lcm(verdicts.lap, period)
    rule.work.add(10 * last)
    for n in range(1, last + 1):
        claimed = n % period in residues
        if n in exceptions:
            claimed = not claimed
        require(verdicts.is_reversible(n) == claimed, f"the claim fails at n = {n}")


# Reading a claim.


class Claim(NamedTuple):
    """A claim in words, and its check. Both are made from the same values, so what is said is what is checked."""

    words: str
    check: Callable[[], None]


def read_claim(content: Fields, work: Work) -> Claim:
    claim, evidence = content["claim"], content["evidence"]
    has_steps = "steps" in content
    rules = [Rule(step, work) for step in content.get("steps", [content])]
    if len({rule.states for rule in rules}) != 1 or (has_steps and content["rule"] is not None):
        raise NotACertificate("its steps differ in their states, or it has a rule beside them")
    if set(claim) == {"n", "reversible"} and type(claim["reversible"]) is bool:
        return claim_of_one_size(rules, content)

    exceptions = {whole_number(each, 1) for each in claim["exceptions"]}
    (rule,) = rules
    keys = {"divisors", "exceptions"} if rule.is_ring else {"period", "residues", "exceptions"}
    if set(claim) != keys or len(rule.tables) != 1 or has_steps or "rounds" in content:
        raise NotACertificate("its claim is none that this checker knows")
    if rule.is_ring:
        divisors = sorted({whole_number(each, 1) for each in claim["divisors"]})
        return claim_of_all_rings(rule, divisors, exceptions, evidence)
    period = whole_number(claim["period"], 1)
    residues = {whole_number(each, 0, period - 1) for each in claim["residues"]}
    return claim_of_all_open_lattices(rule, period, residues, exceptions)


def claim_of_one_size(rules: list[Rule], content: Fields) -> Claim:
    n = whole_number(content["claim"]["n"], 1)
    reversible = content["claim"]["reversible"]
    rounds = whole_number(content.get("rounds", 1), 1)
    subject = ", then ".join(map(name_with_boundary, rules))
    if rounds > 1:
        subject += f", all for {rounds} rounds,"
    verdict = "reversible" if reversible else "irreversible"

    def check_steps() -> None:
        # Maps of a finite set to itself compose to a bijection iff each is one.
        if "steps" not in content:
            check_one_size(rules[0], n, reversible, content["evidence"])
        elif reversible:
            for rule, step in zip(rules, content["steps"], strict=True):
                check_one_size(rule, n, reversible, step["evidence"])
        else:
            failing = whole_number(content["evidence"]["step"], 1, len(rules)) - 1
            check_one_size(rules[failing], n, reversible, content["steps"][failing]["evidence"])

    return Claim(f"{subject} is {verdict} at n = {n}", check_steps)


def claim_of_all_rings(rule: Rule, divisors: list[int], exceptions: set[int], evidence: Fields) -> Claim:
    if 1 in divisors:
        sizes = "at no size"
    elif divisors:
        sizes = f"iff n is no multiple of {' or '.join(map(str, divisors))}"
    else:
        sizes = "at every size"
    if exceptions:
        link = "but" if 1 in divisors else "and also"
        sizes += f", {link} at n = {in_order(exceptions)}"
    words = f"{name_with_boundary(rule)} is reversible {sizes}"
    return Claim(words, lambda: check_ring_spectrum(rule, divisors, exceptions, evidence))


def claim_of_all_open_lattices(rule: Rule, period: int, residues: set[int], exceptions: set[int]) -> Claim:
    if not residues:
        sizes = "at no size"
    elif len(residues) == period:
        sizes = "at every size"
    else:
        sizes = f"iff n mod {period} is one of {in_order(residues)}"
    if exceptions:
        sizes += f", with the opposite at n = {in_order(exceptions)}"
    words = f"{name_with_boundary(rule)} is reversible {sizes}"
    return Claim(words, lambda: check_open_spectrum(rule, period, residues, exceptions))


def name_with_boundary(rule: Rule) -> str:
    if rule.is_ring:
        return f"{rule.name} on a ring"
    return f"{rule.name} with the boundary {rule.boundary}"


def in_order(numbers: set[int]) -> str:
    return ", ".join(map(str, sorted(numbers)))


# Reading a file.


def object_with_unique_keys(items: list[tuple[str, Any]]) -> Fields:
    """With a key twice, a reader of the file might see one claim while another is checked."""
    fields = dict(items)
    if len(fields) < len(items):
        raise NotACertificate("it has a key twice")
    return fields


def check(data: bytes, work: Work | None = None) -> tuple[str, str | None]:
    """The claim in words, and why it is not shown, or None if it holds. Other faults raise `NotACertificate`."""
    if len(data) > MAX_BYTES:
        raise NotACertificate(f"it is longer than the limit of {MAX_BYTES:,} bytes")
    try:
        content = json.loads(data, object_pairs_hook=object_with_unique_keys)
        if content["format"] != FORMAT or whole_number(content["version"], 1) != VERSION:
            raise NotACertificate(f"this checker reads only the format {FORMAT!r} of version {VERSION}")
        claim = read_claim(content, work or Work())
        try:
            claim.check()
        except NotShown as gap:
            return claim.words, str(gap)
    except KeyError as error:
        raise NotACertificate(f"it lacks the key {error}") from None
    except (ValueError, TypeError, IndexError, AttributeError, RecursionError):
        raise NotACertificate("it is no whole JSON text, or a value in it is of the wrong kind") from None
    return claim.words, None


def main(arguments: list[str]) -> int:
    """Check the file that is named, and return the exit status."""
    try:
        if len(arguments) != 1:
            raise NotACertificate("give the name of one file")
        with open(arguments[0], "rb") as file:
            words, gap = check(file.read(MAX_BYTES + 1))
    except (NotACertificate, OSError) as problem:
        print(f"no certificate: {problem}", file=sys.stderr)
        return 2
    if gap is not None:
        print(f"not shown: {words}\nbecause {gap}")
        return 1
    print(f"holds: {words}")
    return 0


if __name__ == "__main__":
    sys.exit(main(sys.argv[1:]))
