"""From the engine's trees to a certificate."""

from __future__ import annotations

import json
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import Any, NamedTuple

from fairopt.certificate.document import FORMAT
from fairopt.exact.plugin import Run
from fairopt.problem.arrays import Ints
from fairopt.problem.measures import parts_of
from fairopt.problem.problem import Problem


class PartProof(NamedTuple):
    vertices: Ints
    run: Run | None
    lower_bound: int

    @classmethod
    def best(cls, vertices: Ints, runs: Sequence[Run], cost: int) -> PartProof:
        """That of the method whose recorded steps give the highest bound."""
        proofs = [cls(vertices, run, min(cost, run.proved(recorded=True))) for run in runs]
        return max(proofs, key=lambda proof: proof.lower_bound, default=cls(vertices, None, 0))


@dataclass(frozen=True)
class Certificate:
    """Its text, line by line, each time it is iterated. With no parts, it claims that only one cluster is possible."""

    problem: Problem
    labels: Ints
    cost: int
    lower_bound: int
    parts: list[PartProof]

    def __iter__(self) -> Iterator[bytes]:
        yield json.dumps(self._head(), separators=(",", ":")).encode()[:-1] + b',"steps":['
        separator = b"\n"
        for _, run, bound in self.parts:
            for step in run.steps(bound) if run and bound else ():
                yield separator + step
                separator = b",\n"
        yield b"\n]}\n"

    def __reduce__(self) -> tuple[Any, ...]:
        """The trees hold a temporary file, which cannot travel to another process."""
        return list, (list(self),)

    def _version(self) -> int:
        """The lowest that has all of its steps, so that earlier releases check what they can."""
        of_rules = 3 if self.problem.primitives.needs.any() else 2
        return max([of_rules, *(part.run.version for part in self.parts if part.run)])

    def _head(self) -> dict[str, Any]:
        ids = self.problem.instance.ids
        return {
            "format": FORMAT,
            "version": self._version(),
            "fingerprint": self.problem.instance.fingerprint,
            "fairness": self.problem.fairness.spec,
            **({"rules": self.problem.keywords()} if self.problem.others else {}),
            "cost": self.cost,
            "lower_bound": self.lower_bound,
            "reductions": self.problem.primitives.vacuous,
            "vertices": list(ids),
            "clusters": [[ids[v] for v in cluster] for cluster in parts_of(self.labels)],
            "parts": [
                {"vertices": vertices.tolist(), "lower_bound": bound} | ({run.mark: True} if run and run.mark else {})
                for vertices, run, bound in self.parts
            ],
        }
