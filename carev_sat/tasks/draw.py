"""Choosing and saving a figure."""

from collections.abc import Iterable
from functools import partial
from itertools import islice
from typing import Any

from carev_sat.engines.interface import Options
from carev_sat.engines.tree import grow
from carev_sat.methods.draw import graphs, graphviz, settings
from carev_sat.methods.draw.drawing import Drawing
from carev_sat.notation.rows import ConfigurationLike
from carev_sat.notation.sizes import Size, parse_shape
from carev_sat.results.run import Run
from carev_sat.results.spectrum import DEFAULT_UP_TO
from carev_sat.results.verdict import VERDICT_WORDS
from carev_sat.rules.base import describe
from carev_sat.rules.placing import automaton_of
from carev_sat.rules.reading import AnyRuleLike, Reading, read_rule
from carev_sat.rules.tabulating import as_rule
from carev_sat.runtime.deadline import Deadline
from carev_sat.runtime.errors import ImpossibleError, InputError
from carev_sat.runtime.limits import MAX_STATES, MAX_VERTICES, one_of, whole_number
from carev_sat.runtime.messages import option
from carev_sat.runtime.output import FilePath
from carev_sat.tasks.run import run
from carev_sat.tasks.spectrum import spectrum
from carev_sat.tasks.verify import verify

# The options that each kind of figure takes, beyond the rule and the boundary.
KINDS = {
    "debruijn": ("levels",),
    "tree": ("n", "levels"),
    "spacetime": ("configuration", "n", "steps", "backward", "collision", "seed"),
    "spectrum": ("up_to",),
    "states": ("n", "levels"),
}
MAX_PLOTTED = 2000
MAX_SPECTRA = 256
_MOST_GRID_STEPS = 23
_IMAGES = ("svg", "png", "pdf")
# What is drawn where the caller does not say.
_TREE_SIZE = 1001
_RANDOM_ROW_SIZE = 61
_STEPS = 40
_COLLISION_STEPS = 5
_GRID_STEPS = 3
_GRID_COLLISION_STEPS = 1


def draw(
    kind: str,
    rule: AnyRuleLike | Iterable[AnyRuleLike],
    configuration: ConfigurationLike | None = None,
    *,
    output: FilePath | None = None,
    n: Size | None = None,
    boundary: str = "periodic",
    levels: int | None = None,
    steps: int | None = None,
    backward: bool = False,
    collision: bool = False,
    seed: int | None = None,
    up_to: int | None = None,
    timeout: float | None = None,
    form: str | None = None,
    states: int | None = None,
    width: int | None = None,
    left: int | None = None,
    rounds: int | str = 1,
    update: str = "parallel",
) -> Drawing:
    """Draw a rule's graphs or its runs.

    Args:
        kind: `"debruijn"`, `"tree"`, `"states"`, `"spacetime"` or `"spectrum"`.
        rule: A rule in any form, or for `"spectrum"` several.
        configuration: For `"spacetime"`, the first row.
        output: A path to save to, whose ending names the format.
        n: The number of cells, or a grid's shape such as `"5x7"`. A map that tells its own size needs none.
        boundary: `"periodic"`, `"null"`, `"fixed:A,B"`, `"reflective"` or `"adiabatic"`.
        levels: Where a large graph is cut.
        steps: The length of a run.
        backward: Runs backward.
        collision: Shows two rows that merge.
        seed: Makes the random choices repeat.
        up_to: The largest size in a spectrum.
        timeout: The most seconds to spend.
        form: How the text is written, such as `"formula"` or `"code"`, where that cannot be seen.
        states: The states of a cell, where the rule's text does not tell.
        width: The cells in a neighbourhood, likewise.
        left: How many of those lie to the left of the cell. By default they are centred.
        rounds: How often the map is applied.
        update: `"parallel"`, or `"staggered"` for the even cells and then the odd ones.

    Returns:
        The figure.

    Raises:
        InputError: The input is malformed or past a limit.
        ImpossibleError: There is no such collision or predecessor.
        UndecidedError: Time or memory ran out.

    Examples:
        >>> from carev_sat import draw
        >>> draw("tree", 45).render("dot")[:7]
        b'digraph'
    """
    kind = one_of(kind, "kind of figure", KINDS)
    _refuse_options_of_other_kinds(
        kind,
        configuration=configuration,
        n=n,
        levels=levels,
        steps=steps,
        seed=seed,
        up_to=up_to,
        backward=backward or None,
        collision=collision or None,
    )
    rules = _rules_to_draw(kind, rule, form)
    readings = [read_rule(each, form, states, width, left, n, boundary, rounds, update) for each in rules]
    reading = readings[0]
    deadline = Deadline(timeout)
    if levels is not None:
        levels = whole_number(levels, "levels", 1)

    if kind == "spectrum":
        drawing = _spectra(readings, boundary, up_to, deadline)
    elif kind == "spacetime":
        if collision and (configuration is not None or backward or seed is not None):
            others = "configuration, " + option("--backward") + " or " + option("--seed")
            raise InputError(option("--collision") + " finds its own rows, so it takes no " + others)
        is_random = configuration is None and not collision
        if is_random and n is None and not reading.map.fit.own_size and reading.map.fit.dimensions == 1:
            n = _RANDOM_ROW_SIZE
        longest_side = 1 if n is None else max(parse_shape(n))
        _check_plottable(longest_side, reading.map.states)
        first_rows = [configuration]
        if collision:
            first_rows = _colliding_rows(reading, n, boundary, timeout)
        steps = _steps_to_draw(steps, reading.map.fit.dimensions, collision)
        run_from = partial(run, reading, steps=steps, n=n, boundary=boundary, seed=seed, backward=backward)
        drawing = _spacetime([run_from(row, timeout=deadline.timeout) for row in first_rows])
    else:
        dot, note = _graph(kind, reading, n, boundary, levels, deadline)
        drawing = Drawing(kind, ("dot", *_IMAGES), note, partial(graphviz.render, dot, timeout))
    if output is not None:
        drawing.save(output)
    return drawing


