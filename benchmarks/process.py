"""Time one whole `fairopt` process."""

from __future__ import annotations

import json
import os
import subprocess
import sys
import time
from typing import Any, NamedTuple


class Timed(NamedTuple):
    seconds: float
    megabytes: float  # the peak of the largest process that ended by itself
    code: int
    output: Any


def run_fairopt(*arguments: object) -> Timed:
    """Standard output is parsed where the arguments ask for JSON."""
    return run_python("-m", "fairopt", *arguments)


def run_python(*arguments: object) -> Timed:
    start = time.perf_counter()
    process = subprocess.Popen(
        [sys.executable, *map(str, arguments)], stdout=subprocess.PIPE, stderr=subprocess.DEVNULL
    )
    with process:
        assert process.stdout
        printed = process.stdout.read()
        _, status, usage = os.wait4(process.pid, 0)
        process.returncode = os.waitstatus_to_exitcode(status)
    megabytes = usage.ru_maxrss / (2**20 if sys.platform == "darwin" else 2**10)
    output = json.loads(printed) if printed and "--json" in arguments else printed.decode()
    return Timed(time.perf_counter() - start, megabytes, process.returncode, output)
