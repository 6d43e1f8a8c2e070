import io
import json
import math
import os
import re
import subprocess
import sys

import matplotlib.image
import numpy as np
import pytest

from carev_sat import Cells, ImpossibleError, InputError, Rule, census, draw, preimages, run, spectrum, verify
from carev_sat.methods.draw import plots
from tests.conftest import needs
from tests.oracle import PAPER_RULE

MAGIC = {"svg": b"<?xml", "png": b"\x89PNG", "pdf": b"%PDF"}


def dot(*arguments, **options):
    return draw(*arguments, **options).render("dot").decode()


def test_the_papers_tree(cli):
    text = cli("draw", "tree", "01001011").stdout
    assert len(re.findall(r"^  n\d+ \[", text, re.MULTILINE)) == 21
    assert "{0-3,6,7}" in text
    assert re.search(r"n3 -> n1 .*dashed", text)
    assert "filled" not in text


def test_the_failing_node_is_marked():
    assert len(re.findall(r"n\d+ \[.*filled", dot("tree", PAPER_RULE, n=300))) == 1
    assert "failing [" in dot("tree", PAPER_RULE, n=300, levels=1)
    assert "filled" in dot("tree", Cells("30,45,90"), boundary="null")


def test_de_bruijn_edges():
    edges = re.findall(r'v(\d+) -> v(\d+) \[label=" (\d+)/(\d) "', dot("debruijn", PAPER_RULE))
    assert [(int(u), int(v)) for u, v, _, _ in edges] == [(r // 3, r % 9) for r in range(27)]
    assert "".join(output for *_, output in reversed(edges)) == PAPER_RULE


@pytest.mark.parametrize(("kind", "rule"), [("tree", PAPER_RULE), ("debruijn", Rule.from_formula("x+z", states=10))])
def test_a_large_graph_is_cut_and_says_so(kind, rule):
    assert "cut at level" in draw(kind, rule).note
    assert "cut at level" in dot(kind, rule)


@pytest.mark.parametrize("ending", MAGIC)
@pytest.mark.parametrize(
    "arguments",
    [
        pytest.param(("debruijn", 30), marks=needs("dot")),
        pytest.param(("tree", PAPER_RULE, "-n", 300), marks=needs("dot")),
        ("spacetime", 150, "-n", 9, "--collision"),
        ("spectrum", 45, 150),
    ],
    ids=lambda arguments: arguments[0],
)
def test_files(cli, tmp_path, arguments, ending):
    cli("draw", *arguments, "-o", f"figure.{ending}")
    assert (tmp_path / f"figure.{ending}").read_bytes().startswith(MAGIC[ending])


@pytest.mark.slow
def test_plots_show_the_data():
    rows = run(30, "0001000", steps=3)
    assert plots.spacetime([rows]).axes[0].images[0].get_array().tolist() == [list(map(int, row)) for row in rows.rows]
    assert plots.spectra([spectrum(45)], 4).axes[0].images[0].get_array().tolist() == [[1, 0, 1, 0]]
    picture = matplotlib.image.imread(
        io.BytesIO(draw("spacetime", Rule.from_formula("x+z", states=12), seed=0).render("png"))
    )
    assert len(np.unique(picture.reshape(-1, 4), axis=0)) >= 12


def test_missing_tools_get_one_line(cli, tmp_path, monkeypatch):
    done = cli("draw", "tree", 45, "-o", "t.svg", status=2, env=os.environ | {"PATH": str(tmp_path)})
    assert done.stderr.count("\n") == 1
    assert "install graphviz" in done.stderr
    monkeypatch.setitem(sys.modules, "matplotlib", None)
    with pytest.raises(InputError, match="pip install"):
        draw("spectrum", 45)


def test_no_collision_to_draw():
    with pytest.raises(ImpossibleError):
        draw("spacetime", 45, n=7, collision=True)


def test_results_in_a_notebook():
    for result, shown in [
        (verify(45, 6), "collision"),
        (spectrum(45), "iff n is odd"),
        (preimages(150, "000"), "4 predecessors"),
        (census(2, 3), "36 of 256"),
        (run(30, "010"), "background"),
    ]:
        assert shown in result._repr_html_()
    assert "<svg" in draw("spectrum", 45)._repr_mimebundle_()["image/svg+xml"]


@pytest.mark.filterwarnings("error")
def test_a_plot_has_a_glyph_for_each_sign():
    assert draw("spectrum", "x ⊕ (x ⋘ 19) ⊕ (x ⋙ 9)").render("png").startswith(MAGIC["png"])


@needs("dot")
def test_each_label_lies_beside_its_own_shape_and_on_no_row():
    dot = draw("states", 110, n=7).render("dot")
    things = json.loads(subprocess.run(["dot", "-Tjson"], input=dot, capture_output=True, check=True).stdout)["objects"]
    places = {each["name"]: tuple(map(float, each["pos"].split(","))) for each in things}
    labels = [places.pop("shape0"), places.pop("shape1")]
    # The second shape is the row of zeros, the row of ones, and the seven rows that lead there.
    second = {f"r{row}" for row in range(128) if run(110, f"{row:07b}", steps=2).rows[2] == "0000000"}
    for label, own in zip(labels, (set(places) - second, second), strict=True):
        assert min(places, key=lambda row: math.dist(label, places[row])) in own
        assert 5 < min(places[row][1] for row in own) - label[1] < 40
