"""`solve`, the one entry point to the methods."""

from __future__ import annotations

from collections.abc import Callable
from typing import Any, Unpack

import numpy as np

from fairopt.formats.config import Config, configurable
from fairopt.formats.tables.clustering import ClusteringSpec
from fairopt.formats.tables.links import read_problem
from fairopt.methods.method import Task
from fairopt.methods.options import check_run_options, method_for, require_fit
from fairopt.methods.registry import MethodName
from fairopt.methods.running import result_of
from fairopt.methods.starts import read_start
from fairopt.problem.choices import Backend, Decomposition, EngineBackend, Reduced, ReducedWeights
from fairopt.problem.graphs import Graph, NodeColors
from fairopt.problem.instance import Instance, as_instance
from fairopt.problem.result import Interrupted, Result
from fairopt.problem.rules.fairness import FairnessSpec
from fairopt.problem.rules.keywords import takes_rules
from fairopt.problem.rules.registry import Rules
from fairopt.problem.signatures import public
from fairopt.runtime.watch import Limits, Progress, Watch


class SolveOptions(Rules, total=False):
    """The keywords of `solve`, for a function that passes them on."""

    fairness: FairnessSpec
    method: MethodName
    time_limit: float | None
    work_limit: float | None
    seed: int
    threads: int | None
    backend: Backend | EngineBackend | None
    decomposition: Decomposition | None
    reduced: Reduced | None
    reduced_weights: ReducedWeights | None
    fairlets: ClusteringSpec | None
    start: ClusteringSpec | None
    log: bool
    progress: Callable[[Progress], object] | None
    checkpoint: Callable[[Result], object] | None
    config: Config | None


