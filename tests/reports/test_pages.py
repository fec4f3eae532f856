"""The pages, in a real browser."""

import xml.etree.ElementTree as ElementTree

import pytest

import fairopt
from fairopt.problem.terms import Terms
from fairopt.rendering.figures import label
from fairopt.rendering.style import tags_for
from fairopt.reports.group_table import in_order
from fairopt.reports.plots import save_result_plot
from tests import oracle

NAMES = ["<b>x</b>", "$a_1$", "\"q\" & 'r'", "中文", "</script>", "[red]é", "שלום"]
STEPS = "graph color-blind distances model edges fairlets reduced reduced-clustering expansion optimum chain".split()
ILP_STEPS = ["ilp", "lp", "cut", "bound"]
# Text that leaves its picture or the page, and pairs of labels that overlap.
LAYOUT_FAULTS = """() => {
  const faults = document.documentElement.scrollWidth > innerWidth ? ["the page scrolls sideways"] : [];
  for (const table of document.querySelectorAll(".step:not([hidden]) .table"))
    if (table.scrollWidth > table.clientWidth + 1) faults.push("a table is cut off");
  for (const picture of document.querySelectorAll(".step:not([hidden]) .picture")) {
    const frame = picture.getBoundingClientRect(), texts = [...picture.querySelectorAll("text")];
    const boxes = texts.map((text) => text.getBoundingClientRect());
    boxes.forEach((a, i) => {
      if (a.left < frame.left - 1 || a.right > frame.right + 1 || a.top < frame.top - 1 || a.bottom > frame.bottom + 1)
        faults.push("cut off: " + texts[i].textContent);
      boxes.slice(0, i).forEach((b, j) => {
        const across = Math.min(a.right, b.right) - Math.max(a.left, b.left);
        const down = Math.min(a.bottom, b.bottom) - Math.max(a.top, b.top);
        const turned = [i, j].some((k) => texts[k].hasAttribute("transform"));
        if (across > 2 && down > 2 && !turned) faults.push("overlap: " + texts[i].textContent);
      });
    });
  }
  return faults;
}"""


@pytest.fixture
def page(browser):
    page, faults = browser.new_page(viewport={"width": 1280, "height": 720}), []
    page.on("console", lambda message: message.type == "error" and faults.append(message.text))
    page.on("pageerror", lambda error: faults.append(error))
    page.on("request", lambda request: request.is_navigation_request() or faults.append(request.url))
    yield page
    page.close()
    assert not faults


@pytest.fixture
def marked_up():
    seven = fairopt.read(oracle.INSTANCES / "appendix.json")
    return fairopt.Instance(
        seven.weights, ids=NAMES, colors=[["_$x$", "<i>", "日本"][k] for k in seven.kinds], name="<h1>"
    )


@pytest.mark.parametrize("n", [7, 12, 34, 100])
@pytest.mark.long
def test_the_lesson_shows_the_librarys_numbers(page, tmp_path, marked_up, karate, n):
    instance = {7: marked_up, 34: karate}.get(n) or fairopt.generate("embedding", n=n, theta=0.75, seed=1)
    fairopt.explain(instance, output=tmp_path / "lesson.html", seed=2, work_limit=100)
    page.goto((tmp_path / "lesson.html").as_uri())
    facts, places = {}, set()
    for key in STEPS + (ILP_STEPS if n <= 40 else []):
        step = page.locator(".step:visible")
        assert step.get_attribute("data-step") == key
        facts[key] = {fact.get_attribute("data-fact"): float(fact.inner_text()) for fact in step.locator("dd").all()}
        places |= set(step.locator('[data-vertex="3"] .halo').evaluate_all("all => all.map(halo => halo.outerHTML)"))
        for width in (360, 1280):
            page.set_viewport_size({"width": width, "height": 720})
            assert page.evaluate(LAYOUT_FAULTS) == [], (key, width)
        page.keyboard.press("ArrowRight") if len(facts) % 2 else page.click("#next", force=True)
    assert len(places) == 1

    best, algorithm = fairopt.solve(instance), fairopt.solve(instance, method="fairlets", seed=2)
    assert facts["graph"]["similar pairs"] == instance.positive_pairs
    assert facts["color-blind"]["cost"] == fairopt.solve(instance, fairness="none").cost
    assert facts["edges"]["total weight"] == algorithm.fairlets.objective
    assert (facts["fairlets"]["mcost"], facts["fairlets"]["fcost"]) == (
        algorithm.fairlets.mcost,
        algorithm.fairlets.fcost,
    )
    assert facts["expansion"]["cost"] == facts["optimum"]["algorithm"] == algorithm.cost
    assert facts["optimum"]["optimum"] == best.cost
    if n <= 40:
        assert facts["bound"]["lower bound"] == best.cost
        assert facts["lp"]["LP value"] == round(fairopt.model(instance, "lp").solve().objective, 2)
    assert facts["chain"]["guarantee"] == algorithm.guarantee

    page.keyboard.press("Home")
    page.locator('.step:visible [data-vertex="4"] .halo').dispatch_event("pointerover")
    for mark, sets in (("same-fairlet", algorithm.fairlets.parts), ("same-cluster", algorithm.clusters)):
        lit = page.locator(f".step:visible .{mark} > title").all_text_contents()
        assert set(lit) == next(set(members) for members in sets if instance.ids[4] in members)
    assert page.inner_text(".step:visible .pointed").startswith(instance.ids[4] + ":")


