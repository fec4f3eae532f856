"""Errors and notes as the command line words them."""

import contextlib
import re

import pytest

from fairopt.problem.messages import Message


def typed(*notes):
    return " ".join(Message(note).typed for note in notes)


@contextlib.contextmanager
def refuses(kind, match=""):
    """Like `pytest.raises`, but it matches what the command line prints."""
    with pytest.raises(kind) as caught:
        yield caught
    assert re.search(match, caught.value.message.typed, re.DOTALL), caught.value.message.typed
