"""`verify`: check a proof, with no solver."""

from __future__ import annotations

from collections.abc import Callable
from typing import Any

from fairopt.certificate.check import Request, Verdict, check_certificate
from fairopt.formats.config import Config, configurable
from fairopt.formats.tables.links import read_problem
from fairopt.formats.writing.atomic import PathLike
from fairopt.problem.instance import Instance
from fairopt.problem.rules.fairness import Fairness, FairnessSpec


@configurable
def verify(
    instance: Instance,
    certificate: dict[str, Any] | PathLike,
    *,
    fairness: FairnessSpec = None,
    progress: Callable[[int], None] | None = None,
    config: Config | None = None,
    **rules: Any,
) -> Verdict:
    """Check a certificate, given as a path or as `Result.certificate`.

    It names its rules. If `fairness` is set, it must be for that one. If that or any other rule is set, its other
    rules must be exactly those given. Raises VerificationError if it does not prove its claim, and InputError if it is
    not a certificate. A fairness that is taken on trust, and is not the default, gets one of the verdict's `warnings`.
    `progress` gets the number of steps that have been checked.

    It mostly adds up stored multipliers. A proof from someone else can ask for searches that take exponential time.

    >>> import fairopt
    >>> graph = fairopt.Instance.from_edges([("a", "b"), ("c", "d")], colors={"a": "F", "b": "F", "c": "M", "d": "M"})
    >>> print(verify(graph, fairopt.solve(graph).certificate))
    Proved optimal: under fairness 1/2, the least cost is 4.
    """
    shares = None if fairness is None else Fairness.of(fairness, instance)
    others = read_problem(instance, "none", rules)
    is_given = shares is not None or any(value is not None for value in rules.values())
    return check_certificate(instance, certificate, Request(shares, others if is_given else None, progress))
