"""A verdict's reason in the paper's terms."""

from carev_sat.results.tree import Tree, rmt_text
from carev_sat.rules.base import AnyRule
from carev_sat.rules.cells import Cells
from carev_sat.rules.rule import Rule
from carev_sat.runtime.display import size_text

_LEVELS_SHOWN = 60


def explanation(rule: AnyRule, n: int, reversible: bool | None, tree: Tree | None) -> str:
    lines = _about_rule(rule) if isinstance(rule, Rule) else _about_cells(rule) if isinstance(rule, Cells) else []
    if tree is None:
        cause = "there is no verdict" if reversible is None else "another engine decided"
        return "\n".join([*lines, f"tree: {cause}, so there are no nodes to show"])
    counts = ", ".join(f"{size_text(level)}: {count}" for level, count in tree.new_nodes[:_LEVELS_SHOWN])
    lines.append(f"new nodes by level: {counts}{' ...' if len(tree.new_nodes) > _LEVELS_SHOWN else ''}")
    if failure := tree.failure:
        lines += [
            f"failing node: at level {size_text(failure.level)}, after the outputs {failure.word}",
            f"  {rmt_text(failure.node)}",
            f"  {failure.reason}",
        ]
    elif reversible:
        lines.append(f"every node of level {size_text(n)} holds a predecessor, so the tree is complete")
    return "\n".join(lines)


def _about_rule(rule: Rule) -> list[str]:
    counts = ", ".join(str(rule.table.count(state)) for state in range(rule.states))
    return [
        f"balance: {'balanced' if rule.balanced else 'unbalanced'} (RMTs for each next state: {counts})",
        f"strategies: {', '.join(rule.strategies) or 'none'}",
    ]


def _about_cells(cells: Cells) -> list[str]:
    distinct = set(cells.rules)
    shared = [name for name in cells.rules[0].strategies if all(name in rule.strategies for rule in distinct)]
    return [
        f"balance: {sum(rule.balanced for rule in distinct)} of {len(distinct)} different rules are balanced",
        f"strategies that all satisfy: {', '.join(shared) or 'none'}",
    ]
