"""`carev-sat check`."""

import click

from carev_sat import check
from carev_sat.cli import options
from carev_sat.cli.status import Status, status_of
from carev_sat.cli.terminal import print_json


@click.command("check", epilog=options.example("spectrum 210 --certificate chi.json", "check chi.json"))
@click.argument("certificate", metavar="FILE", type=click.Path(readable=False))
@options.timeout
@options.as_json
def command(certificate: str, timeout: float | None, as_json: bool) -> Status:
    """Check a certificate, and print its claim.

    Exit 0 if the claim holds, 1 if the evidence does not show it, and 2 if FILE is no certificate.
    """
    found = check(certificate, timeout=timeout)
    if as_json:
        print_json(found.to_json())
    else:
        print(found)
    return status_of(found.holds)
