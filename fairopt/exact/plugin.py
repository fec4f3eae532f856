"""What the scheduler asks of a method of bounding or searching."""

from __future__ import annotations

from abc import ABC, abstractmethod
from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from fairopt.exact.board import Board
from fairopt.exact.part import Part
from fairopt.exact.scheduling.tasks import Queue
from fairopt.runtime.lockstep import Worker

EASY_WORK = 100_000_000  # within which most easy instances close
SLOW_ROOT_ABOVE = 600  # vertices, from which the pair relaxation takes seconds to give a useful bound


class Request(NamedTuple):
    """Work that a method wants in the next tick, under the name that the log gives it.

    The queues divide the cores in proportion to their shares. A single worker gets its share of one core beside them.
    While a request is urgent, the queues wait, and each single worker has a whole core.
    """

    name: str
    doer: Queue | Worker
    share: float = 1
    is_urgent: bool = False


class Run(ABC):
    """A method at work on one part. The scheduler calls it only between ticks, when none of its tasks runs."""

    name: str
    lower_bound = 0
    mark = ""  # the key that tells its part of a certificate from that of a tree
    version = 2  # the lowest of the certificate's format that has all of its steps
    note = ""  # for the user, if the run ends without a proof

    @abstractmethod
    def requests(self, board: Board) -> list[Request]:
        """Before a tick: the work that it wants."""

    @abstractmethod
    def review(self, board: Board) -> None:
        """After a tick: update `lower_bound`, drop the tasks that are now needless, and post any report."""

    @property
    @abstractmethod
    def is_exhausted(self) -> bool:
        """Whether more work would gain nothing."""

    def proved(self, *, recorded: bool) -> int:
        """Its bound, or as much of that as its recorded steps show."""
        return self.lower_bound

    def steps(self, claim: int) -> Iterator[bytes]:
        """The lines of a certificate that prove a bound of up to `proved`."""
        return iter(())

    def release(self) -> None:  # noqa: B027
        """Free all but the proof."""


class Plugin(ABC):
    """A method with its parameters. It has no state, and imports its kernels only once it starts."""

    obeys_fixings = True  # whether it heeds the board's fixings, as the search for all optima needs

    def suits(self, part: Part) -> bool:
        return True

    def wants_to_start(self, board: Board) -> bool:
        """Asked before each tick, until it says yes."""
        return True

    @abstractmethod
    def start(self, board: Board, rng: np.random.Generator) -> Run: ...
