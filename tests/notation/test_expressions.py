"""Formulas and code share one parser of expressions, and one syntax tree."""

import subprocess
import sys

import pytest

from carev_sat.notation.code import statements, tokens
from carev_sat.notation.formula.parser import body_of
from carev_sat.notation.formula.tokens import tokenized


def without_spellings(tree):
    """Only code keeps how a number was written."""
    if hasattr(tree, "is_decimal"):
        return tree.value
    if isinstance(tree, tuple | list):
        return type(tree), [without_spellings(part) for part in tree]
    return tree


@pytest.mark.parametrize(
    ("formula", "code"),
    [
        ("x ^ (x >> 9)", "x ^ (x >> 9)"),
        ("x | ~x << 1 & x ^ x >> 2", "x | ~x << 1 & x ^ x >> 2"),
        ("x ⊕ (x ≪ 3) ∧ ¬x", "x ^ (x << 3) & ~x"),
        (r"x \oplus \mathrm{rotl}(x, 7)", "x ^ (x <<< 7)"),
        ("a + bc + d**2", "a + b * c + d**2"),
    ],
)
def test_an_expression_has_one_tree_as_a_formula_and_as_code(formula, code):
    source = tokenized(formula)
    as_a_formula = body_of(source, source.tokens, states=2).syntax
    (as_code,) = statements.parsed(tokens.tokenized(code)[0]).statements
    assert without_spellings(as_a_formula) == without_spellings(as_code.value)


def test_a_word_formula_loads_no_reader_of_code():
    program = (
        "import sys, carev_sat; carev_sat.verify('x ^= x >> 9', 32); "
        "print([name for name in sys.modules if name.startswith('carev_sat.notation.code')])"
    )
    loaded = subprocess.run([sys.executable, "-c", program], capture_output=True, text=True, check=True)
    assert loaded.stdout.strip() == "[]"
