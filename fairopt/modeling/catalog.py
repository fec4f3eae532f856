"""Build a model by its name, and read the clusters or fairlets from one of its points."""

from __future__ import annotations

from collections.abc import Callable
from functools import partial
from typing import NamedTuple

from fairopt.approximations import match_one_color
from fairopt.exact.textbook.ilp import pair_matrix, textbook_model
from fairopt.fairlets.decompositions import fairlets_of, formulation
from fairopt.fairlets.formulations import Formulation
from fairopt.fairlets.plan import plan_for
from fairopt.feasibility.first import refuse_if_ruled_out
from fairopt.models.program import Program
from fairopt.problem.arrays import Floats, Ints
from fairopt.problem.errors import InputError, OptionError
from fairopt.problem.feasibility import require_feasible
from fairopt.problem.instance import Instance
from fairopt.problem.measures import parts_of
from fairopt.problem.problem import Problem

_DISTANCE = (
    "d(u,v) counts the vertices that are similar to just one of u and v. A vertex is similar to itself.\n"
    "So the objective measures the fairlets, and is no clustering's cost."
)
_UNSOLVED = "Solve the model first, and check that the solver found a point."


class Built(NamedTuple):
    program: Program
    parts: Callable[[Floats], list[Ints]]  # of a point with whole values
    remarks: tuple[str, ...]  # on what the objective and the rows mean
    is_of_clusters: bool = False


def build(name: str, problem: Problem) -> Built:
    instance = problem.instance
    if not problem.others:
        require_feasible(problem)
    elif name in ("ilp", "lp"):
        refuse_if_ruled_out(problem)
    else:
        raise OptionError(f"the model {name} cannot honor {problem.mention()}.", "Use the model ilp or lp.")
    if name in ("ilp", "lp", "fair-lp"):
        program = textbook_model(problem)
        remarks = [f"Further rows stand for {problem.words()}."] if problem.others else []
        remarks += scale_remarks(instance)
        return Built(program if name == "ilp" else program.relaxed(), partial(_clusters, instance), (*remarks,), True)
    if name == "match-one-color":
        match_one_color.check(problem)
        own = match_one_color.formulation(instance)
    else:
        own = formulation(instance, plan_for(problem, name, as_model=True))
    return Built(own.model, partial(_fairlets, name, own, instance), (_DISTANCE,))


def scale_remarks(instance: Instance) -> list[str]:
    """How to get from the cost to another objective's own scale."""
    none, most = instance.standing(0), instance.standing(instance.total_weight)
    if not (none and most and instance.total_weight):
        return []
    return [f"The {none.title} is {none.value:.12g} {(most.value - none.value) / instance.total_weight:+.12g} × cost."]


def _clusters(instance: Instance, values: Floats) -> list[Ints]:
    """Only the triangle rows must hold, since a user may have changed the others."""
    together = pair_matrix(instance.n, values)
    labels = together.argmax(axis=0)
    if (together != (labels[:, None] == labels)).any():
        raise InputError("these values break a triangle row or a bound, so they stand for no clustering.", _UNSOLVED)
    return parts_of(labels)


def _fairlets(name: str, own: Formulation, instance: Instance, values: Floats) -> list[Ints]:
    if not own.model.matrix_form().accepts(values):
        raise InputError("these values break a row of the model, so they stand for no fairlets.", _UNSOLVED)
    return fairlets_of(name, own.chosen(values), instance)
