"""`optima`: every optimal clustering, and the pairs on which they all agree."""

from __future__ import annotations

import contextlib
import numbers
from collections.abc import Callable
from dataclasses import dataclass, fields
from functools import cached_property
from typing import Any, Unpack

import numpy as np

from fairopt.exact.fixings import Fixings
from fairopt.exact.optima.census import Census
from fairopt.formats.config import Config, configurable
from fairopt.formats.tables.links import read_problem
from fairopt.methods.method import Task
from fairopt.methods.options import check_run_options, require_fit
from fairopt.methods.registry import METHODS
from fairopt.methods.running import Observer, result_of
from fairopt.problem.arrays import Bools, Ints
from fairopt.problem.choices import DEFAULT_SECONDS, MOST_LISTED
from fairopt.problem.errors import OptionError, quoted
from fairopt.problem.graphs import Graph, NodeColors
from fairopt.problem.instance import Instance, as_instance
from fairopt.problem.limits import MAX_PROOF_VERTICES, MAX_SUBSET_VERTICES, check_method_size
from fairopt.problem.measures import parts_of
from fairopt.problem.messages import named
from fairopt.problem.result import Interrupted, Result
from fairopt.problem.rules.fairness import FairnessSpec
from fairopt.problem.rules.keywords import takes_rules
from fairopt.problem.rules.registry import Rules
from fairopt.problem.signatures import public
from fairopt.runtime.blas import one_blas_thread
from fairopt.runtime.watch import Limits, Progress, Stopped, Watch

_WORK_OF_A_GLANCE = 1.0
Pairs = list[tuple[str, str]]


