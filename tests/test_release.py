"""A program that was written against a release keeps working: whatever was recorded then is still there."""

import json

import pytest

from tests import release
from tests.oracle import SAMPLES

# A work limit turns the default time limit off, so that default is now applied inside the function.
TIME_LIMITS = (("time_limit", "default"), ("--time-limit", "default"))


def losses(recorded, present, path=()):
    if not isinstance(recorded, dict):
        is_told_from_given = present in (None, "None") and path[-2:] in TIME_LIMITS
        is_now_optional = path[-1] == "default" and recorded == "required"
        if recorded == present or is_told_from_given or is_now_optional:
            return []
        return [f"{' / '.join(path)} was {recorded}, and is {present}"]
    missing = [f"{' / '.join((*path, key))} is gone" for key in recorded if key not in present]
    kept = recorded.keys() & present.keys()
    return missing + [loss for key in kept for loss in losses(recorded[key], present[key], (*path, key))]


@pytest.mark.parametrize("part", release.PARTS)
def test_nothing_that_was_released_is_lost(part):
    present, records = release.PARTS[part](), list(SAMPLES.glob("release-*.json"))
    assert records
    for path in records:
        recorded = json.loads(path.read_bytes())[part]
        assert losses(recorded, present) == []
        for name, parameters in recorded.items() if part == "signatures" else ():
            added = {key: entry for key, entry in present[name].items() if key not in parameters and key != "**"}
            assert [key for key, entry in added.items() if entry["default"] == "required"] == []
