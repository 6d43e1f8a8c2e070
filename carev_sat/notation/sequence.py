"""Several maps in turn, and what one map's text can say of itself.

    sequence = (step, { "then", step } | step, { "∘", step }), ["for", number, "rounds"]
    step     = [form, ":"], text, ["with", option, { ",", option }]
    option   = "states" D | "width" M | "left" L | "offset" K | "even cells" | "odd cells" | "staggered update"

`A then B` and `B ∘ A` both apply A first. Each step's text is left to the reader of its form.
"""

from __future__ import annotations

import re
from typing import NamedTuple

from carev_sat.notation.recognising import ALIASES, FORMS, form_named
from carev_sat.notation.sizes import parse_size
from carev_sat.notation.text.comments import C_COMMENT
from carev_sat.notation.text.digits import narrowed
from carev_sat.runtime.errors import InputError, quoted
from carev_sat.runtime.limits import MAX_STEPS_IN_A_MAP
from carev_sat.runtime.messages import option

EVEN = "even cells"
ODD = "odd cells"
STAGGERED = "staggered update"
# Text that has none of these is one plain rule.
_MAY_BE_A_SEQUENCE = r"(?i)then|∘|\\circ|with|rounds|:|^\W*rca"
_COMMENT = C_COMMENT + r'|#[^\n]*|"{3}.*?"{3}'
# Comments match too, with no named group, so that a `then` within one joins nothing.
_JOINT = rf"(?is){_COMMENT}|(?P<then>(?<![\w\\])then(?!\w))|(?P<after>∘|\\circ(?![a-z]))"
_ROUNDS = r"(?i)\sfor\s+([0-9][0-9^e_+]{0,30})\s+rounds\s*$"
_OPTION = rf"(?:(?:states|width|left|offset)\s+-?[0-9]{{1,20}}|{EVEN}|{ODD}|{STAGGERED})"
_OPTIONS = rf"(?i)\swith\s+({_OPTION}(?:\s*,\s*{_OPTION})*)\s*$"
_LONGEST_ENDING = 300
_NAMED_FORM = r"\s*([A-Za-z-]{3,20}):(?!=)"
# Physicists' name for an elementary rule whose even and odd cells update in turn, as in RCA54.
_RCA = r"(?i)\s*rca[\s-]*([0-9]{1,3})\s*"


class StepText(NamedTuple):
    """`numbers` has the options that take one. `update` is `EVEN`, `ODD`, `STAGGERED` or None."""

    text: str
    form: str | None
    numbers: dict[str, int]
    update: str | None


class Sequence(NamedTuple):
    """The steps in the order in which they apply."""

    steps: list[StepText]
    rounds: int


def split(text: str) -> Sequence | None:
    """Return the steps and rounds in the text, or None if it is one plain rule."""
    if text.isdecimal():
        return None
    text = narrowed(text)
    if not re.search(_MAY_BE_A_SEQUENCE, text):
        return None
    rounds = 1
    if ending := _ending(_ROUNDS, text):
        text = text.removesuffix(ending[0])
        rounds = parse_size(ending[1], "rounds")
    joints = _joints(text)
    starts = [0, *(joint.end() for joint in joints)]
    stops = [*(joint.start() for joint in joints), len(text)]
    steps = [_step(text[start:stop]) for start, stop in zip(starts, stops, strict=True)]
    if joints:
        _check_joined_steps(steps, joints[0][0])
        if joints[0].lastgroup == "after":
            steps.reverse()
    if rounds == 1 and steps == [StepText(text, None, {}, None)]:
        return None
    return Sequence(steps, rounds)


def _joints(text: str) -> list[re.Match[str]]:
    """Return each `then`, or each ∘, that is outside the comments."""
    joints = [match for match in re.finditer(_JOINT, text) if match.lastgroup]
    if len(joints) >= MAX_STEPS_IN_A_MAP:
        mend = "repeat them with " + option("--rounds")
        raise InputError(f"there are more steps than the limit of {MAX_STEPS_IN_A_MAP:,}", mend=mend)
    if len({joint.lastgroup for joint in joints}) > 1:
        cause = "the text has both `then` and ∘, which apply their steps in opposite orders"
        raise InputError(cause, mend="use one of them")
    return joints


def _check_joined_steps(steps: list[StepText], joint: str) -> None:
    for position, step in enumerate(steps, 1):
        if _ending(_ROUNDS, step.text):
            cause = f"the rounds in part {position} may be its own or those of all before it"
            raise InputError(cause, mend="write them out")
        if not step.text.strip():
            raise InputError(
                f"part {position} of the text is empty", mend=f"put a rule on each side of {quoted(joint)}"
            )


def _ending(pattern: str, text: str) -> re.Match[str] | None:
    """Return the match of a pattern at the end of the text. The same words at the end of a comment ask for nothing."""
    ending = re.search(pattern, text[-_LONGEST_ENDING:])
    if ending is None:
        return None
    first_word = len(text) - len(ending[0].lstrip())
    for comment in re.finditer(f"(?s){_COMMENT}", text):
        if comment.start() < first_word < comment.end():
            return None
    return ending


def _step(text: str) -> StepText:
    form = None
    prefix = re.match(_NAMED_FORM, text)
    if prefix and prefix[1].lower() in (*FORMS, *ALIASES):
        form = form_named(prefix[1])
        text = text[prefix.end() :]
    numbers: dict[str, int] = {}
    updates: list[str] = []
    if ending := _ending(_OPTIONS, text):
        text = text.removesuffix(ending[0])
        numbers, updates = _numbers_and_updates(ending[1])
    if rca := re.fullmatch(_RCA, text):
        form = "number"
        text = rca[1]
        updates.append(STAGGERED)
    if len(set(updates)) > 1:
        raise InputError(f"a step has both {updates[0]} and {updates[-1]}", mend="keep one")
    return StepText(text, form, numbers, updates[0] if updates else None)


def _numbers_and_updates(options: str) -> tuple[dict[str, int], list[str]]:
    """Sort the options of a step, such as `states 3, odd cells`, into those that have a number and the others."""
    numbers: dict[str, int] = {}
    updates = []
    for written in options.split(","):
        plain = " ".join(written.lower().split())
        if plain in (EVEN, ODD, STAGGERED):
            updates.append(plain)
            continue
        name, _, value = plain.partition(" ")
        if numbers.setdefault(name, int(value)) != int(value):
            raise InputError(f"a step has two values for {name}", mend="keep one")
    return numbers, updates


def with_options(text: str, *options: str) -> str:
    """Return the text of a step with these options added. It may have others already."""
    if not options:
        return text
    joint = ", " if _ending(_OPTIONS, text) else " with "
    return text + joint + ", ".join(options)


def write(steps: list[str], rounds: int) -> str:
    text = " then ".join(steps)
    if rounds == 1:
        return text
    return f"{text} for {rounds} rounds"
