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
    """The tally of some tables, and their lines of the listing. Kernels that share nothing with the searches decide.

    With `orbits`, each table stands for that many, and each of those for all relabellings of its outputs. `group` has
    the symmetries, as permutations of the entries, if they are not those of the backtracking search.
    """
    if job.number_conserving:
        # The search over flows knows neither strategies nor symmetry.
        tables = tables[_is_of_the_strategy(job, tables)]
        orbits = None
    if job.first_failure is None:
        reversible = batch.decide(tables, job.wiring)
        failures = Tally()
    else:
        sizes = batch.first_failures(tables, job.wiring)
        reversible = sizes == NEVER
        failures = _tally_failures(job, tables, orbits, sizes)
    if orbits is not None:
        orbits = orbits[reversible]
    tally, listing = _tally_reversible(job, tables[reversible], orbits, group)
    return tally + failures, listing


def _tally_failures(job: Job, tables: Array, orbits: Array | None, sizes: Array) -> Tally:
    """Counts the rules that first fail at each of these sizes, from the job's `first_failure` on."""
    counts: Counter[int] = Counter()
    examples = {}
    for size in np.unique(sizes[sizes >= job.first_failure]).tolist():
        rows = np.flatnonzero(sizes == size)
        if orbits is None:
            counts[size] = len(rows)
        else:
            counts[size] = _rules_in_orbits(tables[rows], orbits[rows], job.wiring.states)
        examples[size] = spell(tables[rows[0]].tobytes()[::-1])
    # As in a sum of tallies, later examples come first.
    return Tally(first_failures=counts, examples=dict(reversed(examples.items())))


def _rules_in_orbits(tables: Array, orbits: Array, states: int) -> int:
    """A rule that fails on one cell may leave outputs unused, and then has fewer relabellings of them."""
    used = sum((tables == output).any(axis=1).astype(np.int64) for output in range(states))
    return sum(int(orbits[used == count].sum()) * perm(states, count) for count in range(1, states + 1))


def _tally_reversible(job: Job, tables: Array, orbits: Array | None, group: Array | None) -> tuple[Tally, bytes]:
    states = job.wiring.states
    rules = len(tables) if orbits is None else int(orbits.sum()) * factorial(states)
    if not (job.needs_rules and rules):
        return Tally(rules), b""
    # The rules themselves, and for each the index of the table that stands for it.
    if orbits is None:
        members = tables
        origins = np.arange(len(tables))
    else:
        by_table = [_orbit(job, table, group) for table in tables]
        members = np.concatenate(by_table)
        origins = np.repeat(np.arange(len(tables)), [len(orbit) for orbit in by_table])
    families = 0
    if job.inequivalent:
        leads = _leads_its_family(job, members)
        members, origins = members[leads], origins[leads]
        families = len(members)
    spectra: Counter[str] = Counter()
    if job.by_spectrum:
        # The rules of one orbit have one spectrum.
        for origin, count in Counter(origins.tolist()).items():
            spectra[_spectrum_sentence(job, tables[origin])] += count
    listing = ""
    if job.listing:
        listing = "".join(f"{list_entry(table.tobytes(), states)}\n" for table in members)
    return Tally(rules, families, spectra), listing.encode()


def _spectrum_sentence(job: Job, table: Array) -> str:
    rule = rule_for(job.wiring, table.tobytes())
    return spectrum_of(automaton_of(rule, 1, str(job.wiring.boundary)), Deadline()).sentence


def permutive_mask(tables: Array, states: int, width: int, cell: int) -> Array:
    """For each table, whether it is a permutation in this cell."""
    ordered = np.sort(tables[:, np.array(lines(states, width, cell))], axis=2)
    return np.asarray((ordered == np.arange(states)).all(axis=(1, 2)))


def _orbit(job: Job, table: Array, group: Array | None) -> Array:
    """All the tables that this one stands for, each once."""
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
        if smaller.any():
            leads[rows[smaller]] = ~_is_counted(job, np.ascontiguousarray(relatives[smaller]))
    return leads


def _is_counted(job: Job, relatives: Array) -> Array:
    """For each relative of a counted rule, whether the census counts it too.

    Mirroring can leave a strategy, relabelling can spoil the sum, and either can upset an open boundary.
    """
    wiring = job.wiring
    counted = _is_of_the_strategy(job, relatives)
    if job.number_conserving:
        counted &= [conserves_number(table.tobytes(), wiring.states, wiring.width) for table in relatives]
    if not wiring.boundary.is_ring:
        counted &= batch.decide(relatives, wiring)
    return counted


def _is_of_the_strategy(job: Job, tables: Array) -> Array:
    states, width = job.wiring.states, job.wiring.width
    if job.strategy == "III":
        squares = tables[:, ::states]
        ignores_the_last = (tables == np.repeat(squares, states, axis=1)).all(axis=1)
        permutes_one = permutive_mask(squares, states, 2, 0) | permutive_mask(squares, states, 2, 1)
        return np.asarray(ignores_the_last & permutes_one)
    if job.strategy in ("I", "II"):
        return permutive_mask(tables, states, width, 0 if job.strategy == "I" else width - 1)
    if job.strategy == "balanced":
        each_equally_often = np.repeat(np.arange(states), states ** (width - 1))
        return np.asarray((np.sort(tables, axis=1) == each_equally_often).all(axis=1))
    return np.ones(len(tables), np.bool_)
