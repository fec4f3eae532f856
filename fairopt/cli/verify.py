"""`fairopt verify`."""

from __future__ import annotations

import json
from collections import deque
from typing import Any

import click

from fairopt.cli import config, options
from fairopt.cli.console import answer, tell, ticking
from fairopt.rendering.text import printable


@click.command("verify", cls=config.Command, epilog="fairopt verify instances/three-costs.json proof.json")
@options.graph
@click.argument("proof", metavar="CERTIFICATE", required=False)
@options.fairness
@options.as_json
@options.rules
@options.reading
def command(
    read: options.Reader, rules: dict[str, Any], graph: str, proof: str, fairness: str | None, as_json: bool
) -> None:
    """Check a proof, with no solver.

    The certificate names its rules, and the verdict repeats them. Its fairness is compared only with a --fairness that
    you give. If you give any rule, its rules beyond fairness must be exactly yours.
    """
    from fairopt.checking import verify

    instance, latest = read(graph), deque([0], maxlen=1)
    with ticking(lambda seconds: f"checking step {latest[0] + 1:,}  {seconds:.0f} s"):
        verdict = verify(instance, proof, fairness=fairness, progress=latest.append, **rules)
    for warning in verdict.warnings:
        tell(warning, "warning")
    answer(json.dumps(verdict.to_dict()) if as_json else printable(str(verdict)))
