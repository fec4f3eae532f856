"""The view "Your data" from start to end, in a real browser."""

import json
import shutil

import openpyxl
import pytest

import fairopt
from tests import oracle
from tests.web.pages import saved

expect = pytest.importorskip("playwright.sync_api").expect
pytestmark = pytest.mark.long

COUNTED = {"time_limit": None, "work_limit": 2}  # in place of the page's seconds


@pytest.fixture
def new_tab(open_page, server):
    return lambda: open_page(server.address)


def upload(page, name, content):
    page.click("#show-data")
    page.set_input_files("#graph-file", {"name": name, "mimeType": "text/csv", "buffer": content})


def test_the_year_group_from_upload_to_workbook_with_a_move_by_hand(new_tab, tmp_path, monkeypatch):
    page = new_tab()
    upload(page, "year.csv", (oracle.INSTANCES / "year.csv").read_bytes())
    page.locator("#read-problem button", has_text="friends, in 2 colors ('F', 'M')").first.click()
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


def test_a_graph_goes_from_your_data_to_the_lab(new_tab):
    page = new_tab()
    upload(page, "pairs.csv", b"p,q\nq,r\n")
    page.click("#to-lab")
    expect(page.locator("#blind-picture")).to_contain_text("one of 3 optima")
