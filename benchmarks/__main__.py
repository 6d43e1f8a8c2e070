"""`python -m benchmarks` prints each ratio beside its target."""

import platform
import tempfile
from collections.abc import Callable, Iterator
from contextlib import chdir
from functools import partial

import click

import carev_sat
from benchmarks import counting, designing, files, peer, sat, scaling, verifying
from benchmarks.measure import Result
from carev_sat.runtime.threads import job_count

GROUPS: dict[str, Callable[..., Iterator[Result]]] = {
    "verify": verifying.results,
    "sat": sat.results,
    "solvers": sat.solver_results,
    "generate": designing.results,
    "files": files.results,
    "census": counting.results,
    "scaling": scaling.results,
    "peer": peer.results,
}


@click.command()
@click.argument("groups", nargs=-1, type=click.Choice(list(GROUPS)))
@click.option("--peer", "peer_command", metavar="COMMAND", help="A program to compare with; see docs/benchmarks.md.")
def main(groups: tuple[str, ...], peer_command: str | None) -> None:
    """Run these groups of benchmarks, or all of them, and print Markdown tables."""
    print(f"Python {platform.python_version()}, {platform.system()} {platform.machine()}, {job_count(None)} cores")
    # Compiled kernels are cached, so this keeps compiling out of every timing.
    carev_sat.census(2, 5)
    carev_sat.census(2, 5, sample=1)
    runs = GROUPS | {"peer": partial(peer.results, peer_command)}
    with tempfile.TemporaryDirectory() as scratch, chdir(scratch):
        for group in groups or GROUPS:
            print(f"\n### {group}\n\n| Work | Measured | Ratio | Target |\n|---|---|---|---|")
            for result in runs[group]():
                print(result, flush=True)


main()
