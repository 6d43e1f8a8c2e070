"""`carev-sat invert`."""

from typing import Any

import click

import carev_sat
from carev_sat.cli import options
from carev_sat.cli.terminal import note, print_json
from carev_sat.model.rule import describe, single_rule
from carev_sat.runtime.errors import InputError


@click.command("invert", epilog=options.example("invert W538556225233 --states 3"))
@options.rule_forms("[RULE]")
@options.boundary
@options.timeout
@options.as_json
def command(boundary: str, timeout: float | None, as_json: bool, **rest: Any) -> None:
    """Find the narrowest local inverse of a rule.

    The answer is printed as arguments for the other commands. Exit 1 if there is none.
    """
    rule = single_rule(options.take_rule_input(rest).read()[0], "a local inverse", "use run --backward")
    if boundary.strip().lower() != "periodic":
        raise InputError("a local inverse is for rings; with an open boundary use run --backward")
    inverse = carev_sat.invert(rule, timeout=timeout)
    if as_json:
        print_json(inverse.to_json() | {"inverse_of": rule.to_json()})
        return
    note(f"the inverse of {describe(rule)}, checked by composition:")
    print(f"{inverse} --states {inverse.states} --width {inverse.width} --left {inverse.left}")
