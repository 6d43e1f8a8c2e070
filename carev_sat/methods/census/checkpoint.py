"""A census's progress on disk. docs/census.md gives the format.

Pieces are committed in order, so progress is a number of pieces and their tally. The checkpoint is
replaced whole. Rules listed so far go to a second file, which counts only up to the recorded length.
"""

from __future__ import annotations

import hashlib
import json
import os
import zlib
from collections import Counter
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager
from dataclasses import dataclass, field, replace
from typing import IO, Any

from carev_sat.methods.census.branches import Branches
from carev_sat.methods.census.job import BACKTRACKING, METHODS, Job, Outcome, Tally
from carev_sat.runtime.errors import InputError, quoted
from carev_sat.runtime.locks import exclusively
from carev_sat.runtime.output import FilePath, file_errors, is_stream, writing

FORMAT = "carev-sat census checkpoint"
VERSION = 3
_MAX_BYTES = 2**28
BLOCK_BYTES = 2**20
_LONGEST_QUOTED_PATH = 200


@dataclass(frozen=True)
class Progress:
    """`cut` and `fingerprint` fix the pieces of a backtracking search. A propagating one lists those `pending`.

    The fields are saved under their names, in this order.
    """

    cut: int
    fingerprint: str
    done: int = 0
    tally: Tally = field(default_factory=Tally)
    listed_bytes: int = 0
    listed_crc32: int = 0
    method: str = BACKTRACKING
    symmetric: bool = True
    pending: tuple[Branches, ...] = ()
    work: int = 0

    def is_in_range(self) -> bool:
        counts = (
            self.done,
            self.work,
            self.listed_bytes,
            self.tally.rules,
            self.tally.families,
            *self.tally.spectra.values(),
            *self.tally.first_failures.values(),
        )
        return self.method in METHODS and self.cut >= 1 and min(counts) >= 0

    def after(self, outcome: Outcome) -> Progress:
        """The progress once the next piece has had this outcome."""
        tally, listing, rest, work = outcome
        return replace(
            self,
            done=self.done + 1,
            pending=self.pending[1:] + rest,
            work=self.work + work,
            tally=self.tally + tally,
            listed_bytes=self.listed_bytes + len(listing),
            listed_crc32=zlib.crc32(listing, self.listed_crc32),
        )


def save(path: FilePath, job: Job, progress: Progress) -> None:
    content = {"format": FORMAT, "version": VERSION, "job": job.to_json()}
    # JSON turns the sizes among the keys into text, and the digest must see them as `load` will.
    tally = json.loads(json.dumps(vars(progress.tally)))
    if not (job.first_failure or job.number_conserving):
        # Such a job needs nothing of format 3, so release 0.2.0 can still resume it.
        content["version"] = 2
        del tally["first_failures"], tally["examples"]
    content |= vars(progress) | {
        "tally": tally,
        "pending": [each.to_json() for each in progress.pending],
    }
    with writing(path) as write:
        write(json.dumps(content | {"sha256": _digest(content)}, indent=1).encode())


def load(path: FilePath) -> tuple[dict[str, Any], Progress] | None:
    """The stored job and its progress, or None if there is no such file yet."""
    if not os.path.exists(path):
        return None
    with file_errors(path, "read"), open(path, "rb") as file:
        raw = file.read(_MAX_BYTES)
    try:
        content = _checked_content(path, raw)
        return dict(content["job"]), _progress_of(content)
    except InputError:
        raise
    except (ValueError, KeyError, TypeError, AttributeError, OverflowError, RecursionError):
        raise refusal(path, "is damaged, or is not a checkpoint") from None


def _checked_content(path: FilePath, raw: bytes) -> dict[str, Any]:
    """The JSON of an undamaged checkpoint, with the fields that its version lacks filled in."""
    content: dict[str, Any] = json.loads(raw)
    if content["format"] != FORMAT:
        raise ValueError
    if content["version"] not in range(1, VERSION + 1):
        raise refusal(path, f"has format version {quoted(content['version'])}, and this release reads 1 to {VERSION}")
    digest = content.pop("sha256")
    if digest != _digest(content):
        raise ValueError
    if content["version"] == 1:
        content |= {"method": BACKTRACKING, "symmetric": True, "pending": [], "work": content["done"]}
    return content


