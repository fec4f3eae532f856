"""`worst_case`: share a hunt out in tasks, and keep what each one finds."""

from __future__ import annotations

import contextlib
import hashlib
import json
import math
from collections.abc import Callable, Iterable, Iterator, Sequence
from functools import partial
from itertools import count
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np

from fairopt.auditing.hunt import blowups, small, ties
from fairopt.auditing.hunt.find import WorstCase
from fairopt.auditing.hunt.judging import SMALL_VERTICES, judge
from fairopt.auditing.hunt.own import OwnHunt
from fairopt.auditing.own.function import Algorithm, Function
from fairopt.auditing.own.program import Program
from fairopt.auditing.own.referee import Referee
from fairopt.auditing.pipelines import Later, parse_pipeline
from fairopt.auditing.runners import run_batches
from fairopt.formats.writing.atomic import PathLike, make_folder, write_atomically
from fairopt.methods.options import check_run_options
from fairopt.methods.registry import METHODS
from fairopt.problem.building.generators import generate
from fairopt.problem.errors import InputError, OptionError
from fairopt.problem.instance import Instance
from fairopt.problem.messages import named
from fairopt.problem.problem import Problem
from fairopt.problem.rules.fairness import FairnessSpec
from fairopt.problem.signatures import public
from fairopt.runtime.watch import Watch

MAX_VERTICES = 64
OWN_SECONDS = 100
FORMAT, VERSION = "fairopt-hunt", 1
_COLORS = named("colors", typed="--color-count")
_STEPS_A_CLIMB = 750  # longer climbs get higher, and lose more when a run is killed


class Quest(NamedTuple):
    n: int
    colors: int | None
    fairness: FairnessSpec
    pipeline: str
    steps: int
    seed: int


class _Task(NamedTuple):
    quest: Quest
    climb: int
    start: Instance | None

    @property
    def name(self) -> str:
        identity = self.quest, self.climb, self.start and self.start.fingerprint
        return hashlib.sha256(ascii(identity).encode()).hexdigest()[:20]


@public
def worst_case(
    n: int,
    *,
    colors: int | None = None,
    fairness: FairnessSpec = "1/2",
    pipeline: str = "lp",
    algorithm: Algorithm | None = None,
    command: str | None = None,
    algorithm_time_limit: float | None = None,
    time_limit: float | None = None,
    steps: int = 3_000,
    seed: int = 0,
    progress: Callable[[WorstCase], object] | None = None,
    starts: Sequence[Instance] = (),
    output: PathLike | None = None,
    jobs: int = 1,
    scheduler: str | None = None,
) -> WorstCase:
    """Search for the instance on n vertices on which an algorithm does worst.

    Up to 6 vertices every colored graph is tried. Up to 16, a seeded search flips pairs. Up to 64, it climbs among
    graphs that are made of cliques. For an algorithm of your own it tries nearly perfect clusterings, and then shrinks
    what it found.

    Parameters
    ----------
    n : int
        The number of vertices, from 2 to 64.
    colors : int, optional
        The number of colors. By default it is any number up to 6 vertices, and 2 above.
    fairness : str or float, default "1/2"
        The rule, as in `solve`.
    pipeline : str, default "lp"
        The algorithm, as in `audit`.
    algorithm : callable or str, optional
        A function of your own to hunt instead, as in `audit`.
    command : str, optional
        Or a program of your own.
    algorithm_time_limit : float, optional
        Seconds for one run of your function or program.
    time_limit : float, optional
        Seconds for the whole hunt of your own algorithm. The default is 100.
    steps : int, default 3000
        The length of the search above 6 vertices. For your own algorithm, a step is five runs.
    seed : int, default 0
        The seed of all random choices.
    progress : callable, optional
        It is called with each worse `WorstCase`.
    starts : list of Instance, optional
        Instances to climb from.
    output : path, optional
        A folder for the finds. The same call resumes from it, unless the algorithm is your own.
    jobs : int, default 1
        The number of local processes. Above 1, a script needs an ``if __name__ == "__main__":`` guard.
    scheduler : str, optional
        The address of a Dask scheduler to run on.

    Returns
    -------
    WorstCase
        The worst instance found, with its ratio.

    Raises
    ------
    InputError
        An argument cannot be used.

    Examples
    --------
    >>> round(worst_case(5, colors=3, pipeline="exact").ratio, 3)
    1.667
    """
    quest = Quest(n, colors, fairness, pipeline, steps, seed)
    if algorithm and command:
        raise OptionError("a hunt is for one algorithm.", f"Give {named('algorithm')} or {named('command')}.")
    if own := Function(algorithm) if algorithm else Program(command) if command else None:
        found = hunt_own(quest, own, starts, time_limit, algorithm_time_limit, jobs, progress)
    else:
        (found,) = hunt([quest], starts, output, jobs, scheduler, progress)
    if output:
        for name, case in file_names([found, *found.faults]).items():
            case.write(make_folder(output) / name)
    return found


