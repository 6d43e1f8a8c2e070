"""A certificate as one file for Coq: definitions, the proof that all rules share, the data and the theorem."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from math import gcd
from pathlib import Path
from string import Template
from typing import Any

from carev_sat.certificates import checker

# Coq's parser recurses along a list, and its numbers of the type nat are unary.
_ITEMS_A_LINE, _LARGEST_PLAIN_NAT = 32, 5000


def coq_text(spectrum: dict[str, Any], size: dict[str, Any] | None) -> str:
    """From a spectrum's certificate that has been checked. With `size`, a claim about one n, the theorem is that."""
    rule, folder = checker.Rule(spectrum, checker.Work()), Path(__file__).parent
    definitions = Template((folder / "definitions.v").read_text(encoding="ascii")).substitute(
        states=rule.states,
        width=rule.width,
        first_cell=f" - {rule.left}" if rule.left > 0 else f" + {-rule.left}" if rule.left else "",
        offset=f"{rule.left} * (n - 1)" if rule.left > 0 else -rule.left,
        table=_list(rule.tables[0]),
    )
    theorem = _at_one_size(size["n"], size["reversible"]) if size else _at_every_size(**spectrum["claim"])
    soundness = (folder / "soundness.v").read_text(encoding="ascii")
    return "\n".join(
        [
            definitions,
            soundness,
            _data(rule, **spectrum["claim"], evidence=spectrum["evidence"]),
            theorem,
            "Print Assumptions main.\n",
        ]
    )


def _list(items: Iterable[object]) -> str:
    texts = list(map(str, items))
    lines = [f"[{'; '.join(texts[first : first + _ITEMS_A_LINE])}]" for first in range(0, len(texts), _ITEMS_A_LINE)]
    return "[]" if not lines else lines[0] if len(lines) == 1 else "concat [\n  " + ";\n  ".join(lines) + "]"


def _data(rule: checker.Rule, divisors: Sequence[int], exceptions: Sequence[int], evidence: dict[str, Any]) -> str:
    ranks, phases = evidence.get("ranks", []), evidence.get("phases", [])
    # The proof wants each period to be one of the divisors, and a phase mod a multiple is one mod that too.
    periods = [
        period and next(each for each in divisors if period % each == 0) for period in evidence.get("periods", [1])
    ]
    phases = [phase % (periods[rank] or 1) for rank, phase in zip(ranks, phases, strict=True)]
    sums = [checker.least_sums(rule, family) for family in evidence["families"]]
    runs = [min(run for least in sums if (run := _run(divisor, least))) for divisor in divisors]
    families = (
        _list(f"({_list(rule.row(a))}, {_list(rule.row(b))})" for a, b in family) for family in evidence["families"]
    )
    fields = {
        "divisors": _list(divisors),
        "exceptions": _list(exceptions),
        "ranks": _list(ranks),
        "phases": _list(phases),
        "periods": _list(periods),
        "bound": max((divisor * (start + lap) for divisor, (start, lap) in zip(divisors, runs, strict=True)), default=0)
        + 1,
        "families": _list(families),
        "runs": _list(runs),
    }
    record = ";\n".join(f"  {name} := ({value})%N" for name, value in fields.items())
    return (
        "(** This rule's data. *)\n\nTransparent states width offset table span.\n"
        f"Definition data := {{|\n{record}\n|}}.\n"
        "Lemma checked : check data = true.\nProof. vm_cast_no_check (eq_refl true). Qed.\n"
    )


def _run(divisor: int, least: list[int | None]) -> tuple[int, int] | None:
    """If a family has all large multiples of the divisor: from which multiple on, and how many make a lap."""
    needed = [least[k * divisor % len(least)] for k in range(len(least))]
    return (
        None
        if None in needed
        else (-(-max(filter(None, needed), default=0) // divisor), len(least) // gcd(divisor, len(least)))
    )


def _at_one_size(n: int, reversible: bool) -> str:
    claim = f"reversible {n if n < _LARGEST_PLAIN_NAT else f'(N.to_nat {n})'}"
    verdict = f"at_one_size data {n} checked eq_refl"
    proof = f"proj2 ({verdict}) eq_refl" if reversible else f"fun R => diff_false_true (proj1 ({verdict}) R)"
    return f"Theorem main : {claim if reversible else f'~ {claim}'}.\nProof. exact ({proof}). Qed."


def _at_every_size(divisors: Sequence[int], exceptions: Sequence[int]) -> str:
    cases = [] if 1 in divisors else [" /\\ ".join(f"n mod {each} <> 0" for each in divisors)]
    condition = " \\/ ".join(cases + [f"n = {each}" for each in exceptions])
    claim = "reversible n" if not divisors else f"(reversible n <-> {condition})" if condition else "~ reversible n"
    return (
        f"Theorem main : forall n, 0 < n -> {claim}.\nProof.\n"
        f"  intros n Hn.\n  rewrite (at_every_size data ({_list(divisors)}) ({_list(exceptions)}) "
        "eq_refl eq_refl checked n Hn).\n"
        "  cbn [fold_right]. rewrite ?Nat.mod_1_r. intuition congruence.\nQed."
    )
