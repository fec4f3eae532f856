"""The clustering that a user gives a method to start from."""

from __future__ import annotations

import numpy as np

from fairopt.formats.tables.clustering import ClusteringSpec, read_clustering
from fairopt.methods.method import Method, Start
from fairopt.methods.registry import METHODS
from fairopt.problem.messages import setting
from fairopt.problem.problem import Problem

_SHOWN_RULES = 3


def read_start(given: ClusteringSpec, problem: Problem, method: Method) -> Start:
    as_read = read_clustering(given, problem.instance, as_start=True)
    labels = as_read.labels.copy()
    for v in np.flatnonzero(labels < 0):
        labels[v] = np.bincount(labels[labels >= 0], problem.instance.weights[v, labels >= 0]).argmax()
    faults = sorted(problem.faults(labels), key=lambda fault: -1 if fault[1] is None else fault[1])
    broken = list(dict.fromkeys(rule for rule, _, _ in faults))
    if not broken:
        return Start(as_read, labels, True, as_read.notes)
    rules = " and ".join(rule.mention() for rule in broken[:_SHOWN_RULES])
    note = f"the start breaks {rules}, so the result may cost more"
    repairers = [name for name, other in METHODS.items() if other.repairs_start]
    if repairers and not method.repairs_start:
        note += f"; {setting(method=repairers[0])} moves the fewest"
    return Start(as_read, labels, False, [*as_read.notes, note])
