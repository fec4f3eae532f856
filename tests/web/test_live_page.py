"""The view "Your data" from start to end, in a real browser."""

import csv
import json
import re
import shutil
import subprocess
from collections import Counter

import openpyxl
import pytest

from tests import oracle
from tests.web.conftest import serving
from tests.web.pages import saved
from tests.web.test_projects import JARGON, LIST

expect = pytest.importorskip("playwright.sync_api").expect
pytestmark = [pytest.mark.long, pytest.mark.usefixtures("counted_work")]

AXE = oracle.ROOT / "node_modules/axe-core/axe.min.js"
CLASSES = ["Mr Hughes", "Mrs Patel", "Oak", "4", "Class E"]


@pytest.fixture
def new_tab(open_page, server):
    def new_tab(own=server):
        page = open_page(own.address)
        page.click("#show-data")
        return page

    return new_tab


def idle(page):
    page.wait_for_selector("#data[aria-busy=false]")


def press(page, name):
    page.get_by_role("button", name=name, exact=True).first.click()
    idle(page)


def upload(page, name, content):
    content = content.encode() if isinstance(content, str) else content
    chooser = page.locator("#data input[type=file]").first
    chooser.set_input_files({"name": name, "mimeType": "text/csv", "buffer": content})
    page.wait_for_function("() => ![...document.querySelectorAll('#data [type=file]')].some(input => input.value)")
    idle(page)


def enter(page, label, text):
    page.get_by_label(label).first.fill(text)
    page.keyboard.press("Tab")
    idle(page)


def under_the_rules_as_they_are(page):
    """Where many would move, the page first lists the moves under a looser rule."""
    press(page, "Meet the rules with the fewest moves")
    if page.get_by_role("button", name="Show the other moves").count():
        press(page, "Show the other moves")


def on_screen(page):
    """Each person's group."""
    read = "all => all.flatMap(g => [...g.querySelectorAll('bdi')].map(name => [name.textContent, g.ariaLabel]))"
    return dict(page.locator(".group").evaluate_all(read))


