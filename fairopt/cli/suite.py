"""`fairopt suite`."""

from __future__ import annotations

from typing import Any

import click

from fairopt.cli import options
from fairopt.cli.console import answer, status_line, tell
from fairopt.cli.help import Command

_SECONDS = 600


@click.command("suite", cls=Command, epilog="fairopt suite small")
@click.argument("name", default="standard")
@click.option("--output", metavar="DIR", help="Write the instances here as JSON, with optima.csv.")
@click.option("--prove", is_flag=True, help="Prove every optimum again, and verify the proofs.")
@options.each_time_limit(_SECONDS)
def command(name: Any, output: str | None, prove: bool, time_limit: float | None) -> None:
    """List, write out or prove the shipped instances.

    NAME is small or standard.
    """
    from fairopt.auditing.suite.library import prove_again, suite, write_suite
    from fairopt.rendering.table import Table

    benchmarks = suite(name)
    if output:
        write_suite(benchmarks, output)
        tell(f"wrote {len(benchmarks)} instances and optima.csv to {output}")
    if prove:
        with status_line() as show:
            for done, benchmark in enumerate(benchmarks):
                show(f"proved {done} of {len(benchmarks)}; now {benchmark.instance.name}")
                prove_again(benchmark, _SECONDS if time_limit is None else time_limit)
        answer(f"All {len(benchmarks)} optima are proved and verified.")
    if not (output or prove):
        rows = [[own.name, rule, *map(str, (own.n, len(own.groups), best))] for own, rule, best, *_ in benchmarks]
        answer(Table(["instance", "rule", "vertices", "colors", "optimum"], rows, 2).terminal())
