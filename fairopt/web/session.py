"""What the server holds for one tab. All of it is in memory."""

from __future__ import annotations

import hashlib
import io
import json
import threading
import time
from collections.abc import Hashable, Mapping
from dataclasses import dataclass, field
from typing import Any, TypeVar

import fairopt
from fairopt.problem.errors import InputError
from fairopt.problem.instance import Instance
from fairopt.problem.result import Result
from fairopt.web.jobs import Job

_MOST_SESSIONS, _IDLE_SECONDS = 12, 4 * 3600
_MOST_FILES, _MOST_RESULTS = 8, 4  # of one session, so that its page can undo an opening or a solve
Key = TypeVar("Key")
Value = TypeVar("Value")


@dataclass(frozen=True)
class Upload:
    name: str
    data: bytes

    def open(self) -> io.BytesIO:
        file = io.BytesIO(self.data)
        file.name = self.name
        return file


@dataclass
class Session:
    files: dict[str, Upload] = field(default_factory=dict)  # by the hash of each, with the latest last
    results: dict[Hashable, Result] = field(default_factory=dict)  # of the latest solves, for their proofs
    to_print: str = ""
    jobs: dict[str, Job] = field(default_factory=dict)  # the latest of each view
    seen: float = 0
    _last_read: tuple[str, Instance] | None = None

    def store(self, file: Upload) -> dict[str, str]:
        """Returns what a project calls it."""
        key = hashlib.sha256(file.name.encode(errors="replace") + file.data).hexdigest()
        self.files = _with_latest(self.files, key, file, _MOST_FILES)
        return {"name": file.name, "key": key}

    def file(self, stored: Mapping[str, str]) -> Upload:
        if (file := self.files.get(stored["key"])) is None:
            raise InputError("fairopt no longer holds this file.", "Open it again.", place=stored["name"])
        self.files = _with_latest(self.files, stored["key"], file, _MOST_FILES)
        return file

    def read(self, files: Mapping[str, Any], reading: Mapping[str, Any]) -> Instance:
        """A large network takes seconds to read, so the last one is kept."""
        asked, last = json.dumps([files, reading], sort_keys=True), self._last_read
        if last is None or last[0] != asked:
            colors = self.file(files["colors"]).open() if "colors" in files else None
            last = self._last_read = asked, fairopt.read(self.file(files["graph"]).open(), colors=colors, **reading)
        return last[1]

    def keep(self, outcome: Hashable, result: Result) -> None:
        self.results = _with_latest(self.results, outcome, result, _MOST_RESULTS)

    def start(self, view: str) -> Job:
        """A job that takes the place of the view's last one."""
        old, self.jobs[view] = self.jobs.get(view), (job := Job())
        if old:
            old.cancel()
        return job

    def cancel(self) -> None:
        for job in list(self.jobs.values()):
            job.cancel()


def _with_latest(held: dict[Key, Value], key: Key, value: Value, most: int) -> dict[Key, Value]:
    return dict([*(entry for entry in held.items() if entry[0] != key), (key, value)][-most:])


class Sessions:
    def __init__(self) -> None:
        self._by_tab: dict[str, Session] = {}
        self._lock = threading.Lock()

    def of(self, tab: str) -> Session:
        with self._lock:
            session = self._by_tab.setdefault(tab[:64], Session())
            session.seen = time.monotonic()
        self.tidy()
        return session

    def tidy(self) -> None:
        with self._lock:
            tabs = sorted(self._by_tab, key=lambda tab: -self._by_tab[tab].seen)
            idle = [tab for tab in tabs if time.monotonic() - self._by_tab[tab].seen > _IDLE_SECONDS]
        for tab in {*tabs[_MOST_SESSIONS:], *idle}:
            self.close(tab)

    def close(self, tab: str) -> None:
        with self._lock:
            session = self._by_tab.pop(tab, None)
        if session:
            session.cancel()

    def close_all(self) -> None:
        for tab in list(self._by_tab):
            self.close(tab)
