import time
from types import SimpleNamespace

import numpy as np

from fairopt.runtime import watch as clock


def test_compiling_never_counts_against_the_limit_and_is_never_abandoned(monkeypatch):
    now = [0.0]
    monkeypatch.setattr(clock, "time", SimpleNamespace(monotonic=lambda: now[0]))
    monkeypatch.setattr(clock, "compilation", clock._Compilation())
    monkeypatch.setattr(clock, "GRACE_SECONDS", 0.2)

    def method():
        watch.report(np.zeros(1), 0)
        clock.compilation.begin()
        now[0] += 8
        time.sleep(0.1)  # for the supervisor to look at the clock
        clock.compilation.end()
        return watch.seconds

    for limit in (0, 0.3):
        watch = clock.Watch(limit)
        assert watch.supervise(method) == 0


def test_the_message_promises_only_what_is_so(monkeypatch):
    monkeypatch.setattr("logging.Logger.info", lambda _, message: said.append(message))
    said = []
    for is_kept in (True, False):
        compilation = clock._Compilation()
        compilation.is_kept = is_kept
        compilation.begin()
    assert ["NUMBA_CACHE_DIR" in message for message in said] == [False, True]
    assert "happens once" not in said[0]
