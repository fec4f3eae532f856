"""A find gives its ratio again, and only if the algorithm could have run so."""

import contextlib
import json
import shutil

import numpy as np
import pytest

import fairopt
from fairopt.auditing.hunt import ties
from fairopt.auditing.hunt.choices import Fairlets
from fairopt.auditing.hunt.judging import judge
from fairopt.auditing.hunt.legality import checked_step
from fairopt.fairlets.plan import plan_for
from fairopt.formats.graphs.json_graph import instance_document
from fairopt.heuristics.baselines import pivot_once
from fairopt.problem import measures
from fairopt.problem.problem import Problem
from fairopt.runtime.watch import Watch
from tests import oracle
from tests.wording import refuses

WORST = oracle.INSTANCES / "worst"
PIPELINES = [("1/2", 3, "lp"), ("1/2", 3, "matching+exact"), ("equal", 3, "local"), ("equal", 3, "hub+pivot")]
PIPELINES += [("1/3", 4, "exact"), ("1/2", 4, "flow+pivot"), ("1/2", 3, "cluster-first+exact")]


def changed(tmp_path, name, **keys):
    document = json.loads((WORST / f"{name}.json").read_bytes())
    document["find"] |= {key: change(document["find"].get(key)) for key, change in keys.items()}
    (path := tmp_path / "find.json").write_text(json.dumps(document), encoding="utf-8")
    return path


@pytest.mark.parametrize(("rule", "colors", "pipeline"), PIPELINES)
def test_whatever_the_hunt_chooses_replays_to_its_ratio(tmp_path, rule, colors, pipeline):
    for seed, n in enumerate((6, 6, 12)):
        found = judge(fairopt.generate("random", n=n, colors=colors, seed=seed), fairness=rule, pipeline=pipeline)
        found.write(tmp_path / "find.json")
        (row,) = fairopt.audit(replay=tmp_path / "find.json").rows
        assert (row["holds"], row["cost"]) == (True, pytest.approx(found.cost))


@pytest.mark.parametrize(("rule", "colors", "name"), [("1/2", 3, None), ("equal", 3, "hub"), ("1/3", 4, None)])
def test_of_all_partitions_just_the_tied_ones_are_accepted(rule, colors, name):
    for seed in range(4):
        instance = fairopt.generate("random", n=6, colors=colors, seed=seed)
        plan = plan_for(Problem.of(instance, rule), name)
        tied = ties.tied_fairlets(instance, plan)
        assert not any(ties.objection(instance, plan, fairlets) for fairlets in tied)
        candidates = ([np.array(part) for part in parts] for parts in oracle.partitions(list(range(6))))
        accepted = {ties._as_sets(own) for own in candidates if not ties.objection(instance, plan, Fairlets(own))}
        assert accepted and accepted <= {ties._as_sets(fairlets.parts) for fairlets in tied}


def test_the_split_of_a_long_cycle_needs_its_cycle(tmp_path):
    ring = fairopt.Instance.from_edges([(v, (v + 1) % 5) for v in range(5)], colors=dict(enumerate("ababc")))
    found = judge(ring, pipeline="pivot")
    assert [len(cycle) for cycle in found.choices["cycles"]] == [5]
    found.write(tmp_path / "find.json")
    assert fairopt.audit(replay=tmp_path / "find.json").holds
    del found.choices["cycles"]
    found.write(tmp_path / "find.json")
    with refuses(fairopt.VerificationError, "whose optimum is"):
        fairopt.audit(replay=tmp_path / "find.json")


