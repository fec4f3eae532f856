"""The application, and the server on loopback that runs it."""

from __future__ import annotations

import contextlib
import logging
import secrets
import socket
import threading
from dataclasses import dataclass, field
from typing import Any

from flask import Flask, Response, send_from_directory
from werkzeug.exceptions import HTTPException
from werkzeug.serving import make_server

import fairopt
from fairopt.auditing.pipelines import parse_pipeline
from fairopt.problem.errors import FairoptError, OptionError
from fairopt.problem.messages import named
from fairopt.rendering.pages import render
from fairopt.runtime.watch import compilation
from fairopt.studies import lab
from fairopt.web import data_routes, lab_routes
from fairopt.web.guard import HOST, MOST_BYTES, guard
from fairopt.web.jobs import Job
from fairopt.web.lab_graphs import STATIC, examples
from fairopt.web.replies import session
from fairopt.web.session import Sessions, Upload
from fairopt.web.wording import error_event

# Windows may call a script plain text, and a browser then refuses it as a module.
_MEDIA_TYPES = {"js": "text/javascript", "css": "text/css"}
_WARMED = ("lp", "exact", "local", "cluster-first", "match-one-color", "closest-fair")
_WARMING_SECONDS = 0.5  # for each solve: long enough to reach the cluster LP


@dataclass(frozen=True)
class Preset:
    """What the command line gave."""

    files: dict[str, Upload] = field(default_factory=dict)
    reading: dict[str, Any] = field(default_factory=dict)
    rules: dict[str, Any] = field(default_factory=dict)
    graph: dict[str, Any] | None = None  # for the lab


class Server:
    def __init__(self, preset: Preset, port: int = 0) -> None:
        self.sessions, self._token, self._warming = Sessions(), secrets.token_urlsafe(24), Job()
        logging.getLogger("werkzeug").setLevel(logging.CRITICAL)  # its log would have the token and files' names
        try:
            listener = socket.create_server((HOST, port))
        except (OSError, OverflowError) as error:
            raise OptionError(
                f"cannot listen on port {port}: {error}.", f"Give another {named('port')}, or none."
            ) from None
        with listener:
            self.port = listener.getsockname()[1]
            self._server = make_server(HOST, self.port, self._app(preset), threaded=True, fd=listener.fileno())
        self._server.service_actions = self.sessions.tidy  # type: ignore[method-assign]

    @property
    def address(self) -> str:
        return f"http://{HOST}:{self.port}/?token={self._token}"

    def run(self, *, warm_up: bool = True) -> None:
        """Until Ctrl-C, or `shutdown`."""
        if warm_up:
            threading.Thread(target=self._warm_up, daemon=True, name="fairopt-warming").start()
        else:
            self._warming.cancel()
        try:
            self._server.serve_forever()
        finally:
            self._warming.cancel()
            self.sessions.close_all()

    def shutdown(self) -> None:
        self._server.shutdown()

    def _warm_up(self) -> None:
        """Compile or load the kernels, those of the lab first."""
        small, larger = fairopt.generate("planted", n=12), fairopt.generate("random", n=30)
        runs: list[tuple[fairopt.Instance, dict[str, Any]]] = [(small, {})]
        runs += [(small, parse_pipeline(name).keywords) for name in _WARMED]
        by_choices = fairopt.Instance(
            larger.similar * (1 + (larger.kinds[:, None] == larger.kinds))
        )  # as a class list is
        runs += [(by_choices, {"size": 6, "min_chosen": 2})]
        runs += [(larger, own) for own in ({"fairness": "none"}, {"fairness": "3/5"}, {"size": 6, "min_chosen": 2})]
        with contextlib.suppress(KeyboardInterrupt):
            for instance, options in runs:
                with contextlib.suppress(FairoptError):
                    fairopt.solve(
                        instance, time_limit=_WARMING_SECONDS, threads=1, progress=self._warming.progress, **options
                    )
        self._warming.cancel()

    def _app(self, preset: Preset) -> Flask:
        app = Flask(__name__, static_folder=None)
        app.config.update(sessions=self.sessions, preset=preset)
        guard(app, self._token)
        app.register_blueprint(lab_routes.routes)
        app.register_blueprint(data_routes.routes)

        @app.get("/")
        def page() -> str:
            return render("live.html", static=f"/static/{self._token}")

        @app.get("/static/<token>/<path:name>")
        def static_file(token: str, name: str) -> Response:
            return send_from_directory(STATIC, name, mimetype=_MEDIA_TYPES.get(name.rpartition(".")[2]))

        @app.post("/start")
        def start() -> dict[str, Any]:
            return {
                "examples": examples(),
                "most_vertices": lab.MOST_VERTICES,
                "most_bytes": MOST_BYTES,
                "preset": {"has_files": bool(preset.files), "graph": preset.graph},
            }

        @app.post("/status")
        def status() -> dict[str, Any]:
            session()  # An open page is never idle.
            return {"is_compiling": compilation.running or not self._warming.is_cancelled}

        @app.errorhandler(Exception)
        def refuse(error: Exception) -> tuple[dict[str, Any], int]:
            if isinstance(error, HTTPException):
                return error_event(FairoptError(error.description)), error.code or 400
            return error_event(error), 400

        return app
