"""fairopt: the exact solver suite for fair correlation clustering.

Names are imported on first use, so that the command line starts at once and `verify` loads no solver.
"""

from __future__ import annotations

import importlib
from typing import TYPE_CHECKING

from fairopt.version import VERSION as __version__

if TYPE_CHECKING:
    from fairopt import datasets
    from fairopt.auditing.audit import audit
    from fairopt.auditing.hunt.find import WorstCase
    from fairopt.auditing.hunt.worst_case import worst_case
    from fairopt.auditing.results import Audit
    from fairopt.auditing.rows import AuditRow
    from fairopt.auditing.suite.library import Benchmark, suite
    from fairopt.certificate.check import Verdict
    from fairopt.checking import verify
    from fairopt.formats.read import read
    from fairopt.formats.writing.write import write_certificate, write_instance
    from fairopt.modeling.export import export_model
    from fairopt.modeling.model import Model, model
    from fairopt.modeling.solution import Solution
    from fairopt.networks import communities
    from fairopt.problem.building.generators import generate
    from fairopt.problem.errors import FairoptError, InfeasibleError, InputError, UndecidedError, VerificationError
    from fairopt.problem.instance import Instance
    from fairopt.problem.result import Interrupted, Result
    from fairopt.problem.rules.registry import Rules
    from fairopt.problem.scoring import Score
    from fairopt.reports.lesson.explain import explain
    from fairopt.reports.saving import write_result
    from fairopt.reports.score import score
    from fairopt.solver import solve
    from fairopt.studies.comparison import ComparisonRow, compare
    from fairopt.studies.optima import Optima, optima
    from fairopt.studies.tradeoff import TradeoffRow, tradeoff
    from fairopt.web.lab_file import lab

__all__ = [
    "Audit",
    "AuditRow",
    "Benchmark",
    "ComparisonRow",
    "FairoptError",
    "InfeasibleError",
    "InputError",
    "Instance",
    "Interrupted",
    "Model",
    "Optima",
    "Result",
    "Rules",
    "Score",
    "Solution",
    "TradeoffRow",
    "UndecidedError",
    "Verdict",
    "VerificationError",
    "WorstCase",
    "__version__",
    "audit",
    "communities",
    "compare",
    "datasets",
    "explain",
    "export_model",
    "generate",
    "lab",
    "model",
    "optima",
    "read",
    "score",
    "solve",
    "suite",
    "tradeoff",
    "verify",
    "worst_case",
    "write_certificate",
    "write_instance",
    "write_result",
]

_HOMES = {
    "auditing.results": "Audit",
    "auditing.audit": "audit",
    "auditing.hunt.find": "WorstCase",
    "auditing.hunt.worst_case": "worst_case",
    "auditing.suite.library": "Benchmark suite",
    "certificate.check": "Verdict",
    "auditing.rows": "AuditRow",
    "problem.rules.registry": "Rules",
    "checking": "verify",
    "modeling.export": "export_model",
    "modeling.model": "Model model",
    "modeling.solution": "Solution",
    "formats.read": "read",
    "formats.writing.write": "write_certificate write_instance",
    "networks": "communities",
    "problem.errors": "FairoptError InfeasibleError InputError UndecidedError VerificationError",
    "problem.building.generators": "generate",
    "problem.instance": "Instance",
    "problem.result": "Interrupted Result",
    "problem.scoring": "Score",
    "reports.lesson.explain": "explain",
    "reports.saving": "write_result",
    "reports.score": "score",
    "solver": "solve",
    "studies.comparison": "ComparisonRow compare",
    "studies.optima": "Optima optima",
    "studies.tradeoff": "TradeoffRow tradeoff",
    "web.lab_file": "lab",
}

if not TYPE_CHECKING:  # to a type checker, a misspelled name should stay an error

    def __getattr__(name: str) -> object:
        if name == "datasets":
            return importlib.import_module("fairopt.datasets")
        for home, names in _HOMES.items():
            if name in names.split():
                return getattr(importlib.import_module(f"fairopt.{home}"), name)
        raise AttributeError(f"module 'fairopt' has no attribute {name!r}")


def __dir__() -> list[str]:
    return __all__