def test_the_audit_report(page, tmp_path, marked_up):
    fairopt.audit(marked_up, families="planted", sizes=[8], count=1, output=tmp_path)
    page.goto((tmp_path / "report.html").as_uri())
    assert page.locator("h1").count() == 1
    assert page.locator("figure > svg").count() == 4 + 6
    text = page.inner_text("main")
    assert all(words in text for words in ("loses most", "noise", "16.48C²", "stated bound is", "derived bound is"))
    assert page.evaluate("[...document.querySelectorAll('.table')].every((own) => own.scrollWidth <= own.clientWidth)")


@pytest.mark.parametrize(
    ("spec", "options"),
    [
        ("none", {}),
        ("proportional:0.3", {}),
        ("1/2", {"decomposition": "flow"}),
        ("1/2", {"decomposition": "partition"}),
    ],
)
def test_the_terminal_tells_the_story_under_any_rule(marked_up, spec, options):
    text = fairopt.explain(marked_up, fairness=spec, **options)
    assert f"costs {fairopt.solve(marked_up, fairness=spec).cost}." in text
    assert ("The expansion" in text) == (spec != "proportional:0.3")
    assert not options or all(name in text for name in NAMES)


def test_plots_keep_names_as_text(marked_up, tmp_path, recwarn):
    for suffix, start in (("png", b"\x89PNG"), ("pdf", b"%PDF"), ("svg", b"<?xml")):
        save_result_plot(fairopt.solve(marked_up), tmp_path / f"plot.{suffix}")
        assert (tmp_path / f"plot.{suffix}").read_bytes().startswith(start)
    texts = {text.strip() for text in ElementTree.parse(tmp_path / "plot.svg").getroot().itertext()}
    assert {*NAMES[:3], "_$x$", "<i>"} <= texts
    assert not [warning for warning in recwarn if "missing from" in str(warning.message)]
    assert label("\U00013000") == "[U+13000]"


@pytest.mark.parametrize("width", [1280, 360])
def test_the_page_of_groups_shows_awkward_names_as_text(page, tmp_path, width):
    ids = [*NAMES, "W" * 90]
    instance = fairopt.Instance.from_edges([ids[:2], ids[2:4], ids[4:6]], colors=dict(zip(ids, ["<i>", "&amp;"] * 4)))
    result = fairopt.solve(instance, size="2..4", apart=[ids[4:6]])
    fairopt.write_result(result, tmp_path / "groups.html")
    page.set_viewport_size({"width": width, "height": 720})
    page.goto((tmp_path / "groups.html").as_uri())
    assert [card.locator("li bdi").all_inner_texts() for card in page.locator(".team").all()] == [
        in_order(ids, Terms()) for ids in result.clusters
    ]
    text = page.inner_text("main")
    assert text.count("✓ Met") == 3
    for words in (f"{ids[4]} and {ids[5]} are apart", "<i>\t1", "best possible", f"{ids[4]} (Group"):
        assert words in text
    assert page.evaluate(LAYOUT_FAULTS) == []


def test_the_lesson_on_the_cycle_shows_its_lp_and_a_cut_that_raises_it():
    text = " ".join(fairopt.explain(fairopt.read(oracle.INSTANCES / "lp-gap.json")).split())
    assert "LP value: 2.5 optimum: 3 integrality gap: 1.2" in text and "LP value before: 2.5 with this cut: 3" in text
    assert "1/2 x[a,b] x[a,e] x[b,c] x[c,d] x[d,e]" in text and "2.48" not in text


def test_long_names_get_one_tag_each_in_every_step():
    cycle = fairopt.read(oracle.INSTANCES / "lp-gap.json")
    named = fairopt.Instance(cycle.weights, colors=cycle.colors, ids=[f"Participant number {v}" for v in range(5)])
    text = fairopt.explain(named)
    assert "a: Participant number 0, b:" in text and "x[a,b] x[a,e] x[b,c]" in text and "…," not in text
    assert tags_for(["0", "10"]) == ["0", "10"] and tags_for([f"name {v}" for v in range(30)])[-1] == "v30"
