"""`score`: judge a clustering that the user has, with no solver."""

from __future__ import annotations

import logging
from typing import Any

from fairopt.formats.config import Config, configurable
from fairopt.formats.tables.clustering import ClusteringSpec, read_clustering
from fairopt.formats.tables.links import read_problem
from fairopt.formats.writing.atomic import PathLike
from fairopt.problem.instance import Instance
from fairopt.problem.naming import cluster_names
from fairopt.problem.problem import Problem
from fairopt.problem.result import Result
from fairopt.problem.rules.fairness import FairnessSpec
from fairopt.problem.scoring import Score
from fairopt.reports.saving import write_result


@configurable
def score(
    instance: Instance,
    clustering: ClusteringSpec,
    *,
    fairness: FairnessSpec = None,
    output: PathLike | None = None,
    names_only: bool = False,
    config: Config | None = None,
    **rules: Any,
) -> Score:
    """The cost of a clustering, and the rules that it breaks. It takes O(n²) time.

    `clustering` is a file, a mapping from ids to clusters, lists of ids, or a label for each vertex in order.
    `output` gets it as `write_result` writes it.

    >>> graph = Instance.from_edges([("a", "b"), ("c", "d")])
    >>> found = score(graph, [["a", "b", "c"], ["d"]], size="2..3")
    >>> found.cost, found.broken
    (3, [{'rule': '--size 2..3', 'cluster': '1', 'reason': 'it has 1'}])
    """
    found, result = judged(read_problem(instance, fairness, rules), clustering)
    if output is not None:
        write_result(result, output, names_only=names_only)
    return found


def judged(problem: Problem, clustering: ClusteringSpec) -> tuple[Score, Result]:
    """Its score, and the clustering as a result that can be written."""
    given = read_clustering(clustering, problem.instance)
    for note in given.notes:
        logging.getLogger("fairopt").info("note: %s", note)
    found = Score.of(problem, given.labels, given.names, given.titles if given.titles != given.names else ())
    return found, Result(
        instance=problem.instance,
        status="unfair" if found.broken else "feasible",
        cost=found.cost,
        lower_bound=None,
        certified=False,
        error=found.error,
        imbalance=found.imbalance,
        labels=given.labels.tolist(),
        method="given",
        fairness=problem.fairness.spec,
        seed=0,
        seconds=0,
        rules=problem.keywords(),
        names=cluster_names(problem, given.labels, dict(enumerate(given.titles))),
    )
