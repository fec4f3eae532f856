"""Size limits, checked before memory is taken."""

from fairopt.problem.errors import InputError

MAX_VERTICES = 30_000  # the dense sign matrix takes n² bytes, and the search keeps its sums in 16 bits
MAX_WEIGHT = 10**9  # fits 32 bits, and any cost then fits 64
MAX_GROUPS = 2_000
MAX_PROOF_VERTICES = 2_000  # above this, the bound of `exact` is the sparse LP or a packing, and there is no tree
MAX_ROUNDING_VERTICES = 1_000  # for an algorithm that needs its LP or its optimum solved to the end
MAX_ILP_VERTICES = 200  # 3.9 million triangle rows
MAX_SUBSET_VERTICES = 20


def check_vertex_count(n: int, where: str = "the instance") -> None:
    """Refuse an empty or oversized instance."""
    if n < 1:
        raise InputError("there are no vertices.", "Give at least one pair or one vertex.", place=where)
    if n > MAX_VERTICES:
        cause = f"{n:,} vertices are over the limit of {MAX_VERTICES:,}."
        raise InputError(cause, "Use a sample of them.", place=where, kind="limit")


def check_method_size(n: int, limit: int, method: str, instead: str) -> None:
    """Refuse an instance that is too large for one method, and name the method to use."""
    if n > limit:
        cause = f"{method} takes at most {limit:,} vertices, and this instance has {n:,}."
        raise InputError(cause, f"Use {instead}.", kind="limit")