@public
@takes_rules
@configurable
def solve(
    instance: Instance | Graph,
    *,
    color: NodeColors | None = None,
    fairness: FairnessSpec = None,
    method: MethodName = "exact",
    time_limit: float | None = None,
    work_limit: float | None = None,
    seed: int = 0,
    threads: int | None = None,
    backend: Backend | EngineBackend | None = None,
    decomposition: Decomposition | None = None,
    reduced: Reduced | None = None,
    reduced_weights: ReducedWeights | None = None,
    fairlets: ClusteringSpec | None = None,
    start: ClusteringSpec | None = None,
    log: bool = False,
    progress: Callable[[Progress], object] | None = None,
    checkpoint: Callable[[Result], object] | None = None,
    config: Config | None = None,
    **rules: Unpack[Rules],
) -> Result:
    """Find the fair clustering with the fewest disagreements, and prove it.

    A disagreement is a similar pair that is split, or a dissimilar pair that shares a cluster. If a limit ends the run
    first, the result has the best clustering that was found, and a proved lower bound.

    Parameters
    ----------
    instance : Instance or networkx graph
        The pairs and the colors. The edges of a graph are its similar pairs, and all others are dissimilar. For weights
        or for modularity, use `Instance.from_networkx`, or the `result.instance` of `communities`.
    color : str, list of str, dict or Series, optional
        The colors of a networkx graph: the name of a node attribute, several names for overlapping groups, or each
        node's color.
    fairness : str, float or dict, optional
        The share of a cluster that each color may have: a cap such as ``"1/2"`` or ``0.6``, ``"equal"``,
        ``"proportional"``, ``"proportional:0.2"`` with a slack, ranges such as ``{"F": (0.4, 0.6)}``, or ``"none"``.
        The default is ``"1/2"`` with colors, and ``"none"`` without.
    method : str, default "exact"
        "exact" is the main engine, which leaves a certificate. "ilp" is the textbook integer program, "subsets" a
        recursion for up to 20 vertices, and "search" a heuristic. "fairlets" is the algorithm of Ahmadian, Epasto,
        Kumar and Mahdian. "cluster-first" has a better factor from the same fairlets, and "match-one-color",
        "closest-fair" and "fair-lp" are later algorithms. "pivot", "local" and "greedy" are baselines that ignore the
        colors, and "single", "random" and "greedy-fair" are fair ones. "fewest-moves" mends a `start`.
    time_limit : float, optional
        In seconds. The default is 60 for the first four methods, 10 for "fewest-moves", and none for the others.
    work_limit : float, optional
        Stop after this much counted work, so that a seed repeats its result. A unit is about a second of one core. It
        turns the default time limit off.
    seed : int, default 0
        The seed of all random choices.
    threads : int, optional
        The most cores to use. The default is all, or at most two under a work limit.
    backend : str, optional
        The solver of a method that has a model: "cbc", "scip", "highs", "cp-sat", "glop", or "ortools" for the one of
        OR-Tools that suits it. For "exact" it is the LP method, "sweeps" or "pdlp".
    decomposition : str, optional
        How the fairlets are found: "two-factor", "matching", "repeated-matching", "hub", "partition" or "flow". The
        default is the one that fits the rule.
    reduced : {"lp", "pivot", "local", "exact"}, optional
        The step that clusters with no regard to color. The default is "lp" on up to 150 fairlets, and "local" above.
    reduced_weights : {"majority", "net"}, optional
        What a pair of fairlets weighs. "majority" is the paper's choice, and the default.
    fairlets : list of lists, optional
        Your own fairlets, as from `Model.partition`, for the method "fairlets" to cluster. It then claims no guarantee.
    start : clustering, optional
        One to improve on, in any form that `score` takes. One that breaks a rule is mended first.
        "fewest-moves" moves as few of its vertices as it can, and "closest-fair" changes as few of its pairs.
    log : bool, default False
        Whether to print each better cost and bound, and a back end's own log, to standard error.
    progress : callable, optional
        It is called several times a second, with a named tuple of `seconds`, `cost` and `lower_bound`.
    checkpoint : callable, optional
        It is called with each better `Result`, at most once a second.
    config : path or dict, optional
        Keywords for whatever the call leaves out: a TOML file, a result file or a dict.
    **rules
        The rules beyond shares, such as `size` and `apart`. `fairopt.Rules` has their types.

    Returns
    -------
    Result
        The clustering, its cost and what is proved about it.

    Raises
    ------
    InputError
        An argument cannot be used.
    InfeasibleError
        No clustering obeys the rules.
    UndecidedError
        No clustering that obeys the rules was found within the limit.
    Interrupted
        On Ctrl-C. It holds the best result so far.

    Examples
    --------
    >>> import networkx as nx
    >>> graph, gender = nx.Graph([(1, 2), (3, 4)]), {1: "F", 2: "F", 3: "M", 4: "M"}
    >>> solve(graph).assignment
    {1: 0, 2: 0, 3: 1, 4: 1}
    >>> fair = solve(graph, color=gender, fairness="1/2")
    >>> fair.status, fair.cost, fair.balance
    ('optimal', 4, 1.0)
    >>> solve(graph, size=2, apart=[[1, 2]]).cost
    4
    """
    choices: dict[str, Any] = {"decomposition": decomposition, "fairlets": fairlets}
    choices |= {"reduced": reduced, "reduced_weights": reduced_weights}
    chosen = method_for(method, choices | {"backend": backend, "start": start})
    check_run_options(time_limit, seed, threads, work_limit)
    problem = read_problem(as_instance(instance, color), fairness, rules)
    require_fit(method, problem, has_start=start is not None)
    given = None if start is None else read_start(start, problem, chosen)
    watch = Watch(*Limits.of(time_limit, work_limit, chosen.default_seconds), log=log)
    task = Task(
        problem=problem,
        name=method,
        method=chosen,
        seed=seed,
        rng=np.random.default_rng(seed),
        watch=watch,
        threads=threads or watch.default_threads,
        backend=chosen.backend_for(backend),
        start=given,
        first=given.labels if given and given.obeys else None,
        **choices,
    )
    result = result_of(task, progress, checkpoint)
    if watch.interrupted:
        raise Interrupted(result)
    return result
