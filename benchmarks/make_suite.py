"""Write the shipped suite anew: python -m benchmarks.make_suite. A candidate that is slow to prove is left out."""

from __future__ import annotations

import contextlib
import gzip
import json
import re
from collections.abc import Iterator
from pathlib import Path

import networkx as nx

import fairopt
from fairopt.auditing.suite.library import FOLDER, INDEX
from fairopt.formats.graphs.json_graph import instance_document

SMALL_VERTICES, SECONDS = 20, 4
RULES = ((2, "1/2"), (3, "1/2"), (4, "1/3"), (3, "equal"), (4, "equal"), (8, "equal"), (16, "equal"), (2, "3/5"))
Candidates = Iterator[tuple[str, fairopt.Instance, str, str]]  # a name, the instance, its rule and its source


def generated() -> Candidates:
    sizes = {"random": (10, 12, 16, 20, 24, 30), "planted": (10, 12, 16, 20, 24, 32, 40, 48, 64, 96, 128)}
    sizes["embedding"] = sizes["planted"]
    points = [(family, n, *rule) for family in sizes for n in sizes[family] for rule in RULES]
    points += [("embedding", 192, *rule) for rule in RULES[0:5:2]]
    points += [("planted", n, *rule) for n in (256, 400) for rule in RULES[0:7:2]]
    for seed, (family, n, colors, rule) in enumerate(points):
        if 3 * colors <= n and (rule != "equal" or n % colors == 0):
            shape = {"clusters": 2 + n // 40, "noise": 0.15 if n < 64 else 0.05 if n < 192 else 0.01}
            shape |= {"bias": 0.5 if n < 96 else 0.2, "theta": 0.5 if n < 96 else 0.25}
            shape |= {"clusters": 3} if n > 200 else {}  # more would make the proofs slow
            instance = fairopt.generate(family, n=n, colors=colors, seed=seed, **shape)
            options = ", ".join(f"{name} {value}" for name, value in (shape | {"seed": seed}).items())
            yield f"{family}-n{n}-c{colors}", instance, rule, f"generate {family}: {options}"


def hard() -> Candidates:
    families = [("bridge", n, 2, "1/2") for n in (12, 20, 40, 80, 160, 400)] + [
        ("bridge", n, 3, "1/2") for n in (14, 29, 59)
    ]
    families += [("crossing", 2 * b * colors, colors, "equal") for colors in (4, 6, 8, 12, 16) for b in (4, 8)]
    for family, n, colors, rule in families:
        yield f"{family}-n{n}-c{colors}", fairopt.generate(family, n=n, colors=colors), rule, f"generate {family}"
    for path in sorted(Path("instances/worst").iterdir()):
        name, rule = re.fullmatch(r"(.*)-(1-\d|equal)-n.*", path.stem).groups()
        # The suite is released, so later finds stay out of it.
        if (instance := fairopt.read(path)).n >= 10 and not name.startswith("cluster-first"):
            yield f"worst-{name}-n{instance.n}-c{len(instance.groups)}", instance, rule.replace("-", "/"), "the hunt"


def public() -> Candidates:
    """As networkx ships them. A graph with no groups of its own is colored by halves of its degrees."""
    for name, graph, color, rules, credit in (
        ("karate", nx.karate_club_graph(), "club", ("1/2", "3/5"), "Zachary, 1977"),
        ("davis", nx.davis_southern_women_graph(), "bipartite", ("3/5",), "Davis, Gardner and Gardner, 1941"),
        ("florentine", nx.florentine_families_graph(), "half", ("3/5",), "Breiger and Pattison, 1986; by degree"),
        ("lesmis", nx.les_miserables_graph(), "half", ("3/5",), "Knuth, 1993; by degree"),
    ):
        for rank, node in enumerate(sorted(graph, key=graph.degree)):
            graph.nodes[node]["half"] = "high" if 2 * rank >= len(graph) else "low"
        yield from ((name, fairopt.Instance.from_networkx(graph, color=color), rule, credit) for rule in rules)


def main() -> None:
    FOLDER.mkdir(exist_ok=True)
    for old in FOLDER.iterdir():
        old.unlink()
    entries = []
    for name, instance, rule, source in sorted([*generated(), *hard(), *public()], key=lambda found: found[1].n):
        with contextlib.suppress(fairopt.InfeasibleError):
            result = fairopt.solve(instance, fairness=rule, time_limit=SECONDS)
            print(name, rule, result.status, result.cost, result.seconds, flush=True)
            if result.status == "optimal" and result.cost and fairopt.verify(instance, result.certificate).optimal:
                instance.name = file = f"{name}-{rule.replace('/', '-')}"
                text = json.dumps(instance_document(instance), separators=(",", ":"))
                (FOLDER / f"{file}.json.gz").write_bytes(gzip.compress(text.encode(), mtime=0))
                entry = {"file": file, "fairness": rule, "optimum": result.cost, "small": instance.n <= SMALL_VERTICES}
                entry["colors"] = len(instance.groups)
                entries.append(json.dumps(entry | {"source": source, "labels": result.labels}, separators=(",", ":")))
    head = '{"format":"fairopt-suite","version":1,"instances":[\n'
    INDEX.write_text(head + ",\n".join(entries) + "\n]}\n", encoding="utf-8")


if __name__ == "__main__":
    main()
