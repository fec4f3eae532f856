"""What the routes of both views share."""

from __future__ import annotations

import io
from collections.abc import Callable, Iterator
from typing import Any

from flask import Response, current_app, request, send_file

from fairopt.problem.errors import InputError
from fairopt.runtime.watch import Progress
from fairopt.web.jobs import Event, Job
from fairopt.web.session import Session, Sessions


def session() -> Session:
    sessions: Sessions = current_app.config["sessions"]
    return sessions.of(request.args.get("tab", ""))


def body() -> dict[str, Any]:
    given = request.get_json(force=True, silent=True)
    if not isinstance(given, dict):
        raise InputError("the request is no JSON object.", "Reload the page.")
    return given


def streamed(job: Job, work: Iterator[Event], pulse: Callable[[Progress | None], Event] = lambda _: {}) -> Response:
    return Response(job.stream(work, pulse), mimetype="application/x-ndjson")


def download(name: str, content: str | bytes) -> Response:
    data = content.encode(errors="backslashreplace") if isinstance(content, str) else content
    return send_file(io.BytesIO(data), "application/octet-stream", as_attachment=True, download_name=name)
