"""Solve a program with some of its rows, and add the others as they are violated."""

from __future__ import annotations

from collections.abc import Callable

import numpy as np

from fairopt.models.matrix_form import Keep, MatrixForm, Outcome
from fairopt.problem.arrays import Bools, Floats, Ints

_VIOLATED = 1e-6
_ROWS_A_PAIR = 12  # in one round; with 2 or 5, the paper's graphs take over three times as long
_AT_A_BOUND = 1e-4
_TILT = 1e-3  # costs are whole numbers, so a change of this size does little but break ties

Solver = Callable[[MatrixForm], Outcome]


def solve_lazily(form: MatrixForm, active: Bools, solve: Solver, keep: Keep, *, tilts: bool = False) -> Outcome:
    """Begin with the `active` rows, to which it adds. Each round's optimum is a bound on the whole program's.

    Once the bound has stopped rising, a simplex method wanders among tied vertices that each violate a few new rows.
    `tilts` then leans the costs toward the mean of those vertices, which ends that in a round or two.
    """
    known, rng = Outcome(), np.random.default_rng(0)
    tied: list[Floats] = []
    while True:
        found = solve((_tilted(form, np.mean(tied, axis=0), rng) if tied else form).with_rows(active))
        if found.infeasible:
            return found
        earlier = -np.inf if known.bound is None else known.bound
        if not tied and found.bound is not None and (found.optimal or found.bound > earlier):
            known = Outcome(bound=found.bound, duals=_of_all_rows(found.duals, active))
            keep(known)
        if not found.optimal or found.values is None:
            return known
        is_tied = form.cost @ found.values <= earlier + form.tolerance / 10
        added = _most_violated(form, np.where(active, 0, form.violations(found.values)), rng)
        if not len(added) and (is_tied or not tied):
            return known._replace(optimal=True, values=found.values, nodes=found.nodes)
        active[added] = True
        tied = [*tied, found.values] if tilts and is_tied else []


def vertex_of_face(form: MatrixForm, active: Bools, inner: Outcome, solve: Solver) -> Outcome:
    """Go from inside the face of an LP's optima to a vertex, since only there does a fraction mean anything."""
    assert inner.values is not None
    face = form._replace(
        lower=np.where(inner.values > form.upper - _AT_A_BOUND, form.upper, form.lower),
        upper=np.where(inner.values < form.lower + _AT_A_BOUND, form.lower, form.upper),
    )
    for program in (_tilted(face, inner.values, np.random.default_rng(0)), face):
        vertex = solve_lazily(program, active, solve, lambda _: None).values
        if vertex is not None and form.cost @ (vertex - inner.values) <= form.tolerance / 10:
            return inner._replace(values=vertex)
    return inner._replace(is_vertex=False)


def _tilted(form: MatrixForm, toward: Floats, rng: np.random.Generator) -> MatrixForm:
    return form._replace(cost=form.cost + _TILT * (1 - 2 * toward + 0.2 * rng.random(len(toward))))


def _of_all_rows(duals: Floats | None, active: Bools) -> Floats | None:
    if duals is None:
        return None
    spread = np.full(len(active), np.nan)
    spread[active] = duals
    return spread


def _most_violated(form: MatrixForm, excess: Floats, rng: np.random.Generator) -> Ints:
    """A few for each pair that is too far apart, which is the one with the coefficient −1. Ties fall at random."""
    rows = np.flatnonzero(excess > _VIOLATED)
    if not len(rows):
        return rows
    entries = form.matrix[rows].tocoo()
    pair = np.zeros(len(rows), dtype=np.int64)
    pair[entries.row[entries.data < 0]] = entries.col[entries.data < 0]
    order = np.lexsort((1e-3 * rng.random(len(rows)) - excess[rows], pair))
    rank = np.arange(len(rows)) - np.searchsorted(pair[order], pair[order])
    return rows[order[rank < _ROWS_A_PAIR]]
