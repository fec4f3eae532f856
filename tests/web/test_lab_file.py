"""The lab as one file: its solver beside the library's, and the homework that it saves."""

import json
import re

import numpy as np
import pytest

import fairopt
from tests import oracle
from tests.web.pages import choose_file, click_vertices, open_graph, saved, settled
from tests.wording import refuses

ALGORITHMS = ["exact", "pivot", "cluster-first+exact", "cluster-first+pivot"]
# The number of colors and the rule. The first 300 seeds have a 2-factor, and the rest the other decompositions.
TWO_FACTORS = [(2, "1/2"), (3, "1/2"), (4, "1/2"), (3, "1/2"), (5, "1/2"), (3, "3/5"), (3, "none")]
OTHERS = [(2, "equal"), (3, "equal"), (4, "1/4"), (4, "1/3"), (6, "1/3"), (2, "3/5"), (5, "2/5")]


@pytest.fixture
def lab(open_page, tmp_path):
    def lab(instance=None, **options):
        fairopt.lab(instance, output=tmp_path / "lab.html", **options)
        return open_page((tmp_path / "lab.html").as_uri())

    return lab


def case(seed):
    colors, rule = (TWO_FACTORS if seed < 300 else OTHERS)[seed % 7]
    n = int(np.random.default_rng(seed).integers(6, 15))
    if rule == "equal" or rule == f"1/{colors}":
        n -= n % colors
    family = ["planted", "random", "embedding"][seed % 3]
    return fairopt.generate(family, n=n, colors=colors, noise=0.2, seed=seed), rule, ALGORITHMS[seed % 4]


def figure(pattern, text):
    found = re.search(pattern + r" ([\d,.]*\d)", text)
    return found and float(found[1].replace(",", ""))


@pytest.mark.long
@pytest.mark.parametrize("first", range(0, 375, 75))
def test_the_page_agrees_with_the_library_and_its_files_replay(lab, tmp_path, first):
    ratios, two_factors = {}, 0
    (folder := tmp_path / "finds").mkdir()
    for seed in range(first, first + 75):
        if (seed - first) % 10 == 0:  # Chromium drops a tab's eleventh download within a second.
            page = lab()
        instance, rule, algorithm = case(seed)
        shown = open_graph(page, instance, rule, pipeline=algorithm, seed=seed)
        for picture, fairness in (("blind", "none"), ("fair", rule)):
            best = fairopt.optima(instance, fairness=fairness, most=1)
            assert (figure("cost", shown[picture]), figure("one of", shown[picture]) or 1) == (best.cost, best.count)

        method, _, step = algorithm.rpartition("+")
        try:
            run = fairopt.solve(instance, fairness=rule, method=method or "fairlets", reduced=step)
        except fairopt.InputError:
            assert "cannot be split into fairlets" in shown["algorithm"]
        else:
            assert figure("ratio bound", shown["algorithm"]) == (run.sharp_bound or run.guarantee), seed
            if run.fairlets.decomposition == "two-factor":
                assert figure("weighs", shown["algorithm"]) == run.fairlets.objective, seed
                two_factors += 1
        name = saved(page, "Save", folder, f"{seed}.json").name
        ratios[name] = figure("cost", shown["algorithm"]), figure("; ratio", shown["algorithm"])

    rows = fairopt.audit(replay=folder).rows
    assert len(rows) == 75 and (two_factors == 75 or first == 300)
    for row in rows:
        cost, ratio = ratios[row["instance"]]
        assert (row["holds"], row["cost"], row["ratio"]) == (True, cost, ratio and pytest.approx(ratio, abs=0.0051)), (
            row
        )


@pytest.mark.long
def test_a_homework_page_without_a_graph_asks_for_one_and_keeps_its_order(lab):
    page = lab(hide_answers=True)
    assert "Open a file" in page.inner_text("#lab-problem")
    open_graph(page, fairopt.generate("planted", n=8), hand=[list("07"), list("123456")])
    assert page.locator("#hand-picture .name").all_text_contents() == list("01234567")


def test_the_file_is_small_and_names_no_address(tmp_path):
    fairopt.lab(fairopt.generate("random", n=14), output=tmp_path / "lab.html")
    text = (tmp_path / "lab.html").read_text(encoding="utf-8")
    assert len(text.encode()) < 500_000 and not re.search(r"""(src|href)=["'](?!data:)""", text)


