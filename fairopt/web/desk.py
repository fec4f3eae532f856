"""What the server holds for one tab. All of it is in memory."""

from __future__ import annotations

import io
import threading
import time
from dataclasses import dataclass, field
from typing import Any

from fairopt.problem.errors import InputError
from fairopt.problem.instance import Instance
from fairopt.problem.result import Result
from fairopt.web.jobs import Job

_MOST_DESKS, _IDLE_SECONDS = 12, 4 * 3600


@dataclass(frozen=True)
class Upload:
    name: str
    data: bytes

    def open(self) -> io.BytesIO:
        file = io.BytesIO(self.data)
        file.name = self.name
        return file


@dataclass
class Desk:
    files: dict[str, Upload] = field(default_factory=dict)  # by the keyword that takes each
    instance: Instance | None = None
    result: Result | None = None
    run: dict[str, Any] = field(default_factory=dict)  # the keywords that made it, beside the rules
    jobs: dict[str, Job] = field(default_factory=dict)  # the latest of each view
    seen: float = 0

    def start(self, view: str) -> Job:
        """A job that takes the place of the view's last one."""
        old, self.jobs[view] = self.jobs.get(view), (job := Job())
        if old:
            old.cancel()
        return job

    def cancel(self) -> None:
        for job in list(self.jobs.values()):
            job.cancel()

    def read_instance(self) -> Instance:
        if self.instance is None:
            raise InputError("no file has been read in this tab, or it was idle for hours.", "Drop the file again.")
        return self.instance

    def latest(self) -> Result:
        if self.result is None:
            raise InputError("there are no groups yet.", "Solve first.")
        return self.result


class Desks:
    def __init__(self) -> None:
        self._by_tab: dict[str, Desk] = {}
        self._lock = threading.Lock()

    def of(self, tab: str) -> Desk:
        with self._lock:
            desk = self._by_tab.setdefault(tab[:64], Desk())
            desk.seen = time.monotonic()
        self.tidy()
        return desk

    def tidy(self) -> None:
        with self._lock:
            tabs = sorted(self._by_tab, key=lambda tab: -self._by_tab[tab].seen)
            idle = [tab for tab in tabs if time.monotonic() - self._by_tab[tab].seen > _IDLE_SECONDS]
        for tab in {*tabs[_MOST_DESKS:], *idle}:
            self.close(tab)

    def close(self, tab: str) -> None:
        with self._lock:
            desk = self._by_tab.pop(tab, None)
        if desk:
            desk.cancel()

    def close_all(self) -> None:
        for tab in list(self._by_tab):
            self.close(tab)
