import os
import threading

import pytest

import fairopt
from fairopt.runtime.thread_pool import ThreadPool


@pytest.mark.parametrize("threads", [1, 2, 5])
def test_pieces_come_back_in_order_from_every_lane(threads):
    results = {}
    with ThreadPool(threads) as thread_pool:

        def turn(k):
            return lambda: results.update({k: thread_pool.map(lambda piece: k * piece, range(50))})

        assert thread_pool.run_turns([turn(k) for k in range(7)], lambda: False)
    assert results == {k: [k * piece for piece in range(50)] for k in range(7)}


@pytest.mark.parametrize("busy", [0, 2])
def test_threads_whose_turns_are_done_share_the_work_of_another(busy):
    """The barrier opens only with all three pieces running at once."""
    together, places = threading.Barrier(3, timeout=20), []
    with ThreadPool(3) as thread_pool:
        turns = [lambda: None] * 3
        turns[busy] = lambda: places.extend(thread_pool.map(lambda _: together.wait(), range(3)))
        thread_pool.run_turns(turns, lambda: False)
    assert sorted(places) == [0, 1, 2]


def test_an_error_in_a_piece_reaches_the_caller():
    with ThreadPool(2) as thread_pool, pytest.raises(ZeroDivisionError):
        thread_pool.run_turns([lambda: None, lambda: thread_pool.map(lambda piece: 1 / piece, [1, 0])], lambda: False)


def test_a_lane_can_be_left_behind():
    started, released = threading.Event(), threading.Event()
    with ThreadPool(2) as thread_pool:
        assert not thread_pool.run_turns([started.wait, lambda: (started.set(), released.wait(20))], lambda: True)
    released.set()


def test_the_default_is_every_core_that_the_process_may_use(karate, monkeypatch):
    sizes = []
    monkeypatch.setattr("fairopt.runtime.cores._quotas", list)
    monkeypatch.setattr(os, "sched_getaffinity", lambda _: {0, 3, 4}, raising=False)
    monkeypatch.setattr("fairopt.exact.engine.ThreadPool", lambda threads: sizes.append(threads) or ThreadPool(threads))
    assert fairopt.solve(karate).cost == 85
    assert sizes == [3]
