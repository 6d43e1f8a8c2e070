"""Finding the writer of a map. Each loads only when its kind is met, which keeps a table's start-up short."""

from functools import cache
from importlib import import_module
from typing import Any

from carev_sat.model.maps.base import Map
from carev_sat.notation.writers.base import Writer

# By the name of each kind of map, the module and the class of its writer.
WRITERS = {
    "TablesMap": ("tables", "TablesWriter"),
    "LocalFormulaMap": ("formulas", "LocalFormulaWriter"),
    "WordMap": ("formulas", "WordWriter"),
    "EquationsMap": ("formulas", "EquationsWriter"),
    "RegisterMap": ("register", "RegisterWriter"),
    "BlockMap": ("block", "BlockWriter"),
    "StencilMap": ("stencil", "StencilWriter"),
    "PieceMap": ("program", "PieceWriter"),
    "ProgramMap": ("program", "ProgramWriter"),
    "UnsizedProgram": ("program", "UnsizedWriter"),
    "HalfUpdate": ("steps", "HalfUpdateWriter"),
    "StepsMap": ("steps", "StepsWriter"),
}


def writer_for(found: Map) -> Writer[Any]:
    return _writer_of_kind(type(found).__name__)(found, writer_for)


@cache
def _writer_of_kind(kind: str) -> type[Writer[Any]]:
    module, name = WRITERS[kind]
    writer: type[Writer[Any]] = getattr(import_module(f"carev_sat.notation.writers.{module}"), name)
    return writer
