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

FORMAT, VERSION = "carev-sat census checkpoint", 3
_MAX_BYTES = 2**28


@dataclass(frozen=True)
class Progress:
    """`cut` and `fingerprint` fix the pieces of a backtracking search. A propagating one lists those `pending`."""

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
        content = json.loads(raw)
        if content["format"] != FORMAT:
            raise ValueError
        if content["version"] not in range(1, VERSION + 1):
            raise refusal(
                path, f"has format version {quoted(content['version'])}, and this release reads 1 to {VERSION}"
            )
        if content.pop("sha256") != _digest(content):
            raise ValueError
        if content["version"] == 1:
            content |= {"method": BACKTRACKING, "symmetric": True, "pending": [], "work": content["done"]}
        tally, job = content["tally"], content["job"]
        progress = Progress(
            int(content["cut"]),
            content["fingerprint"],
            int(content["done"]),
            Tally(
                int(tally["rules"]),
                int(tally["families"]),
                Counter(tally["spectra"]),
                Counter({int(size): int(count) for size, count in tally.get("first_failures", {}).items()}),
                {int(size): str(table) for size, table in tally.get("examples", {}).items()},
            ),
            int(content["listed_bytes"]),
            int(content["listed_crc32"]),
            content["method"],
            bool(content["symmetric"]),
            tuple(Branches.from_json(each, job["states"], job["width"]) for each in content["pending"]),
            int(content["work"]),
        )
        if not progress.is_in_range():
            raise ValueError
        return dict(content["job"]), progress
    except InputError:
        raise
    except (ValueError, KeyError, TypeError, AttributeError, OverflowError, RecursionError):
        raise refusal(path, "is damaged, or is not a checkpoint") from None


def check_same_job(path: FilePath, stored: dict[str, Any], job: Job) -> None:
    for key, value in (dict.fromkeys(stored) | job.to_json()).items():
        if stored.get(key) != value:
            raise refusal(path, f"belongs to another job, whose {key} is {quoted(stored.get(key))}")


def refusal(path: FilePath, cause: str) -> InputError:
    return InputError(f"the checkpoint {quoted(os.fspath(path), 200)} {cause}; it is left as it is, so name another")


def open_listing(path: FilePath, progress: Progress) -> IO[bytes]:
    """The checkpoint's file of rules, checked, and cut back to what the checkpoint vouches for."""
    name = f"{os.fspath(path)}.rules"
    if progress.listed_bytes and not os.path.exists(name):
        raise refusal(path, f"has lost its list of rules, {quoted(name, 200)}")
    with file_errors(name, "write"):
        file = open(name, "a+b", buffering=0)  # noqa: SIM115
        try:
            file.seek(0)
            crc, left = 0, progress.listed_bytes
            while block := file.read(min(left, 2**20)):
                crc, left = zlib.crc32(block, crc), left - len(block)
            if left or crc != progress.listed_crc32:
                raise refusal(path, f"does not match its list of rules, {quoted(name, 200)}")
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