def test_what_the_file_cannot_hold_is_refused(tmp_path):
    output = tmp_path / "lab.html"
    with refuses(fairopt.InputError, "14"):
        fairopt.lab(fairopt.generate("random", n=15), output=output)
    with refuses(fairopt.InputError, "lacks --fairness proportional"):
        fairopt.lab(fairopt.generate("random", n=6), output=output, fairness="proportional")
    with refuses(fairopt.InputError, "needs a graph"):
        fairopt.lab(output=output, fairness="2/3")
    assert not output.exists()


@pytest.mark.long
def test_homework_with_covered_optima_marks_itself(lab, tmp_path):
    instance = fairopt.read(oracle.INSTANCES / "fairness-matters.json")
    page = lab(instance, hide_answers=True)
    click_vertices(page, "hand", "adbecfhg")
    shown = settled(page)
    assert shown["hand"] == f"cost {oracle.cost_of(instance, [0, 1, 2, 0, 1, 2, 3, 3])}; fair"
    assert page.locator("#pictures .hull").count() == 4 and "cost" not in shown["algorithm"]
    path = saved(page, "Save", tmp_path)
    assert not json.loads(path.read_bytes())["find"].keys() & {"optimum", "ratio"}
    (row,) = fairopt.audit(instance, replay=path).rows
    assert (row["hand_cost"], row["optimum"], row["holds"]) == (figure("cost", shown["hand"]), 10, True)
    page.check("#tool-flip")
    click_vertices(page, "fair", "ab")
    assert "You have changed the graph" in page.inner_text("#lab-problem")
    assert settled(page)["algorithm"].startswith("covered")
    page.locator("#algorithm-picture").get_by_text("Show it").click()
    assert re.match(r"cost \d+; ratio bound", settled(page)["algorithm"])
    page.click("#undo")

    assert "covered" in open_graph(page, fairopt.generate("random", n=6))["fair"]
    page.click("#undo")
    page.locator("#fair-picture").get_by_text("Show it").click()
    assert settled(page)["fair"].startswith("cost 10") and "covered" in settled(page)["blind"]


@pytest.mark.long
def test_a_file_that_the_page_cannot_read_whole_is_refused_and_nothing_is_lost(lab):
    page, good = lab(), json.loads((oracle.INSTANCES / "lp-gap.json").read_bytes())
    before = page.url
    for content, cause in [
        (b"a,b\nb,c\n", "not a whole JSON instance"),
        (good | {"positive_edges": [[0, 5]]}, "positive_edges[0]"),
        (good | {"ids": list("aabcd")}, "one id"),
        (good | {"colors": ["blue"]}, "one for each vertex"),
        (good | {"colors": ["blue", "Blue ", "red", "red", "red"]}, "only in case or spacing"),
        (good | {"version": 9}, "later release"),
        (good | {"nr_nodes": 15}, "up to 14 vertices"),
        (good | {"find": {"hand": [["a", "b"]]}}, "each vertex once"),
        ((oracle.SAMPLES / "instance-v2-modularity.json").read_bytes(), "objective"),
    ]:
        choose_file(page, content)
        page.locator("#lab-problem", has_text=cause).wait_for()
        assert page.inner_text("#lab-problem").startswith("graph.json") and page.url == before


@pytest.mark.long
def test_a_stored_link_opens_and_the_lp_step_asks_for_the_server(lab, open_page):
    page = open_page(
        lab().url.partition("#")[0] + (oracle.SAMPLES / "lab-link-v1.txt").read_text(encoding="ascii").strip()
    )
    assert "needs fairopt serve" in page.inner_text("#lab-problem")
    assert (page.input_value("#algorithm"), page.inner_text("#cap-text")) == ("exact", "3/5")
    instance = fairopt.read(oracle.INSTANCES / "three-costs.json")
    assert figure("cost", settled(page)["fair"]) == fairopt.solve(instance, fairness="3/5").cost
    assert figure("cost", settled(page)["hand"]) == oracle.cost_of(instance, [3, 1, 2, 3, 4, 5, 6, 7])


@pytest.mark.long
def test_on_its_own_graph_the_page_makes_the_run_of_a_lesson(lab, tmp_path):
    for seed in range(12):
        instance = fairopt.generate("random", n=12, colors=2 + seed % 3, seed=seed)
        rule = "equal" if seed % 4 == 0 else "1/2"
        page, run = (
            lab(instance, fairness=rule),
            fairopt.solve(instance, fairness=rule, method="fairlets", reduced="exact"),
        )
        page.reload()
        settled(page)
        find = json.loads(saved(page, "Save", tmp_path).read_bytes())["find"]
        assert sorted(map(sorted, find["fairlets"])) == sorted(map(sorted, run.fairlets.parts)), seed
        assert find["cost"] == run.cost
