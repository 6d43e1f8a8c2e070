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

EVEN, ODD, STAGGERED = "even cells", "odd cells", "staggered update"
_MAY_BE_ONE = r"(?i)then|∘|\\circ|with|rounds|:|^\W*rca"
_COMMENT = C_COMMENT + r'|#[^\n]*|"{3}.*?"{3}'
_JOINT = rf"(?is){_COMMENT}|(?P<then>(?<![\w\\])then(?!\w))|(?P<after>∘|\\circ(?![a-z]))"
_ROUNDS = r"(?i)\sfor\s+([0-9][0-9^e_+]{0,30})\s+rounds\s*$"
_OPTION = rf"(?:(?:states|width|left|offset)\s+-?[0-9]{{1,20}}|{EVEN}|{ODD}|{STAGGERED})"
_OPTIONS = rf"(?i)\swith\s+({_OPTION}(?:\s*,\s*{_OPTION})*)\s*$"
_LONGEST_ENDING = 300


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
    """None if the text is one plain rule."""
    if text.isdecimal() or not re.search(_MAY_BE_ONE, text := narrowed(text)):
        return None
    rounds = 1
    if ending := _ending(_ROUNDS, text):
        text, rounds = text[: -len(ending[0])], parse_size(ending[1], "rounds")
    joints = [match for match in re.finditer(_JOINT, text) if match.lastgroup]
    if len(joints) >= MAX_STEPS_IN_A_MAP:
        raise InputError(f"there are more steps than the limit of {MAX_STEPS_IN_A_MAP:,}; repeat them with --rounds")
    if len({match.lastgroup for match in joints}) > 1:
        raise InputError("the text has both `then` and ∘, which apply their steps in opposite orders; use one of them")
    starts, stops = [0, *(match.end() for match in joints)], [*(match.start() for match in joints), len(text)]
    steps = [_step(text[start:stop]) for start, stop in zip(starts, stops, strict=True)]
    for position, step in enumerate(steps if joints else (), 1):
        if _ending(_ROUNDS, step.text):
            raise InputError(f"the rounds in part {position} may be its own or those of all before it; write them out")
        if not step.text.strip():
            raise InputError(f"part {position} of the text is empty; put a rule on each side of {quoted(joints[0][0])}")
    if rounds == 1 and steps == [StepText(text, None, {}, None)]:
        return None
    return Sequence(steps[::-1] if joints and joints[0].lastgroup == "after" else steps, rounds)


def _ending(pattern: str, text: str) -> re.Match[str] | None:
    """The same words at the end of a comment ask for nothing."""
    ending = re.search(pattern, text[-_LONGEST_ENDING:])
    if ending is None:
        return None
    first_word = len(text) - len(ending[0].lstrip())
    in_a_comment = any(each.start() < first_word < each.end() for each in re.finditer(f"(?s){_COMMENT}", text))
    return None if in_a_comment else ending


def _step(text: str) -> StepText:
    form, numbers, updates = None, dict[str, int](), []
    if (prefix := re.match(r"\s*([A-Za-z-]{3,20}):(?!=)", text)) and prefix[1].lower() in (*FORMS, *ALIASES):
        form, text = form_named(prefix[1]), text[prefix.end() :]
    if ending := _ending(_OPTIONS, text):
        text = text[: -len(ending[0])]
        for option in (" ".join(each.lower().split()) for each in ending[1].split(",")):
            name, _, value = option.partition(" ")
            if option in (EVEN, ODD, STAGGERED):
                updates.append(option)
            elif numbers.setdefault(name, int(value)) != int(value):
                raise InputError(f"a step has two values for {name}; keep one")
    # Physicists' name for a rule whose even and odd cells update in turn.
    if named := re.fullmatch(r"(?i)\s*rca[\s-]*([0-9]{1,3})\s*", text):
        form, text, updates = "number", named[1], [*updates, STAGGERED]
    if len(set(updates)) > 1:
        raise InputError(f"a step has both {updates[0]} and {updates[-1]}; keep one")
    return StepText(text, form, numbers, updates[0] if updates else None)


def with_options(text: str, *options: str) -> str:
    """The text of a step, which may have options already."""
    if not options:
        return text
    return f"{text}{', ' if _ending(_OPTIONS, text) else ' with '}{', '.join(options)}"


def write(steps: list[str], rounds: int) -> str:
    return " then ".join(steps) + ("" if rounds == 1 else f" for {rounds} rounds")
