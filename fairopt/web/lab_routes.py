"""The lab. The page holds the graph, and sends it with each request."""

from __future__ import annotations

import json
from collections.abc import Iterator
from typing import Any

import numpy as np
from flask import Blueprint, Response, request

import fairopt
from fairopt.formats.graphs.json_graph import instance_document
from fairopt.problem.errors import InputError
from fairopt.problem.instance import Instance
from fairopt.problem.limits import check_method_size
from fairopt.reports.lesson.explain import lesson_page, lesson_steps
from fairopt.reports.lesson.scene import Scene
from fairopt.runtime.watch import Limits
from fairopt.studies import lab
from fairopt.studies.walkthrough import walk_through
from fairopt.web.desk import Upload
from fairopt.web.jobs import Event
from fairopt.web.replies import body, desk, download, streamed
from fairopt.web.wording import error_event

routes = Blueprint("lab", __name__, url_prefix="/lab")


def as_graph(instance: Instance) -> dict[str, Any]:
    """The lab has signs only, and one color a vertex."""
    check_method_size(instance.n, lab.MOST_VERTICES, "the lab", "the other view")
    colors = [",".join(own) or "all" for own in instance.colors]
    return {"ids": instance.ids, "colors": colors, "pairs": np.argwhere(np.triu(instance.similar)).tolist()}


def _instance(given: dict[str, Any]) -> Instance:
    ids = list(given["ids"])
    check_method_size(len(ids), lab.MOST_VERTICES, "the lab", "the other view")
    signs = -np.ones((len(ids), len(ids)), dtype=np.int8)
    for u, v in given["pairs"]:
        signs[u, v] = signs[v, u] = 1
    return Instance(signs, colors=list(given["colors"]), ids=ids, name="the lab's graph")


@routes.post("/generate")
def generate() -> dict[str, Any]:
    given = body()
    check_method_size(int(given["n"]), lab.MOST_VERTICES, "the lab", "fewer")
    return as_graph(fairopt.generate(given["family"], **{key: int(given[key]) for key in ("n", "colors", "seed")}))


@routes.post("/open")
def open_file() -> dict[str, Any]:
    return as_graph(fairopt.read(Upload(request.args.get("name", "the file"), request.get_data()).open()))


@routes.post("/from-data")
def from_data() -> dict[str, Any]:
    return as_graph(desk().read_instance())


@routes.post("/solve")
def solve() -> Response:
    given, job = body(), desk().start("lab")
    answers = lab.answers(_instance(given), str(given["fairness"]), given["algorithm"], job.progress)
    return streamed(job, (answer | error_event(answer["error"]) if "error" in answer else answer for answer in answers))


@routes.post("/score")
def score() -> dict[str, Any]:
    given = body()
    found = fairopt.score(_instance(given), list(map(int, given["labels"])), fairness=str(given["fairness"]))
    return {"cost": found.cost, "broken": found.broken}


@routes.post("/instance")
def instance_file() -> Response:
    return download("instance.json", json.dumps(instance_document(_instance(body()))))


@routes.post("/make/<any(lesson, certificate):kind>")
def make(kind: str) -> Response:
    """These take a solve, so they come as the one event of a job."""
    given, job = body(), desk().start("lab download")
    instance, fairness = _instance(given), str(given["fairness"])

    def work() -> Iterator[Event]:
        result = fairopt.solve(instance, fairness=fairness, time_limit=lab.SECONDS, progress=job.progress)
        if kind == "certificate":
            yield {"name": "proof.json", "text": json.dumps(result.certificate)}
            return
        if not (options := lab.ALGORITHMS.get(given["algorithm"])):
            raise InputError("that is no algorithm of the lab.", "Reload the page.")
        steps = options.get("decomposition"), options.get("reduced")
        scene = Scene(walk_through(instance, fairness, *steps, Limits(lab.SECONDS), seed=0))
        yield {"name": "lesson.html", "text": lesson_page(scene, list(lesson_steps(scene)))}

    return streamed(job, work())