def mixed(fairlets):
    """Each vertex of the second color moves half way along the list."""
    fairlets = [sorted(own, key=lambda vertex: int(vertex) % 2) for own in fairlets]
    return [[own[0], fairlets[place - len(fairlets) // 2][1]] for place, own in enumerate(fairlets)]


@pytest.mark.parametrize(
    ("name", "key", "change", "reason"),
    [
        ("two-factor-lp-1-2-n12-c2", "fairlets", mixed, "whose optimum is"),
        ("two-factor-lp-1-2-n6-c2", "fairlets", lambda own: [own[0] + own[1], own[2]], "2 to 3 vertices"),
        ("two-factor-lp-1-2-n12-c2", "signs", lambda own: (-np.array(own)).tolist(), "not that of their majority"),
        ("two-factor-lp-1-2-n12-c2", "lp_point", lambda own: np.ones((6, 6)).tolist(), "not shown to be optimal"),
        ("two-factor-lp-1-2-n6-c2", "lp_point", lambda _: [[0, 0, 0], [0, 0, 1], [0, 1, 0]], "breaks a row"),
        ("two-factor-exact-1-2-n8-c2", "reduced_labels", lambda _: [0, 1, 2, 3], "not shown to be optimal"),
        ("two-factor-local-1-2-n8-c2", "reduced_labels", lambda _: [0, 1, 2, 3], "could move and gain"),
        ("two-factor-pivot-1-2-n8-c2", "reduced_labels", lambda _: [0, 1, 2, 3], "has no reduced_labels"),
    ],
)
def test_a_choice_that_the_algorithm_could_not_make_is_refused(tmp_path, name, key, change, reason):
    with refuses(fairopt.VerificationError, f"find.json: the algorithm could not have run so: .*({reason})"):
        fairopt.audit(replay=changed(tmp_path, name, **{key: change}))


@pytest.mark.parametrize(
    "key", ["version", "fairness", "pipeline", "seed", "fairlets", "signs", "lp_point", "hand", "answers"]
)
@pytest.mark.parametrize("value", ["x", 7.5, [[1]], {}])
def test_a_damaged_find_gets_a_message(tmp_path, key, value):
    if (key, value) not in (("seed", 7.5), ("fairness", {})):
        with refuses(fairopt.InputError, "find.json"):
            fairopt.audit(replay=changed(tmp_path, "two-factor-lp-1-2-n6-c2", **{key: lambda _: value}))


def test_a_folder_lists_each_file_and_goes_on_after_a_bad_one(tmp_path):
    ids = [str(v) for v in range(6)]
    changed(tmp_path, "two-factor-lp-1-2-n6-c2", ratio=lambda _: 9, hand=lambda _: [ids]).rename(
        tmp_path / "boast.json"
    )
    shutil.copy(oracle.INSTANCES / "odd-cycle.json", tmp_path / "graph.json")
    shutil.copy(oracle.SAMPLES / "find-v1.json", tmp_path / "honest.json")
    boast, graph, honest = (found := fairopt.audit(replay=tmp_path)).rows
    assert (boast["holds"], round(boast["ratio"], 2), boast["message"]) == (
        False,
        3.29,
        "the file has the ratio 9.000",
    )
    assert boast["hand_cost"] == oracle.cost_of(fairopt.read(tmp_path / "boast.json"), [0] * 6)
    assert (graph["holds"], graph["message"][:35]) == (False, "this file has a graph, but no find:")
    assert (honest["holds"], honest["ratio"], found.summary["violations"]) == (True, 3, 2)


def test_the_lesson_shows_the_algorithm_beside_the_optimum():
    text = fairopt.explain(replay=WORST / "two-factor-exact-1-2-n8-c2.json")
    assert "two-factor+exact costs 14." in text and "optimum: 6   algorithm: 14   ratio: 2.33" in text
    with refuses(fairopt.InputError, "Give one of the two"):
        fairopt.explain(replay=WORST / "two-factor-exact-1-2-n8-c2.json", fairness="3/5")


@pytest.mark.parametrize(("key", "claim"), [("optimum", 3), ("cost", 20), ("ratio", 9), ("interval", [1, 99])])
def test_no_figure_of_the_file_is_taken_on_trust(tmp_path, key, claim):
    keys = {key: lambda _: claim} | ({"ratio": lambda _: 50} if key == "interval" else {})
    (row,) = fairopt.audit(replay=changed(tmp_path, "two-factor-lp-1-2-n6-c2", **keys)).rows
    assert not row["holds"] and row["message"].startswith("the file has the")


def one_run(tmp_path, instance, name="find", **find):
    document = instance_document(instance) | {"find": {"version": 1, "fairness": "1/2", "one_run": True} | find}
    (path := tmp_path / f"{name}.json").write_text(json.dumps(document), encoding="utf-8")
    return path


def test_a_stored_run_of_the_lab_replays():
    (row,) = fairopt.audit(replay=oracle.SAMPLES / "find-v1-one-run.json").rows
    assert [row[key] for key in ("holds", "cost", "optimum", "hand_cost", "hand_verdict")] == [
        True,
        10,
        6,
        11,
        "not fair",
    ]
    lesson = fairopt.explain(replay=oracle.SAMPLES / "find-v1-one-run.json")
    assert "It breaks the rule in the cluster {d}: by color, 1 of its 1 are 'blue'" in lesson


@pytest.mark.parametrize("step", ["pivot", "exact"])
def test_of_all_clusterings_just_those_that_the_step_can_give_are_accepted(step):
    for seed in range(6):
        graph = fairopt.generate("random", n=5, seed=seed)
        labelings = [
            measures.canonical(oracle.labels_of(parts, 5)).tolist() for parts in oracle.partitions([*range(5)])
        ]
        possible = [labels for labels in labelings if oracle.cost_of(graph, labels) == oracle.optimum(graph, {})]
        if step == "pivot":
            possible = [measures.canonical(pivot_once(graph, np.random.default_rng(s))).tolist() for s in range(300)]
        for labels in labelings:
            with contextlib.nullcontext() if labels in possible else pytest.raises(fairopt.VerificationError):
                checked_step(step, graph, {"reduced_labels": labels}, Watch())


@pytest.mark.parametrize(
    ("find", "why"),
    [
        ({"pipeline": "lp", "reduced_labels": [0, 0, 0, 0]}, "has no reduced_labels"),
        ({"pipeline": "closest-fair+exact", "reduced_labels": [0] * 8}, "has no reduced_labels"),
        ({"pipeline": "cluster-first+exact", "reduced_labels": [0] * 8}, "not shown to be optimal"),
        ({"pipeline": "lp", "fairlets": [["a", "c"], ["b", "d"], ["e", "f"], ["g", "h"]]}, "other fairlets"),
    ],
)
def test_a_run_that_could_not_have_happened_is_refused(tmp_path, find, why):
    with refuses(fairopt.VerificationError, why):
        fairopt.audit(replay=one_run(tmp_path, fairopt.read(oracle.INSTANCES / "wrong-fairlets.json"), **find))


def test_a_clustering_by_hand_is_marked_where_the_algorithm_does_not_apply(tmp_path):
    instance = fairopt.read(oracle.INSTANCES / "no-fair-clustering.json")
    path = one_run(tmp_path, instance, pipeline="exact", fairness="3/5", hand=[list("abcde")])
    (row,) = fairopt.audit(replay=path).rows
    assert [row[key] for key in ("status", "holds", "ratio", "hand_cost")] == ["skipped", True, None, 7]
    assert "The clustering by hand" in fairopt.explain(replay=path)


def test_homework_is_held_to_the_graphs_and_the_rule_that_were_handed_out(tmp_path):
    first, second, other = fairopt.generate("planted", n=6, noise=0.3, count=3)
    best = fairopt.solve(first).clusters
    one_run(tmp_path, first, "ada", pipeline="exact", hand=best)
    one_run(tmp_path, first, "bob", pipeline="exact", hand=[list("012345")])
    one_run(tmp_path, second, "cai", pipeline="exact", fairness="none", hand=best)
    one_run(tmp_path, other, "dan", pipeline="exact")
    (tmp_path / "eve.json.txt").touch()
    *rows, last = fairopt.audit([first, second], replay=tmp_path, fairness=0.5).rows
    assert (last["instance"], last["status"]) == ("eve.json.txt", "skipped")
    assert [[row[key] for key in ("graph", "holds", "hand_verdict", "message")] for row in rows] == [
        [first.name, True, "optimal", ""],
        [first.name, True, "fair", "the same graph as ada.json"],
        [second.name, False, "not marked", "the rule should be 1/2"],
        [None, False, None, "no clustering by hand; its graph is not one that was handed out"],
    ]
    without_graphs = fairopt.audit(replay=tmp_path, fairness="1/2").rows
    assert [row["message"] for row in without_graphs[:4]] == [
        "",
        "the same graph as ada.json",
        "the rule should be 1/2",
        "no clustering by hand",
    ]
