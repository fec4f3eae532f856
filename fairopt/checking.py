"""`verify`: check a proof, with no solver."""

from __future__ import annotations

from collections.abc import Callable, Mapping
from typing import Any, Unpack

from fairopt.certificate.check import Request, Verdict, check_certificate
from fairopt.formats.config import Config, configurable
from fairopt.formats.tables.links import read_problem
from fairopt.formats.writing.atomic import PathLike
from fairopt.problem.errors import InputError, VerificationError, WrongTypeError
from fairopt.problem.instance import Instance
from fairopt.problem.messages import named, setting
from fairopt.problem.problem import Problem
from fairopt.problem.result import Result
from fairopt.problem.rules.fairness import Fairness, FairnessSpec
from fairopt.problem.rules.keywords import takes_rules
from fairopt.problem.rules.registry import Rules
from fairopt.problem.signatures import public


@public
@takes_rules
@configurable
def verify(
    instance: Instance | Result,
    certificate: Result | Mapping[str, Any] | PathLike | None = None,
    *,
    fairness: FairnessSpec = None,
    progress: Callable[[int], object] | None = None,
    config: Config | None = None,
    **rules: Unpack[Rules],
) -> Verdict:
    """Check a proof of optimality or of a bound, in exact integers and with no solver.

    Parameters
    ----------
    instance : Instance or Result
        The instance that the proof is about. A result alone is checked against its own instance and rules.
    certificate : path, dict or Result, optional
        A file from `write_certificate`, `Result.certificate`, or the result itself.
    fairness : str, float or dict, optional
        The rule that the proof must be for. Without it, the certificate's own rule is taken on trust, with a warning if
        that is not the default.
    progress : callable, optional
        It is called with the number of steps that have been checked.
    config : path or dict, optional
        Keywords for whatever the call leaves out: a TOML file, a result file or a dict.
    **rules
        If `fairness` or any of these is given, the proof's rules beyond shares must be exactly these.

    Returns
    -------
    Verdict
        What is proved.

    Raises
    ------
    VerificationError
        The certificate does not prove its claim, or is for another instance or other rules.
    InputError
        It is not a certificate, or the result has none.

    Notes
    -----
    It mostly adds up stored multipliers. A proof from someone else can ask for searches that take exponential time.

    Examples
    --------
    >>> import fairopt
    >>> graph = fairopt.Instance.from_edges([(1, 2), (3, 4)], colors={1: "F", 2: "F", 3: "M", 4: "M"})
    >>> print(verify(fairopt.solve(graph)))
    Proved optimal: under fairness 1/2, the least cost is 4.
    """
    if isinstance(instance, Result) and certificate is None:
        certificate = instance
        instance = certificate.instance
    if not isinstance(instance, Instance):
        advice = "Give its `result`." if hasattr(instance, "result") else "Give an Instance, or only the result."
        raise WrongTypeError(f"{named('instance')} cannot be of the type {type(instance).__name__}.", advice)
    shares = None if fairness is None else Fairness.of(fairness, instance)
    others = read_problem(instance, "none", rules)
    is_given = shares is not None or any(value is not None for value in rules.values())
    request = Request(shares, others if is_given else None, progress)
    if not isinstance(certificate, Result):
        return check_certificate(instance, certificate, request)
    if certificate.certificate is None:
        raise InputError("this result has no certificate.", f"Solve with {setting(method='exact')}.")
    if not is_given:
        claimed = Problem.of(instance, certificate.fairness, **certificate.rules)
        request = Request(claimed.fairness, claimed, progress)
    verdict = check_certificate(instance, certificate.certificate, request)
    _require_the_same_claims(certificate, verdict)
    return verdict


def _require_the_same_claims(result: Result, verdict: Verdict) -> None:
    proved = {frozenset(ids) for ids in (result.certificate or {})["clusters"]}
    is_same = proved == set(map(frozenset, result.clusters)) and verdict.cost == result.cost
    if not is_same or (result.certified and verdict.lower_bound != result.lower_bound):
        raise VerificationError("the result's clusters, cost or bound are not those that its certificate proves")
