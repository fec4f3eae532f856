"""The lab in a real browser. What both of its forms share is tested in both."""

import json

import pytest

import fairopt
from fairopt.studies import lab
from tests import oracle
from tests.web.pages import choose_file, click_vertices, open_graph, saved, settled

expect = pytest.importorskip("playwright.sync_api").expect
pytestmark = pytest.mark.long
THREE_COSTS = fairopt.read(oracle.INSTANCES / "three-costs.json")
PLACES = """() => [...document.querySelectorAll('#fair-picture .target')]
  .map((target) => target.getBoundingClientRect()).map(({ x, y }) => [Math.round(x), Math.round(y + scrollY)])"""


@pytest.fixture
def served(open_page, server):
    return open_page(server.address)


@pytest.fixture(params=["serve", "file"])
def page(request, open_page, tmp_path):
    if request.param == "serve":
        return request.getfixturevalue("served")
    fairopt.lab(output=tmp_path / "lab.html")
    return open_page((tmp_path / "lab.html").as_uri())


def costs(page):
    return [text.partition(";")[0] for text in settled(page).values()]


def test_flip_a_pair_and_see_the_optimum_that_the_library_gives(served, tmp_path):
    page, weights = served, THREE_COSTS.weights.copy()
    weights[0, 1] = weights[1, 0] = -weights[0, 1]
    flipped = fairopt.Instance(weights, colors=THREE_COSTS.colors, ids=THREE_COSTS.ids)
    page.locator("#blind-picture [data-id=a]").focus()
    for key in ("Enter", "ArrowRight", "Enter"):
        page.keyboard.press(key)
    runs = ({"fairness": "none"}, {}, {"method": "fairlets"})
    assert costs(page) == [f"cost {fairopt.solve(flipped, **options).cost}" for options in runs]
    assert "ratio bound 8.18 on average; the paper's is 256" in settled(page)["algorithm"]
    assert page.evaluate("document.documentElement.scrollHeight") <= 720
    kept = fairopt.read(saved(page, "Save", tmp_path))
    assert kept.fingerprint == flipped.fingerprint
    assert fairopt.verify(kept, saved(page, "certificate", tmp_path)).optimal


def test_each_algorithm_of_the_server_replays_to_the_cost_that_it_showed(served, tmp_path):
    open_graph(served, fairopt.generate("random", n=12, seed=3), "1/2", seed=4)
    for algorithm in served.locator("#algorithm option").evaluate_all("all => all.map(option => option.value)"):
        served.select_option("#algorithm", algorithm)
        shown = settled(served)["algorithm"]
        (row,) = fairopt.audit(replay=saved(served, "Save", tmp_path)).rows
        assert row["holds"] and shown.startswith(f"cost {row['cost']}; ratio {round(row['ratio'], 2):g}"), algorithm
        assert ("the paper's" in shown) == (algorithm == "lp")


def test_two_downloads_at_once_and_a_lesson_on_another_algorithm(served):
    served.select_option("#algorithm", "match-one-color+lp")
    cost, downloads = costs(served)[2], []
    served.on("download", lambda download: downloads.append(download))
    served.evaluate("() => document.querySelectorAll('[data-get]').forEach((button) => button.click())")
    while len(downloads) < 2:
        served.wait_for_event("download")
    lesson = (
        next(own for own in downloads if own.suggested_filename == "lesson.html").path().read_text(encoding="utf-8")
    )
    assert f"Match one color: {cost}" in lesson and "follow the paper&#39;s algorithm, and not this one" in lesson


def test_nothing_unproved_is_called_an_optimum(open_page, server, monkeypatch):
    solve = lab.solve
    monkeypatch.setattr(lab, "solve", lambda *given, **options: solve(*given, **{"method": "search"} | options))
    page = open_page(server.address)
    best = fairopt.solve(THREE_COSTS)
    shown = open_graph(page, THREE_COSTS, hand=best.clusters)
    assert shown["hand"].startswith("cost 9; fair") and shown["fair"].startswith("cost 9")
    assert "ratio at least" in shown["algorithm"] and "worst" not in shown["algorithm"]
    assert not any(words in page.inner_text("#pictures") for words in ("an optimum", "optimal", "fair optimum"))


def test_a_large_graph_is_a_matrix_whose_cells_flip_pairs(served, tmp_path):
    instance = fairopt.generate("planted", n=24)
    open_graph(served, instance)
    rows = served.locator("#fair-picture .vertex").evaluate_all("all => all.map(row => Number(row.dataset.id))")
    letters = served.locator("#fair-picture .letter").all_text_contents()
    assert letters == sorted(letters, key=letters.index)
    cell = served.locator("#fair-picture .reach").bounding_box()["width"] / 24
    served.click("#fair-picture .reach", position={"x": 17.5 * cell, "y": 2.5 * cell})
    changed = fairopt.read(saved(served, "Save", tmp_path)).weights != instance.weights
    assert changed.sum() == 2 and changed[rows[2], rows[17]]


