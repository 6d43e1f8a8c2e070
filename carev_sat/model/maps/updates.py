"""Making a map of other maps: in turn, for some rounds, and on the even cells and then the odd ones."""

from __future__ import annotations

from collections.abc import Sequence

from carev_sat.model.maps.base import Map
from carev_sat.model.maps.local import LocalMap
from carev_sat.model.maps.steps import StepsMap
from carev_sat.runtime.errors import InputError
from carev_sat.runtime.limits import MAX_ROUNDS, MAX_STEPS_IN_A_MAP, whole_number
from carev_sat.runtime.messages import option


def in_turn(maps: Sequence[Map], rounds: int, is_staggered: bool = False) -> Map:
    """The steps of all the maps in one flat list. A single map keeps its own rounds, which may be many."""
    if len(maps) == 1:
        own_steps, own_rounds = as_steps(maps[0])
        steps, rounds = list(own_steps), rounds * own_rounds
    else:
        steps = []
        for own_steps, own_rounds in map(as_steps, maps):
            check_count_of_steps(len(steps) + len(own_steps) * own_rounds)
            steps += own_steps * own_rounds
    if is_staggered:
        steps = [half for step in steps for half in _halves(step)]
    return steps_map(steps, rounds)


def steps_map(steps: Sequence[Map], rounds: int) -> Map:
    """A single step that is applied once stays itself."""
    if len(steps) == rounds == 1:
        return steps[0]
    check_count_of_steps(len(steps))
    return StepsMap(steps, whole_number(rounds, "rounds", 1, MAX_ROUNDS))


def as_steps(found: Map) -> tuple[tuple[Map, ...], int]:
    """The steps of one round, and the number of rounds."""
    if isinstance(found, StepsMap):
        return found.steps, found.rounds
    return (found,), 1


def check_count_of_steps(steps: int) -> None:
    if steps > MAX_STEPS_IN_A_MAP:
        cause = f"there are more steps than the limit of {MAX_STEPS_IN_A_MAP:,}"
        raise InputError(cause, mend="repeat them with " + option("--rounds"))


def staggered(found: Map) -> Map:
    return steps_map(_halves(found), 1)


def moved(found: Map, offset: int) -> Map:
    """A map of blocks, with its first block at the cell `offset`."""
    from carev_sat.model.maps.block import BlockMap

    if not isinstance(found, BlockMap):
        raise InputError("only a block has an offset", mend="leave it out")
    return BlockMap(found.block, offset)


def half_update(found: Map, parity: int) -> Map:
    """A local rule on the cells of one parity alone."""
    from carev_sat.model.maps.half_update import HalfUpdate

    if not isinstance(found, LocalMap) or isinstance(found, HalfUpdate):
        cause = "a staggered update is for a local rule or a block, and only once"
        raise InputError(cause, mend="leave " + option("--update") + " out")
    return HalfUpdate(found, parity)


def _halves(found: Map) -> list[Map]:
    """The two steps of a staggered update."""
    from carev_sat.model.maps.block import BlockMap

    if not isinstance(found, BlockMap):
        return [half_update(found, 0), half_update(found, 1)]
    if found.block.cells % 2 or found.offset:
        raise InputError("a staggered update moves a block by half, so it needs an even number of cells and no offset")
    return [found, moved(found, found.block.cells // 2)]
