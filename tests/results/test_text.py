"""Results as people read them."""

from carev_sat import Cells, Verdict, run, verify


def test_a_list_of_rules_is_explained_by_what_its_rules_share():
    text = verify(Cells([90, 150, 30, 90, 8]), 5, engine="pair").explain()
    assert "3 of 4 different rules are balanced" in text
    assert "strategies that all satisfy: none" in text
    assert "another engine decided" in text
    assert "strategies that all satisfy: I\n" in verify(Cells([90, 150, 30]), 3).explain()


def test_an_undecided_verdict_is_not_explained_as_decided():
    text = verify(30, 6, engine="tree", timeout=1e-9).explain()
    assert "another engine decided" not in text
    assert "no verdict" in text


def test_a_run_that_cannot_be_coloured_is_plain_text_in_a_notebook():
    found = run("x[i]+x[i+1] mod 100", [1, 50, 70])
    assert found.rows[1] == (51, 20, 71)
    assert found._repr_html_() == f"<pre>{found}</pre>"


def test_a_verdict_made_by_hand_names_its_lattice():
    fields = {name: value for name, value in vars(verify(150, 5)).items() if not name.startswith("_")}
    assert "reversible on a ring of 5 cells" in str(Verdict(**fields))
