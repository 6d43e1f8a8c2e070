"""`carev-sat convert`."""

from typing import Any

import click

from carev_sat.cli import options
from carev_sat.cli.rule_input import described, rule_forms, take_rule_input
from carev_sat.cli.terminal import note, print_json
from carev_sat.tasks.convert import TARGETS, converted


@click.command("convert", epilog=options.example('convert "*01" --to formula', "convert 30 --to low-first"))
@rule_forms("[RULE]")
@click.option("--to", required=True, metavar="FORM", help=f"One of {', '.join(TARGETS)}.")
@options.size
@options.as_json
def command(to: str, n: str | None, as_json: bool, **rest: Any) -> None:
    """Write a rule in another form.

    Only the text goes to standard output. For a prime number of states, a formula is the algebraic normal form.
    """
    reading, _ = take_rule_input(rest).read(n=n)
    text, needed = converted(reading.subject, to)
    if as_json:
        print_json(reading.subject.to_json() | {"form": to.lower(), "text": text})
        return
    flags = "".join(f" --{name} {value}" for name, value in needed.items())
    note(f"{described(reading)}; to read the text back, give --as {to.lower()}{flags}")
    print(text)
