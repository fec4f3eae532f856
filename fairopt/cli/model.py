"""`fairopt model`."""

from __future__ import annotations

import json
from typing import Any

import click

from fairopt.cli import config, options
from fairopt.cli.console import answer, listing, tell, ticking
from fairopt.cli.help import LIMITS
from fairopt.problem.errors import InfeasibleError, UndecidedError
from fairopt.rendering.text import printable

_BACKENDS = "cbc, scip, highs, glop (for an LP), cp-sat (for a MILP), or ortools for the one of OR-Tools that suits."
_EXIT_CODES = {"infeasible": InfeasibleError.exit_code, "unknown": UndecidedError.exit_code}


@click.command(
    "model", cls=config.Command, epilog="fairopt model instances/lp-gap.json --model ilp --relax --backend cbc"
)
@options.graph
@options.model
@options.relax
@options.fairness
@click.option("--backend", default="ortools", metavar="NAME", help=_BACKENDS)
@click.option("--time-limit", type=float, metavar="SECONDS", help="None by default.", **LIMITS)
@options.work_limit
@options.threads
@options.as_json
@options.log
@options.rules
@options.reading
def command(
    read: options.Reader,
    rules: dict[str, Any],
    graph: str,
    model: Any,
    relax: bool,
    fairness: str | None,
    as_json: bool,
    **chosen: Any,
) -> None:
    """Solve an LP/MILP model on CBC or OR-Tools.

    It prints the value, the bound, the point and the duals, and the clusters or fairlets of an integral point.
    """
    from fairopt.modeling import model as modeling

    built = modeling.model(read(graph), model, fairness=fairness, relax=relax, **rules)
    with ticking(lambda seconds: "" if chosen["log"] else f"solving  {seconds:.0f} s"):
        solution = built.solve(**chosen)
    for note in solution.notes:
        tell(note, "note")
    parts = built.partition(solution.values) if solution.integral else None
    if as_json:
        answer(json.dumps(solution.to_dict() | {"partition": parts}))
    else:
        title = "clusters" if built._built.is_of_clusters else "fairlets"
        found = f"\n\n{title}:\n{listing(parts)}" if parts else ""
        answer(printable(f"{'model':<12} {built._headline()}\n{solution}{found}"))
    if solution.status in _EXIT_CODES:
        raise click.exceptions.Exit(_EXIT_CODES[solution.status])
