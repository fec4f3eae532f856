"""Nothing that is unproved is shown as an optimum, and results survive the trip to another program."""

import csv
import dataclasses
import pickle
import re

import networkx as nx
import numpy as np
import pytest

import fairopt
from fairopt import Instance
from fairopt.auditing.report.tables import field_table
from fairopt.estimator import FairCorrelationClustering
from fairopt.rendering import style
from fairopt.reports import plots
from fairopt.reports.study_plots import plot_error_by_colors
from fairopt.reports.tables import tradeoff_table
from tests.exact import harness

HARD = fairopt.generate("random", n=70)


@pytest.mark.parametrize(("reduced", "randomized"), [("lp", True), ("pivot", True), ("exact", False)])
def test_a_guarantee_says_in_expectation(karate, reduced, randomized):
    assert ("in expectation" in str(fairopt.solve(karate, method="fairlets", reduced=reduced))) == randomized


def test_a_lesson_without_proofs_names_no_optimum_and_no_ratio():
    lesson = fairopt.explain(HARD, work_limit=0.2, reduced="local")
    assert "ratio at least" in lesson
    assert "ratio:" not in lesson
    assert "color-blind optimum" not in lesson


def test_an_unproved_price_is_an_interval():
    harness.plugin("branch_and_cut")  # no other has a bound so soon
    free, capped = rows = fairopt.tradeoff(HARD, caps=["1/2"], work_limit=0.3)
    assert (free["price"], capped["price"]) == (1, None)
    assert (capped["price_low"], capped["price_high"]) == (1, capped["cost"] / free["lower_bound"])
    assert " to " in tradeoff_table(rows).rows[1][3]


def test_an_interruption_can_be_pickled(karate):
    copied = pickle.loads(pickle.dumps(fairopt.Interrupted(fairopt.solve(karate))))
    assert fairopt.verify(karate, copied.result.certificate).lower_bound == 85


@pytest.mark.parametrize("state", [np.random.RandomState, np.random.default_rng])
def test_the_estimator_takes_a_generator(state):
    fits = [FairCorrelationClustering(random_state=state(seed)).fit(np.eye(4)) for seed in (1, 1, 2)]
    assert fits[0].result_.seed == fits[1].result_.seed != fits[2].result_.seed


def test_line_ends_in_an_id_stay_in_their_cell(tmp_path):
    ids = ["a\rb", "c\r\nd", "e\r\n", "f\ng"]
    fairopt.write_result(fairopt.solve(Instance(np.ones((4, 4)), ids=ids)), tmp_path / "out.csv")
    with (tmp_path / "out.csv").open(newline="", encoding="utf-8") as file:
        assert [row[0] for row in csv.reader(file)] == ["id", *ids]


@pytest.mark.parametrize("method", ["closest-fair", "match-one-color"])
def test_a_deterministic_pipeline_claims_no_expectation(karate, method):
    said = ["in expectation" in str(fairopt.solve(karate, method=method, reduced=step)) for step in ("exact", "pivot")]
    assert said == [False, True]
    assert "on average" not in fairopt.explain(fairopt.generate("planted", n=8), reduced="exact").replace("\n", " ")


def legend_of(ax):
    return {
        text.get_text().strip(): handle for text, handle in zip(ax.get_legend().texts, ax.get_legend().legend_handles)
    }


def test_neutral_pairs_are_not_painted_as_similar():
    ring = Instance.from_edges([(v, (v + 1) % 50) for v in range(50)], unlisted="neutral")
    ax = plots.plot_clustering(fairopt.solve(ring))
    painted = ax.images[0].to_rgba(ax.images[0].get_array())
    assert (painted == legend_of(ax)["similar, together"].get_facecolor()).all(axis=2).sum() == 2 * 50 + 50
    assert "neutral, together" in legend_of(ax)
    assert "dissimilar or neutral" in fairopt.explain(ring)


