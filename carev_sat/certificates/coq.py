"""A certificate as one file for Coq: definitions, the proof that all rules share, the data and the theorem."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from math import gcd
from pathlib import Path
from string import Template
from typing import Any

from carev_sat.certificates import checker

# Coq's parser recurses along a list, so a long one is joined from lines.
_ITEMS_A_LINE = 32
# Its numbers of the type nat are unary, so a large one is written in binary and converted.
_LARGEST_PLAIN_NAT = 5000
_FOLDER = Path(__file__).parent


def coq_text(spectrum: dict[str, Any], size: dict[str, Any] | None) -> str:
    """The file for a spectrum's certificate that has been checked.

    Its theorem is the spectrum's claim, or else `size`, a claim about one n that follows from it.
    """
    rule = checker.Rule(spectrum, checker.Work())
    divisors, exceptions = spectrum["claim"]["divisors"], spectrum["claim"]["exceptions"]
    if size:
        n, reversible = size["n"], size["reversible"]
        theorem = _at_one_size(n, reversible)
    else:
        theorem = _at_every_size(divisors, exceptions)
    parts = [
        _definitions(rule),
        (_FOLDER / "soundness.v").read_text(encoding="ascii"),
        _data(rule, divisors, exceptions, spectrum["evidence"]),
        theorem,
        "Print Assumptions main.\n",
    ]
    return "\n".join(parts)


def _definitions(rule: checker.Rule) -> str:
    """Cell i reads from the cell i + `offset` on. Natural numbers have no -1, but mod n that is n - 1."""
    if rule.left > 0:
        first_cell, offset = f" - {rule.left}", f"{rule.left} * (n - 1)"
    elif rule.left < 0:
        first_cell, offset = f" + {-rule.left}", str(-rule.left)
    else:
        first_cell, offset = "", "0"
    template = Template((_FOLDER / "definitions.v").read_text(encoding="ascii"))
    return template.substitute(
        states=rule.states, width=rule.width, first_cell=first_cell, offset=offset, table=_list(rule.tables[0])
    )


def _list(items: Iterable[object]) -> str:
    texts = list(map(str, items))
    lines = [f"[{'; '.join(texts[first : first + _ITEMS_A_LINE])}]" for first in range(0, len(texts), _ITEMS_A_LINE)]
    if not lines:
        return "[]"
    if len(lines) == 1:
        return lines[0]
    return "concat [\n  " + ";\n  ".join(lines) + "]"


def _data(rule: checker.Rule, divisors: Sequence[int], exceptions: Sequence[int], evidence: dict[str, Any]) -> str:
    """The record that `soundness.v` checks, and the lemma that it passes."""
    ranks = evidence.get("ranks", [])
    # The proof wants each period to be one of the divisors, and a phase mod a multiple is one mod that too.
    periods = [_divisor_of(period, divisors) for period in evidence.get("periods", [1])]
    phases = [phase % max(periods[rank], 1) for rank, phase in zip(ranks, evidence.get("phases", []), strict=True)]
    sums = [checker.least_sums(rule, family) for family in evidence["families"]]
    runs = [_earliest_run(divisor, sums) for divisor in divisors]
    run_ends = [divisor * (start + lap) for divisor, (start, lap) in zip(divisors, runs, strict=True)]
    fields = {
        "divisors": _list(divisors),
        "exceptions": _list(exceptions),
        "ranks": _list(ranks),
        "phases": _list(phases),
        "periods": _list(periods),
        "bound": max(run_ends, default=0) + 1,
        "families": _list(_family(rule, family) for family in evidence["families"]),
        "runs": _list(runs),
    }
    record = ";\n".join(f"  {name} := ({value})%N" for name, value in fields.items())
    return (
        "(** This rule's data. *)\n\nTransparent states width offset table span.\n"
        f"Definition data := {{|\n{record}\n|}}.\n"
        "Lemma checked : check data = true.\nProof. vm_cast_no_check (eq_refl true). Qed.\n"
    )


def _divisor_of(period: int, divisors: Sequence[int]) -> int:
    """The period 0 marks a rank with no collision, and stays."""
    if period == 0:
        return 0
    return next(divisor for divisor in divisors if period % divisor == 0)


def _family(rule: checker.Rule, family: list[Any]) -> str:
    return _list(f"({_list(rule.row(a))}, {_list(rule.row(b))})" for a, b in family)


def _earliest_run(divisor: int, sums: list[list[int | None]]) -> tuple[int, int]:
    """From which multiple of the divisor on one family has them all, and after how many their residues repeat."""
    runs = []
    for least in sums:
        bound = checker.all_multiples_from(divisor, least)
        if bound is not None:
            start = (bound + divisor - 1) // divisor
            lap = len(least) // gcd(divisor, len(least))
            runs.append((start, lap))
    return min(runs)


def _at_one_size(n: int, reversible: bool) -> str:
    size = str(n) if n < _LARGEST_PLAIN_NAT else f"(N.to_nat {n})"
    verdict = f"at_one_size data {n} checked eq_refl"
    if reversible:
        claim = f"reversible {size}"
        proof = f"proj2 ({verdict}) eq_refl"
    else:
        claim = f"~ reversible {size}"
        proof = f"fun R => diff_false_true (proj1 ({verdict}) R)"
    return f"Theorem main : {claim}.\nProof. exact ({proof}). Qed."


def _at_every_size(divisors: Sequence[int], exceptions: Sequence[int]) -> str:
    reversible_cases = []
    if 1 not in divisors:
        reversible_cases.append(" /\\ ".join(f"n mod {divisor} <> 0" for divisor in divisors))
    reversible_cases += [f"n = {exception}" for exception in exceptions]
    if not divisors:
        claim = "reversible n"
    elif not reversible_cases:
        claim = "~ reversible n"
    else:
        condition = " \\/ ".join(reversible_cases)
        claim = f"(reversible n <-> {condition})"
    return (
        f"Theorem main : forall n, 0 < n -> {claim}.\nProof.\n"
        f"  intros n Hn.\n  rewrite (at_every_size data ({_list(divisors)}) ({_list(exceptions)}) "
        "eq_refl eq_refl checked n Hn).\n"
        "  cbn [fold_right]. rewrite ?Nat.mod_1_r. intuition congruence.\nQed."
    )
