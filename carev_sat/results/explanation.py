"""A verdict's reason in the paper's terms."""

from carev_sat.results.tree import Tree, rmt_text
from carev_sat.rules.base import AnyRule
from carev_sat.rules.cells import Cells
from carev_sat.rules.rule import Rule
from carev_sat.runtime.display import size_text

_LEVELS_SHOWN = 60


def explanation(rule: AnyRule, n: int, reversible: bool | None, tree: Tree | None) -> str:
    """Some lines on the rule's balance and strategies, if it is given by tables, and then some on its tree."""
    lines = []
    if isinstance(rule, Rule):
        lines += _about_rule(rule)
    elif isinstance(rule, Cells):
        lines += _about_cells(rule)
    if tree is not None:
        lines += _about_tree(tree, n, reversible)
    elif reversible is None:
        lines.append("tree: there is no verdict, so there are no nodes to show")
    else:
        lines.append("tree: another engine decided, so there are no nodes to show")
    return "\n".join(lines)


def _about_tree(tree: Tree, n: int, reversible: bool | None) -> list[str]:
    counts = ", ".join(f"{size_text(level)}: {count}" for level, count in tree.new_nodes[:_LEVELS_SHOWN])
    if len(tree.new_nodes) > _LEVELS_SHOWN:
        counts += " ..."
    lines = [f"new nodes by level: {counts}"]
    if failure := tree.failure:
        lines += [
            f"failing node: at level {size_text(failure.level)}, after the outputs {failure.word}",
            f"  {rmt_text(failure.node)}",
            f"  {failure.reason}",
        ]
    elif reversible:
        lines.append(f"every node of level {size_text(n)} holds a predecessor, so the tree is complete")
    return lines


def _about_rule(rule: Rule) -> list[str]:
    """A rule is balanced if each state is the output of equally many RMTs, or rule min terms (Definition 7)."""
    balance = "balanced" if rule.balanced else "unbalanced"
    counts = ", ".join(str(rule.table.count(state)) for state in range(rule.states))
    return [
        f"balance: {balance} (RMTs for each next state: {counts})",
        f"strategies: {', '.join(rule.strategies) or 'none'}",
    ]


def _about_cells(cells: Cells) -> list[str]:
    distinct = set(cells.rules)
    shared = [name for name in cells.rules[0].strategies if all(name in rule.strategies for rule in distinct)]
    balanced = [rule for rule in distinct if rule.balanced]
    return [
        f"balance: {len(balanced)} of {len(distinct)} different rules are balanced",
        f"strategies that all satisfy: {', '.join(shared) or 'none'}",
    ]
