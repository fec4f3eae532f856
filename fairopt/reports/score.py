"""`score`: judge a clustering that the user has, with no solver."""

from __future__ import annotations

from dataclasses import replace
from typing import Unpack

from fairopt.formats.config import Config, configurable
from fairopt.formats.tables.clustering import Clustering, ClusteringSpec, read_clustering
from fairopt.formats.tables.links import read_problem
from fairopt.formats.writing.atomic import PathLike
from fairopt.problem.graphs import Graph, NodeColors
from fairopt.problem.instance import Instance, as_instance
from fairopt.problem.messages import Message, log_note, named
from fairopt.problem.naming import cluster_names
from fairopt.problem.problem import Problem
from fairopt.problem.result import Result
from fairopt.problem.rules.fairness import FairnessSpec
from fairopt.problem.rules.keywords import takes_rules
from fairopt.problem.rules.registry import Rules
from fairopt.problem.scoring import Score
from fairopt.problem.signatures import public
from fairopt.reports.saving import write_result


@public
@takes_rules
@configurable
def score(
    instance: Instance | Graph,
    clustering: ClusteringSpec,
    *,
    color: NodeColors | None = None,
    fairness: FairnessSpec = None,
    output: PathLike | None = None,
    names_only: bool = False,
    config: Config | None = None,
    **rules: Unpack[Rules],
) -> Score:
    """Give the cost of a clustering that you have, and the rules that it breaks. It takes O(n²) time.

    Parameters
    ----------
    instance : Instance or networkx graph
        The pairs and the colors. The edges of a graph are its similar pairs, and all others are dissimilar. For weights
        or for modularity, use `Instance.from_networkx`, or the `result.instance` of `communities`.
    clustering : dict, Series, sequence, Result or path
        A cluster for each id, a list of sets of ids, a label for each vertex in order, a result, or a file.
    color : str, list of str, dict or Series, optional
        The colors of a networkx graph: the name of a node attribute, several names for overlapping groups, or each
        node's color.
    fairness : str, float or dict, optional
        The share of a cluster that each color may have: a cap such as ``"1/2"`` or ``0.6``, ``"equal"``,
        ``"proportional"``, ``"proportional:0.2"`` with a slack, ranges such as ``{"F": (0.4, 0.6)}``, or ``"none"``.
        The default is ``"1/2"`` with colors, and ``"none"`` without.
    output : path, optional
        Where to write the clustering, as `write_result` does.
    names_only : bool, default False
        The page or the workbook has the groups and their members, and nothing else.
    config : path or dict, optional
        Keywords for whatever the call leaves out: a TOML file, a result file or a dict.
    **rules
        The rules beyond shares, such as `size` and `apart`. `fairopt.Rules` has their types.

    Returns
    -------
    Score
        The cost, the balance and the broken rules.

    Raises
    ------
    InputError
        The clustering does not give each vertex one cluster, or an option is wrong.

    Examples
    --------
    >>> graph = Instance.from_edges([("a", "b"), ("c", "d")])
    >>> found = score(graph, [["a", "b", "c"], ["d"]], size="2..3")
    >>> found.cost, found.broken
    (3, [{'rule': '--size 2..3', 'cluster': '1', 'reason': 'it has 1'}])
    """
    problem = read_problem(as_instance(instance, color), fairness, rules)
    given = read_clustering(clustering, problem.instance)
    found, result = judged(problem, given)
    if fairness is None and not problem.instance.fairness and found.broken and problem.instance.groups:
        result = replace(result, notes=(Message(f"no {named('fairness')} was given, so the cap is the default, 1/2"),))
    object.__setattr__(found, "result", _numbered_as_given(result, given.names))
    if output is not None:
        write_result(result, output, names_only=names_only)
    return found


def _numbered_as_given(result: Result, names: list[str]) -> Result:
    """So that a plot and a series call each cluster what the score's text does."""
    if set(names) != set(map(str, range(len(names)))):
        return replace(result, names=result.names or names)
    return replace(result, labels=[int(names[label]) for label in result.labels], names=[])


def judged(problem: Problem, given: Clustering) -> tuple[Score, Result]:
    """Its score, and the clustering as a result that can be written."""
    for note in given.notes:
        log_note(note)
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
