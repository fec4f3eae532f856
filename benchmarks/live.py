"""From a click in the lab to its three results on the screen, in Chromium, beside the same solves in the library."""

from __future__ import annotations

import json
import shutil
import statistics
import tempfile
import threading
import time
from collections.abc import Iterator
from itertools import islice, product
from pathlib import Path
from typing import Any

import numpy as np

import fairopt
from fairopt.formats.graphs.json_graph import instance_document
from fairopt.rendering.table import Table
from fairopt.studies import lab
from fairopt.web.server import Preset, Server

_EDITS = 21  # after one that warms up
_IS_SETTLED = "!document.querySelector('figure[aria-busy=true]')"
# The page times itself: from the second click of a flip, until the frame after its last answer.
_TIMED_FLIP = f"""async ([u, v]) => {{
  const click = (id) => document.querySelector(`[data-id='${{id}}']`).dispatchEvent(new Event("click"));
  const frame = () => new Promise(requestAnimationFrame);
  click(u);
  const begun = performance.now();
  click(v);
  while (!({_IS_SETTLED})) await frame();
  await frame();
  return performance.now() - begun;
}}"""


def live(_: Path | None, __: Path) -> list[Table]:
    from playwright.sync_api import sync_playwright

    server, rows = Server(Preset()), []
    threading.Thread(target=server.run, kwargs={"warm_up": False}, daemon=True).start()
    with tempfile.TemporaryDirectory() as folder, sync_playwright() as driver:
        fairopt.lab(output=(file := Path(folder) / "lab.html"))
        browser = driver.chromium.launch(
            executable_path=shutil.which("chromium"), args=["--disable-background-networking"]
        )
        forms = {"one file": (file.as_uri(), "exact", (12, 14)), "serve": (server.address, "lp", (12, 30))}
        for form, (address, algorithm, sizes) in forms.items():
            page = browser.new_page(viewport={"width": 1280, "height": 720})
            page.goto(address)
            for n in sizes:
                shown, alone = zip(*_edits(page, n, algorithm))
                median = statistics.median(shown)
                rows.append(
                    [form, str(n), f"{median:.0f}", f"{max(shown):.0f}", f"{median / statistics.median(alone):.1f}"]
                )
    server.shutdown()
    return [Table(["form", "vertices", "median, ms", "slowest, ms", "median / the library's"], rows)]


def _edits(page: Any, n: int, algorithm: str) -> Iterator[tuple[float, float]]:
    """The milliseconds of each edit in the page, and those of the library alone on the same graph."""
    for family, cap in product(("planted", "random"), ("1/2", "3/5")):
        start, rng = fairopt.generate(family, n=n), np.random.default_rng(n)
        content = json.dumps(instance_document(start, rule=cap)).encode()
        page.set_input_files("#lab-file", {"name": "graph.json", "mimeType": "application/json", "buffer": content})
        page.wait_for_function(f"() => !document.querySelector('#lab-file').value && {_IS_SETTLED}")
        weights = start.weights.copy()
        for edit in range(_EDITS + 1):
            u, v = rng.choice(n, 2, replace=False).tolist()
            weights[u, v] = weights[v, u] = -weights[u, v]
            # The library goes first, since the server goes on counting optima after the pictures have come.
            begun = time.perf_counter()
            answers = lab.answers(fairopt.Instance(weights, colors=start.colors), cap, algorithm, 0, lambda _: None)
            list(islice(answers, 3))
            alone = 1000 * (time.perf_counter() - begun)
            shown = page.evaluate(_TIMED_FLIP, [u, v])
            page.wait_for_function(
                "() => /optim(a|um)$/m.test(document.querySelector('#blind-picture .facts').innerText)"
            )
            if edit:
                yield shown, alone
