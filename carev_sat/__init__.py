"""Decide whether a cellular automaton is reversible, and design rules that are.

The names in `__all__` are the public API. Each loads on first use, which keeps start-up quick.
"""

from importlib import import_module
from typing import TYPE_CHECKING

__version__ = "0.3.0"

_EXPORTS = {
    "model.rows.configuration": ["Configuration"],
    "runtime.errors": ["CarevError", "FaultError", "ImpossibleError", "InputError", "ReadingWarning", "UndecidedError"],
    "rules.formula": ["Formula"],
    "tasks.convert": ["convert"],
    "results.measures": ["Measures"],
    "tasks.measure": ["measure"],
    "rules.base": ["AnyRule"],
    "rules.cells": ["Cells"],
    "rules.rule": ["Rule"],
    "rules.steps": ["Steps"],
    "results.spectrum": ["Spectrum"],
    "results.tree": ["Tree"],
    "results.verdict": ["Verdict"],
    "results.witness": ["Witness"],
    "tasks.census": ["census"],
    "results.census": ["Census"],
    "tasks.check": ["check"],
    "results.checked_claim": ["CheckedClaim"],
    "tasks.cnf": ["cnf"],
    "results.crosscheck": ["Crosscheck"],
    "tasks.crosscheck": ["crosscheck"],
    "methods.draw.drawing": ["Drawing"],
    "tasks.draw": ["draw"],
    "tasks.generate": ["generate"],
    "tasks.invert": ["invert"],
    "results.preimages": ["Preimages"],
    "tasks.preimages": ["preimages"],
    "results.run": ["Run"],
    "tasks.run": ["run"],
    "tasks.spectrum": ["spectrum"],
    "tasks.verify": ["verify"],
    "tasks.verify_many": ["verify_many"],
}
_MODULES = {name: module for module, names in _EXPORTS.items() for name in names}

if TYPE_CHECKING:
    from carev_sat.methods.draw.drawing import Drawing
    from carev_sat.model.rows.configuration import Configuration
    from carev_sat.results.census import Census
    from carev_sat.results.checked_claim import CheckedClaim
    from carev_sat.results.crosscheck import Crosscheck
    from carev_sat.results.measures import Measures
    from carev_sat.results.preimages import Preimages
    from carev_sat.results.run import Run
    from carev_sat.results.spectrum import Spectrum
    from carev_sat.results.tree import Tree
    from carev_sat.results.verdict import Verdict
    from carev_sat.results.witness import Witness
    from carev_sat.rules.base import AnyRule
    from carev_sat.rules.cells import Cells
    from carev_sat.rules.formula import Formula
    from carev_sat.rules.rule import Rule
    from carev_sat.rules.steps import Steps
    from carev_sat.runtime.errors import (
        CarevError,
        FaultError,
        ImpossibleError,
        InputError,
        ReadingWarning,
        UndecidedError,
    )
    from carev_sat.tasks.census import census
    from carev_sat.tasks.check import check
    from carev_sat.tasks.cnf import cnf
    from carev_sat.tasks.convert import convert
    from carev_sat.tasks.crosscheck import crosscheck
    from carev_sat.tasks.draw import draw
    from carev_sat.tasks.generate import generate
    from carev_sat.tasks.invert import invert
    from carev_sat.tasks.measure import measure
    from carev_sat.tasks.preimages import preimages
    from carev_sat.tasks.run import run
    from carev_sat.tasks.spectrum import spectrum
    from carev_sat.tasks.verify import verify
    from carev_sat.tasks.verify_many import verify_many
else:

    def __getattr__(name: str) -> object:
        if name not in _MODULES:
            raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
        globals()[name] = getattr(import_module(f"{__name__}.{_MODULES[name]}"), name)
        return globals()[name]

    def __dir__() -> list[str]:
        return [*__all__, "__version__"]


__all__ = [
    "AnyRule",
    "CarevError",
    "Cells",
    "Census",
    "CheckedClaim",
    "Configuration",
    "Crosscheck",
    "Drawing",
    "FaultError",
    "Formula",
    "ImpossibleError",
    "InputError",
    "Measures",
    "Preimages",
    "ReadingWarning",
    "Rule",
    "Run",
    "Spectrum",
    "Steps",
    "Tree",
    "UndecidedError",
    "Verdict",
    "Witness",
    "census",
    "check",
    "cnf",
    "convert",
    "crosscheck",
    "draw",
    "generate",
    "invert",
    "measure",
    "preimages",
    "run",
    "spectrum",
    "verify",
    "verify_many",
]
