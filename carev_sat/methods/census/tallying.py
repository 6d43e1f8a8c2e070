"""From the reversible tables that a piece found to its counts and its lines of the listing."""

from collections import Counter
from itertools import permutations
from math import factorial, perm

import numpy as np

from carev_sat.engines import batch
from carev_sat.engines.pair.decide import spectrum_of
from carev_sat.kernels.girth import NEVER
from carev_sat.kernels.jit import Array
from carev_sat.methods.census.backtracking import orbit_symmetries
from carev_sat.methods.census.job import Job, Tally
from carev_sat.model.rows.cells import spell
from carev_sat.model.tables.strategies import conserves_number, lines
from carev_sat.notation.text.spreadsheets import list_entry
from carev_sat.rules.placing import automaton_of
from carev_sat.rules.rule import rule_for
from carev_sat.runtime.deadline import Deadline


def tally_candidates(job: Job, tables: Array, orbits: Array | None, group: Array | None = None) -> tuple[Tally, bytes]:
    """Decides the tables, by kernels that share nothing with the searches. The rest is as in `tally_found`."""
    wiring = job.wiring
    if job.number_conserving:
        tables, orbits = tables[_is_of_the_strategy(job, tables)], None
    failures = Tally()
    if job.first_failure is None:
        reversible = batch.decide(tables, wiring)
    else:
        sizes = batch.first_failures(tables, wiring)
        reversible = sizes == NEVER
        for size in np.unique(sizes[sizes >= job.first_failure]).tolist():
            (rows,) = np.nonzero(sizes == size)
            rules = len(rows) if orbits is None else _rules_in_orbits(tables[rows], orbits[rows], wiring.states)
            failures += Tally(
                first_failures=Counter({size: rules}), examples={size: spell(tables[rows[0]].tobytes()[::-1])}
            )
    tally, listing = tally_found(job, tables[reversible], None if orbits is None else orbits[reversible], group)
    return tally + failures, listing


def _rules_in_orbits(tables: Array, orbits: Array, states: int) -> int:
    """A rule that fails on one cell may leave outputs unused, and then has fewer relabellings of them."""
    used = sum((tables == output).any(axis=1).astype(np.int64) for output in range(states))
    return sum(int(orbits[used == count].sum()) * perm(states, count) for count in range(1, states + 1))


def tally_found(job: Job, tables: Array, orbits: Array | None, group: Array | None = None) -> tuple[Tally, bytes]:
    """With `orbits`, each table stands for that many, and each of those for all relabellings of its outputs.

    `group` has the symmetries, as permutations of the entries, if they are not those of the backtracking search.
    """
    wiring = job.wiring
    rules = len(tables) if orbits is None else int(orbits.sum()) * factorial(wiring.states)
    if not (job.needs_rules and rules):
        return Tally(rules), b""
    groups = [table[None] if orbits is None else _orbit(job, table, group) for table in tables]
    members = np.concatenate(groups)
    origins = np.repeat(np.arange(len(tables)), [len(group) for group in groups])
    if job.inequivalent:
        leads = _leads_its_family(job, members)
        members, origins = members[leads], origins[leads]
    spectra: Counter[str] = Counter()
    for origin, count in Counter(origins.tolist() if job.by_spectrum else []).items():
        rule = rule_for(wiring, tables[origin].tobytes())
        spectra[spectrum_of(automaton_of(rule, 1, str(wiring.boundary)), Deadline()).sentence] += count
    listing = "".join(f"{list_entry(table.tobytes(), wiring.states)}\n" for table in members) if job.listing else ""
    return Tally(rules, len(members) * job.inequivalent, spectra), listing.encode()


def permutive_mask(tables: Array, states: int, width: int, cell: int) -> Array:
    ordered = np.sort(tables[:, np.array(lines(states, width, cell))], axis=2)
    return np.asarray((ordered == np.arange(states)).all(axis=(1, 2)))


def _orbit(job: Job, table: Array, group: Array | None) -> Array:
    if group is None:
        images = np.array([np.array(new)[table[source]] for source, new in orbit_symmetries(job.wiring, job.strategy)])
    else:
        # Name the outputs in the order of their first use, so that relabellings of one image become equal.
        first_uses = (table[group][:, :, None] == np.arange(job.wiring.states)).argmax(axis=1)
        images = np.take_along_axis(first_uses.argsort().argsort(), table[group], axis=1)
    outputs = np.array(list(permutations(range(job.wiring.states))), np.uint8)
    return outputs[:, np.unique(images, axis=0)].reshape(-1, len(table))


def _leads_its_family(job: Job, tables: Array) -> Array:
    """Whether no relative that the census also counts has a smaller Wolfram number."""
    leads = np.ones(len(tables), np.bool_)
    for source, relabel in orbit_symmetries(job.wiring, "any"):
        rows = np.flatnonzero(leads)
        relatives = np.array(relabel, np.uint8)[tables[rows][:, source]]
        top_digit_first = (relatives.astype(np.int8) - tables[rows].astype(np.int8))[:, ::-1]
        first_to_differ = np.argmax(top_digit_first != 0, axis=1)
        smaller = top_digit_first[np.arange(len(rows)), first_to_differ] < 0
        leads[rows[smaller]] = ~_is_counted(job, np.ascontiguousarray(relatives[smaller]))
    return leads


def _is_counted(job: Job, relatives: Array) -> Array:
    """Mirroring can leave a strategy, and either symmetry can upset an open boundary."""
    counted = _is_of_the_strategy(job, relatives)
    if job.number_conserving:
        counted &= [
            conserves_number(table.tobytes(), job.wiring.states, job.wiring.width) for table in relatives
        ] or False
    return counted if job.wiring.boundary.is_ring else counted & batch.decide(relatives, job.wiring)


def _is_of_the_strategy(job: Job, tables: Array) -> Array:
    states, width = job.wiring.states, job.wiring.width
    if job.strategy == "III":
        squares = tables[:, ::states]
        ignores_the_last = (tables == np.repeat(squares, states, axis=1)).all(axis=1)
        return np.asarray(
            ignores_the_last & (permutive_mask(squares, states, 2, 0) | permutive_mask(squares, states, 2, 1))
        )
    if job.strategy in ("I", "II"):
        return permutive_mask(tables, states, width, 0 if job.strategy == "I" else width - 1)
    if job.strategy == "balanced":
        return np.asarray((np.sort(tables, axis=1) == np.arange(states**width) // states ** (width - 1)).all(axis=1))
    return np.ones(len(tables), np.bool_)
