"""Choosing and saving a figure."""

from collections.abc import Iterable
from functools import partial
from itertools import islice
from typing import Any, cast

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
_TREE_SIZE, _RANDOM_ROW_SIZE = 1001, 61
_STEPS, _COLLISION_STEPS = 40, 5
_IMAGES = ("svg", "png", "pdf")
_GRID_STEPS, _MOST_GRID_STEPS = 3, 23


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
    given = {"configuration": configuration, "n": n, "levels": levels, "steps": steps, "seed": seed, "up_to": up_to}
    for name, value in (given | {"backward": backward or None, "collision": collision or None}).items():
        if value is not None and name not in KINDS[kind]:
            raise InputError(f"a {kind} figure takes no {name.replace('_', '-')}")
    is_many = isinstance(rule, Iterable) and not isinstance(rule, str) and (kind == "spectrum" or form is None)
    rules: list[Any] = list(islice(cast(Iterable[Any], rule), MAX_SPECTRA + 1)) if is_many else [rule]
    most = MAX_SPECTRA if kind == "spectrum" else 1
    if not 1 <= len(rules) <= most:
        raise InputError(f"a {kind} figure takes {'one rule' if most == 1 else f'from 1 to {most} rules'}")
    readings = [read_rule(each, form, states, width, left, n, boundary, rounds, update) for each in rules]
    deadline = Deadline(timeout)
    first, levels = readings[0], None if levels is None else whole_number(levels, "levels", 1)
    if kind == "spectrum":
        drawing = _spectra(readings, boundary, DEFAULT_UP_TO if up_to is None else up_to, deadline)
    elif kind == "spacetime":
        if collision and (configuration is not None or backward or seed is not None):
            raise InputError("--collision finds its own rows, so it takes no configuration, --backward or --seed")
        if steps is None and first.map.fit.dimensions > 1:
            steps = 1 if collision else _GRID_STEPS
        steps = (_COLLISION_STEPS if collision else _STEPS) if steps is None else steps
        if (
            n is None
            and configuration is None
            and not collision
            and not first.map.fit.own_size
            and first.map.fit.dimensions == 1
        ):
            n = _RANDOM_ROW_SIZE
        _check_plottable(1 if n is None else max(parse_shape(n)), first.map.states)
        rows = _colliding_rows(first, n, boundary, timeout) if collision else [configuration]
        runner = partial(run, first, steps=whole_number(steps, "steps", 0, MAX_PLOTTED), boundary=boundary)
        drawing = _spacetime([runner(row, n=n, seed=seed, backward=backward, timeout=deadline.timeout) for row in rows])
    else:
        if kind == "tree":
            dot, note = _tree(first, n, boundary, levels, deadline)
        elif kind == "states":
            from carev_sat.methods.draw.states import graph_of_rows

            dot, note = graph_of_rows(automaton_of(first, n, boundary), levels, deadline)
        else:
            dot, note = graphs.de_bruijn(as_rule(first.map, "a de Bruijn graph", "draw one rule's table"), levels)
        drawing = Drawing(kind, ("dot", *_IMAGES), note, partial(graphviz.render, dot, timeout))
    if output is not None:
        drawing.save(output)
    return drawing


def _spectra(readings: list[Reading], boundary: str, up_to: int, deadline: Deadline) -> Drawing:
    settings.load_matplotlib()
    from carev_sat.methods.draw import plots

    up_to = whole_number(up_to, "--up-to", 1, MAX_PLOTTED)
    found = [spectrum(each, boundary=boundary, timeout=deadline.timeout) for each in readings]
    return Drawing("spectrum", _IMAGES, None, partial(settings.render, partial(plots.spectra, found, up_to)))


def _spacetime(runs: list[Run]) -> Drawing:
    settings.load_matplotlib()
    from carev_sat.methods.draw import plots

    if runs[0]._setting and len(runs[0]._setting.lattice.shape) > 1:
        whole_number(len(runs[0].rows) - 1, "a grid's steps", 0, _MOST_GRID_STEPS)
        return Drawing("spacetime", _IMAGES, None, partial(settings.render, partial(plots.grids, runs)))
    _check_plottable(len(runs[0].rows[0]), runs[0].rule.states)
    return Drawing("spacetime", _IMAGES, None, partial(settings.render, partial(plots.spacetime, runs)))


def _tree(
    reading: Reading, n: Size | None, boundary: str, levels: int | None, deadline: Deadline
) -> tuple[str, str | None]:
    automaton = automaton_of(reading, _TREE_SIZE if n is None and not reading.map.fit.own_size else n, boundary)
    if not automaton.has_tables(MAX_VERTICES) or automaton.states > MAX_STATES:
        raise InputError(
            f"a tree is drawn for tables, with a limit of {MAX_VERTICES} de Bruijn vertices; draw a spacetime"
        )
    answer = grow.decide(automaton, deadline, Options(quick=True))
    assert answer.tree
    where = automaton.place
    title = [
        f"minimized reachability tree of {describe(reading.rule_on(automaton))}",
        f"{VERDICT_WORDS[answer.reversible]} {where}",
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
