"""What one run of an algorithm comes to."""

from __future__ import annotations

from collections.abc import Hashable, Mapping
from typing import Any, Literal, NamedTuple

import numpy as np

from fairopt.problem.arrays import Ints
from fairopt.problem.colors import is_missing
from fairopt.problem.errors import InputError, quoted
from fairopt.problem.instance import Instance
from fairopt.problem.result import Result


class Timed(NamedTuple):
    labels: Ints
    seconds: float


class Failure(Exception):
    """A run gave no clustering. The `status` is its row's."""

    def __init__(self, status: Literal["malformed", "error", "timeout"], message: str) -> None:
        super().__init__(status, message)
        self.status, self.message = status, message


class Unloadable(InputError):
    """The algorithm cannot be loaded in this process, which says nothing about its answers."""


def timed_out(limit: float | None) -> Failure:
    return Failure("timeout", f"a run took over {limit:g} seconds")


def differ(digest: str, other: str) -> bool:
    """Whether two hashes, each written as `kind:value`, show that code has changed. Different kinds show nothing."""
    return digest != other and digest.split(":")[0] == other.split(":")[0]


def as_labels(answer: Any, instance: Instance) -> Ints:
    if isinstance(answer, Result):
        answer = answer.labels
    if isinstance(answer, Mapping):
        by_id = {str(vertex): label for vertex, label in answer.items()}
        answer = [by_id.get(vertex) for vertex in instance.ids]
    if isinstance(answer, str | bytes | set) or not np.iterable(answer):
        raise Failure("malformed", f"it returned {quoted(answer)}, and not a list of labels")
    labels = [label for label, _ in zip(answer, range(instance.n + 1))]
    if len(labels) != instance.n:
        raise Failure("malformed", f"it did not return one label for each of the {instance.n} vertices")
    if any(
        is_missing(label) or not isinstance(label, Hashable) or isinstance(label, tuple | frozenset) for label in labels
    ):
        raise Failure("malformed", "a label is missing, or is not a number or a string")
    numbers: dict[Hashable, int] = {}
    return np.array([numbers.setdefault(label, len(numbers)) for label in labels])