def file_names(finds: Sequence[WorstCase]) -> dict[str, WorstCase]:
    named_finds: dict[str, WorstCase] = {}
    for found in finds:
        facts = f"{found.pipeline[-60:]}-{found.fairness}-n{found.instance.n}-c{len(found.instance.groups)}"
        stem = "".join(c if c.isalnum() else "-" for c in facts).lstrip("-")
        if "answers" in found.choices and found.status != "exact":
            stem += f"-{found.status}"
        names = (f"{stem}-{number}.json" if number > 1 else f"{stem}.json" for number in count(1))
        named_finds[next(name for name in names if name not in named_finds)] = found
    return named_finds


def hunt_own(
    quest: Quest,
    algorithm: Function | Program,
    starts: Sequence[Instance],
    time_limit: float | None,
    algorithm_time_limit: float | None,
    jobs: int,
    progress: Callable[[WorstCase], object] | None,
) -> WorstCase:
    """It runs in this process. A program makes up to `jobs` runs side by side."""
    _check(quest, jobs)
    check_run_options(time_limit)
    check_run_options(algorithm_time_limit)
    if not 1 <= (colors := quest.colors or 2) <= quest.n:
        raise OptionError(f"{quest.n} vertices cannot have {colors} colors.", f"Change {_COLORS}.")
    first = generate("random", n=quest.n, colors=colors, seed=quest.seed)
    watch = Watch(OWN_SECONDS if time_limit is None else time_limit)
    with contextlib.closing(Referee(algorithm_time_limit)) as referee:
        own = OwnHunt(algorithm, referee, quest.fairness, quest.seed, jobs)
        return own.hunt([*starts, first], quest.steps, watch, progress)


def _check(quest: Quest, jobs: int) -> None:
    check_run_options(None, quest.seed, jobs)
    if not 2 <= quest.n <= MAX_VERTICES or quest.steps < 1:
        raise OptionError(f"the worst-case search takes 2 to {MAX_VERTICES} vertices, and at least one step.")


def hunt(
    quests: Sequence[Quest],
    starts: Sequence[Instance],
    output: PathLike | None,
    jobs: int,
    scheduler: str | None,
    progress: Callable[[WorstCase], object] | None,
) -> list[WorstCase]:
    """The worst for each quest. Neither the number of jobs nor a resumption changes it."""
    for quest in quests:
        _check(quest, jobs)
        parse_pipeline(quest.pipeline)
    tasks = [task for quest in quests for task in _tasks(quest, starts)]
    if len({task.start.fingerprint for task in tasks if task.start}) < len({start.fingerprint for start in starts}):
        raise OptionError(
            f"a graph is a start for over {SMALL_VERTICES} {named('n', typed='--vertices')}, at least its own, "
            f"with its {_COLORS}. One of these fits no search.",
            "Give those options, or leave it out.",
        )
    folder = make_folder(Path(output) / "finds") if output else None
    found = {task.name: case for task in tasks if folder and (case := _stored(folder / f"{task.name}.json"))}
    waiting = [task for task in tasks if task.name not in found]
    work = partial(_run, progress=progress if jobs == 1 and not scheduler else None)
    with contextlib.closing(run_batches(waiting, work, jobs, scheduler)) as finished:
        for name, case in finished:
            found[name] = case
            if folder:
                write_atomically(folder / f"{name}.json", json.dumps(_document(case)))
            if progress:
                progress(max(found.values(), key=lambda case: case.ratio))
    return [_worst(found[task.name] for task in tasks if task.quest == quest) for quest in quests]


