"""The layout that docs/architecture.md describes, where the import contracts cannot see it."""

import ast
import inspect
import re
import tomllib
from graphlib import TopologicalSorter
from importlib import import_module

import pytest

import carev_sat
from carev_sat.cli.main import COMMANDS
from carev_sat.engines.registry import ENGINES
from carev_sat.methods.generate.scheduling import METHODS
from carev_sat.model.maps.base import Map
from carev_sat.notation.recognising import FORMS
from carev_sat.notation.writers.registry import WRITERS
from tests.oracle import ROOT

SOURCES = {
    ".".join(path.relative_to(ROOT).with_suffix("").parts).removesuffix(".__init__"): path
    for package in ("carev_sat", "encoders")
    for path in (ROOT / package).rglob("*.py")
}
# Each registry imports these by name.
HIDDEN_IMPORTS = {
    "carev_sat.cli.main": [f"carev_sat.cli.{name}" for name in COMMANDS],
    "carev_sat.engines.registry": [f"carev_sat.engines.{each.module}" for each in ENGINES.values()],
    "carev_sat.notation.recognising": [f"carev_sat.notation.{form.module}" for form in FORMS.values()],
    "carev_sat.notation.writers.registry": [f"carev_sat.notation.writers.{module}" for module, _ in WRITERS.values()],
    "carev_sat.methods.generate.scheduling": [f"carev_sat.methods.generate.{name}" for name in METHODS],
}


def imports_of(module):
    """Late imports count, and those only for type checking do not."""
    tree = ast.parse(SOURCES[module].read_text(encoding="utf-8"))
    tree.body = [
        node for node in tree.body if not (isinstance(node, ast.If) and "TYPE_CHECKING" in ast.dump(node.test))
    ]
    found = set(HIDDEN_IMPORTS.get(module, ()))
    for node in (node for node in ast.walk(tree) if isinstance(node, ast.ImportFrom)):
        inner = {f"{node.module}.{name.name}" for name in node.names} & set(SOURCES)
        found |= inner or {node.module} & set(SOURCES)
    return found


def test_no_import_circle_even_through_a_registry():
    graph = {module: imports_of(module) for module in SOURCES}
    assert len(list(TopologicalSorter(graph).static_order())) == len(SOURCES)


@pytest.mark.parametrize("registry", HIDDEN_IMPORTS)
def test_a_registry_imports_only_from_its_own_room(registry):
    room = registry.rpartition(".")[0]
    for module in HIDDEN_IMPORTS[registry]:
        assert import_module(module).__name__.startswith(f"{room}.")


def test_only_registries_import_by_name():
    by_name = {module for module, path in SOURCES.items() if "import_module(" in path.read_text(encoding="utf-8")}
    assert by_name == {*HIDDEN_IMPORTS, carev_sat.__name__}


def test_every_engine_is_in_the_contract_of_independence():
    contracts = tomllib.loads((ROOT / "pyproject.toml").read_text())["tool"]["importlinter"]["contracts"]
    (independent,) = (each["modules"] for each in contracts if each["type"] == "independence")
    assert {f"carev_sat.engines.{each.module.partition('.')[0]}" for each in ENGINES.values()} <= set(independent)


def test_every_kind_of_map_has_a_writer():
    for module in SOURCES:
        if module.startswith("carev_sat.model.maps") or module.endswith(".unsized"):
            import_module(module)

    def kinds(base):
        return {each for kind in base.__subclasses__() for each in (kind, *kinds(kind))}

    assert {kind.__name__ for kind in kinds(Map) if not inspect.isabstract(kind)} == set(WRITERS)


def texts_in(module):
    """Its strings, but for docstrings, the flags given to `option`, and whole commands in backquotes."""
    tree = ast.parse(SOURCES[module].read_text(encoding="utf-8"))
    docstrings = [node.value for node in ast.walk(tree) if isinstance(node, ast.Expr)]
    strings = [node for node in ast.walk(tree) if isinstance(node, ast.Constant) and isinstance(node.value, str)]
    return [re.sub("`[^`]*`", "", node.value) for node in strings if node not in docstrings]


def test_no_message_outside_the_command_spells_an_option():
    """It would reach a Python caller in the command's wording. A bare flag is no message."""
    spelled = re.compile(r"(?<![^\s(])(--[a-z]{2,}|-[no]\b)")
    found = [
        (module, text)
        for module in SOURCES
        if not module.startswith("carev_sat.cli")
        for text in texts_in(module)
        if " " in text and spelled.search(text)
    ]
    assert found == []
