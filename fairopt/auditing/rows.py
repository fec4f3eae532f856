"""The type of an audit's rows."""

from __future__ import annotations

from typing import Any, Literal, NotRequired, TypedDict


class AuditRow(TypedDict):
    """One algorithm on one instance. It is a plain dict. A value that is unknown or does not apply is None.

    Attributes
    ----------
    version : int
        That of the row's format.
    case, position : int
        The numbers of the instance and of the algorithm in this audit.
    instance, pipeline, fairness : str
        The names of the instance and the algorithm, and the rule.
    n, colors : int
        The instance's numbers of vertices and colors.
    status : str
        "exact" where the optimum is proved and the ratio is finite. Otherwise it says why there is no ratio.
    holds : bool
        Whether every check passed.
    message : str
        What failed, or why the row was skipped.
    optimum : int or None
        The optimum, if it is proved.
    lower_bound, best_known : int
        The optimum lies between these.
    cost, worst_cost : float or None
        The algorithm's mean and greatest cost over the seeds.
    ratio, worst_ratio : float or None
        Those over the optimum.
    ratio_low, ratio_high : float or None
        The ratio lies between these, where the optimum is unproved, or where a replay has sampled it.
    stated_bound, derived_bound, sharp_bound : float or None
        The factor that the paper states, the one that its lemmas give, and the one of fairopt's tighter analysis.
    gamma, eta, beta, proved_gamma, proved_eta, proved_beta : float or None
        The paper's factors for the median cost, the fairlet cost and the reduced instance, as measured and as proved.
    violation, exempt : float or None
        For fair-lp: the most that a share is over its cap, and the share of the vertices that are singletons.
    lp_value, integrality_gap : float or None
        Present with `lp_gap`: the value of the textbook model's LP, and the optimum over it.
    seed, hand_cost : int or None
        Present in a replay: the find's seed, and the cost of its clustering by hand, if it has one.
    hand_verdict : str or None
        Present in a replay: that clustering is "optimal", only "fair", or "not fair". It is "not marked" if the find
        has another graph or rule than was handed out.
    one_run : bool
        Present in a replay: whether `cost` is that of one run, and not a mean.
    graph : str or None
        Present in a replay: the name of the given instance that the find has, or else its name in the lab.
    checks : dict
        For each inequality by name, its `left` and `right` sides and its `slack`.
    recipe : dict
        The keywords of `generate`, for a generated instance.
    seeds : list of int
        The seeds of the runs.
    libraries : dict
        The versions that made the row.
    modularity, modularity_bound, best_modularity, mean_distance, mean_distance_bound, best_mean_distance : float
        Present for an algorithm of your own under those objectives: its mean value, the bound and the best known.
    """

    version: int
    case: int
    position: int
    instance: str
    pipeline: str
    fairness: str
    n: int
    colors: int
    status: Literal["exact", "unproved", "unbounded", "skipped", "unfair", "malformed", "error", "timeout"]
    holds: bool
    message: str
    optimum: int | None
    lower_bound: int
    best_known: int
    cost: float | None
    worst_cost: float | None
    ratio: float | None
    worst_ratio: float | None
    ratio_low: float | None
    ratio_high: float | None
    stated_bound: float | None
    derived_bound: float | None
    sharp_bound: float | None
    gamma: float | None
    eta: float | None
    beta: float | None
    proved_gamma: float | None
    proved_eta: float | None
    proved_beta: float | None
    violation: float | None
    exempt: float | None
    checks: dict[str, dict[str, Any]]
    recipe: dict[str, Any]
    seeds: list[int]
    libraries: dict[str, str]
    lp_value: NotRequired[float | None]
    integrality_gap: NotRequired[float | None]
    seed: NotRequired[int]
    hand_cost: NotRequired[int | None]
    hand_verdict: NotRequired[str | None]
    one_run: NotRequired[bool]
    graph: NotRequired[str | None]
    modularity: NotRequired[float]
    modularity_bound: NotRequired[float]
    best_modularity: NotRequired[float]
    mean_distance: NotRequired[float]
    mean_distance_bound: NotRequired[float]
    best_mean_distance: NotRequired[float]
