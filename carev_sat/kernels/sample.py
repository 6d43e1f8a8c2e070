"""Random tables. Sample i depends only on the key and i, so any split of the work draws the same ones."""

import numpy as np

from carev_sat.kernels.jit import Array, kernel

# The constants of SplitMix64 (Steele, Lea and Flood).
_STEP = np.uint64(0x9E3779B97F4A7C15)
_FIRST, _SECOND = np.uint64(0xBF58476D1CE4E5B9), np.uint64(0x94D049BB133111EB)


@kernel
def draw(key: np.uint64, first: int, states: int, layouts: Array, tables: Array) -> None:
    """Fill `tables` with the samples from `first` on, uniformly among those that fit one of `layouts`.

    A layout is a list of lines of entries, and fits when each line has all outputs equally often.
    With no layouts, every table is as likely.
    """
    kinds, line_count, line_length = layouts.shape
    for row in range(len(tables)):
        state = _mixed(key + _mixed(np.uint64(first + row)))
        if kinds == 0:
            for entry in range(tables.shape[1]):
                state += _STEP
                tables[row, entry] = _below(state, states)
        while kinds:
            state += _STEP
            kind = _below(state, kinds)
            for line in range(line_count):
                output = tables[row, layouts[kind, line, 0]] = 0
                # Fisher and Yates's shuffle, from the inside out.
                for filled in range(1, line_length):
                    state += _STEP
                    output = output + 1 if output + 1 < states else 0
                    swapped = layouts[kind, line, _below(state, filled + 1)]
                    tables[row, layouts[kind, line, filled]] = tables[row, swapped]
                    tables[row, swapped] = output
            # A table that fits both layouts would otherwise be drawn twice as often.
            if kind == 0 or not _all_different(tables[row], layouts[0]):
                break


@kernel
def _mixed(state: np.uint64) -> np.uint64:
    state = (state ^ (state >> np.uint64(30))) * _FIRST
    state = (state ^ (state >> np.uint64(27))) * _SECOND
    return state ^ (state >> np.uint64(31))


@kernel
def _below(state: np.uint64, bound: int) -> np.int64:
    """A random number below `bound`, as that times a fraction of 48 bits. The bound is at most 2^16."""
    fraction = _mixed(state) >> np.uint64(16)
    return np.int64((fraction * np.uint64(bound)) >> np.uint64(48))


@kernel
def _all_different(table: Array, lines: Array) -> bool:
    """Whether no line has an output twice."""
    for line in lines:
        for i in range(len(line)):
            for j in range(i):
                if table[line[i]] == table[line[j]]:
                    return False
    return True
