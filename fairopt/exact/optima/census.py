"""What is known so far about the optimal clusterings."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from fairopt.exact.fixings import Fixings
from fairopt.problem.arrays import Bools, Ints


class Census(NamedTuple):
    """It is replaced and never changed, so a run that is stopped always has a true one."""

    clusterings: tuple[Ints, ...]
    number: int  # of the optima that are known to exist
    is_complete: bool  # whether there are no others
    seen_together: Bools  # vertices by vertices, in some optimum
    seen_apart: Bools
    agreed: Fixings  # what every optimum is proved to obey

    @classmethod
    def of_none(cls, agreed: Fixings) -> Census:
        nothing = np.zeros((len(agreed.classes),) * 2, dtype=np.bool_)
        return cls((), 0, False, nothing, nothing, agreed)

    def with_new(self, labels: Ints) -> Census:
        together = labels[:, None] == labels
        return self._replace(
            clusterings=(*self.clusterings, labels),
            number=self.number + 1,
            seen_together=self.seen_together | together,
            seen_apart=self.seen_apart | ~together,
        )

    def open_pairs(self) -> Bools:
        """Those that have not been seen both ways, and are not proved to be always the same."""
        classes = self.agreed.classes
        is_agreed = (classes[:, None] == classes) | self.agreed.apart[np.ix_(classes, classes)]
        is_open: Bools = ~(is_agreed | (self.seen_together & self.seen_apart) | self.is_complete)
        return is_open
