"""From an edit in the lab to its three results, over HTTP, beside the same solves in the library."""

from __future__ import annotations

import json
import statistics
import threading
import time
import urllib.request
from itertools import islice
from pathlib import Path

import numpy as np

import fairopt
from fairopt.rendering.table import Table
from fairopt.studies import lab
from fairopt.web.lab_routes import as_graph
from fairopt.web.server import Preset, Server

_EDITS = 15


def live(_: Path | None, __: Path) -> list[Table]:
    server, algorithm, rows = Server(Preset()), next(iter(lab.ALGORITHMS)), []
    threading.Thread(target=server.run, kwargs={"warm_up": False}, daemon=True).start()
    opener = urllib.request.build_opener(urllib.request.ProxyHandler({}))
    for family, n, cap in ((f, n, cap) for n in (16, 30) for f in ("planted", "random") for cap in ("1/2", "3/5")):
        start, rng, times = fairopt.generate(family, n=n), np.random.default_rng(n), []
        weights = start.weights.copy()
        for _edit in range(_EDITS + 1):
            u, v = rng.choice(n, 2, replace=False)
            weights[u, v] = weights[v, u] = -weights[u, v]
            instance = fairopt.Instance(weights, colors=start.colors)
            body, begun = as_graph(instance) | {"fairness": cap, "algorithm": algorithm}, time.perf_counter()
            with opener.open(server.address.replace("/?", "/lab/solve?"), json.dumps(body).encode()) as events:
                pictures = list(islice((line for line in events if b'"picture"' in line), 3))
            times.append(time.perf_counter() - begun)
            assert sum(b'"optimal"' in line for line in pictures) >= 2
        begun = time.perf_counter()
        list(islice(lab.answers(instance, cap, algorithm, lambda _: None), 3))
        figures = (1000 * statistics.median(times[1:]), 1000 * max(times[1:]))
        rows.append(
            [
                f"{family}, n = {n}, cap {cap}",
                *(f"{own:.0f}" for own in figures),
                f"{times[-1] / (time.perf_counter() - begun):.2f}",
            ]
        )
    server.shutdown()
    return [Table(["graph", "median, ms", "slowest, ms", "last edit / the library alone"], rows)]
