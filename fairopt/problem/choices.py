"""The values that options can take. Apart from their code, so that naming them imports nothing."""

from typing import Literal, cast, get_args

Backend = Literal["cbc", "scip", "highs", "cp-sat", "glop", "ortools"]
EngineBackend = Literal["sweeps", "pdlp"]
Decomposition = Literal["two-factor", "matching", "repeated-matching", "hub", "partition", "flow"]
ModelName = Literal[
    "ilp", "lp", "two-factor", "matching", "repeated-matching", "hub", "partition", "match-one-color", "fair-lp"
]
Reduced = Literal["lp", "pivot", "local", "exact"]
ReducedWeights = Literal["majority", "net"]
Merge = Literal["sum", "mean", "min", "max"]
Unlisted = Literal["dissimilar", "neutral"]
ObjectiveName = Literal["disagreements", "modularity"]
Family = Literal["planted", "embedding", "random", "bridge", "crossing"]
SuiteName = Literal["small", "standard", "real"]

BACKENDS: tuple[str, ...] = get_args(Backend)
DECOMPOSITIONS: tuple[str, ...] = get_args(Decomposition)
REDUCED_SOLVERS: tuple[str, ...] = get_args(Reduced)


class _Default(str):
    """It equals the same word from a user, and yet `is` tells the two apart."""


# Some formats have a custom of their own for unlisted pairs. It yields to a user's "dissimilar", but not to this.
USUAL_UNLISTED = cast("Unlisted", _Default("dissimilar"))
DEFAULT_SECONDS = 60.0
MOST_LISTED = 100  # of the optimal clusterings, by default
Factor = Literal["n", "noise", "colors", "family", "bias", "fairness"]  # by which an audit can be split
TableStyle = Literal["terminal", "csv", "markdown", "latex"]
