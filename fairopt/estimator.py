"""A scikit-learn estimator. It needs the `sklearn` extra."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass, make_dataclass
from typing import Any

import numpy as np

from fairopt.problem.errors import InputError, require_choice
from fairopt.problem.instance import Instance
from fairopt.problem.rules.fairness import FairnessSpec
from fairopt.problem.rules.registry import KINDS
from fairopt.solver import solve

try:
    from sklearn.base import BaseEstimator, ClusterMixin
    from sklearn.utils.validation import check_random_state, validate_data
except ImportError as error:
    raise ImportError(
        'the estimator needs scikit-learn. In a clone of fairopt, run: pip install ".[sklearn]"'
    ) from error


# scikit-learn finds an estimator's parameters in the signature of its constructor, which a dataclass writes.
_Rules: Any = make_dataclass("_Rules", [(name, Any, None) for name in KINDS], kw_only=True, eq=False, repr=False)


@dataclass(kw_only=True, eq=False, repr=False)
class FairCorrelationClustering(ClusterMixin, BaseEstimator, _Rules):  # type: ignore[misc]
    """Fair correlation clustering of the rows of X. The number of clusters is found, unless `clusters` is set.

    With `affinity="dot"`, the top share `theta` of dot products is similar. With `"precomputed"`, X is a similarity
    matrix in which above zero is similar. After `fit` there are `labels_`, `n_clusters_`, `cost_` and `result_`.
    With `objective="modularity"` there is `modularity_` too. With `consensus="all"`, or a list of positions, those
    columns of X are clusterings to agree with.
    It takes the other rules of `solve`, and their links name rows by position.

    >>> X = [[1, 0], [1, 0.1], [0, 1], [0.1, 1]]
    >>> FairCorrelationClustering(theta=1 / 3).fit_predict(X, sensitive_features=["F", "M", "F", "M"]).tolist()
    [0, 0, 1, 1]
    """

    fairness: FairnessSpec = None
    affinity: str = "dot"
    theta: float = 0.5
    weighted: bool = False
    method: str = "exact"
    time_limit: float | None = None
    work_limit: float | None = None
    random_state: int | np.random.RandomState | np.random.Generator | None = 0
    unlisted: str = "dissimilar"
    objective: str | None = None
    resolution: float | None = None
    consensus: str | Sequence[int] | None = None

    def fit(self, X: Any, y: Any = None, *, sensitive_features: Any = None) -> FairCorrelationClustering:
        """`sensitive_features` has one entry a row of X, by position. Several columns give overlapping groups."""
        require_choice("affinity", self.affinity, ("dot", "precomputed"))
        as_labels = {} if self.consensus is None else {"dtype": object, "ensure_all_finite": False}
        X, colors = validate_data(self, X, accept_sparse=not as_labels and "csr", **as_labels), sensitive_features
        if hasattr(colors, "reset_index"):
            colors = colors.reset_index(drop=True)
        elif colors is not None:
            colors = np.asarray(colors, dtype=object)
        instance = self._instance(X, colors)
        rules = {name: getattr(self, name) for name in KINDS}
        limits: dict[str, Any] = {"time_limit": self.time_limit, "work_limit": self.work_limit}
        self.result_ = solve(instance, fairness=self.fairness, method=self.method, seed=self._seed(), **limits, **rules)
        self.labels_, self.n_clusters_, self.cost_ = (
            np.array(self.result_.labels),
            len(self.result_.clusters),
            self.result_.cost,
        )
        self.modularity_ = self.result_.modularity
        return self

    def _instance(self, X: Any, colors: Any) -> Instance:
        if self.consensus is not None:
            if self.objective or self.resolution is not None:
                raise InputError("a consensus is an objective of its own. Leave out objective and resolution.")
            if isinstance(self.consensus, str):
                require_choice("consensus", self.consensus, ["all"])
            chosen = X if isinstance(self.consensus, str) else X[:, list(self.consensus)]
            return Instance.from_clusterings(chosen.T, colors=colors)
        options: dict[str, Any] = {"colors": colors, "objective": self.objective, "resolution": self.resolution}
        if self.affinity == "dot":
            return Instance.from_features(X, theta=self.theta, **options)
        return Instance.from_matrix(X, weighted=self.weighted, unlisted=self.unlisted, **options)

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
