"""Both jobs from start to end, in a real browser."""

import json
import shutil

import openpyxl
import pytest

import fairopt
from tests import oracle

expect = pytest.importorskip("playwright.sync_api").expect
pytestmark = pytest.mark.long
PLACES = "[...document.querySelectorAll('#fair-picture .vertex circle')].map((own) => own.outerHTML)"

COUNTED = {"time_limit": None, "work_limit": 2}  # in place of the page's seconds


@pytest.fixture
def new_tab(browser, server):
    expect.set_options(timeout=90_000)  # kernels may compile
    context, faults = browser.new_context(viewport={"width": 1280, "height": 720}), []

    def new_tab():
        page = context.new_page()
        page.on("pageerror", lambda error: faults.append(error))
        page.on("dialog", lambda dialog: faults.append(dialog))
        page.on("request", lambda sent: f"127.0.0.1:{server.port}" in sent.url or faults.append(sent.url))
        page.goto(server.address)
        expect(page.locator("#fair-picture .cost")).to_have_text("cost 9")
        return page

    yield new_tab
    context.close()
    assert not faults


def saved(page, name, folder):
    with page.expect_download(timeout=90_000) as download:
        page.get_by_role("button", name=name, exact=True).click()
    download.value.save_as(path := folder / download.value.suggested_filename)
    return path


def upload(page, name, content):
    page.click("#show-data")
    page.set_input_files("#graph-file", {"name": name, "mimeType": "text/csv", "buffer": content})


def test_flip_a_pair_and_see_the_optimum_that_the_library_gives(new_tab, tmp_path):
    page, instance = new_tab(), fairopt.read(oracle.INSTANCES / "three-costs.json")
    places, weights = page.evaluate(PLACES), instance.weights.copy()
    weights[0, 1] = weights[1, 0] = -weights[0, 1]
    flipped = fairopt.Instance(weights, colors=instance.colors, ids=instance.ids)
    page.locator("#blind-picture [data-id=a]").focus()
    for key in ("Enter", "ArrowRight", "Enter"):
        page.keyboard.press(key)
    for picture, options in (("blind", {"fairness": "none"}), ("fair", {}), ("algorithm", {"method": "fairlets"})):
        expect(page.locator(f"#{picture}-picture .cost")).to_have_text(f"cost {fairopt.solve(flipped, **options).cost}")
    expect(page.locator("#algorithm-picture")).to_contain_text("sharp bound 8.18; the paper's 256")
    assert page.evaluate("document.documentElement.scrollHeight") <= 720
    kept = fairopt.read(saved(page, "instance", tmp_path))
    assert kept.fingerprint == flipped.fingerprint
    assert fairopt.verify(kept, saved(page, "certificate", tmp_path)).optimal
    assert "The true optimum" in saved(page, "lesson", tmp_path).read_text(encoding="utf-8")
    page.click("#add")
    expect(page.locator("#lab-problem")).to_contain_text("no fair clustering")
    assert set(places) < set(page.evaluate(PLACES))
    page.get_by_role("button", name="Use the cap 5/9").click()
    expect(page.locator("#fair-picture")).to_contain_text("proved optimal")
    for _ in range(3):
        page.click("#undo")
    expect(page.locator("#fair-picture .cost")).to_have_text("cost 9")
    page.check("[value=hand]")
    for vertex in "ad":
        page.click(f"#hand-picture [data-id={vertex}] polygon")
    expect(page.locator("#hand-picture .cost")).to_have_text(
        f"cost {oracle.cost_of(instance, [3, 1, 2, 3, 4, 5, 6, 7])}"
    )


def test_the_year_group_from_upload_to_workbook_with_a_move_by_hand(new_tab, tmp_path, monkeypatch):
    page = new_tab()
    upload(page, "year.csv", (oracle.INSTANCES / "year.csv").read_bytes())
    page.locator("#read-problem button", has_text="Friends are in").click()
    page.locator("#read-problem button", has_text="Gender").click()
    expect(page.get_by_label("Role of column 9")).to_have_value("dissimilar")
    page.get_by_label("Role of column 9").select_option("")
    expect(page.locator("#understood")).not_to_contain_text("dissimilar: 'Avoid'")
    for name, value in (("clusters", "5"), ("size", "31"), ("min_chosen", "1")):
        page.fill(f"[name={name}]", value)
    for column, rule in (("Gender", "spread"), ("Score", "spread:1"), ("Avoid", "apart_column")):
        page.get_by_label(f"Rule for {column}").select_option(rule)
    page.click("#solve")
    page.get_by_role("button", name="Use that setting").click()
    expect(page.locator("[name=size]")).to_have_value("30..31")
    expect(page.locator("#progress")).to_contain_text("best cost")
    page.click("#stop")
    expect(page.locator(".group")).to_have_count(5)
    assert "Broken" not in page.inner_text("#rule-states")

    name = page.locator(".person").first.inner_text()
    page.locator(".group li").first.drag_to(page.locator(".group h3").nth(1))
    expect(page.locator("#standing")).to_contain_text(f"{name} is now in Group B")
    expect(page.locator("#standing")).to_contain_text("Group A: it has 29")
    page.get_by_label(f"Pin {name}").check()
    solve = fairopt.solve
    monkeypatch.setattr(fairopt, "solve", lambda *given, **options: solve(*given, **options | COUNTED), raising=False)
    page.click("#mend")
    expect(page.locator("#standing")).to_contain_text("pair(s) changed")
    assert "Broken" not in page.inner_text("#rule-states")
    book = saved(page, "The workbook", tmp_path)
    assert (name, "Group B") in [row[:2] for row in openpyxl.load_workbook(book)["people"].values]
    config = saved(page, "The config", tmp_path)
    instance = fairopt.read(shutil.copy(oracle.INSTANCES / "year.csv", tmp_path), config=config)
    assert fairopt.score(instance, book, config=config).broken == []
    assert fairopt.solve(instance, config=config).method == "closest-fair"


def test_awkward_names_a_bad_file_and_two_tabs(new_tab, tmp_path):
    names = ["<img src=x onerror=alert(1)>", "__proto__", "=1+1", "שלום"]
    one, other = new_tab(), new_tab()
    upload(one, "<b>.csv", f"source,target\n{names[0]},{names[1]}\n{names[2]},{names[3]}\n".encode())
    upload(other, "photo.csv", b"\x89PNG\r\n\x00")
    expect(other.locator("#read-problem")).to_contain_text("photo.csv: this is a picture")
    upload(other, "pairs.csv", b"p,q\nq,r\n")
    for page, meant in ((one, names), (other, list("pqr"))):
        page.click("#solve")
        expect(page.locator(".person")).to_have_count(len(meant))
        assert sorted(page.locator(".person").all_inner_texts()) == sorted(meant)
    one.get_by_role("button", name="__proto__", exact=True).press("Enter")
    one.select_option("#destination", "Group B")
    one.press("#move", "Enter")
    expect(one.locator("#standing")).to_contain_text("cost 3")
    assert json.loads(saved(other, "The certificate", tmp_path).read_bytes())["vertices"] == list("pqr")


def test_the_lab_steps_through_the_optima(new_tab):
    page, seen = new_tab(), set()
    expect(page.locator("#fair-picture")).to_contain_text("one of 16 optima")
    for _ in range(17):
        seen.add(tuple(page.locator("#fair-picture .letter").all_text_contents()))
        page.locator("#fair-picture").get_by_label("Next optimum").click()
    instance = fairopt.read(oracle.INSTANCES / "three-costs.json")
    assert [oracle.cost_of(instance, letters) for letters in seen] == [9] * 16
