"""Change one token of a valid text. The result is refused, or it means what an independent evaluation says.

Each `*_meaning` function gives that meaning, or raises if the text has none. None shares code with the reader.
"""

import ast
import json
import random
import re
import warnings
from fractions import Fraction
from functools import reduce
from itertools import product
from operator import add, and_, mul, or_, sub, xor

import pytest

from carev_sat import InputError, ReadingWarning, run
from carev_sat.notation.recognising import FORMS
from tests import oracle

N = 7


def tokens(text):
    return re.findall(r"[a-z]+|[0-9]+|\*\*|<<|>>|[\^+]=|.", text, re.DOTALL)


def mutant(rng, text, vocabulary, split):
    pieces = list(split(text))
    place, change = rng.randrange(len(pieces)), rng.choice(["insert", "delete", "replace"])
    pieces[place : place + (change != "insert")] = [] if change == "delete" else [rng.choice(vocabulary)]
    return "".join(pieces)


OPERATIONS = {ast.Add: add, ast.Sub: sub, ast.Mult: mul, ast.BitXor: xor, ast.BitAnd: and_, ast.BitOr: or_}


def undressed(text):
    """Without comments, leading zeros, and the quote by which a spreadsheet keeps a line as text."""
    # A prime before = only names the result.
    text = re.sub(r"'(?=\s*=)|#.*|(?<![\w])0+(?=[0-9])", "", re.sub(r"(?m)(^|;)\s*//.*", r"\1", text))
    return re.sub(r"(?m)(^|;)\s*'", r"\1", re.sub(r"//(?=\s*([#;]|$))|(?<=[(\[=^&|~*+-])\s*//.*", "", text, flags=re.M))


def python_value(text, cell, states):
    """`cell` gives the state of x[...] or of a name such as x2. Factors side by side get their * first."""
    text = re.sub(r"(?<=[0-9\])])\s*(?=[x(~])", "*", text)
    if states > 2:
        text = re.sub(r"\^(?=\s*\(?[0-9])", "**", text)

    def value(node):
        match node:
            case ast.Constant(int(number)):
                return number
            case ast.Name("y"):
                return cell(1)
            case ast.Name(name):
                return cell(int(name.removeprefix("x")))
            case ast.Subscript(ast.Name("x"), index):
                return cell(eval(ast.unparse(index), {"i": 0}))
            case ast.BinOp(base, ast.Pow(), exponent):
                return value(base) ** ast.literal_eval(exponent)
            case ast.BinOp(a, operator, b) if states == 2 or isinstance(operator, ast.Add | ast.Sub | ast.Mult):
                return OPERATIONS[type(operator)](value(a), value(b))
            case ast.UnaryOp(ast.Invert(), a) if states == 2:
                return ~value(a)
            case ast.UnaryOp(ast.USub() | ast.UAdd() as sign, a):
                return -value(a) if isinstance(sign, ast.USub) else value(a)
        raise ValueError(ast.dump(node))

    return value(ast.parse(f"({text}\n)", mode="eval").body) % states


def formula_meaning(text, row):
    text = undressed(text).strip().strip(";")
    body, _, modulus = text.rpartition("=")[2].partition("mod")
    head = re.fullmatch(
        r"\s*(?:[a-z]+[0-9]*\s*\[([^\]]*)\]|[a-z][a-z0-9]*)?\s*", text.rpartition("=")[0].replace("\n", "")
    )
    index = head[1] or ""
    own, states = eval(index.strip(), {"i": 0}) if "i" in index else 0, int(modulus or 2)
    return [python_value(body, lambda k, i=i: row[(i + k - own) % N], states) for i in range(N)]


def equations_meaning(text, row):
    image = {}
    joined = re.sub(r"\n(?=\s*[-+*^&|=])|(?<=[-+*^&|=~])\s*\n|\n(?=[^(]*\))", " ", undressed(text))
    for statement in filter(str.strip, re.split("[;\n]", joined)):
        cell, update, body = re.fullmatch(r"\s*y([0-9]+)\s*([+^]?)\s*=(.*)", statement).groups()
        assert bool(update) == (int(cell) in image)
        image[int(cell)] = (image.get(int(cell), 0) + python_value(body, row.__getitem__, 2)) % 2
    return [image[cell] for cell in range(N)]


class Word:
    def __init__(self, value):
        self.value = value % 2**N

    def __invert__(self):
        return Word(~self.value)

    def __lshift__(self, amount):
        return Word(self.value << amount)

    def __rshift__(self, amount):
        return Word(self.value >> amount)

    def __xor__(self, other):
        return Word(self.value ^ other.value)

    def __and__(self, other):
        return Word(self.value & other.value)

    def __or__(self, other):
        return Word(self.value | other.value)


