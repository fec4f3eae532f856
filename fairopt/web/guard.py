"""Only this machine's own page may ask, and the browser keeps nothing."""

from __future__ import annotations

import hmac

from flask import Flask, Response, abort, request

HOST = "127.0.0.1"
_NAMES = (HOST, "localhost")
MOST_BYTES = 32 * 2**20  # of an upload
FRAMED_POLICY = (
    "default-src 'none'; style-src 'unsafe-inline'; img-src data:; frame-ancestors 'self'"  # of a page to print
)
_HEADERS = {
    "Content-Security-Policy": "default-src 'none'; script-src 'self'; style-src 'self'; connect-src 'self'; "
    "img-src data:; frame-src 'self'; base-uri 'none'; form-action 'none'; frame-ancestors 'none'",
    "Referrer-Policy": "same-origin",
    "X-Content-Type-Options": "nosniff",
}


def guard(app: Flask, token: str) -> None:
    app.config["MAX_CONTENT_LENGTH"] = MOST_BYTES

    @app.before_request
    def check() -> None:
        port, host = request.environ["SERVER_PORT"], request.headers.get("Host", "")
        hosts = [f"{name}:{port}" for name in _NAMES]
        if port == "80":  # browsers leave the default port out
            hosts += _NAMES
        if host not in hosts or request.headers.get("Origin", f"http://{host}") != f"http://{host}":
            abort(403, "This page answers only itself, on this machine.")
        # A module's imports keep the folder of its address and lose the query, so files have the token in their path.
        given = (request.view_args or {}).get("token") or request.args.get("token", "")
        if not hmac.compare_digest(given.encode(), token.encode()):
            abort(403, "The token is missing or wrong. Open the whole address that fairopt serve printed.")
        if (request.content_length or 0) > MOST_BYTES:
            abort(413, f"The file is over the page's limit of {MOST_BYTES // 2**20} MB. Use the command line for it.")

    @app.after_request
    def add_headers(response: Response) -> Response:
        for name, value in _HEADERS.items():
            response.headers.setdefault(name, value)
        response.headers["Cache-Control"] = "no-store"
        return response
