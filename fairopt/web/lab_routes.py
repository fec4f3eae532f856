"""The lab. The page holds the graph, and sends it with each request."""

from __future__ import annotations

import contextlib
import json
from collections.abc import Iterator
from typing import Any

import numpy as np
from flask import Blueprint, Response, request

import fairopt
from fairopt.auditing.pipelines import Later, parse_pipeline
from fairopt.problem.errors import InputError, OptionError
from fairopt.problem.instance import Instance
from fairopt.problem.limits import check_method_size
from fairopt.reports.lesson.explain import lesson_page, lesson_steps
from fairopt.reports.lesson.proof_steps import other_algorithm
from fairopt.reports.lesson.scene import Scene
from fairopt.runtime.watch import Limits
from fairopt.studies import lab
from fairopt.studies.walkthrough import walk_through
from fairopt.web.data_routes import sent_project
from fairopt.web.jobs import Event, Job
from fairopt.web.lab_graphs import for_lab
from fairopt.web.replies import body, session, streamed
from fairopt.web.session import Upload
from fairopt.web.wording import error_event

routes = Blueprint("lab", __name__, url_prefix="/lab")


def _check_size(n: int) -> None:
    check_method_size(n, lab.MOST_VERTICES, "the lab", "a smaller graph, or the other view")


def _opened(instance: Instance, file: bytes = b"") -> dict[str, Any]:
    _check_size(instance.n)
    return for_lab(instance, file=file)


def _instance(given: dict[str, Any]) -> Instance:
    ids = list(given["ids"])
    _check_size(len(ids))
    signs = -np.ones((len(ids), len(ids)), dtype=np.int8)
    for u, v in given["pairs"]:
        signs[u, v] = signs[v, u] = 1
    return Instance(signs, colors=list(given["colors"]), ids=ids, name=str(given["name"]))


@routes.post("/generate")
def generate() -> dict[str, Any]:
    given = body()
    if not all(isinstance(given.get(key), int) for key in ("n", "colors", "seed")):
        raise OptionError("the vertices, the colors and the seed must be whole numbers.", "Fill in each.")
    _check_size(given["n"])
    return _opened(fairopt.generate(given["family"], n=given["n"], colors=given["colors"], seed=given["seed"]))


@routes.post("/open")
def open_file() -> dict[str, Any]:
    upload = Upload(request.args.get("name", "the file"), request.get_data())
    return _opened(fairopt.read(upload.open()), upload.data)


@routes.post("/from-data")
def from_data() -> dict[str, Any]:
    return _opened(sent_project().instance)


@routes.post("/solve")
def solve() -> Response:
    given, job = body(), session().start("lab")
    answers = lab.answers(_instance(given), given["fairness"], given["algorithm"], given["seed"], job.progress)
    return streamed(job, (answer | error_event(answer["error"]) if "error" in answer else answer for answer in answers))


@routes.post("/make/<any(lesson, certificate):kind>")
def make(kind: str) -> Response:
    """These take a solve, so they come as the one event of a job. It is no view's job, so no other cancels it."""
    given, job = body(), Job()
    instance = _instance(given)

    def work() -> Iterator[Event]:
        if kind == "lesson":
            yield {"name": "lesson.html", "text": _lesson(instance, given)}
        else:
            result = fairopt.solve(instance, fairness=given["fairness"], time_limit=lab.SECONDS, progress=job.progress)
            yield {"name": "proof.json", "text": json.dumps(result.certificate)}

    return streamed(job, work())


def _lesson(instance: Instance, given: dict[str, Any]) -> str:
    """A lesson follows the paper's algorithm. Where the lab shows another, a first step has that one, and says so."""
    pipeline, fairness, seed = parse_pipeline(given["algorithm"]), given["fairness"], given["seed"]
    scene = Scene(walk_through(instance, fairness, pipeline.decomposition, pipeline.reduced, Limits(lab.SECONDS), seed))
    steps = list(lesson_steps(scene))
    if isinstance(pipeline, Later):
        with contextlib.suppress(InputError):  # the lab then shows no clustering either
            result = fairopt.solve(instance, fairness=fairness, seed=seed, time_limit=lab.SECONDS, **pipeline.keywords)
            steps.insert(0, other_algorithm(scene, str(given["title"]), result))
    return lesson_page(scene, steps)
