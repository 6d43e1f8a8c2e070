"""Space-time diagrams and spectra, through matplotlib."""

from collections.abc import Iterable, Sequence
from math import ceil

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

# Lines part the cells of a diagram up to this size.
_RULED_UP_TO = 64
_GRIDS_ABREAST = 4
_MOST_STATES_ABREAST = 12
# In inches: the most that the cells take in either direction, the largest cells, and one of several grids.
_LONGEST_SIDE = 7
_LARGEST_CELL_OF_A_RUN = 0.28
_LARGEST_CELL_OF_A_SPECTRUM = 0.2
_SIDE_OF_A_GRID = 2.4
_ENTRIES_OF_AN_ELEMENTARY_RULE = 8


def spacetime(runs: Sequence[Run]) -> Figure:
    """Draws one run, or two side by side with a dot on each cell where they differ."""
    first = runs[0]
    is_a_pair = len(runs) == 2
    diagrams = [_states_of(row.replace("/", "") for row in run.rows) for run in runs]
    steps, n = diagrams[0].shape
    cell = min(_LARGEST_CELL_OF_A_RUN, _LONGEST_SIDE / len(runs) / n, _LONGEST_SIDE / steps)
    # A tiny diagram still needs room for its title, its axes and its legend.
    width = max(cell * n, 1.5) * len(runs) + 1
    height = max(cell * steps, 0.6) + 1.5
    figure = Figure(figsize=(width, height), layout="compressed")
    fills = _fills(first.rule)
    (panels,) = figure.subplots(1, len(runs), sharey=True, squeeze=False)
    for axes, diagram, name in zip(panels, diagrams, "ab", strict=False):
        _cells(axes, diagram, fills, first_column=0)
        axes.set_xlabel(f"cell, from row {name}" if is_a_pair else "cell")
        axes.yaxis.set_major_locator(MaxNLocator("auto", integer=True))
        if is_a_pair:
            times, cells = np.nonzero(diagrams[0] != diagrams[1])
            axes.scatter(cells, times, s=(cell * 30) ** 2, color=INK, edgecolors="white", linewidths=cell * 3)
    panels[0].set_ylabel("steps back" if first.backward else "step")
    handles = [Patch(facecolor=fill, edgecolor="grey", label=DIGITS[state]) for state, fill in enumerate(fills)]
    columns = min(len(fills), _MOST_STATES_ABREAST)
    figure.legend(handles=handles, title="state", loc="outside lower center", ncols=columns, frameon=False)
    title = _title(first)
    if is_a_pair:
        title += "; dots mark the cells that differ"
    figure.suptitle(title, fontsize=9)
    return figure


def grids(runs: Sequence[Run]) -> Figure:
    """Draws the steps of one run on a grid, or two grids and their image. Planes and tracks lie below each other."""
    first = runs[0]
    if len(runs) == 2:
        named = {"a": first.rows[0], "b": runs[1].rows[0], "image": first.rows[-1]}
    else:
        direction = -1 if first.backward else 1
        named = {f"step {direction * step}": row for step, row in enumerate(first.rows)}
    columns = min(len(named), _GRIDS_ABREAST)
    lines = ceil(len(named) / columns)
    figure = Figure(figsize=(_SIDE_OF_A_GRID * columns + 0.6, _SIDE_OF_A_GRID * lines + 0.9), layout="constrained")
    fills = _fills(first.rule)
    for place, (name, row) in enumerate(named.items(), 1):
        axes = figure.add_subplot(lines, columns, place)
        _cells(axes, _states_of(row.split("/")), fills, first_column=0)
        axes.yaxis.set_major_locator(MaxNLocator("auto", integer=True))
        axes.set_title(name, fontsize=10)
    figure.suptitle(_title(first), fontsize=9)
    return figure


def spectra(found: Sequence[Spectrum], up_to: int) -> Figure:
    """Draws a line for each rule, with its name on the left and its sentence on the right."""
    grid = np.array([[n in spectrum for n in range(1, up_to + 1)] for spectrum in found], np.uint8)
    cell = min(_LARGEST_CELL_OF_A_SPECTRUM, _LONGEST_SIDE / up_to)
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
    if isinstance(rule, Rule) and len(rule.table) <= _ENTRIES_OF_AN_ELEMENTARY_RULE:
        return f"W{rule.number}"
    return shortened(as_text(rule), 36)


def _title(run: Run) -> str:
    return f"{shortened(describe(run.rule), 90)}\n{run._place()}"


def _fills(rule: AnyRule) -> list[str]:
    return [fill for fill, _ in state_colours(rule.states)]


def _states_of(lines: Iterable[str]) -> np.ndarray:
    return np.array([list(read_digits(line, "row")) for line in lines], np.uint8)


def _cells(axes: Axes, grid: np.ndarray, fills: list[str], first_column: int) -> None:
    """Draws each cell as a square round its whole coordinates, with the first line at the top."""
    lines, columns = grid.shape
    left = first_column - 0.5
    right = left + columns
    top = -0.5
    bottom = top + lines
    colours = ListedColormap(fills)
    axes.imshow(
        grid, cmap=colours, vmin=-0.5, vmax=len(fills) - 0.5, interpolation="none", extent=(left, right, bottom, top)
    )
    axes.xaxis.set_major_locator(MaxNLocator("auto", integer=True, steps=[1, 2, 5, 10]))
    if max(lines, columns) <= _RULED_UP_TO:
        axes.vlines(np.arange(columns) + left, top, bottom, colors="#D0D0D0", linewidths=0.4)
        axes.hlines(np.arange(lines) + top, left, right, colors="#D0D0D0", linewidths=0.4)
