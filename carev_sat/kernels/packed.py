"""Stepping a row that is packed in words, by lookups. `methods/measure/packed_steps.py` makes the plan."""

from typing import Any, NamedTuple

import numpy as np

from carev_sat.kernels.jit import ZERO, Array, inlined, kernel

_ODD_MIXER = np.uint64(0x9E3779B97F4A7C15)
# The columns of `fields`, and those of `groups`.
_WORD, _RIGHT, _MASK, _LEFT = range(4)
_FIELDS_END, _LOOKUP_START, _WRITTEN_WORD = range(3)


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
    """Step the row in `words`. `new` is scratch, and is all zeros before and after."""
    for _ in range(rounds):
        field = group = 0
        for end in pass_ends:
            while group < end:
                index = np.uint64(groups[group, _LOOKUP_START])
                while field < groups[group, _FIELDS_END]:
                    value = (words[fields[field, _WORD]] >> fields[field, _RIGHT]) & fields[field, _MASK]
                    index += value << fields[field, _LEFT]
                    field += 1
                new[np.uint64(groups[group, _WRITTEN_WORD])] |= entries[index]
                group += 1
            for word in range(len(words)):
                words[word] = new[word]
                new[word] = ZERO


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
                index = np.uint64(groups[group, _LOOKUP_START])
                while field < groups[group, _FIELDS_END]:
                    value = (word >> fields[field, _RIGHT]) & fields[field, _MASK]
                    index += value << fields[field, _LEFT]
                    field += 1
                new |= entries[index]
                group += 1
            word = new
    return word


@kernel
def advance(plan: Plan, words: Array, marks: Array, most: int) -> int:
    """Step until the row may be one of those joined in `marks`, at most `most` times, and return the steps taken.

    A row of several words is compared by its fingerprint, so the caller must confirm an arrival.
    """
    fields, groups, pass_ends, entries, rounds = plan
    taken = 0
    has_arrived = False
    if len(words) == 1:
        word = words[0]
        while taken < most and not has_arrived:
            word = _step_one_word(fields, groups, pass_ends, entries, rounds, word)
            taken += 1
            has_arrived = _is_among(word, marks)
        words[0] = word
        return taken
    new = np.zeros_like(words)
    fingerprints = np.zeros(len(marks) // len(words), np.uint64)
    for mark in range(len(fingerprints)):
        fingerprints[mark] = _fingerprint(marks, mark * len(words), len(words))
    while taken < most and not has_arrived:
        _step(fields, groups, pass_ends, entries, rounds, words, new)
        taken += 1
        has_arrived = _is_among(_fingerprint(words, 0, len(words)), fingerprints)
    return taken


@kernel
def meet(plan: Plan, ours: Array, theirs: Array, most: int) -> int:
    """Step both rows until they are equal, at most `most` times, and return the steps taken."""
    fields, groups, pass_ends, entries, rounds = plan
    new = np.zeros_like(ours)
    taken = 0
    while taken < most and not _are_equal(ours, theirs):
        _step(fields, groups, pass_ends, entries, rounds, ours, new)
        _step(fields, groups, pass_ends, entries, rounds, theirs, new)
        taken += 1
    return taken