def check_the_rules(path, pins):
    """On the workbook's own list, by code that knows nothing of fairopt. Returns each pupil's class."""
    header, *rows = openpyxl.load_workbook(path)["people"].values
    pupils = [dict(zip(header, row)) for row in rows]
    classes = {pupil["Name"]: str(pupil["New class"]) for pupil in pupils}
    assert {*classes.values()} == {*CLASSES} and all(29 <= size <= 31 for size in Counter(classes.values()).values())
    for pupil in pupils:
        own, friends = classes[pupil["Name"]], [pupil[f"Friend {k}"] for k in (1, 2, 3) if pupil[f"Friend {k}"]]
        assert own in [classes[friend] for friend in friends]
        assert not pupil["Avoid"] or classes[pupil["Avoid"]] != own
    for column, slack in (("Gender", 0), ("Support", 1)):
        for value, total in Counter(pupil[column] for pupil in pupils).items():
            counts = Counter(classes[pupil["Name"]] for pupil in pupils if pupil[column] == value)
            assert all(total // 5 - slack <= counts[name] <= -(-total // 5) + slack for name in CLASSES)
    assert {pupil["Name"]: str(pupil["Pinned"]) for pupil in pupils if pupil["Pinned"]} == pins
    assert pins.items() <= classes.items()
    return classes


def test_a_year_group_goes_from_a_list_with_typos_to_printed_classes_over_two_server_runs(new_tab, tmp_path):
    rows = list(csv.reader((oracle.INSTANCES / "year.csv").read_text(encoding="utf-8").splitlines()))
    rows[1][5], rows[2][6], rows[3][1] = "Otis Brich", "Someone Gone", ""
    with serving() as monday:
        page = new_tab(monday)
        upload(page, "year.csv", "\n".join(map(",".join, rows)))
        press(page, "2. The rules")
        press(page, "Make the classes")
        expect(page.locator("#message")).to_contain_text("3 questions")
        for answer in ("M", "It is Otis Birch", "Leave it out"):
            press(page, answer)
        press(page, "Next: the rules")
        for place, name in enumerate(CLASSES[:4], 1):
            enter(page, f"Name of class {place}", name)
        page.get_by_label("Support").first.select_option("spread:1")
        enter(page, "Pupils in each", "thirty")
        expect(page.locator(".field", has_text="Pupils in each")).to_contain_text("Cannot read 'thirty'")
        enter(page, "Pupils in each", "31")
        press(page, "Make the classes")
        expect(page.locator("#message")).to_contain_text("Every class has 30 to 31 pupils")
        press(page, "Leave the rules as they are")
        enter(page, "Pupils in each", "29-31")
        press(page, "Make the classes")
        expect(page.locator("#standing")).to_contain_text("Every rule is met")
        first = on_screen(page)

        pins = {"Abel Elm": first["Tomás Hazel"]}  # whom he is to be kept from
        page.get_by_role("button", name="Abel Elm").click()
        marks = page.locator(".person:not([data-tie=''])").evaluate_all("all => all.map(one => one.textContent)")
        assert {"Otis Birch friend M", "Tomás Hazel keep apart M"} <= {*marks}
        page.get_by_label("Move to").select_option(pins["Abel Elm"])
        press(page, "Move")
        expect(page.locator("#standing")).to_contain_text("broken")
        expect(page.locator("#standing li").first).to_contain_text("Tomás Hazel")
        expect(page.get_by_role("button", name="Abel Elm")).to_contain_text("not apart")
        under_the_rules_as_they_are(page)
        expect(page.locator("#message")).to_contain_text(re.compile(r"Choices met (go from|stay at) \d+"))
        proposed = page.locator("#message li").all_inner_texts()
        assert on_screen(page) == first | pins
        press(page, "Accept these moves")
        mended = on_screen(page)
        moves = {f"{v}: from {old} to {mended[v]}" for v, old in (first | pins).items() if old != mended[v]}
        assert {*proposed} == moves and 0 < len(moves) < 20
        page.reload()
        expect(page.locator("#saved")).to_have_text("Not saved yet")
        press(page, "Undo")
        assert on_screen(page) == first | pins
        press(page, "Redo")
        book = saved(page, "Save", tmp_path)
    assert check_the_rules(book, pins) == mended

    if shutil.which("soffice"):
        command = ["soffice", f"-env:UserInstallation={(tmp_path / 'office').as_uri()}", "--headless"]
        subprocess.run([*command, "--convert-to", "xlsx", "--outdir", tmp_path / "again", book], check=True)
        book = tmp_path / "again" / book.name
    with serving() as tuesday:
        page = new_tab(tuesday)
        upload(page, book.name, book.read_bytes())
        assert on_screen(page) == mended and "Out of date" not in page.inner_text("#standing")
        press(page, "Add a pupil")
        for label, text in (("Name", "Zoe Late"), ("Gender", "F"), ("Support", "no"), ("Friend 1", "Abel Elm")):
            page.locator("dialog").get_by_label(label, exact=True).fill(text)
        press(page, "Add the pupil")
        expect(page.locator("#standing")).to_contain_text("1 pupil has no class yet")
        under_the_rules_as_they_are(page)
        press(page, "Accept these moves")
        assert not JARGON.search(page.inner_text("#data"))
        press(page, "Next: print and save")
        expect(page.frame_locator("iframe").locator(".team")).to_have_count(5)
        classes = check_the_rules(saved(page, "Save the workbook", tmp_path, "final.xlsx"), pins)
        door = saved(page, "Download as a page", tmp_path)
    paper = page.context.new_page()
    paper.goto(door.as_uri())
    assert {
        team.locator("h2").inner_text(): {*team.locator("li").all_inner_texts()}
        for team in paper.locator(".team").all()
    } == {name: {pupil for pupil in classes if classes[pupil] == name} for name in CLASSES}
    assert len(re.findall(rb"/Type\s*/Page\b", paper.pdf(format="A4"))) == 5


def test_closing_asks_only_while_there_are_unsaved_changes(new_tab, tmp_path):
    def would_ask():
        return page.evaluate("() => !dispatchEvent(new Event('beforeunload', { cancelable: true }))")

    page = new_tab()
    upload(page, "class.csv", LIST)
    assert not would_ask()
    press(page, "Next: the rules")
    press(page, "Make the teams")
    assert would_ask()
    saved(page, "Save", tmp_path)
    expect(page.locator("#saved")).to_be_empty()
    assert not would_ask()


def test_a_wrong_file_a_changed_reading_a_leaver_and_back_lose_nothing(new_tab):
    page = new_tab()
    upload(page, "class.csv", LIST)
    press(page, "Next: the rules")
    press(page, "Make the teams")
    page.get_by_role("button", name="Ada Oak").drag_to(page.locator(".group:not(:has-text('Ada Oak')) .head"))
    expect(page.locator("#message")).to_contain_text("Ada Oak is now in")
    teams = on_screen(page)
    upload(page, "photo.csv", b"\x89PNG\r\n\x00")
    expect(page.locator("#message")).to_contain_text("this is a picture")
    upload(page, "pairs.csv", "p,q\nq,r\n")
    press(page, "Undo")
    page.get_by_label("Friend 2").select_option("none")
    press(page, "Edit Hugo Lime")
    press(page, "Take off the list")
    press(page, "3. The teams")
    page.goto("about:blank")
    page.go_back()
    expect(page.locator("#standing")).to_contain_text("Out of date")
    assert on_screen(page) == {name: team for name, team in teams.items() if name != "Hugo Lime"}
    expect(page.get_by_role("button", name="Ada Oak")).to_contain_text("pinned")


def test_a_leaver_and_a_new_name_are_followed_through_the_others_choices(new_tab):
    page = new_tab()
    upload(page, "class.csv", "Surname,Forename,Friend 1\nOak,Ada,Bea\nElm,Bea,Cy\nAsh,Cy,Dot\nFir,Dot,Cy Ash\n")
    press(page, "Edit Cy Ash")
    page.locator("dialog").get_by_label("Surname").fill("Yew")
    press(page, "Keep the changes")
    expect(page.get_by_role("cell", name="Cy Yew", exact=True)).to_have_count(2)
    press(page, "Next: the rules")
    press(page, "Make the teams")
    page.get_by_role("button", name="Bea Elm").click()
    press(page, "Edit or remove")
    press(page, "Take off the list")
    expect(page.locator("#message")).to_contain_text("That leaves no chosen friend in their team for Ada Oak.")
    expect(page.locator("#standing")).to_contain_text("no friend who is on the list: Ada Oak.")


def test_many_moves_come_with_a_looser_rule_to_try(new_tab):
    page = new_tab()
    rows = [f"Kid {v},{'FM'[v // 12]},Kid {v ^ 1},{['Red', 'Blue'][v // 12]}" for v in range(24)]
    upload(page, "class.csv", "\n".join(["Name,Gender,Friend 1,New team", *rows]))
    press(page, "Meet the rules with the fewest moves")
    expect(page.locator("#message")).to_contain_text("as it is, 12 pupils would move. It cannot be done with fewer.")
    expect(page.locator("#message li")).to_have_count(10)
    press(page, "Show the other moves")
    expect(page.locator("#message li")).to_have_count(12)
    assert "give or take" not in page.inner_text("#rule-states")
    press(page, "Show the other moves")
    press(page, "Allow give or take 1, and accept these moves")
    expect(page.locator("#rule-states")).to_contain_text("Met Gender is shared out evenly, give or take 1")


def test_two_pupils_of_one_name_are_told_apart_by_what_the_list_says(new_tab):
    page = new_tab()
    upload(page, "class.csv", LIST + "Hugo,Lime,M,Y,Ada Oak,,\nIvo,Ivy,M,,Dora Fir,,Dora Fir\n")
    expect(page.locator(".flaws")).to_contain_text("The first has Need blank, and the second Need Y")
    press(page, "Two pupils, for different teams")
    expect(page.locator(".flaws")).to_contain_text("several pupils are called that")
    for _ in range(2):
        press(page, "It is Hugo Lime (1): Need blank")
    press(page, "Keep them apart, and leave the choice out")
    press(page, "Next: the rules")
    press(page, "Make the teams")
    assert on_screen(page)["Hugo Lime (1)"] != on_screen(page)["Hugo Lime (2)"]


def test_it_works_by_keyboard_and_has_no_serious_fault_of_accessibility(new_tab):
    def check():
        if AXE.exists():
            page.evaluate(AXE.read_text(encoding="utf-8"))
            found = page.evaluate("() => axe.run({ iframes: false })")["violations"]
            serious = [own for own in found if own["impact"] in ("serious", "critical")]
            assert [(own["id"], own["nodes"][0]["html"]) for own in serious] == []

    def reach(text, key="Enter"):
        """With nothing but Tab."""
        for _ in range(100):
            if page.evaluate(
                "() => document.activeElement.matches('button, summary') && document.activeElement.textContent"
            ) in (text, f"{text} F"):
                page.keyboard.press(key)
                idle(page)
                assert page.evaluate("() => document.activeElement !== document.body"), text
                return check()
            page.keyboard.press("Tab")
        raise AssertionError(f"Tab does not reach {text}")

    page = new_tab()
    check()
    upload(page, "class.csv", LIST.replace("Y,Bea Elm", "Y,Bae Elm"))
    check()
    for text in (
        "It is Bea Elm",
        "Add a pupil",
        "Cancel",
        "Next: the rules",
        "More rules",
        "Make the teams",
        "Ada Oak",
    ):
        reach(text)
    before = on_screen(page)
    reach("Move")
    assert on_screen(page)["Ada Oak"] != before["Ada Oak"]
    page.keyboard.press("Escape")
    expect(page.get_by_role("button", name="Ada Oak")).to_be_focused()
    page.keyboard.press("Control+z")
    idle(page)
    assert on_screen(page) == before
    for text in ("Redo", "Meet the rules with the fewest moves", "Accept these moves", "Details", "4. Print and save"):
        reach(text)
    upload(page, "pairs.csv", "p,q\nq,r\n")
    for text in ("More on reading", "Next: the rules", "Make the groups"):
        reach(text)


def test_awkward_names_and_two_tabs(new_tab, tmp_path):
    names = ["<img src=x onerror=alert(1)>", "__proto__", "=1+1", "שלום"]
    one, other = new_tab(), new_tab()
    upload(one, "<b>.csv", f"source,target\n{names[0]},{names[1]}\n{names[2]},{names[3]}\n")
    upload(other, "pairs.csv", "p,q\nq,r\n")
    for page, meant in ((one, names), (other, list("pqr"))):
        press(page, "Next: the rules")
        press(page, "Make the groups")
        assert sorted(on_screen(page)) == sorted(meant)
    press(one, "__proto__")
    press(one, "Move")
    expect(one.locator("#standing")).to_contain_text("cost 3")
    other.reload()
    other.get_by_text("Details").click()
    assert json.loads(saved(other, "Download the certificate", tmp_path).read_bytes())["vertices"] == list("pqr")


def test_a_networks_question_is_answered_by_a_button_and_the_graph_goes_to_the_lab(new_tab):
    page = new_tab()
    upload(page, "pairs.csv", "p,q,1\nq,r,1\nq,p,-1\nr,s,-1\n")
    page.get_by_role("button", name="the greater of a pair's values").click()
    page.get_by_role("button", name="Open it in the lab").click()
    expect(page.locator("#blind-picture")).to_contain_text("one of 3 optima")
