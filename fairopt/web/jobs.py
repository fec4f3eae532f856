"""Work in a thread, whose events stream to the page. It ends when the page stops listening."""

from __future__ import annotations

import json
import queue
import threading
from collections.abc import Callable, Iterator
from typing import Any

from fairopt.problem.errors import UndecidedError
from fairopt.runtime.watch import Progress
from fairopt.web.wording import error_event

Event = dict[str, Any]
_PULSE_SECONDS = 0.2  # only a write shows that a tab has closed


class Job:
    def __init__(self) -> None:
        self.is_stopped = self.is_cancelled = False
        self.state: Progress | None = None

    def cancel(self) -> None:
        self.is_stopped = self.is_cancelled = True

    def progress(self, state: Progress) -> None:
        """For `solve`, which takes the interruption as Ctrl-C, and keeps its best."""
        self.state = state
        if self.is_stopped:
            raise KeyboardInterrupt

    def stream(self, work: Iterator[Event], pulse: Callable[[Progress | None], Event]) -> Iterator[str]:
        """A line of JSON for each event, and a pulse between them."""
        events: queue.SimpleQueue[Event | None] = queue.SimpleQueue()

        def run() -> None:
            try:
                for event in work:
                    events.put(event)
                    if self.is_cancelled:
                        break
            except KeyboardInterrupt:
                events.put(error_event(UndecidedError("It was stopped before it had a clustering.")))
            except Exception as error:  # no request may take the server down
                events.put(error_event(error))
            events.put(None)

        threading.Thread(target=run, daemon=True, name="fairopt-job").start()
        try:
            while not self.is_cancelled:
                try:
                    if (event := events.get(timeout=_PULSE_SECONDS)) is None:
                        return
                except queue.Empty:
                    event = pulse(self.state)
                yield json.dumps(event) + "\n"
        finally:
            self.cancel()