def _tasks(quest: Quest, starts: Sequence[Instance]) -> Iterator[_Task]:
    is_large = quest.n > SMALL_VERTICES
    yield from (_Task(quest, climb, None) for climb in range(-(-quest.steps // _STEPS_A_CLIMB) if is_large else 1))
    for start in starts:
        if is_large and start.n <= quest.n and len(start.groups) == (quest.colors or 2) and not start.overlapping:
            yield _Task(quest, 0, start)


def _worst(cases: Iterable[WorstCase], progress: Callable[[WorstCase], object] | None = None) -> WorstCase:
    worst = next(cases := iter(cases))
    for case in cases:
        worst = max(worst, case, key=lambda found: found.ratio)
        if progress:
            progress(worst)
    return worst


def _run(task: _Task, progress: Callable[[WorstCase], object] | None) -> tuple[str, WorstCase]:
    """Its find is measured again with fresh draws, as the largest of many rough means is too large."""
    (n, colors, fairness, pipeline, steps, seed), rng = task.quest, np.random.default_rng(task.quest.seed)
    measure = partial(judge, fairness=fairness, pipeline=pipeline, roughly=True)
    if n <= ties.ALL_TIES_VERTICES:
        tried = small.exhaustive(n, colors, measure)
    elif n <= SMALL_VERTICES:
        tried = small.adversarial(n, colors or 2, measure, steps, rng)
    else:
        shapes, rng = _shapes(task.quest), np.random.default_rng([seed, task.climb])
        start = blowups.bridge(shapes, colors or 2, n, rng)
        start = blowups.Blowup.of(task.start, measure(task.start).fairlets) if task.start else start
        tried = blowups.climb(start, n, shapes, measure, min(steps, _STEPS_A_CLIMB), rng)
    return task.name, judge(_worst(tried, progress).instance, fairness=fairness, pipeline=pipeline)


def _shapes(quest: Quest) -> range:
    """The sizes of its fairlets, whose colors are distinct."""
    colors, parsed = quest.colors or 2, parse_pipeline(quest.pipeline)
    if not 2 <= colors <= quest.n // 3:
        raise OptionError(f"blow-ups of {quest.n} vertices take 2 to {quest.n // 3} colors.", f"Change {_COLORS}.")
    if isinstance(parsed, Later) and "decomposition" not in METHODS[parsed.name].takes:
        return range(colors, colors + 1)
    sample = generate("random", n=math.lcm(2, colors), colors=colors)
    plan = parsed.plan(Problem.of(sample, quest.fairness))
    assert plan, "it takes a decomposition"
    return range(plan.t, min(colors, plan.largest) + 1)


def _document(case: WorstCase) -> dict[str, Any]:
    instance = case.instance
    graph = {"weights": instance.weights.tolist(), "colors": instance.colors, "ids": instance.ids}
    return {"format": FORMAT, "version": VERSION, "find": vars(case) | {"instance": graph}}


def _stored(path: Path) -> WorstCase | None:
    """None where there is no such find, or it is damaged. It is then made again."""
    try:
        document = json.loads(path.read_bytes())
        version, find = document["version"], document["find"]
        if version == VERSION:
            instance, interval = Instance(**find["instance"]), tuple(find["interval"]) if find["interval"] else None
            if "choices" not in find:  # an earlier release kept the instance, but not how the ties fell
                return judge(instance, fairness=find["fairness"], pipeline=find["pipeline"])
            return WorstCase(**find | {"instance": instance, "interval": interval, "faults": ()})
    except (OSError, ValueError, KeyError, TypeError):
        return None
    raise InputError(f"this release reads finds of version {VERSION} only.", "Upgrade fairopt.", place=str(path))