@dataclass(frozen=True, kw_only=True, eq=False, repr=False)
class Optima(Result):
    """The `Result` of an exact solve, with what is known about all clusterings of the optimal cost.

    A pair that is in none of the three lists is apart in every optimum. If `status` is not "optimal", a limit came
    before the optimum was proved. Then `clusterings` is empty, and `clusters` is the best clustering that was found.

    Attributes
    ----------
    count : int
        The number of optimal clusterings if `complete` is true, and otherwise a lower bound on it.
    complete : bool
        Whether all optima are counted. They are all listed if `clusterings` is as long as `count`, too.
    clusterings : list
        Different optimal clusterings, each in the form of `clusters`. The first is `clusters` itself.
    always_together, sometimes_together, open : list of pairs of str
        The pairs that are together in every optimum; in some and not in others; and that were not settled in time.
    groups : list of list of str
        The largest sets of two or more vertices that are proved to be together in every optimum.

    Examples
    --------
    >>> import fairopt
    >>> path = fairopt.Instance.from_edges([("a", "b"), ("b", "c")])
    >>> fairopt.optima(path)
    <Optima: 3 optimal clusterings, cost 1>
    """

    _census: Census
    _most: int

    @property
    def count(self) -> int:
        """The number of optimal clusterings if `complete` is true, and otherwise a lower bound on it."""
        return self._census.number

    @property
    def complete(self) -> bool:
        """Whether all optima are counted."""
        return self._census.is_complete

    @cached_property
    def _labelings(self) -> list[Ints]:
        others = [labels for labels in self._census.clusterings if labels.tolist() != self.labels]
        return [np.array(self.labels), *others][: min(self._most, self.count)]

    @cached_property
    def clusterings(self) -> list[list[list[str]]]:
        """Different optimal clusterings, each in the form of `clusters`."""
        return [self._ids_by_part(labels) for labels in self._labelings]

    @cached_property
    def _kinds_of_pair(self) -> dict[str, Bools]:
        census, is_open = self._census, self._census.open_pairs()
        classes = census.agreed.classes
        always = ~census.seen_apart if census.is_complete else classes[:, None] == classes
        return {"always": always, "sometimes": census.seen_together & census.seen_apart, "open": is_open}

    @cached_property
    def always_together(self) -> Pairs:
        """The pairs that are together in every optimum."""
        return self._pairs("always")

    @cached_property
    def sometimes_together(self) -> Pairs:
        """The pairs that are together in some optimum, and apart in another."""
        return self._pairs("sometimes")

    @cached_property
    def open(self) -> Pairs:
        """The pairs that were not settled within the limit."""
        return self._pairs("open")

    @cached_property
    def groups(self) -> list[list[str]]:
        """The largest sets of two or more vertices that are proved to be together in every optimum."""
        return [ids for ids in self._ids_by_part(self._kinds_of_pair["always"].argmax(axis=1)) if len(ids) > 1]

    def _ids_by_part(self, labels: Ints) -> list[list[str]]:
        return [[self.instance.ids[v] for v in part] for part in parts_of(labels)]

    def _pairs(self, kind: str) -> Pairs:
        ids = self.instance.ids
        return [(ids[u], ids[v]) for u, v in np.argwhere(np.triu(self._kinds_of_pair[kind], 1)).tolist()]

    @property
    def _number(self) -> str:
        return f"{self.count:,}" if self.complete else f"at least {self.count:,}"

    @property
    def _headline(self) -> str:
        if self.status != "optimal":
            return "no clustering is proved optimal"
        return f"{self._number} optimal {'clustering' if self.count == 1 else 'clusterings'}"

    @property
    def _one_of(self) -> str:
        """What to call one of them, such as "one of 16 optima". It is empty where nothing is known of the others."""
        if self.count > 1:
            return f"one of {self._number} optima"
        return "the only optimum" if self.complete else ""

    def to_dict(self) -> dict[str, Any]:
        """Give the object that ``fairopt optima --json`` prints.

        Returns
        -------
        dict
            The keys of a result, and those of the attributes but for `groups`.

        Examples
        --------
        >>> import fairopt
        >>> path = fairopt.Instance.from_edges([("a", "b"), ("b", "c")])
        >>> fairopt.optima(path).to_dict()["count"]
        3
        """
        pairs = {key: [*map(list, getattr(self, key))] for key in ("always_together", "sometimes_together", "open")}
        counted = {"count": self.count, "complete": self.complete, "clusterings": self.clusterings}
        return super().to_dict() | counted | pairs

    def summary(self) -> list[tuple[str, str]]:
        """The main facts, as (name, text) pairs."""
        always, sometimes, unsettled = (int(np.triu(pairs, 1).sum()) for pairs in self._kinds_of_pair.values())
        never = self.instance.n * (self.instance.n - 1) // 2 - always - sometimes - unsettled
        pairs = f"{always:,} always together, {sometimes:,} sometimes, {never:,} never"
        if unsettled:
            pairs += f", {unsettled:,} open"
        shared = [row for row in super().summary() if row[0] not in ("imbalance", "balance", "clusters")]
        return [("optima", self._headline), ("pairs", pairs), *shared]

    def __repr__(self) -> str:
        return f"<Optima: {self._headline}, {self.standing or f'cost {self.cost}'}>"


