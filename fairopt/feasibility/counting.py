"""What counting can rule out at once."""

from __future__ import annotations

import numpy as np

from fairopt.exact.counts import AllowedCounts, features_of
from fairopt.problem.primitives import Primitives


def is_ruled_out(primitives: Primitives) -> bool:
    """True only if no clustering obeys the rules. False proves nothing, unless they are on shares alone."""
    if not primitives.has_fair_shares(primitives.n, primitives.totals):  # a union of fair clusters is fair
        return True
    if not primitives.beyond_shares:
        return False
    features = features_of(primitives)
    allowed = AllowedCounts.of(features, primitives)
    if not len(allowed.sizes) or primitives.n % np.gcd.reduce(allowed.sizes):
        return True
    least, most = allowed.least[allowed.sizes].min(axis=0), allowed.most[allowed.sizes].max(axis=0)
    kept_apart = max((len(members) for members in primitives.apart_sets), default=1)
    numbers = np.arange(max(primitives.number[0], kept_apart), primitives.number[1] + 1)[:, None]
    totals, linked = features.sum(axis=0), np.zeros_like(features)
    np.add.at(linked, primitives.leaders, features)
    return bool(
        not ((numbers * least <= totals) & (totals <= numbers * most)).all(axis=1).any()
        or (linked > most).any()
        or (primitives.leaders[primitives.apart[:, 0]] == primitives.leaders[primitives.apart[:, 1]]).any()
        or primitives.needs.max(initial=0) >= most[0]
        or _is_kept_from_partners(primitives)
    )


def _is_kept_from_partners(primitives: Primitives) -> bool:
    """Whether some vertex needs more partners than it has outside those that it must be apart from."""
    if not len(primitives.apart):
        return False
    own, other = np.unique(np.vstack((primitives.apart, primitives.apart[:, ::-1])), axis=0).T
    for partners, needs in zip(primitives.partners, primitives.needs):
        barred = np.bincount(own[partners[own, other]], minlength=primitives.n)
        if (partners.sum(axis=1) - barred < needs).any():
            return True
    return False