@pytest.mark.parametrize(("count", "title"), [(13, ""), (30, "8 more groups are not drawn")])
def test_the_mix_leaves_no_group_out_in_silence(count, title):
    instance = Instance(np.ones((30, 30)), colors=[[f"a{v % count}", f"b{v % 2}"] for v in range(30)])
    ax = plots.plot_color_mix(fairopt.solve(instance, fairness="none"))
    assert (len(legend_of(ax)), ax.get_legend().get_title().get_text()) == (min(24, count + 2), title)


def test_a_color_is_drawn_as_it_is_called():
    instance = Instance(np.ones((4, 4)), colors=["amber", "blue", "Red", "green"])
    handles = legend_of(plots.plot_clustering(fairopt.solve(instance)))
    shades = {name: handles[name].get_facecolor()[0][:3] for name in instance.groups}
    assert [shades[name].argmax() for name in ("Red", "green", "blue")] == [0, 1, 2]
    assert shades["Red"][0] > 2 * shades["Red"][1]
    assert len({tuple(shade) for shade in shades.values()}) == 4
    assert style.colors_for(["Asian", "Black", "White"]) == list(style.PALETTE[:3])


def test_a_plot_has_no_panel_for_a_single_point(tmp_path):
    result = fairopt.solve(Instance(np.ones((2, 2)), colors="ab"))
    plots.save_result_plot(result, tmp_path / "p.svg")
    assert "Cost and bound" not in (tmp_path / "p.svg").read_text(encoding="utf-8")
    assert plots.plot_convergence(result).get_xlim()[1] > 1.02 * result.history[-1][0]


def test_a_graph_that_the_plot_of_a_comparison_leaves_out_is_named():
    graphs = [fairopt.generate("planted", n=8, noise=0), fairopt.generate("random", n=9, colors=4)]
    ax = plot_error_by_colors(fairopt.compare(graphs, runs=1, work_limit=0))
    assert all(graph.name in ax.texts[0].get_text().replace("-\n", "-") for graph in graphs)


def test_algorithms_are_compared_on_the_instances_that_all_served():
    grid = {"families": "random", "sizes": [6], "colors": [2, 3], "count": 3, "fairness": "1/2"}
    audit = fairopt.audit(**grid, pipelines=["local", "closest-fair+pivot"])
    first, second = field_table(audit.comparison()).rows
    shared = [row["ratio"] for row in audit.rows[::2] if row["colors"] == 2]
    assert (first[0], second[0], first[2].split()[0]) == ("3 under 1/2", "", f"{np.mean(shared):.3f}")


def test_an_optimum_has_no_gap_where_its_modularity_is_0():
    edges = [("a", "b", 0.1234567), ("b", "c", 0.7654321), ("a", "c", 0.5555555)]
    result = fairopt.solve(fairopt.Instance.from_edges(edges, weighted=True, objective="modularity"))
    assert (result.status, result.gap) == ("optimal", 0)
    assert "modularity   0.00000" in str(result) and "gap 0.00%" in str(result)


def test_a_printed_bound_is_rounded_outward():
    rings = [fairopt.Instance.from_networkx(nx.cycle_graph(n), objective="modularity") for n in range(6, 11)]
    for instance in (*rings, fairopt.Instance.from_clusterings([[0, 0, 1], [0, 0, 1], [0, 1, 1]])):
        result, everyone = fairopt.solve(instance), [list(instance.ids)]
        optimum = result.standing.value
        weaker = result.certificate | {"clusters": everyone, "cost": fairopt.score(instance, everyone).cost}
        low, high = re.search(r"at least (.*) and at most (.*)\.", str(fairopt.verify(instance, weaker))).groups()
        assert float(low) <= optimum <= float(high)
        printed = dict(result.summary())
        assert float(printed.get("lower bound", "-1").split()[0]) <= optimum
        assert float(printed.get("upper bound", "9").split()[0]) >= optimum


def test_an_open_gap_never_reads_zero(karate):
    nearly = dataclasses.replace(fairopt.solve(karate), cost=100_001, lower_bound=100_000, status="feasible")
    assert "gap 0.01%" in str(nearly)
