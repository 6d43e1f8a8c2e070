"""`python -m benchmarks` prints each ratio beside its target."""

import platform
import tempfile
from collections.abc import Callable, Iterator
from contextlib import chdir
from functools import partial

import click

import carev_sat
from benchmarks import (
    certificates,
    ciphers,
    common,
    costs,
    counting,
    designing,
    files,
    grids,
    measuring,
    peer,
    programs,
    sat,
    scaling,
    steps,
    verifying,
    wide_tables,
)
from benchmarks.measure import Result
from carev_sat.runtime.threads import job_count

GROUPS: dict[str, Callable[..., Iterator[Result]]] = {
    "common": common.results,
    "verify": verifying.results,
    "tables": wide_tables.results,
    "ciphers": ciphers.results,
    "measure": measuring.results,
    "steps": steps.results,
    "programs": programs.results,
    "grids": grids.results,
    "sat": sat.results,
    "solvers": sat.solver_results,
    "generate": designing.results,
    "files": files.results,
    "census": counting.results,
    "questions": counting.question_results,
    "long": counting.long_results,
    "certificates": certificates.results,
    "costs": costs.results,
    "scaling": scaling.results,
    "peer": peer.results,
}


@click.command()
@click.argument("groups", nargs=-1, type=click.Choice(list(GROUPS)))
@click.option("--peer", "peer_command", metavar="COMMAND", help="A program to compare with; see docs/benchmarks.md.")
@click.option("--peer-python", metavar="PATH", help="A Python that has galois, passagemath-modules and z3-solver.")
def main(groups: tuple[str, ...], peer_command: str | None, peer_python: str | None) -> None:
    """Run these groups of benchmarks, or all of them, and print Markdown tables."""
    print(f"Python {platform.python_version()}, {platform.system()} {platform.machine()}, {job_count(None)} cores")
    # Compiled kernels are cached, so this keeps compiling out of every timing.
    carev_sat.census(2, 5)
    carev_sat.census(2, 25)
    carev_sat.census(2, 5, sample=1)
    carev_sat.measure(30, 13)
    for boundary in ("periodic", "null"):
        carev_sat.spectrum("0-1-00*1-1-01", boundary=boundary)
    runs = GROUPS | {"peer": partial(peer.results, peer_command)}
    runs |= {name: partial(GROUPS[name], peer_python) for name in ("ciphers", "measure", "programs")}
    with tempfile.TemporaryDirectory() as scratch, chdir(scratch):
        for group in groups or GROUPS:
            print(f"\n### {group}\n\n| Work | Measured | Ratio | Target |\n|---|---|---|---|")
            for result in runs[group]():
                print(result, flush=True)


main()
