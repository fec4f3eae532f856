"""A random instance in a random layout, under headers in a made-up language. It comes back, stated or guessed."""

import csv
import io
import random
from dataclasses import dataclass, field
from itertools import combinations, pairwise

import openpyxl
import pytest

import fairopt
from fairopt.problem.questions import Question
from tests.formats.reading import similar


def word(rng):
    return "".join(rng.choice("bdfgklmprstvz") + rng.choice("aeiou") for _ in range(3)).title() + "q"


@dataclass
class Written:
    """A table, the options that state its roles, and what it means."""

    header: list[str]
    rows: list[list[str]]
    roles: dict
    ids: list[str]
    similar: set
    colors: dict = field(default_factory=dict)
    meaning: dict = field(default_factory=dict)  # the options that no table can state for itself


def as_edges(rng, ids, pairs):
    listed = [rng.sample(sorted(pair), 2) for pair in sorted(pairs, key=sorted)]
    columns = {"source": [u for u, _ in listed], "target": [v for _, v in listed]}
    if rng.random() < 0.5:
        against = [pair for pair in combinations(ids, 2) if frozenset(pair) not in pairs][:4]
        values = [str(rng.choice([1, 2.5])) for _ in listed] + ["-1"] * len(against)
        listed += against
        columns = {"source": [u for u, _ in listed], "target": [v for _, v in listed], "value": values}
    extras = {"date": [f"2021-03-{rng.randint(1, 28):02}" for _ in listed], "remark": [word(rng) for _ in listed]}
    order = list(columns)
    for name in rng.sample(list(extras), rng.randrange(3)):
        order.insert(rng.choice([0, len(order)]), name)
    rows = [list(row) for row in zip(*((columns | extras)[name] for name in order))]
    roles = {"format": "edges", "columns": [order.index(name) + 1 for name in columns]}
    return Written([word(rng) for _ in order], rows, roles, ids, pairs)


def as_adjacency(rng, ids, pairs):
    is_both_ways = rng.random() < 0.5
    rows = [[u, *(v for v in ids if frozenset((u, v)) in pairs and (is_both_ways or u < v))] for u in ids]
    return Written([], rows, {"format": "adjacency"}, ids, pairs)


def as_matrix(rng, ids, pairs):
    has_top, has_side = rng.choice([(True, True), (True, False), (False, True), (False, False)])
    zero = rng.choice(["0", "-1"])
    rows = [[u] * has_side + ["0" if u == v else "1" if {u, v} in pairs else zero for v in ids] for u in ids]
    name = dict(zip(ids, ids if has_top or has_side else map(str, range(len(ids)))))
    header = [rng.choice(["", word(rng)])] * has_side + ids if has_top else []
    roles = {"format": "matrix", "id_column": int(has_side), "header": has_top}
    return Written(header, rows, roles, list(name.values()), {frozenset(map(name.get, pair)) for pair in pairs})


def as_triangle(rng, ids, pairs):
    rows = [[u, *(f"{rng.random() + 2 * ({u, v} not in pairs):.3f}" for v in ids[:k])] for k, u in enumerate(ids)]
    meaning = {"distances": True, "threshold": 1.5}
    return Written([], rows, {"format": "triangle", "id_column": 1}, ids, pairs, meaning=meaning)


def as_roster(rng, ids, pairs):
    colors = dict(zip(ids, [word(rng), word(rng)] * len(ids)))
    chosen = [[v for v in ids if {u, v} in pairs and u < v] for u in ids]
    count = rng.choice([0, max(map(len, chosen))])
    choices = [[*own, *[""] * count][:count] if count else ["; ".join(own)] for own in chosen]
    order = rng.sample([0, 1], 2)
    rows = [[[u, colors[u]][c] for c in order] + own for u, own in zip(ids, choices)]
    stem = word(rng)
    header = [word(rng), word(rng), *(f"{stem} {k + 1}" for k in range(max(1, count)))]
    roles = {"format": "roster", "id_column": order.index(0) + 1, "color_column": order.index(1) + 1}
    return Written(header, rows, roles | {"similar": list(range(3, len(header) + 1))}, ids, pairs, colors)