def word_meaning(text, row):
    names = {
        "x": Word(int("".join(map(str, row)), 2)),
        "rotl": lambda x, k: x << k % N | x >> N - k % N,
        "rotr": lambda x, k: x >> k % N | x << N - k % N,
    }
    head, equals, body = undressed(text).replace("\n", " ").strip().strip(";").rpartition("=")
    body = re.sub(r"(?<=[x)])\s*(?=[(~]|x|rot)", " & ", body)
    if head.strip()[-1:] in ("^", "&", "|"):
        assert head.strip()[:-1].strip() == "x"
        body = f"x {head.strip()[-1]} ({body})"
    assert not equals or re.fullmatch(r"[\w\s]*[&|^]?\s*", head)
    return list(map(int, f"{eval(body.strip(), names).value:0{N}b}"))


def by_table(outputs, states, row, left=None):
    """`outputs` has f[0] first."""
    (width,) = (width for width in range(2, 9) if states**width == len(outputs))
    assert max(outputs) < states
    entries = dict(zip(product(range(states), repeat=width), outputs, strict=True))
    left = (width - 1) // 2 if left is None else left
    return [entries[tuple(row[(i - left + k) % N] for k in range(width))] for i in range(N)]


def by_number(number, states, width, row, left=None):
    assert 0 <= number < states**states**width
    return by_table([number // states**r % states for r in range(states**width)], states, row, left)


def plain(text):
    return re.sub(r"[\s_,\[\]]", "", text)


def one_number(text, base=10):
    return int(text.strip().strip(",").replace("_", ""), base)


def hex_meaning(text, row):
    digits = text.strip().strip(",").replace("_", "").removeprefix("0x")
    return by_number(int(digits, 16), 2, {4: 4, 8: 5}.get(len(digits), 3), row)


def wolfram_meaning(text, row):
    code, colours, *rest = json.loads(
        re.sub(r"\b0+(?=[0-9])", "", text.replace("_", "").strip().rstrip(",")).replace("{", "[").replace("}", "]")
    )
    (radius,) = rest or [1]
    width = int(2 * Fraction(radius)) + 1
    if isinstance(colours, int):
        return by_number(code, colours, width, row, width // 2)
    states, weights = colours
    weights = [1] * width if weights == 1 else weights
    sums = (sum(map(int.__mul__, weights, word)) for word in product(range(states), repeat=len(weights)))
    assert len(weights) == width
    return by_table([code // states**total % states for total in sums], states, row)


def mcell_meaning(text, row):
    radius, number, *history = (part.strip() for part in text.strip().rstrip(",").split(","))
    assert (radius[0], number[0]) == ("R", "W")
    assert history in ([], ["H0"], ["H00"])
    return by_number(int(number[1:], 16), 2, 2 * int(radius[1:]) + 1, row)


def landscape_meaning(text, row):
    patterns = re.findall(r"[^,\s]+", text.replace("_", ""))
    assert all(pattern.count("*") == 1 for pattern in patterns)

    def matches(pattern, i):
        return all(mark in "*-" or int(mark) == row[(i + k) % N] for k, mark in enumerate(pattern, -pattern.index("*")))

    return [row[i] ^ any(matches(pattern, i) for pattern in patterns) for i in range(N)]


def first_degree_meaning(text, row):
    a, b, c, d, e, f, g, h = map(int, re.findall("[0-9]+", text.replace("_", "")))
    cells = ((row[i - 1], row[i], row[(i + 1) % N]) for i in range(N))
    assert not re.search(r"[-+*]", text)
    return [(a * x * y * z + b * x * y + c * x * z + d * y * z + e * x + f * y + g * z + h) % 5 for x, y, z in cells]


def by_cells(numbers, row):
    return [by_number(numbers[i % len(numbers)], 2, 3, row)[i] for i in range(N)]


def cells_meaning(text, row):
    return by_cells(
        [int(word.lstrip("W")) for word in re.split(r"[\s,]+|(?<=[0-9])-", text.replace("_", "")) if word], row
    )


def second_order_meaning(text, row):
    outputs = by_number(int(text.strip().strip(",").removesuffix("R")), 2, 3, row)
    return [2 * present + output for present, output in zip(row, outputs, strict=True)]


def totalistic_meaning(text, row):
    code = one_number(text)
    assert 0 <= code < 3**7
    return [code // 3 ** (row[i - 1] + row[i] + row[(i + 1) % N]) % 3 for i in range(N)]


def block_meaning(text, row):
    entries = [int(word) for word in re.findall("[0-9]+", text.replace("_", ""))]
    assert len(entries) == 2**N and max(entries) < 2**N and not re.search(r"[-+*]", text)
    return list(map(int, f"{entries[int(''.join(map(str, row)), 2)]:0{N}b}"))


def code_meaning(text, row):
    """Python's own run of the statements, on words that wrap."""

    class Wrapped(ast.NodeTransformer):
        def wrapped(self, node):
            if not any(isinstance(each, ast.Name) for each in ast.walk(node)):
                return node
            return ast.BinOp(self.generic_visit(node), ast.BitAnd(), ast.Constant(2**N - 1))

        visit_BinOp = visit_UnaryOp = wrapped

    text = re.sub(r"//.*|#.*", "", text)
    text = re.sub(r"\n(?=\s*[-+*^&|=<>)])|(?<=[-+*^&|=~<>(])\s*\n|\n(?=[^(]*\))", " ", text)
    text = re.sub(r"\(x\s*([-+*^&|]|<<|>>)?=", lambda inner: "(x := " + (f"x {inner[1]}" if inner[1] else ""), text)
    names = {"x": int("".join(map(str, row)), 2), "rotl": lambda x, k: (x << k % N | x >> N - k % N) % 2**N}
    for statement in filter(str.strip, re.split("[;\n]", text)):
        (node,) = ast.parse(re.sub(r"\b0([0-7]+)", r"0o\1", statement.strip())).body
        if isinstance(node, ast.AugAssign):
            node = ast.Assign([node.target], ast.BinOp(ast.Name(node.target.id, ast.Load()), node.op, node.value))
        value = eval(ast.unparse(Wrapped().visit(node.value)), names) % 2**N
        names.update(dict.fromkeys([each.id for each in getattr(node, "targets", [ast.Name("x")])], value))
    return list(map(int, f"{names['x']:0{N}b}"))


def polynomial_meaning(text, row):
    """Mod x^N - 1 and 5, by Python's own parser."""

    def value(node):
        match node:
            case ast.Constant(int(number)):
                return [number] + [0] * (N - 1)
            case ast.Name("x"):
                return [0, 1] + [0] * (N - 2)
            case ast.UnaryOp(ast.USub() | ast.UAdd() as sign, a):
                return [-each if isinstance(sign, ast.USub) else each for each in value(a)]
            case ast.BinOp(a, ast.Pow(), exponent):
                if (power := ast.literal_eval(exponent)) < 0:
                    (place,) = (place for place, each in enumerate(value(a)) if each % 5)
                    return [pow(value(a)[place], power, 5) * (k == place * power % N) for k in range(N)]
                return reduce(times, [value(a)] * power, value(ast.Constant(1)))
            case ast.BinOp(a, ast.Mult(), b):
                return times(value(a), value(b))
            case ast.BinOp(a, ast.Add() | ast.Sub() as operator, b):
                return list(map(OPERATIONS[type(operator)], value(a), value(b)))
        raise ValueError(ast.dump(node))

    def times(a, b):
        return [sum(a[k] * b[(i - k) % N] for k in range(N)) % 5 for i in range(N)]

    text = re.sub(r"(?<=[0-9)x])\s*(?=[x(])", "*", undressed(text).strip().strip(";").rpartition("=")[2])
    return times(value(ast.parse(f"({text.replace('^', '**')}\n)", mode="eval").body), row)


def life_meaning(text, row):
    """On a torus of one line, which is its own neighbour above and below."""
    born, kept = re.fullmatch(r"B([0-8]*)/?S([0-8]*)", text.strip().strip(",")).groups()
    counts = (3 * (row[i - 1] + row[(i + 1) % N]) + 2 * row[i] for i in range(N))
    return [int(str(count) in (kept if own else born)) for own, count in zip(row, counts, strict=True)]


def feedback_meaning(text, row):
    body = undressed(text).strip().strip(";").rpartition("=")[2].replace("&&", "&")
    return [*row[1:], python_value(body, row.__getitem__, 2)]


SIGNS = [*"+-*^&|~()[]=;#\n 0123", "**", "x", "^=", "+=", "//", "'", "mod "]
WORD_SIGNS = [*"+-*^&|~(),=;#\n 123", "<<", ">>", "x", "^=", "rotl", "//", "'"]
MARKS = [*"012,-+*_\n"]
# The valid text, how it splits into tokens, what may be put in, the options, and the meaning.
CASES = {
    "formula": ("y[i+1] = x[i] ^ (~x[i+1] & x[i+2] | x[i-1])", tokens, SIGNS, {}, formula_meaning),
    "formula mod 5": ("2*x[i-1] - x[i]*(x[i+1] + 3)**2 mod 5", tokens, SIGNS, {}, formula_meaning),
    "formula on a word": ("x ^= rotl(x,3) & ~(x >> 2) | rotr(x,1)", tokens, WORD_SIGNS, {}, word_meaning),
    "equations": (
        "y0 = x1 + x2*x3\ny1 = ~x0\ny2 = x2; y3 = (x3 ^ x6)\ny4 = x5\ny5 = x4 # swap\ny6 = x6\ny0 += x0",
        tokens,
        SIGNS,
        {},
        equations_meaning,
    ),
    "table": (
        "0110_1001,11000101",
        list,
        MARKS,
        {"states": 2},
        lambda t, row: by_table([*map(int, plain(t)[::-1])], 2, row),
    ),
    "low-first": (
        "[0, 1, 1, 1, 1, 0, 0, 0]",
        list,
        MARKS,
        {"states": 2},
        lambda t, row: by_table([*map(int, plain(t))], 2, row),
    ),
    "number": ("281139410", list, MARKS, {"width": 5}, lambda text, row: by_number(one_number(text), 2, 5, row)),
    "hex": ("0x69999999", list, [*MARKS, "f"], {}, hex_meaning),
    "wolfram": ("{110, 2, 1}", tokens, [*MARKS, "{", "}"], {}, wolfram_meaning),
    "wolfram with weights": ("{30, {2, {4, 2, 1}}, 1}", tokens, [*MARKS, "{", "}"], {}, wolfram_meaning),
    "mcell": ("R2,W6999,H0", list, MARKS, {}, mcell_meaning),
    "second-order": ("150R", list, MARKS, {}, second_order_meaning),
    "totalistic": ("177", list, MARKS, {"states": 3}, totalistic_meaning),
    "landscape": ("1-*01,0*10", list, MARKS, {}, landscape_meaning),
    "first-degree": ("1,0,2,0,4,1,3,2", list, MARKS, {"states": 5}, first_degree_meaning),
    "cells": ("90,150,W30,105", tokens, MARKS, {}, cells_meaning),
    "block": (",".join(str(entry * 37 % 128) for entry in range(128)), tokens, MARKS, {}, block_meaning),
    "feedback": ("x0 ^ x3 ^ (~x1 & x6)", tokens, SIGNS, {}, feedback_meaning),
    "code": ("x ^= x >> 3; x = (x + 5) * 3; x -= rotl(x,2) & ~x;", tokens, WORD_SIGNS, {}, code_meaning),
    "polynomial": ("2*x^(-1) + (1 + x)^2 - 3*x*(x + 4)", tokens, SIGNS, {"states": 5}, polynomial_meaning),
    "life": ("B36/S25", list, [*MARKS, "8", "9"], {"n": (1, N)}, life_meaning),
    "mask": (
        "0100101",
        list,
        MARKS,
        {},
        lambda t, row: by_cells([(90, 150)[int(b)] for b in plain(t).strip("-")], row),
    ),
}


def test_every_form_has_a_case():
    assert {name.split()[0] for name in CASES} == set(FORMS)


@pytest.mark.parametrize("name", CASES)
@pytest.mark.slow
def test_a_changed_token_is_refused_or_understood(name):
    valid, split, vocabulary, options, meaning = CASES[name]
    rng, outcomes = random.Random(name), {"refused": 0, "noted": 0, "read": 0}
    for text in sorted({valid, *(mutant(rng, valid, vocabulary, split) for _ in range(1200))}):
        rows = [rng.choices(range(2), k=N) for _ in range(4)]
        with warnings.catch_warnings(record=True, action="always", category=ReadingWarning) as notes:
            try:
                images = [run(text, row, form=name.split()[0], **{"n": N} | options).rows[1] for row in rows]
            except InputError:
                assert text != valid
                outcomes["refused"] += 1
                continue
        try:
            expected = [meaning(text, row) for row in rows]
        except Exception:
            # Text with no plain meaning may keep a released reading, but never in silence.
            assert notes, text
            outcomes["noted"] += 1
            continue
        assert [[oracle.DIGITS.index(state) for state in image] for image in images] == expected, text
        outcomes["read"] += 1
    assert min(outcomes["refused"], outcomes["read"]) >= 5, outcomes
