"""Adding up the outcomes of the pieces in order, while the list of rules and the checkpoint keep step."""

import os
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from functools import partial
from typing import IO, NamedTuple

from carev_sat.methods.census import checkpoint as stored
from carev_sat.methods.census import sizing
from carev_sat.methods.census.job import Outcome, Tally
from carev_sat.methods.census.plans import Plan
from carev_sat.runtime.errors import InputError
from carev_sat.runtime.output import Abandon, FilePath, Write, file_errors, is_stream, write_all, writing

# The least and the most seconds between two saves. Within those, saving takes a fiftieth of the time.
_SHORTEST_UNSAVED = 0.5
_LONGEST_UNSAVED = 20
_WORK_FOR_A_SAVE = 50


class Listing(NamedTuple):
    """Where rules are written as they come. `sync` makes sure that those so far are on the disk."""

    write: Write
    sync: Callable[[], None] = lambda: None


@contextmanager
def listing_for(
    output: FilePath | None, checkpoint: FilePath | None, start: stored.Progress
) -> Iterator[Listing | None]:
    """None if no list is asked for. The rules reach `output` only when the census is complete."""
    if output is None:
        yield None
    elif checkpoint is None:
        with writing(output) as write:
            yield Listing(write)
    else:
        # A bad path should fail now, and not after hours.
        if not is_stream(output):
            with writing(output):
                raise Abandon
        with stored.open_listing(checkpoint, start) as kept:
            with file_errors(checkpoint, "write the rules of"):
                yield Listing(partial(write_all, kept.fileno()), partial(os.fsync, kept.fileno()))
            _copy(kept, output)


def _copy(kept: IO[bytes], output: FilePath) -> None:
    kept.seek(0)
    with writing(output) as write:
        while block := kept.read(stored.BLOCK_BYTES):
            write(block)


def commit(
    plan: Plan,
    outcomes: Iterator[Outcome],
    listing: Listing | None,
    checkpoint: FilePath | None,
    progress: Callable[[int, int], None] | None,
) -> Tally:
    """The tally of the whole job. However it ends, the checkpoint has just the pieces whose rules were written."""
    job = plan.job
    state = plan.start

    def save() -> float:
        """Gives the time for the next save, which a long list of pending pieces puts off."""
        started = time.monotonic()
        if checkpoint is not None:
            if listing:
                listing.sync()
            stored.save(checkpoint, job, state)
        now = time.monotonic()
        pause = max(_SHORTEST_UNSAVED, _WORK_FOR_A_SAVE * (now - started))
        return now + min(pause, _LONGEST_UNSAVED)

    due = save()
    try:
        for outcome in outcomes:
            following = state.after(outcome)
            if listing and outcome.listing:
                sizing.refuse_if_list_too_long(following.tally.families if job.inequivalent else following.tally.rules)
                listing.write(outcome.listing)
            # The state changes in one step, after the piece's rules are written.
            state = following
            if progress:
                progress(state.work, plan.total_work(state))
            if time.monotonic() > due:
                due = save()
    except BaseException:
        # On a full disk this fails too, and the last checkpoint stands.
        with suppress(InputError, OSError):
            save()
        raise
    save()
    return state.tally
