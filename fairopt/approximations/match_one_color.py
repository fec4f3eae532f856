"""Ahmadi, Galhotra, Saha and Schwartz (arXiv 2002.03508): cluster the smallest color, and let partners follow.

Each vertex of that color gets its share of every other color by a b-matching of least Hamming distance. The paper
proves O(p²) for two colors at 1 : p. docs/algorithms.md derives the 4β + 3 that is claimed here for 1 : 1.
"""

from __future__ import annotations

import numpy as np

from fairopt.approximations.algorithm import Job, Prepared
from fairopt.fairlets import matchings, metric
from fairopt.fairlets.formulations import MAX_MODEL_VERTICES, Formulation
from fairopt.fairlets.sharp import rounded_up
from fairopt.models.program import Program
from fairopt.problem.arrays import Ints
from fairopt.problem.errors import OptionError
from fairopt.problem.instance import Instance
from fairopt.problem.limits import check_method_size
from fairopt.problem.measures import parts_of
from fairopt.problem.messages import setting
from fairopt.problem.problem import Problem


def check(problem: Problem) -> None:
    """Its clusters have the overall shares, which every feasible rule allows."""
    primitives = problem.primitives
    if (
        len(primitives.totals) < 2
        or problem.instance.overlapping
        or any(total % min(primitives.totals) for total in primitives.totals)
    ):
        raise OptionError(
            "match-one-color needs one color a vertex, and two or more colors whose counts are multiples of the "
            "smallest.",
            f"Use {setting(method='search')} or {setting(method='exact')}.",
        )


def _colors(instance: Instance) -> list[Ints]:
    """The smallest first."""
    return sorted(parts_of(instance.kinds), key=len)


def formulation(instance: Instance) -> Formulation:
    """minimize    Σ d(u,v)·x[u,v]                   over u of the smallest color and v of any other
    subject to  Σ_u x[u,v] = 1                    follows, for each v
                Σ_{v of color c} x[u,v] = p[c]    leads, for each u and other color c
                x[u,v] ∈ {0, 1}

    The color c is p[c] times as large as the smallest. Each u forms a fair set with its followers.
    """
    check_method_size(
        instance.n, MAX_MODEL_VERTICES, "the matching's model", f"{setting(method='match-one-color')} alone"
    )
    (leaders, *others), phi = _colors(instance), metric.points(instance)
    followers = np.concatenate(others)
    edges = np.column_stack((np.repeat(leaders, len(followers)), np.tile(followers, len(leaders))))
    model = Program("match_one_color", statement=formulation.__doc__)
    x = model.add_variables("x", edges, metric.distances(phi[leaders], phi[followers]).ravel()).reshape(
        len(leaders), -1
    )
    model.add_rows("follows", x.T, 1, lower=1, upper=1, vertices=followers)
    for color in others:
        share, own = len(color) // len(leaders), x[:, np.isin(followers, color)]
        model.add_rows("leads", own, 1, lower=share, upper=share, vertices=leaders, group=instance.kinds[color[0]])
    return Formulation(model, edges)


def matching(job: Job) -> tuple[Ints, int]:
    """The edges from leaders to followers, and their weight. Without a back end, p copies make it an assignment."""
    if job.backend:
        return formulation(job.instance).solve(job.backend, job.watch, job.threads)
    (leaders, *others), phi = _colors(job.instance), metric.points(job.instance)
    found = [
        matchings.bipartite_matching(phi, np.repeat(leaders, len(color) // len(leaders)), color) for color in others
    ]
    return np.concatenate([edges for edges, _ in found]), sum(weight for _, weight in found)


def prepare(job: Job) -> Prepared:
    instance, leaders = job.instance, _colors(job.instance)[0]
    edges, leader = matching(job)[0], np.arange(instance.n)
    leader[edges[:, 1]] = edges[:, 0]
    place, solver = np.searchsorted(leaders, leader), job.color_blind(instance.subset(leaders))
    is_covered = job.is_the_papers_problem and 2 * len(leaders) == instance.n
    guarantee = rounded_up(4 * solver.beta + 3) if is_covered and solver.beta else None
    return Prepared(lambda rng: solver.draw(rng)[place], guarantee)
