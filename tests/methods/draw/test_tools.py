"""Drawing when Graphviz or matplotlib is missing or fails."""

import builtins
import sys

import pytest

from carev_sat import FaultError, InputError, UndecidedError, draw


@pytest.fixture
def graphviz(tmp_path, monkeypatch):
    def install(script):
        (tmp_path / "dot").write_text(f"#!/bin/sh\n{script}\n")
        (tmp_path / "dot").chmod(0o755)

    monkeypatch.setenv("PATH", str(tmp_path))
    return install


def test_without_graphviz_a_notebook_shows_the_graph_as_text(graphviz):
    drawing = draw("debruijn", 30)
    ((kind, text),) = drawing._repr_mimebundle_().items()
    assert kind == "text/plain"
    assert text.startswith("// SVG needs Graphviz")
    assert text.endswith(drawing.render("dot").decode())


@pytest.mark.skipif(sys.platform == "win32", reason="the stand-in is a shell script")
@pytest.mark.parametrize(
    ("script", "timeout", "error", "cause"),
    [
        ("echo no fonts >&2; exit 1", None, FaultError, "Graphviz failed: no fonts"),
        ("exec /bin/sleep 60", 0.3, UndecidedError, "Graphviz ran out of time"),
    ],
)
def test_a_failure_of_graphviz_is_reported(graphviz, script, timeout, error, cause):
    graphviz(script)
    with pytest.raises(error, match=cause):
        draw("debruijn", 30, timeout=timeout).render("svg")


@pytest.mark.parametrize(("levels", "edges"), [(1, 2), (2, 4), (3, 8), (9, 8)])
def test_levels_cut_the_de_bruijn_graph(levels, edges):
    assert draw("debruijn", 30, levels=levels).render("dot").count(b"->") == edges


def test_settings_that_matplotlib_cannot_decode_are_named(monkeypatch):
    usual = builtins.__import__

    def failing(name, *rest, **options):
        return b"\xff".decode() if name == "matplotlib" else usual(name, *rest, **options)

    monkeypatch.setattr(builtins, "__import__", failing)
    with pytest.raises(InputError, match="matplotlibrc; save it as UTF-8"):
        draw("spacetime", 30, "00100").render("svg")


@pytest.mark.slow
def test_only_a_small_run_has_lines_between_its_cells():
    small, large = (draw("spacetime", 30, n=n, steps=3, seed=0).render("svg") for n in (8, 400))
    assert b"#d0d0d0" in small
    assert b"#d0d0d0" not in large
