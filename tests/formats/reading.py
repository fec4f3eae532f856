"""Helpers for the tests of the readers."""

import numpy as np
import pytest

import fairopt
from fairopt.problem.questions import Question


def similar(instance):
    return {frozenset((instance.ids[u], instance.ids[v])) for u, v in np.argwhere(instance.weights > 0)}


def pairs(text):
    """From "ab ac", or "Ada-Ben"."""
    return {frozenset(word.split("-") if "-" in word else word) for word in text.split()}


def offered(path, **options):
    """The options of each reading that a question offers, in its order."""
    with pytest.raises(Question) as caught:
        fairopt.read(path, **options)
    return [way.options for way in caught.value.ways]


def readings(path, **options):
    """The instance that each of those gives."""
    return [fairopt.read(path, **options | more) for more in offered(path, **options)]
