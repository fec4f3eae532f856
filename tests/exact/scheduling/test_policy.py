"""The policy, with no tree and no thread."""

from fairopt.exact.progress import SLOW_SHARE, Trend, fading_share, has_stalled
from fairopt.exact.scheduling import policy
from fairopt.exact.scheduling.policy import Load


def test_over_many_ticks_each_queue_gets_its_share():
    shares, owed, done = {"a": 0.7, "b": 0.2, "c": 0.1}, dict.fromkeys("abc", 0.0), dict.fromkeys("abc", 0)
    for _ in range(500):
        chosen = policy.queue_of_each_core({name: Load(9, owed[name]) for name in shares}, 2, 100)
        for name, share in shares.items():
            owed[name] = policy.owed_after(owed[name], 200 * share) - 100 * chosen.count(name)
            done[name] += chosen.count(name)
    assert all(abs(done[name] - 1000 * share) <= 2 for name, share in shares.items())


def test_a_queue_gets_no_more_cores_than_it_has_tasks():
    assert policy.queue_of_each_core({"a": Load(1, 1e9), "b": Load(1, 0)}, 4, 100) == ["a", "b"]


def test_a_bound_is_slow_once_doubling_its_work_closes_little():
    trend = Trend()
    assert [trend.is_slow(work, value, 100) for work, value in ((1, 0), (2, 50), (4, 80), (8, 81))][1:] == [
        False,
        False,
        True,
    ]


def test_a_loop_stalls_once_its_last_k_rounds_close_under_a_kth_of_the_gap():
    bounds = [0, 50, 51, 52, 53]
    assert not has_stalled(bounds, 3, gap=9) and has_stalled(bounds, 3, gap=10)
    assert not has_stalled(bounds, 4, gap=10) and not has_stalled(bounds, 5, gap=10**6)


def test_a_search_loses_its_share_as_its_last_gain_recedes_but_never_starves():
    assert [fading_share(0, work, 1_000) for work in (0, 1_999, 10**6)] == [1, 0.5, SLOW_SHARE]
    assert fading_share(10**6, 10**6, 1_000) == 1
