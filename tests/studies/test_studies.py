import pytest

import fairopt


@pytest.mark.long
def test_tradeoff_matches_the_recursion_and_reuses_what_it_knows():
    reused = 0
    for seed in range(6):
        instance = fairopt.generate("planted", n=13, colors=2 + seed % 3, bias=0.7, seed=seed)
        rows = fairopt.tradeoff(instance)
        assert (rows[0]["fairness"], rows[-1]["cap"]) == ("none", max(instance.group_counts.values()) / 13)
        for row in rows:
            assert (
                row["cost"]
                == row["lower_bound"]
                == fairopt.solve(instance, fairness=row["fairness"], method="subsets").cost
            )
        reused += sum(not row["solved"] for row in rows)
    assert reused


def test_unproved_tradeoffs_are_monotone_intervals():
    rows = fairopt.tradeoff(fairopt.generate("random", n=60), caps=["0.7", "1/2"], work_limit=0.2)
    for key in ("cost", "lower_bound"):
        assert [row[key] for row in rows] == sorted(row[key] for row in rows)
    assert [row["status"] for row in rows] == ["feasible"] * 3


def test_compare_puts_each_method_beside_the_optimum_of_its_own_rule():
    instance = fairopt.generate("planted", n=12, colors=4, bias=0.8, seed=1)
    rows = {row["method"]: row for row in fairopt.compare(instance, runs=3)}
    assert [rows[name]["fairness"] for name in ("Local", "Match + Local", "Rep. Match + Local")] == [
        "none",
        "1/2",
        "equal",
    ]
    assert rows.keys() > {"One color + Local", "Local + Closest fair", "Fair LP"}
    for row in rows.values():
        assert row["cost"] >= row["optimum"] or row["method"] == "Fair LP"  # its singletons are exempt
        assert row["optimum"] == fairopt.solve(instance, fairness=row["fairness"], method="subsets").cost
        assert row["error"] == pytest.approx(row["cost"] / 66)
    assert rows["Rep. Match + Local"]["imbalance_equal"] == 0 < rows["Local"]["imbalance_equal"]
