"""A scikit-learn estimator. It needs the `sklearn` extra."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, make_dataclass
from typing import TYPE_CHECKING, Any, Literal, Self, Unpack

import numpy as np

from fairopt.methods.registry import MethodName
from fairopt.problem.choices import ObjectiveName, Unlisted
from fairopt.problem.errors import InputError, OptionError, listed, quoted, require_choice
from fairopt.problem.instance import Instance
from fairopt.problem.rules.columns import entries
from fairopt.problem.rules.fairness import FairnessSpec
from fairopt.problem.rules.registry import KINDS, Rules
from fairopt.runtime.cores import usable_cores
from fairopt.solver import solve

try:
    from sklearn.base import BaseEstimator, ClusterMixin
    from sklearn.utils.validation import check_array, check_random_state, validate_data
except ImportError as error:
    raise ImportError(
        'the estimator needs scikit-learn. In a clone of fairopt, run: pip install ".[sklearn]"'
    ) from error


# scikit-learn finds an estimator's parameters in the signature of its constructor, which a dataclass writes.
_Rules: Any = make_dataclass("_Rules", [(name, Any, None) for name in KINDS], kw_only=True, eq=False, repr=False)
_ON_COLUMNS = [name for name, kind in KINDS.items() if kind.option.metavar.startswith("COLUMN")]


@dataclass(kw_only=True, eq=False, repr=False)
class FairCorrelationClustering(ClusterMixin, BaseEstimator, _Rules):  # type: ignore[misc]
    """Fair correlation clustering of the rows of X. The number of clusters is found, unless `clusters` is set.

    Parameters
    ----------
    fairness : str, float or dict, optional
        The share of a cluster that each color may have: a cap such as ``"1/2"`` or ``0.6``, ``"equal"``,
        ``"proportional"``, ``"proportional:0.2"`` with a slack, ranges such as ``{"F": (0.4, 0.6)}``, or ``"none"``.
        The default is ``"1/2"`` with colors, and ``"none"`` without.
    affinity : {"dot", "precomputed"}, default "dot"
        With "dot", the pairs of rows with the greatest dot products are similar. With "precomputed", X is a matrix in
        which above zero is similar.
    theta : float, default 0.5
        The share of all pairs that is similar, for "dot".
    weighted : bool, default False
        Use the magnitudes of the values, and not only their signs.
    method : str, default "exact"
        As in `fairopt.solve`.
    time_limit : float, optional
        In seconds, as in `fairopt.solve`.
    work_limit : float, optional
        Stop after this much counted work, so that a seed repeats its result. A unit is about a second of one core. It
        turns the default time limit off.
    n_jobs : int, optional
        The most cores to use. None and −1 mean all, −2 all but one, and so on.
    random_state : int, RandomState, Generator or None, default 0
        The seed of all random choices.
    unlisted : {"dissimilar", "neutral"}, default "dissimilar"
        What a pair with no value weighs: −1 or 0.
    objective : {"disagreements", "modularity"}, optional
        What to optimize. The default is the fewest disagreements.
    resolution : float, optional
        Higher values give smaller clusters. The default is 1 for modularity, and 0.5 for disagreements.
    consensus : "all" or list, optional
        The columns of X that are clusterings to agree with, by name or by position from 0.
    **rules
        The rules of `fairopt.solve`. Links name rows by position. A rule on a column names a column of the frame X,
        which is then no feature.

    Attributes
    ----------
    labels_ : array of shape (n,)
        Each row's cluster.
    n_clusters_, cost_ : int
        The number of clusters, and their disagreements.
    modularity_ : float or None
        Under that objective.
    result_ : Result
        With the bound and the certificate.

    Examples
    --------
    >>> X = [[1, 0], [1, 0.1], [0, 1], [0.1, 1]]
    >>> FairCorrelationClustering(theta=1 / 3).fit_predict(X, sensitive_features=["F", "M", "F", "M"]).tolist()
    [0, 0, 1, 1]
    """

    fairness: FairnessSpec = None
    affinity: Literal["dot", "precomputed"] = "dot"
    theta: float = 0.5
    weighted: bool = False
    method: MethodName = "exact"
    time_limit: float | None = None
    work_limit: float | None = None
    n_jobs: int | None = None
    random_state: int | np.random.RandomState | np.random.Generator | None = 0
    unlisted: Unlisted = "dissimilar"
    objective: ObjectiveName | None = None
    resolution: float | None = None
    consensus: Literal["all"] | Sequence[int | str] | None = None

    if TYPE_CHECKING:

        def __init__(
            self,
            *,
            fairness: FairnessSpec = None,
            affinity: Literal["dot", "precomputed"] = "dot",
            theta: float = 0.5,
            weighted: bool = False,
            method: MethodName = "exact",
            time_limit: float | None = None,
            work_limit: float | None = None,
            n_jobs: int | None = None,
            random_state: int | np.random.RandomState | np.random.Generator | None = 0,
            unlisted: Unlisted = "dissimilar",
            objective: ObjectiveName | None = None,
            resolution: float | None = None,
            consensus: Literal["all"] | Sequence[int | str] | None = None,
            **rules: Unpack[Rules],
        ) -> None:
            """The same as the dataclass writes. A type checker cannot see the rules among its fields."""

    def fit(self, X: Any, y: object = None, *, sensitive_features: Any = None) -> Self:
        """Cluster the rows of X.

        Parameters
        ----------
        X : array, sparse array or DataFrame
            One row for each vertex.
        y : ignored
            It is there for scikit-learn's pipelines.
        sensitive_features : sequence, frame, dict or str, optional
            Each row's color, by position. Several columns give overlapping groups. A dict goes by the index of X, and
            text names a column of X, which is then no feature.

        Returns
        -------
        self
            The fitted estimator.

        Raises
        ------
        InputError
            An argument cannot be used.
        InfeasibleError
            No clustering obeys the rules.

        Examples
        --------
        >>> X = [[1, 0], [1, 0.1], [0, 1], [0.1, 1]]
        >>> FairCorrelationClustering(theta=1 / 3).fit(X).n_clusters_
        2
        """
        require_choice("affinity", self.affinity, ("dot", "precomputed"), "affinity")
        rules = {name: getattr(self, name) for name in KINDS}
        colors, columns = _colors(sensitive_features, X), _columns_of_rules(rules, X)
        taken = [*columns, sensitive_features] if isinstance(sensitive_features, str) else list(columns)
        instance = self._instance(X.drop(columns=taken) if taken else X, colors)
        validate_data(self, X, skip_check_array=True)
        instance.columns |= Instance(instance.weights, columns=columns).columns if columns else {}
        if hasattr(X, "iloc") and X.index.is_unique:
            instance.nodes = X.index
        run: dict[str, Any] = {"time_limit": self.time_limit, "work_limit": self.work_limit, "threads": self._threads()}
        self.result_ = solve(instance, fairness=self.fairness, method=self.method, seed=self._seed(), **run, **rules)
        self.labels_ = np.array(self.result_.labels)
        self.n_clusters_, self.cost_ = len(self.result_.clusters), self.result_.cost
        self.modularity_ = self.result_.modularity
        return self

    def _instance(self, X: Any, colors: Any) -> Instance:
        if self.consensus is not None:
            if self.objective or self.resolution is not None:
                raise OptionError("a consensus is an objective of its own.", "Leave out `objective` and `resolution`.")
            clusterings = check_array(X, dtype=object, ensure_all_finite=False)
            return Instance.from_clusterings(clusterings[:, self._voters(X, clusterings.shape[1])].T, colors=colors)
        if hasattr(X, "columns") and (texts := [name for name in X.columns if not _is_numeric(X[name])]):
            raise InputError(
                f"the column(s) {listed(texts)} of X are not numbers.",
                "Drop them, or name them as `sensitive_features` or in a rule such as `spread`.",
            )
        X = check_array(X, accept_sparse="csr")
        options: dict[str, Any] = {"colors": colors, "objective": self.objective, "resolution": self.resolution}
        if self.affinity == "dot":
            return Instance.from_features(X, theta=self.theta, **options)
        return Instance.from_matrix(X, weighted=self.weighted, unlisted=self.unlisted, **options)

    def _voters(self, X: Any, count: int) -> list[int]:
        if isinstance(self.consensus, str) or self.consensus is None:
            require_choice("consensus", self.consensus, ["all"], "consensus")
            return list(range(count))
        titles = list(getattr(X, "columns", ()))
        places = [titles.index(_title(own, X)) if isinstance(own, str) else own for own in self.consensus]
        if any(not -count <= place < count for place in places):
            raise OptionError(f"`consensus` is {self.consensus}.", f"Give positions from 0 to {count - 1}.")
        return places

    def _threads(self) -> int | None:
        """−1 is every core, −2 all but one, and so on."""
        if self.n_jobs is None or self.n_jobs == -1:
            return None
        return max(1, usable_cores() + 1 + self.n_jobs) if self.n_jobs < 0 else self.n_jobs

    def _seed(self) -> int:
        state = self.random_state
        if isinstance(state, np.random.Generator):
            return int(state.integers(2**31 - 1))
        if state is None or isinstance(state, np.random.RandomState):
            return int(check_random_state(state).randint(2**31 - 1))
        return state

    def __sklearn_tags__(self) -> Any:
        tags = super().__sklearn_tags__()
        tags.input_tags.pairwise, tags.input_tags.sparse = self.affinity == "precomputed", True
        return tags


def _colors(given: Any, X: Any) -> Any:
    """By the positions of the rows."""
    if isinstance(given, str):
        title = _title(given, X)
        given = X[title]
    if isinstance(given, Mapping):
        return [given.get(row) for row in (X.index if hasattr(X, "iloc") else range(np.shape(X)[0]))]
    if hasattr(given, "reset_index"):
        return given.reset_index(drop=True)
    return None if given is None else np.asarray(given, dtype=object)


def _columns_of_rules(rules: Mapping[str, Any], X: Any) -> dict[str, list[Any]]:
    given = (entry for name in _ON_COLUMNS for entry in entries(rules[name]) if isinstance(entry, str | int))
    titles = [_title(entry, X) for entry in given]
    return {title: list(X[title]) for title in titles}


def _title(given: str | int, X: Any) -> str:
    """The column of X that a parameter names. A spread may add a slack to the name."""
    titles = list(getattr(X, "columns", ()))
    for title in (given, str(given).rpartition(":")[0]):
        if isinstance(title, str) and title in titles:
            return title
    advice = f"Use one of {listed(titles, 20)}." if titles else "Give X as a pandas frame with named columns."
    raise OptionError(f"X has no column {quoted(given)}.", advice)


def _is_numeric(column: Any) -> bool:
    try:
        np.asarray(column, dtype=float)
    except (TypeError, ValueError):
        return False
    return True
