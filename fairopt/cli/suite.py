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
    """List, write out or prove the instances with known optima.

    NAME is small or standard, which come with fairopt, or real, whose public graphs are downloaded.
    """
    from fairopt.auditing.suite.library import index, prove_again, suite, write_suite
    from fairopt.datasets import credit
    from fairopt.rendering.table import Table

    if not (output or prove):
        rows = []
        for entry in index(name):
            optimum = " to ".join(map(str, entry.get("interval") or [entry["optimum"]]))
            rows.append([entry["file"], entry["fairness"], str(len(entry["labels"])), str(entry["colors"]), optimum])
        answer(Table(["instance", "rule", "vertices", "colors", "optimum"], rows, 2).terminal())
        if name == "real":
            answer("\nWhom to cite:\n" + "\n".join(dict.fromkeys(f"  {credit(own['dataset'])}" for own in index(name))))
        return
    benchmarks = suite(name)
    if output:
        write_suite(benchmarks, output)
        tell(f"wrote {len(benchmarks)} instances and optima.csv to {output}")
    if prove:
        proved = [benchmark for benchmark in benchmarks if benchmark.optimum is not None]
        with status_line() as show:
            for done, benchmark in enumerate(proved):
                show(f"proved {done} of {len(proved)}; now {benchmark.instance.name}")
                prove_again(benchmark, _SECONDS if time_limit is None else time_limit)
        answer(f"All {len(proved)} optima are proved and verified.")