def _progress_of(content: dict[str, Any]) -> Progress:
    job = content["job"]
    progress = Progress(
        cut=int(content["cut"]),
        fingerprint=content["fingerprint"],
        done=int(content["done"]),
        tally=_tally_of(content["tally"]),
        listed_bytes=int(content["listed_bytes"]),
        listed_crc32=int(content["listed_crc32"]),
        method=content["method"],
        symmetric=bool(content["symmetric"]),
        pending=tuple(Branches.from_json(each, job["states"], job["width"]) for each in content["pending"]),
        work=int(content["work"]),
    )
    if not progress.is_in_range():
        raise ValueError
    return progress


def _tally_of(fields: dict[str, Any]) -> Tally:
    return Tally(
        rules=int(fields["rules"]),
        families=int(fields["families"]),
        spectra=Counter(fields["spectra"]),
        first_failures=Counter({int(size): int(count) for size, count in fields.get("first_failures", {}).items()}),
        examples={int(size): str(table) for size, table in fields.get("examples", {}).items()},
    )


def check_same_job(path: FilePath, stored: dict[str, Any], job: Job) -> None:
    """Refuses the checkpoint if a field differs, or is in only one of the two."""
    ours = job.to_json()
    for key in stored | ours:
        if stored.get(key) != ours.get(key):
            raise refusal(path, f"belongs to another job, whose {key} is {quoted(stored.get(key))}")


def check_same_search(path: FilePath, start: Progress, job: Job, method: str) -> None:
    """Refuses the checkpoint if its pieces are of another search than the one that is asked for."""
    if start.symmetric != job.symmetric or method not in ("auto", start.method):
        symmetry = "with symmetry" if start.symmetric else "without symmetry"
        raise refusal(path, f"is of the {start.method} search, {symmetry}")


def refusal(path: FilePath, cause: str) -> InputError:
    name = quoted(os.fspath(path), _LONGEST_QUOTED_PATH)
    return InputError(f"the checkpoint {name} {cause}", mend="it is left as it is, so name another")


def listing_path(path: FilePath) -> str:
    """Where the checkpoint keeps the rules listed so far."""
    return f"{os.fspath(path)}.rules"


def open_listing(path: FilePath, progress: Progress) -> IO[bytes]:
    """The checkpoint's file of rules, checked, and cut back to what the checkpoint vouches for."""
    name = listing_path(path)
    if progress.listed_bytes and not os.path.exists(name):
        raise refusal(path, f"has lost its list of rules, {quoted(name, _LONGEST_QUOTED_PATH)}")
    with file_errors(name, "write"):
        file = open(name, "a+b", buffering=0)  # noqa: SIM115
        try:
            file.seek(0)
            crc = 0
            left = progress.listed_bytes
            while block := file.read(min(left, BLOCK_BYTES)):
                crc = zlib.crc32(block, crc)
                left -= len(block)
            if left or crc != progress.listed_crc32:
                raise refusal(path, f"does not match its list of rules, {quoted(name, _LONGEST_QUOTED_PATH)}")
            file.truncate(progress.listed_bytes)
        except BaseException:
            file.close()
            raise
    return file


@contextmanager
def held(path: FilePath | None) -> Iterator[None]:
    """Keep other censuses from the checkpoint."""
    with ExitStack() as stack:
        if path is not None:
            if is_stream(path):
                raise InputError("a checkpoint must be a file that can be read again, and not a stream")
            with file_errors(path, "write"):
                if not stack.enter_context(exclusively(f"{os.path.realpath(path)}.lock")):
                    raise refusal(path, "is in use by a running census")
        yield


def _digest(content: dict[str, Any]) -> str:
    return hashlib.sha256(json.dumps(content, sort_keys=True).encode()).hexdigest()
