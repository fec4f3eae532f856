"""Run sets of benchmarks, and print their tables as Markdown."""

from __future__ import annotations

import argparse
import compileall
from collections.abc import Callable, Iterable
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
from benchmarks.measured import FILE_NAME, Measured, this_setup
from benchmarks.process import run_fairopt
from fairopt.rendering.table import Table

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


def _run_set(name: str, data: Path | None, folder: Path, checkout: Path | None) -> Iterable[Table]:
    if checkout and name in BESIDE:
        records = beside.run_jobs(BESIDE[name](data, folder), folder / f"{name}-beside.json", checkout)
        return [proving.report(records), beside.summary(records)]
    if name in PROVING:
        jobs = PROVING[name](data, folder)
        return [proving.report(proving.run_jobs(jobs, folder / f"{name}.json", resume=name != "quick"))]
    return ON_BOTH_CORES[name](data, folder, checkout) if name in ON_BOTH_CORES else OTHERS[name](data, folder)


def main() -> int:
    parser = argparse.ArgumentParser(prog="python -m benchmarks", description=__doc__)
    parser.add_argument("--set", nargs="+", default=["quick"], choices=["full", *PROVING, *ON_BOTH_CORES, *OTHERS])
    parser.add_argument("--data", type=Path, help="the folder of public data; see docs/benchmarks.md")
    parser.add_argument("--results", type=Path, default=Path("benchmarks/results"), help="delete it to start again")
    parser.add_argument("--beside", type=Path, help="a checkout of another release, to run beside this one")
    options = parser.parse_args()
    chosen = options.set
    if "full" in chosen:
        chosen = [name for name in (*PROVING, *ON_BOTH_CORES, *OTHERS) if name != "quick"]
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
    print(this_setup())
    for checkout in {None, options.beside}:
        _compile_kernels(folder, checkout)

    measured = Measured(folder / FILE_NAME)
    contradictions = 0
    for name in chosen:
        key = f"{name}-beside" if options.beside and name in BESIDE else name
        if key not in measured.sets or key == "quick":
            measured.add(key, _run_set(name, options.data, folder, options.beside))
        text = "\n\n".join(table.markdown() for table in measured.sets[key])
        contradictions += text.count(proving.CONTRADICTS)
        print(f"\n## {name}\n\n{text}", flush=True)
    print(
        f"\n{contradictions} results contradict a published optimum or fail verify. The tables are in {measured.path}."
    )
    return int(contradictions > 0)


if __name__ == "__main__":
    raise SystemExit(main())
