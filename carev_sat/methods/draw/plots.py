"""Space-time diagrams and spectra, through matplotlib."""

from collections.abc import Sequence

import numpy as np
from matplotlib.axes import Axes
from matplotlib.colors import ListedColormap
from matplotlib.figure import Figure
from matplotlib.patches import Patch
from matplotlib.ticker import MaxNLocator

from carev_sat.model.rows.cells import DIGITS
from carev_sat.notation.text.digits import read_digits
from carev_sat.results.palette import BLUE, INK, PAPER, state_colours
from carev_sat.results.run import Run
from carev_sat.results.spectrum import Spectrum
from carev_sat.rules.base import AnyRule, as_text, describe
from carev_sat.rules.rule import Rule
from carev_sat.runtime.display import shortened

_GRID_UP_TO, _GRIDS_ABREAST = 64, 4


def spacetime(runs: Sequence[Run]) -> Figure:
    """One run, or two side by side with a dot on each cell where they differ."""
    first = runs[0]
    grids = [np.array([list(read_digits(row.replace("/", ""), "row")) for row in run.rows], np.uint8) for run in runs]
    steps, n = grids[0].shape
    cell = min(0.28, 7 / len(runs) / n, 7 / steps)
    size = max(cell * n, 1.5) * len(runs) + 1, max(cell * steps, 0.6) + 1.5
    figure = Figure(figsize=size, layout="compressed")
    fills = [fill for fill, _ in state_colours(first.rule.states)]
    panels = figure.subplots(1, len(runs), sharey=True, squeeze=False)[0]
    for axes, grid, name in zip(panels, grids, "ab", strict=False):
        _cells(axes, grid, fills, first_column=0)
        axes.set_xlabel(f"cell, from row {name}" if len(runs) == 2 else "cell")
        axes.yaxis.set_major_locator(MaxNLocator("auto", integer=True))
        if len(runs) == 2:
            times, cells = np.nonzero(grids[0] != grids[1])
            axes.scatter(cells, times, s=(cell * 30) ** 2, color=INK, edgecolors="white", linewidths=cell * 3)
    panels[0].set_ylabel("steps back" if first.backward else "step")
    handles = [Patch(facecolor=fill, edgecolor="grey", label=DIGITS[state]) for state, fill in enumerate(fills)]
    figure.legend(handles=handles, title="state", loc="outside lower center", ncols=min(len(fills), 12), frameon=False)
    detail = "; dots mark the cells that differ" if len(runs) == 2 else ""
    figure.suptitle(f"{shortened(describe(first.rule), 90)}\n{first._place()}{detail}", fontsize=9)
    return figure


def grids(runs: Sequence[Run]) -> Figure:
    """The steps of one run on a grid, or two grids and what they merge into. Planes and tracks lie below each other."""
    first = runs[0]
    named = {f"step {'-' if first.backward and step else ''}{step}": row for step, row in enumerate(first.rows)}
    if len(runs) == 2:
        named = {"a": first.rows[0], "b": runs[1].rows[0], "image": first.rows[-1]}
    columns = min(len(named), _GRIDS_ABREAST)
    lines = -(-len(named) // columns)
    figure = Figure(figsize=(2.4 * columns + 0.6, 2.4 * lines + 0.9), layout="constrained")
    fills = [fill for fill, _ in state_colours(first.rule.states)]
    for place, (name, row) in enumerate(named.items(), 1):
        axes = figure.add_subplot(lines, columns, place)
        _cells(axes, np.array([list(read_digits(line, "row")) for line in row.split("/")]), fills, first_column=0)
        axes.yaxis.set_major_locator(MaxNLocator("auto", integer=True))
        axes.set_title(name, fontsize=10)
    figure.suptitle(f"{shortened(describe(first.rule), 90)}\n{first._place()}", fontsize=9)
    return figure


def spectra(found: Sequence[Spectrum], up_to: int) -> Figure:
    grid = np.array([[n in spectrum for n in range(1, up_to + 1)] for spectrum in found], np.uint8)
    cell = min(0.2, 7 / up_to)
    figure = Figure(figsize=(cell * up_to + 4.5, 0.22 * len(found) + 1.3), layout="constrained")
    axes = figure.subplots()
    _cells(axes, grid, [PAPER, BLUE], first_column=1)
    axes.set_aspect("auto")
    names = [_name(each.rule) for each in found]
    axes.set_yticks(range(len(found)), names, fontsize=8, family="monospace")
    sentences = axes.secondary_yaxis("right")
    sentences.set_yticks(range(len(found)), [shortened(each.sentence, 50) for each in found], fontsize=8)
    for side in (axes, sentences):
        side.tick_params(axis="y", length=0)
    axes.set_xlabel("number of cells, n")
    axes.set_title(f"Reversible sizes (filled), boundary {found[0].boundary}", fontsize=10)
    return figure


def _name(rule: AnyRule) -> str:
    return f"W{rule.number}" if isinstance(rule, Rule) and len(rule.table) <= 8 else shortened(as_text(rule), 36)


def _cells(axes: Axes, grid: np.ndarray, fills: list[str], first_column: int) -> None:
    rows, columns = grid.shape
    extent = first_column - 0.5, first_column + columns - 0.5, rows - 0.5, -0.5
    axes.imshow(grid, cmap=ListedColormap(fills), vmin=-0.5, vmax=len(fills) - 0.5, interpolation="none", extent=extent)
    axes.xaxis.set_major_locator(MaxNLocator("auto", integer=True, steps=[1, 2, 5, 10]))
    if max(rows, columns) <= _GRID_UP_TO:
        axes.vlines(np.arange(columns) + extent[0], extent[3], extent[2], colors="#D0D0D0", linewidths=0.4)
        axes.hlines(np.arange(rows) + extent[3], extent[0], extent[1], colors="#D0D0D0", linewidths=0.4)
