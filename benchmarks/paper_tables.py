"""The paper's figures, ours, and the proved optima, side by side."""

from __future__ import annotations

from collections.abc import Iterator
from pathlib import Path

import fairopt
from benchmarks.instances import paper_graph
from fairopt.rendering.table import Table

# From Ahmadian, Epasto, Kumar and Mahdian (2020): Local's Error and Imbalance, Pivot's Error, the fair pipeline's.
_PUBLISHED = {
    ("reuters", "0.25", 2): (0.096, 0.64, 0.161, 0.230),
    ("reuters", "0.5", 2): (0.181, 0.50, 0.231, 0.350),
    ("reuters", "0.75", 2): (0.188, 0.15, 0.241, 0.199),
    ("victorian", "0.25", 2): (0.109, 0.53, 0.158, 0.212),
    ("victorian", "0.5", 2): (0.183, 0.31, 0.268, 0.348),
    ("victorian", "0.75", 2): (0.203, 0.12, 0.280, 0.237),
    ("reuters", "0.25", 4): (0.120, None, None, 0.244),
    ("reuters", "0.5", 4): (0.191, None, None, 0.336),
    ("reuters", "0.75", 4): (0.211, None, None, 0.227),
}


def tables(data: Path, _: Path) -> Iterator[Table]:
    rows = []
    for (corpus, theta, colors), published in _PUBLISHED.items():
        instance = fairopt.read(paper_graph(data, corpus, theta, colors))
        ours = {row["method"]: row for row in fairopt.compare(instance, time_limit=0)}
        fair = ours["Match + Local" if colors == 2 else "Rep. Match + Local"]["error"]
        measured = (ours["Local"]["error"], ours["Local"]["imbalance_half"], ours["Pivot"]["error"], fair)
        best = fairopt.solve(instance, fairness="equal", time_limit=300)
        pairs = [
            f"{'-' if theirs is None else f'{theirs:.3f}'} / {mine:.3f}" for theirs, mine in zip(published, measured)
        ]
        optimum = f"{best.error:.3f} ({best.cost})" + " unproved" * (best.status != "optimal")
        rows.append([f"{corpus.title()} {theta}, C = {colors}", *pairs, optimum])
    yield Table(
        ["paper / ours", "Local", "its Imbalance", "Pivot", "(Rep.) Match + Local", "fair optimum (cost)"], rows
    )
    yield _ratios(data)


def _ratios(data: Path) -> Table:
    """Of the mean cost over ten seeds to the proved optimum."""
    pipelines = ["lp", "local", "cluster-first+local", "match-one-color+pivot", "closest-fair+pivot"]
    rows = []
    for corpus, theta, colors in _PUBLISHED:
        if colors == 2:
            audit = fairopt.audit(paper_graph(data, corpus, theta), pipelines=pipelines, fairness="1/2")
            assert audit.holds
            rows.append([f"{corpus.title()} {theta}", *(f"{row['ratio']:.3f}" for row in audit.rows)])
    return Table(["ratio", *(row["pipeline"] for row in audit.rows)], rows)
