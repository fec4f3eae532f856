"""Time one whole `fairopt` process."""

from __future__ import annotations

import json
import subprocess
import sys
from pathlib import Path
from typing import Any, NamedTuple

# A child's peak memory starts at its parent's, so a small process in between does the measuring.
_LAUNCHER = """
import resource, subprocess, sys, time
start = time.perf_counter()
code = subprocess.call(sys.argv[1:], stderr=subprocess.DEVNULL)
print([time.perf_counter() - start, resource.getrusage(resource.RUSAGE_CHILDREN).ru_maxrss, code], file=sys.stderr)
"""
_UNDECIDED = 4  # the exit code


class Timed(NamedTuple):
    seconds: float
    megabytes: float  # the peak of the largest process that ended by itself
    code: int
    output: Any

    @property
    def has_failed(self) -> bool:
        """Whether it crashed. To find nothing within the limit is no failure."""
        return self.code not in (0, _UNDECIDED)


def run_fairopt(*arguments: object, checkout: Path | None = None) -> Timed:
    """Standard output is parsed where the arguments ask for JSON."""
    if checkout:
        start = (
            f"import runpy, sys; sys.path.insert(0, {str(checkout)!r}); runpy.run_module('fairopt', {{}}, '__main__')"
        )
        return run_python("-c", start, *arguments)
    return run_python("-m", "fairopt", *arguments)


def run_python(*arguments: object) -> Timed:
    done = subprocess.run(
        [sys.executable, "-S", "-c", _LAUNCHER, sys.executable, *map(str, arguments)], capture_output=True, check=True
    )
    seconds, peak, code = json.loads(done.stderr)
    output = json.loads(done.stdout) if done.stdout and "--json" in arguments else done.stdout.decode()
    return Timed(seconds, peak / (2**20 if sys.platform == "darwin" else 2**10), code, output)
