"""Choosing and saving a figure."""

from collections.abc import Iterable
from functools import partial
from importlib.util import find_spec
from itertools import islice

from carev_sat.engines.interface import Options
from carev_sat.engines.tree import grow
from carev_sat.figures import graphs, graphviz
from carev_sat.figures.drawing import Drawing
from carev_sat.model.automaton import Automaton
from carev_sat.model.configuration import ConfigurationLike
from carev_sat.model.rule import Cells, RuleLike, describe, single_rule
from carev_sat.notation.sizes import parse_size
from carev_sat.results.run import Run
from carev_sat.results.spectrum import DEFAULT_UP_TO
from carev_sat.results.verdict import VERDICT_WORDS, place
from carev_sat.runtime.deadline import Deadline
from carev_sat.runtime.errors import ImpossibleError, InputError
from carev_sat.runtime.limits import one_of, whole_number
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
}
MAX_PLOTTED = 2000
MAX_SPECTRA = 256
_TREE_SIZE, _RANDOM_ROW_SIZE = 1001, 61
_STEPS, _COLLISION_STEPS = 40, 5
_IMAGES = ("svg", "png", "pdf")


def draw(
    kind: str,
    rule: RuleLike | Cells | Iterable[RuleLike],
    configuration: ConfigurationLike | None = None,
    *,
    output: FilePath | None = None,
    n: int | str | None = None,
    boundary: str = "periodic",
    levels: int | None = None,
    steps: int | None = None,
    backward: bool = False,
    collision: bool = False,
    seed: int | None = None,
    up_to: int | None = None,
    timeout: float | None = None,
) -> Drawing:
    """Draw a "debruijn" graph, a "tree", a "spacetime" diagram, or the "spectrum" of one or many rules."""
    kind = one_of(kind, "kind of figure", KINDS)
    given = {"configuration": configuration, "n": n, "levels": levels, "steps": steps, "seed": seed, "up_to": up_to}
    for name, value in (given | {"backward": backward or None, "collision": collision or None}).items():
        if value is not None and name not in KINDS[kind]:
            raise InputError(f"a {kind} figure takes no {name.replace('_', '-')}")
    many = list(islice(rule, MAX_SPECTRA + 1)) if isinstance(rule, Iterable) and not isinstance(rule, str) else [rule]
    if not 1 <= len(many) <= (most := MAX_SPECTRA if kind == "spectrum" else 1):
        raise InputError(f"a {kind} figure takes {'one rule' if most == 1 else f'from 1 to {most} rules'}")

    if kind in ("debruijn", "tree"):
        levels = None if levels is None else whole_number(levels, "levels", 1)
        if kind == "tree":
            dot, note = _tree(many[0], n, boundary, levels, Deadline(timeout))
        else:
            dot, note = graphs.de_bruijn(single_rule(many[0], "a de Bruijn graph", "draw each rule"), levels)
        drawing = Drawing(kind, ("dot", *_IMAGES), note, partial(graphviz.render, dot, timeout))
    else:
        if find_spec("matplotlib") is None:
            raise InputError('plots need matplotlib: pip install ".[plot]" in the carev-sat checkout')
        from carev_sat.figures import plots

        if kind == "spectrum":
            up_to = whole_number(DEFAULT_UP_TO if up_to is None else up_to, "--up-to", 1, MAX_PLOTTED)
            figure = plots.spectra([spectrum(each, boundary=boundary, timeout=timeout) for each in many], up_to)
        else:
            if collision and (configuration is not None or backward or seed is not None):
                raise InputError("--collision finds its own rows, so it takes no configuration, --backward or --seed")
            steps = (_COLLISION_STEPS if collision else _STEPS) if steps is None else steps
            runner = partial(
                run, many[0], steps=whole_number(steps, "steps", 0, MAX_PLOTTED), boundary=boundary, timeout=timeout
            )
            if n is None and configuration is None and not collision and not isinstance(many[0], Cells):
                n = _RANDOM_ROW_SIZE
            _check_width(1 if n is None else parse_size(n))
            rows = _colliding_rows(many[0], n, boundary, timeout) if collision else [configuration]
            runs: list[Run] = [runner(row, n=n, seed=seed, backward=backward) for row in rows]
            _check_width(len(runs[0].rows[0]))
            figure = plots.spacetime(runs)
        drawing = Drawing(kind, _IMAGES, None, partial(plots.render, figure))
    if output is not None:
        drawing.save(output)
    return drawing


def _tree(
    rule: RuleLike | Cells, n: int | str | None, boundary: str, levels: int | None, deadline: Deadline
) -> tuple[str, str | None]:
    automaton = Automaton.of(rule, _TREE_SIZE if n is None and not isinstance(rule, Cells) else n, boundary)
    answer = grow.decide(automaton, deadline, Options(quick=True))
    assert answer.tree
    where = place(automaton.lattice.n, str(automaton.lattice.boundary))
    title = [
        f"minimized reachability tree of {describe(automaton.subject)}",
        f"{VERDICT_WORDS[answer.reversible]} {where}",
    ]
    return graphs.reachability_tree(answer.tree, title, levels, whole=answer.reversible is not None)


def _colliding_rows(
    rule: RuleLike | Cells, n: int | str | None, boundary: str, timeout: float | None
) -> list[ConfigurationLike | None]:
    verdict = verify(rule, n, boundary=boundary, timeout=timeout)
    if verdict:
        raise ImpossibleError(f"no two rows collide: the rule is reversible {place(verdict.n, verdict.boundary)}")
    assert verdict.witness
    return [verdict.witness.a, verdict.witness.b]


def _check_width(n: int) -> None:
    if n > MAX_PLOTTED:
        raise InputError(f"a space-time diagram takes up to {MAX_PLOTTED:,} cells")