def _refuse_options_of_other_kinds(kind: str, **given: object) -> None:
    for name, value in given.items():
        if value is not None and name not in KINDS[kind]:
            raise InputError(f"a {kind} figure takes no {name.replace('_', '-')}")


def _rules_to_draw(kind: str, rule: Any, form: str | None) -> list[Any]:
    """A spectrum takes several rules. For the other kinds, a list with a `form` is one rule, such as a table."""
    is_a_list = isinstance(rule, Iterable) and not isinstance(rule, str)
    rules = [rule]
    if is_a_list and (kind == "spectrum" or form is None):
        rules = list(islice(rule, MAX_SPECTRA + 1))
    if kind == "spectrum":
        if not 1 <= len(rules) <= MAX_SPECTRA:
            raise InputError(f"a spectrum figure takes from 1 to {MAX_SPECTRA} rules")
    elif len(rules) != 1:
        raise InputError(f"a {kind} figure takes one rule")
    return rules


def _steps_to_draw(steps: int | None, dimensions: int, collision: bool) -> int:
    if steps is not None:
        return whole_number(steps, "steps", 0, MAX_PLOTTED)
    if dimensions > 1:
        return _GRID_COLLISION_STEPS if collision else _GRID_STEPS
    return _COLLISION_STEPS if collision else _STEPS


def _spectra(readings: list[Reading], boundary: str, up_to: int | None, deadline: Deadline) -> Drawing:
    settings.load_matplotlib()
    from carev_sat.methods.draw import plots

    if up_to is None:
        up_to = DEFAULT_UP_TO
    up_to = whole_number(up_to, option("--up-to"), 1, MAX_PLOTTED)
    found = [spectrum(each, boundary=boundary, timeout=deadline.timeout) for each in readings]
    return Drawing("spectrum", _IMAGES, None, partial(settings.render, partial(plots.spectra, found, up_to)))


def _spacetime(runs: list[Run]) -> Drawing:
    """The diagram of one run, or of the two that collide."""
    settings.load_matplotlib()
    from carev_sat.methods.draw import plots

    first = runs[0]
    is_a_grid = first._setting is not None and len(first._setting.lattice.shape) > 1
    if is_a_grid:
        whole_number(len(first.rows) - 1, "a grid's steps", 0, _MOST_GRID_STEPS)
        plot = partial(plots.grids, runs)
    else:
        _check_plottable(len(first.rows[0]), first.rule.states)
        plot = partial(plots.spacetime, runs)
    return Drawing("spacetime", _IMAGES, None, partial(settings.render, plot))


def _graph(
    kind: str, reading: Reading, n: Size | None, boundary: str, levels: int | None, deadline: Deadline
) -> tuple[str, str | None]:
    """The graph as DOT, and a note if it was cut."""
    if kind == "tree":
        return _tree(reading, n, boundary, levels, deadline)
    if kind == "states":
        from carev_sat.methods.draw.states import graph_of_rows

        return graph_of_rows(automaton_of(reading, n, boundary), levels, deadline)
    return graphs.de_bruijn(as_rule(reading.map, "a de Bruijn graph", "draw one rule's table"), levels)


def _tree(
    reading: Reading, n: Size | None, boundary: str, levels: int | None, deadline: Deadline
) -> tuple[str, str | None]:
    if n is None and not reading.map.fit.own_size:
        n = _TREE_SIZE
    automaton = automaton_of(reading, n, boundary)
    if not automaton.has_tables(MAX_VERTICES) or automaton.states > MAX_STATES:
        raise InputError(
            f"a tree is drawn for tables, with a limit of {MAX_VERTICES} de Bruijn vertices", mend="draw a spacetime"
        )
    answer = grow.decide(automaton, deadline, Options(quick=True))
    assert answer.tree
    title = [
        f"minimized reachability tree of {describe(reading.rule_on(automaton))}",
        f"{VERDICT_WORDS[answer.reversible]} {automaton.place}",
    ]
    return graphs.reachability_tree(answer.tree, title, levels, whole=answer.reversible is not None)


def _colliding_rows(
    rule: AnyRuleLike, n: Size | None, boundary: str, timeout: float | None
) -> list[ConfigurationLike | None]:
    verdict = verify(rule, n, boundary=boundary, timeout=timeout)
    if verdict:
        raise ImpossibleError(f"no two rows collide: the rule is reversible {verdict._place()}")
    assert verdict.witness
    return [verdict.witness.a, verdict.witness.b]


def _check_plottable(n: int, states: int) -> None:
    if n > MAX_PLOTTED or states > MAX_STATES:
        raise InputError(
            f"a space-time diagram has a limit: it takes up to {MAX_PLOTTED:,} cells and {MAX_STATES} states"
        )
