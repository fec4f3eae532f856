"""Helpers for the tests of the readers."""

import re
import shlex

import numpy as np

import fairopt
from fairopt import InputError
from tests.wording import refuses


def similar(instance):
    return {frozenset((instance.ids[u], instance.ids[v])) for u, v in np.argwhere(instance.weights > 0)}


def pairs(text):
    """From "ab ac", or "Ada-Ben"."""
    return {frozenset(word.split("-") if "-" in word else word) for word in text.split()}


def advice(path, option, **options):
    """The values that a refusal proposes for an option, in its order."""
    with refuses(InputError, match=option) as caught:
        fairopt.read(path, **options)
    return [shlex.split(value)[0].rstrip(",.;") for value in re.findall(rf"{option} (\S+)", caught.value.message.typed)]