@public
@takes_rules
@configurable
def optima(
    instance: Instance | Graph,
    *,
    color: NodeColors | None = None,
    fairness: FairnessSpec = None,
    most: int = MOST_LISTED,
    time_limit: float | None = None,
    work_limit: float | None = None,
    seed: int = 0,
    threads: int | None = None,
    log: bool = False,
    progress: Callable[[Progress], object] | None = None,
    config: Config | None = None,
    **rules: Unpack[Rules],
) -> Optima:
    """Count and list the optimal clusterings, and find the pairs on which they all agree.

    On up to 20 vertices, all optima are counted, however many they are. On more, the count stops once it has passed
    `most`. The pairs are settled either way. If a limit ends the run first, the pairs that are left are `open`.

    Parameters
    ----------
    instance : Instance or networkx graph
        The pairs and the colors, of up to 2,000 vertices.
    color : str, list of str, dict or Series, optional
        The colors of a networkx graph, as for `solve`.
    fairness : str, float or dict, optional
        The share of a cluster that each color may have, as for `solve`.
    most : int, default 100
        The most clusterings to list.
    time_limit : float, optional
        In seconds, for the whole run. The default is 60.
    work_limit : float, optional
        Stop after this much counted work, so that a seed repeats its result. It turns the default time limit off.
    seed : int, default 0
        The seed of all random choices.
    threads : int, optional
        The most cores to use. The default is all, or at most two under a work limit.
    log : bool, default False
        Whether to print each better cost and bound, and then the optima and the open pairs, to standard error.
    progress : callable, optional
        It is called several times a second, with a named tuple of `seconds`, `cost` and `lower_bound`.
    config : path or dict, optional
        Keywords for whatever the call leaves out: a TOML file, a result file or a dict.
    **rules
        The rules beyond shares, such as `size` and `apart`. `fairopt.Rules` has their types.

    Returns
    -------
    Optima
        A `Result`, with the count, the list and the pairs.

    Raises
    ------
    InputError
        An argument cannot be used.
    InfeasibleError
        No clustering obeys the rules.
    UndecidedError
        No clustering that obeys the rules was found within the limit.
    Interrupted
        On Ctrl-C. Its `result` is the `Optima` so far.

    Examples
    --------
    >>> graph = Instance.from_edges([("a", "b"), ("b", "c"), ("d", "e")])
    >>> found = optima(graph)
    >>> found.count, found.complete, found.always_together
    (3, True, [('d', 'e')])
    """
    if not (isinstance(most, numbers.Integral) and most >= 0):
        raise OptionError(f"{named('most')} is {quoted(most)}.", "Give a whole number, at least 0.")
    check_run_options(time_limit, seed, threads, work_limit)
    problem = read_problem(as_instance(instance, color), fairness, rules)
    check_method_size(problem.instance.n, MAX_PROOF_VERTICES, "the search for all optima", "a sample of them")
    require_fit("exact", problem, has_start=False)
    watch = Watch(*Limits.of(time_limit, work_limit, DEFAULT_SECONDS), log=log)
    threads, rng, method = threads or watch.default_threads, np.random.default_rng(seed), METHODS["exact"]
    task = Task(
        problem=problem, name="exact", method=method, seed=seed, rng=rng, watch=watch, threads=threads, backend="sweeps"
    )
    return optima_of(result_of(task, progress, None), most, watch, threads, progress)


def glance_at_optima(result: Result, seconds: float, progress: Observer | None = None) -> Optima:
    """What a little work shows, for a page that should not call one optimum of many "the optimum"."""
    return optima_of(result, MOST_LISTED, Watch(seconds, _WORK_OF_A_GLANCE), progress=progress)


def optima_of(result: Result, most: int, watch: Watch, threads: int = 1, progress: Observer | None = None) -> Optima:
    """Go on from the result of an exact solve."""
    from fairopt.exact.optima.counting import counted
    from fairopt.exact.optima.ties import TieSearch

    problem, n = result.problem, result.instance.n
    census = Census.of_none(Fixings.required(problem.primitives, np.arange(n)))
    if result.status == "optimal":
        census = census.with_new(np.array(result.labels, dtype=np.int64))

    def seek() -> Census:
        if n <= MAX_SUBSET_VERTICES:
            return counted(problem, census, most, watch)
        search = TieSearch(problem, census, np.random.default_rng(result.seed), watch, threads)
        watch.last_resort = lambda: search.census
        with contextlib.suppress(Stopped):
            search.run(most)
        return search.census

    if census.number and not watch.stopped:
        with one_blas_thread():
            census = watch.supervise(seek, progress) or census
    known = {field.name: getattr(result, field.name) for field in fields(Result)}
    known["seconds"] = round(watch.seconds, 4)
    found = Optima(**known, _census=census, _most=most)
    if watch.interrupted:
        raise Interrupted(found)
    return found