def test_the_address_and_a_saved_file_keep_the_state(page, open_page, tmp_path):
    page.select_option("#algorithm", "cluster-first+pivot")
    page.click("#rerun")
    page.press("#cap", "ArrowRight")
    click_vertices(page, "fair", "ah")
    page.check("#tool-hand")
    click_vertices(page, "hand", "ad")
    path, before = saved(page, "Save", tmp_path), costs(page)
    page.locator("#blind-picture").get_by_label("Next optimum").or_(page.locator("#tidy")).first.click()
    address = page.url
    page.reload()
    assert costs(page) == before == costs(open_page(address)) and page.url == address

    other = open_page(address.partition("#")[0])
    choose_file(other, path.read_bytes())
    expect(other.locator("#cap-text")).to_have_text("3/5")
    assert costs(other) == before and other.input_value("#algorithm") == "cluster-first+pivot"
    other.goto(address[:-20])
    expect(other.locator("#lab-problem")).to_contain_text("damaged")
    assert costs(other) == before


@pytest.mark.parametrize("width", [1280, 375])
def test_nothing_moves_when_no_clustering_is_fair_and_a_cap_is_offered(page, width):
    page.set_viewport_size({"width": width, "height": 720})
    places = page.evaluate(PLACES)
    assert page.is_visible("#summary") == (width < 760) and "blind 3 · fair 9" in page.text_content("#summary")
    page.check("#tool-recolor")
    click_vertices(page, "fair", "a")
    assert "5 of the 8 are blue" in settled(page)["fair"] and page.evaluate(PLACES) == places
    page.get_by_role("button", name="Use the cap 5/8").click()
    assert "proved optimal" in settled(page)["fair"] and page.evaluate(PLACES) == places
    page.click("#add")
    assert all(place in page.evaluate(PLACES) for place in places)
    assert page.evaluate("document.documentElement.scrollWidth") <= width


def test_one_drag_of_the_cap_is_one_undo_and_each_setting_has_its_own_record(page):
    page.select_option("#example", "wrong-fairlets")
    page.select_option("#algorithm", "exact")
    assert "ratio 1.67; your worst so far 1.67" in settled(page)["algorithm"]
    box = page.locator("#cap").bounding_box()
    page.mouse.move(box["x"] + 0.54 * box["width"], box["y"] + 5)
    page.mouse.down()
    page.mouse.move(box["x"] + box["width"], box["y"] + 5, steps=12)
    page.mouse.up()
    assert page.inner_text("#cap-text") == "none"
    page.click("#undo")
    assert page.inner_text("#cap-text") == "1/2"
    page.select_option("#algorithm", "cluster-first+exact")
    assert "ratio 1.33; your worst so far 1.33;" in settled(page)["algorithm"]
    page.select_option("#algorithm", "exact")
    page.select_option("#example", "odd-cycle")
    assert "your worst so far 1;" in settled(page)["algorithm"]


def test_weights_are_not_dropped_in_silence(page):
    open_graph(page, fairopt.read(oracle.SAMPLES / "instance-v1-weighted.json"))
    assert "no weights" in page.inner_text("#lab-problem") and "signs only" in page.inner_text("#example")


def test_an_empty_field_stops_at_the_form_and_a_full_one_generates(page):
    page.click("#maker summary")
    page.fill("#vertices", "")
    page.get_by_text("Make it").click()
    assert page.locator("#vertices:invalid").is_visible() and not page.inner_text("#lab-problem")
    page.fill("#vertices", "10")
    page.get_by_text("Make it").click()
    expect(page.locator("#fair-picture .vertex")).to_have_count(10)


@pytest.mark.parametrize("pattern", ["Participant number {}", "{} is a participant", "A very long {} and long name"])
def test_long_names_stay_different_and_stay_text(page, pattern):
    ids = [*map(pattern.format, range(6)), "<img src=x>", "__proto__"]
    open_graph(page, fairopt.Instance(THREE_COSTS.weights, colors=["</script>", "constructor"] * 4, ids=ids))
    page.reload()
    settled(page)
    assert len(set(page.locator("#fair-picture .name").all_text_contents())) == 8
    assert "</script>" in page.inner_text("#legend")


def test_the_lab_steps_through_the_optima(page):
    seen = set()
    expect(page.locator("#fair-picture")).to_contain_text("one of 16 optima")
    for _ in range(17):
        seen.add(tuple(page.locator("#fair-picture .letter").all_text_contents()))
        page.locator("#fair-picture").get_by_label("Next optimum").click()
    assert [oracle.cost_of(THREE_COSTS, letters) for letters in seen] == [9] * 16


def test_each_stop_of_the_tour_shows_what_it_says(page, tmp_path):
    click_vertices(page, "fair", "ah")
    before = costs(page)
    page.click("#start-tour")
    stops = []
    for _ in range(5):
        page.get_by_text("Show the answer").click()
        assert page.evaluate("tour.scrollHeight <= tour.clientHeight && document.body.scrollHeight <= 720")
        find = json.loads(saved(page, "Save", tmp_path).read_bytes())["find"]
        stops.append((costs(page), sorted("".join(sorted(ids)) for ids in find.get("fairlets", []))))
        page.locator("#tour").get_by_text("Next").click(force=True)
    assert stops[0][0][:2] == ["cost 2", "cost 10"]
    assert list(map(len, stops[1][1])) == [2] * 4
    assert "abc" in stops[2][1]
    assert stops[3] == (["cost 6", "cost 6", "cost 10"], ["ab", "cf", "de", "gh"])
    assert "3 of the 5 are blue" in settled(page)["fair"]
    page.reload()
    page.get_by_text("End the tour").click()
    assert costs(page) == before and page.is_hidden("#tour")
