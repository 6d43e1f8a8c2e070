"""Stepping a row that is packed in words, by lookups. `counting/packed_steps.py` makes the plan."""

from typing import Any, NamedTuple

import numpy as np

from carev_sat.kernels.jit import ZERO, Array, inlined, kernel

_ODD_MIXER = np.uint64(0x9E3779B97F4A7C15)


class Plan(NamedTuple):
    """A round is some passes, a pass some groups, and a group's index is made of some fields.

    A row of `fields` is a word, a shift right, a mask and a shift left. A row of `groups` is where its fields end,
    where its lookup starts in `entries`, and the word that it writes. `pass_ends` says where each pass's groups end.
    """

    fields: Array
    groups: Array
    pass_ends: Array
    entries: Array
    rounds: int


@inlined
def _step(
    fields: Array, groups: Array, pass_ends: Array, entries: Array, rounds: int, words: Array, new: Array
) -> None:
    for _ in range(rounds):
        field = group = 0
        for end in pass_ends:
            while group < end:
                index = np.uint64(groups[group, 1])
                while field < groups[group, 0]:
                    index += (words[fields[field, 0]] >> fields[field, 1] & fields[field, 2]) << fields[field, 3]
                    field += 1
                new[np.uint64(groups[group, 2])] |= entries[index]
                group += 1
            for word in range(len(words)):
                words[word], new[word] = new[word], ZERO


@inlined
def _are_equal(ours: Array, theirs: Array) -> bool:
    difference = ZERO
    for word in range(len(ours)):
        difference |= ours[word] ^ theirs[word]
    return bool(difference == ZERO)


@inlined
def _fingerprint(words: Array, first: int, length: int) -> Any:
    mixed = ZERO
    for word in range(first, first + length):
        mixed = mixed * _ODD_MIXER + words[word]
    return mixed


@inlined
def _is_among(fingerprint: Any, fingerprints: Array) -> bool:
    matches = 0
    for mark in range(len(fingerprints)):
        matches += fingerprints[mark] == fingerprint
    return matches > 0


@inlined
def _step_one_word(fields: Array, groups: Array, pass_ends: Array, entries: Array, rounds: int, word: Any) -> Any:
    """As `_step`, but the row stays in a register, which is twice as quick."""
    for _ in range(rounds):
        field = group = 0
        for end in pass_ends:
            new = ZERO
            while group < end:
                index = np.uint64(groups[group, 1])
                while field < groups[group, 0]:
                    index += (word >> fields[field, 1] & fields[field, 2]) << fields[field, 3]
                    field += 1
                new |= entries[index]
                group += 1
            word = new
    return word


@kernel
def advance(plan: Plan, words: Array, marks: Array, most: int) -> int:
    """Steps until the row may be one of those joined in `marks`, at most `most` times. Gives the steps taken."""
    fields, groups, pass_ends, entries, rounds = plan
    new, taken, has_arrived, word = np.zeros_like(words), 0, False, words[0]
    if len(words) == 1:
        while taken < most and not has_arrived:
            word = _step_one_word(fields, groups, pass_ends, entries, rounds, word)
            taken, has_arrived = taken + 1, _is_among(word, marks)
        words[0] = word
        return taken
    fingerprints = np.zeros(len(marks) // len(words), np.uint64)
    for mark in range(len(fingerprints)):
        fingerprints[mark] = _fingerprint(marks, mark * len(words), len(words))
    while taken < most and not has_arrived:
        _step(fields, groups, pass_ends, entries, rounds, words, new)
        taken, has_arrived = taken + 1, _is_among(_fingerprint(words, 0, len(words)), fingerprints)
    return taken


@kernel
def meet(plan: Plan, ours: Array, theirs: Array, most: int) -> int:
    """Steps both rows until they are equal, at most `most` times. Gives the steps taken."""
    fields, groups, pass_ends, entries, rounds = plan
    new, taken = np.zeros_like(ours), 0
    while taken < most and not _are_equal(ours, theirs):
        _step(fields, groups, pass_ends, entries, rounds, ours, new)
        _step(fields, groups, pass_ends, entries, rounds, theirs, new)
        taken += 1
    return taken
