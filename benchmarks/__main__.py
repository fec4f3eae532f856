"""Run sets of benchmarks, and print their tables as Markdown."""

from __future__ import annotations

import argparse
import compileall
import platform
from collections.abc import Callable
from functools import partial
from pathlib import Path
from typing import Any

import fairopt
from benchmarks import (
    ablation,
    beside,
    cluster_first,
    communities,
    cores,
    heuristics,
    hostile,
    instances,
    interrupt,
    leiden,
    live,
    master,
    models,
    modularity,
    networks,
    noisy,
    optima,
    paper_tables,
    proving,
    schools,
    startup,
    teams,
    tiny,
)
from benchmarks.process import run_fairopt
from fairopt.runtime.cores import usable_cores

PROVING: dict[str, Callable[..., Any]] = {
    name: getattr(instances, name)
    for name in ("quick", "paper", "loose", "rules", "ties", "pace", "cplib", "colors", "large", "social", "sparse")
}
BESIDE = PROVING | {"teams": teams.team_jobs, "years": teams.year_jobs, "modularity": instances.modularity}
OTHERS: dict[str, Callable[..., Any]] = {
    "startup": startup.startup,
    "interrupt": interrupt.interrupt,
    "reading": heuristics.reading,
    "master": master.master,
    "models": models.models,
    "optima": optima.optima,
    "teams": teams.teams,
    "years": teams.years,
    "live": live.live,
    "tiny": tiny.tiny,
    "hostile": hostile.hostile,
    "search": heuristics.search,
    "leiden": leiden.leiden,
    "communities": communities.communities,
    "modularity": modularity.modularity,
    "fair-modularity": modularity.fair_modularity,
    "ablation": ablation.ablation,
    "cores": cores.cores,
    "scale": heuristics.scale,
    "cluster-first": cluster_first.cluster_first,
    "tables": paper_tables.tables,
    "mending": schools.mending,
}
ON_BOTH_CORES: dict[str, Callable[..., Any]] = {"noisy": noisy.noisy, "schools": schools.schools}
WITHOUT_DATA = (*ON_BOTH_CORES, *"quick startup reading master teams years mending live tiny hostile".split())
DOWNLOADED = (
    "paper",
    "colors",
    "ties",
    "rules",
    "social",
    "sparse",
    "optima",
    "models",
    "fair-modularity",
    "communities",
)


def _compile_kernels(folder: Path, checkout: Path | None) -> None:
    compileall.compile_dir(Path(fairopt.__file__).parent, quiet=1)  # as an installation does
    dense = instances.made(folder, fairopt.generate("embedding", n=100), "warm-up")
    large = instances.made(folder, fairopt.generate("embedding", n=610), "warm-up-large")
    network, sparse = networks.circles(folder, 400), networks.circles(folder, 2_100)
    team = *instances.made(folder, teams.school_class(40, 0), "warm-up-class"), "--size", "4..5", "--min-similar", 1
    signs = instances.made(folder, fairopt.generate("random", n=46, colors=0), "warm-up-signs")
    noise = instances.made(folder, fairopt.generate("random", n=60, theta=0.3), "warm-up-noise")
    for graph, rule in (
        (signs, "none"),
        (instances.karate(folder), "3/5"),
        (dense, "0.6"),
        (large, "1/2"),
        (network, "0.6"),
        (sparse, "1/2"),
        (sparse, "none"),
        (noise, "1/2"),
        (team, "3/4"),
        ((*instances.karate(folder), "--objective", "modularity"), "0.6"),
    ):
        proof = folder / "proof.json"
        run_fairopt("solve", *graph, "--fairness", rule, "--time-limit", 4, "--certificate", proof, checkout=checkout)
        run_fairopt("verify", *graph, proof, checkout=checkout)


def main() -> int:
    parser = argparse.ArgumentParser(prog="python -m benchmarks", description=__doc__)
    parser.add_argument("--set", nargs="+", default=["quick"], choices=["full", *PROVING, *ON_BOTH_CORES, *OTHERS])
    parser.add_argument("--data", type=Path, help="the folder of public data; see docs/benchmarks.md")
    parser.add_argument("--results", type=Path, default=Path("benchmarks/results"), help="delete it to start again")
    parser.add_argument("--beside", type=Path, help="a checkout of another release, to run beside this one")
    options = parser.parse_args()
    chosen = [*PROVING, *ON_BOTH_CORES, *OTHERS] if "full" in options.set else options.set
    if not (options.data / "paper-graphs").is_dir() if options.data else set(chosen) - {*WITHOUT_DATA, *DOWNLOADED}:
        parser.error("give the folder that holds paper-graphs/ as --data (DATA= for make); see docs/benchmarks.md")
    folder = options.results
    folder.mkdir(parents=True, exist_ok=True)
    if not options.data and set(chosen) & set(DOWNLOADED):
        try:
            options.data = networks.downloaded(folder / "data")
        except fairopt.InputError as error:
            parser.error(str(error))
    if options.beside and run_fairopt("solve", *instances.karate(folder), checkout=options.beside).code:
        parser.error(f"the release in {options.beside} does not run; install its dependencies into this environment")
    print(f"{platform.machine()}, {usable_cores()} cores, Python {platform.python_version()}")
    for checkout in {None, options.beside}:
        _compile_kernels(folder, checkout)

    contradictions = 0
    for name in chosen:
        saved, resume = folder / f"{name}.md", name != "quick" or "full" in options.set
        if options.beside and name in BESIDE:
            saved = folder / f"{name}-beside.md"
            records = beside.run_jobs(BESIDE[name](options.data, folder), saved.with_suffix(".json"), options.beside)
            contradictions += sum(record["contradicts"] for record in records)
            report = proving.report(records, saved.with_suffix(".png"))
            saved.write_text(f"{report}\n\n{beside.summary(records).markdown()}", encoding="utf-8")
        elif name in PROVING:
            records = proving.run_jobs(PROVING[name](options.data, folder), saved.with_suffix(".json"), resume)
            contradictions += sum(record["contradicts"] for record in records)
            saved.write_text(proving.report(records, saved.with_suffix(".png")), encoding="utf-8")
        elif not saved.exists():
            run = partial(ON_BOTH_CORES[name], checkout=options.beside) if name in ON_BOTH_CORES else OTHERS[name]
            saved.write_text("\n\n".join(table.markdown() for table in run(options.data, folder)), encoding="utf-8")
        print(f"\n## {name}\n\n{saved.read_text(encoding='utf-8')}", flush=True)
    print(f"\n{contradictions} results contradict a published optimum or fail verify. Plots are in {folder}.")
    return int(contradictions > 0)


if __name__ == "__main__":
    raise SystemExit(main())