def as_clusterings(rng, ids, _):
    labels = {u: [str(k % 3 if k < 3 else rng.randrange(3)) for _ in range(3)] for k, u in enumerate(ids)}
    pairs = {frozenset((u, v)) for u, v in combinations(ids, 2) if sum(map(str.__eq__, labels[u], labels[v])) > 1}
    header, rows = [word(rng) for _ in range(4)], [[u, *labels[u]] for u in ids]
    return Written(header, rows, {"id_column": 1}, ids, pairs, meaning={"consensus": "all"})


def random_table(rng):
    n = rng.randint(6, 16)
    style = rng.choice(
        [str, lambda v: str(v + 1), "p{}".format, lambda _: word(rng), lambda _: f"{word(rng)} {word(rng)}"]
    )
    ids = [style(v) for v in range(n)]
    pairs = {frozenset(pair) for pair in [*pairwise(ids), *rng.sample(list(combinations(ids, 2)), n)]}
    kinds = [as_edges, as_edges, as_adjacency, as_matrix, as_triangle, as_roster, as_clusterings]
    table = rng.choice(kinds)(rng, ids, pairs)
    if "header" not in table.roles and rng.random() < 0.3:
        table.header = []
    return table


def saved(rng, rows):
    file = io.BytesIO()
    if rng.random() < 0.1:
        book = openpyxl.Workbook()
        for row in rows:
            book.active.append(row)
        book.save(file)
    else:
        csv.writer(text := io.StringIO(), delimiter=rng.choice(",;\t")).writerows(rows)
        file.write(text.getvalue().encode(rng.choice(["utf-8", "utf-8-sig", "utf-16"])))
    return file.getvalue()


def content(instance):
    return set(instance.ids), similar(instance), {v: own[0] for v, own in zip(instance.ids, instance.colors) if own}


@pytest.mark.parametrize("seeds", [range(250), pytest.param(range(250, 3_000), marks=pytest.mark.long)])
def test_a_stated_layout_gives_the_instance_back(seeds):
    for rng in map(random.Random, seeds):
        table = random_table(rng)
        rows = [table.header] * bool(table.header) + table.rows
        for _ in range(rng.randrange(3)):
            rows.insert(rng.randint(0, len(rows)), None)
        junk = [line for line, row in enumerate(rows, 1) if row is None]
        rows = [row or [word(rng), str(rng.randrange(9))] for row in rows]
        options = {"header": bool(table.header), "skip_rows": junk or 0, "color_column": 0}
        if not junk and rng.random() < 0.3 and len(set(map(len, rows))) == 1:
            rows, options["transpose"] = list(zip(*rows)), True
        instance = fairopt.read(io.BytesIO(saved(rng, rows)), **options | table.roles | table.meaning)
        assert content(instance) == (set(table.ids), table.similar, table.colors), rows


def is_written_as(rows, instance):
    """Whether the instance, as a list of pairs with no header, has these very rows."""
    return all(len(row) == 2 for row in rows) and set(map(frozenset, rows)) == similar(instance)


@pytest.mark.parametrize("seeds", [range(250), pytest.param(range(250, 3_000), marks=pytest.mark.long)])
def test_guessing_gives_the_instance_back_or_asks(seeds):
    asked = offered = 0
    for rng in map(random.Random, seeds):
        table = random_table(rng)
        rows, meant = [table.header] * bool(table.header) + table.rows, (set(table.ids), table.similar, table.colors)
        data = saved(rng, rows)
        try:
            instance = fairopt.read(io.BytesIO(data), **table.meaning)
        except Question as question:
            found = (fairopt.read(io.BytesIO(data), **table.meaning | way.options) for way in question.ways)
            asked, offered = asked + 1, offered + (meant in map(content, found))
        else:
            assert content(instance) == meant or is_written_as(rows, instance), repr(rows)
    assert asked < len(seeds) / 3 and offered > 0.9 * asked
