"""Runs users' algorithms under a time limit. A function then runs in a process of its own, which can be killed."""

from __future__ import annotations

import contextlib
import os
import pickle
import queue
import subprocess
import threading
from typing import Any

from fairopt.auditing.own.answers import Failure, Timed, Unloadable, timed_out
from fairopt.auditing.own.function import Function
from fairopt.auditing.own.program import Program
from fairopt.auditing.runners import packed, unpacked
from fairopt.problem.errors import InputError, quoted
from fairopt.problem.problem import Problem
from fairopt.runtime.children import Child, kill_group, python_command


class Referee:
    def __init__(self, limit: float | None) -> None:
        self.limit = limit
        self._servers: dict[int, Child] = {}  # one for each function, as long as it answers in time

    def run(self, algorithm: Function | Program, problem: Problem, seed: int) -> Timed:
        instance, fairness = problem.instance, problem.fairness.spec
        if isinstance(algorithm, Program):
            return algorithm.run(instance, fairness, seed, self.limit)
        if self.limit is None:
            return algorithm.run(instance, fairness, seed)
        server = self._servers.pop(id(algorithm), None) or _started(algorithm)
        try:
            with server.within(self.limit):
                answer: Timed | Failure | None = _asked(server, pickle.dumps((instance, fairness, seed)))
        except BaseException:
            server.close()
            raise
        if answer is None or server.was_late:
            server.close()
            raise timed_out(self.limit) if server.was_late else Failure("error", "its process died")
        self._servers[id(algorithm)] = server
        if isinstance(answer, Failure):
            raise answer
        return answer

    def close(self) -> None:
        for server in self._servers.values():
            server.close()


def _started(function: Function) -> Child:
    """Loading does not count against the limit."""
    sent = packed(function)
    server = Child(python_command(__name__, "serve"), stdin=subprocess.PIPE, stdout=subprocess.PIPE)
    reply = _asked(server, sent)
    if reply == "ready":
        return server
    server.close()
    raise reply or Unloadable(
        f"cannot load the algorithm {quoted(function)} in a process of its own.", "Write module:function."
    )


def _asked(server: Child, request: bytes) -> Any:
    """Its reply, or None if it has ended."""
    assert server.process.stdin and server.process.stdout
    try:
        pickle.dump(request, server.process.stdin)
        server.process.stdin.flush()
        return pickle.load(server.process.stdout)
    except (EOFError, OSError, pickle.UnpicklingError):
        return None


def serve() -> None:
    """The child's side. The pipes move to other descriptors, so that what the function prints stays out of them."""
    incoming, outgoing, requests = open(os.dup(0), "rb"), open(os.dup(1), "wb"), queue.SimpleQueue[bytes]()
    os.dup2(os.open(os.devnull, os.O_RDONLY), 0)
    os.dup2(2, 1)

    def listen() -> None:
        with contextlib.suppress(EOFError):
            while True:
                requests.put(pickle.load(incoming))
        kill_group(os.getpid())

    threading.Thread(target=listen, daemon=True).start()
    reply: object = "ready"
    try:
        function: Function = unpacked(requests.get())
        function.load()
        function.require_unchanged()
    except InputError as error:
        reply = error
    while True:
        pickle.dump(reply, outgoing)
        outgoing.flush()
        try:
            reply = function.run(*pickle.loads(requests.get()))
        except Failure as failure:
            reply = failure
