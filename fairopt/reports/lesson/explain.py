"""`explain`: the paper's algorithm and the ILP on one instance, as a page or as text."""

from __future__ import annotations

import textwrap
from collections.abc import Iterator

from fairopt.auditing.hunt.replay import replayed
from fairopt.formats.writing.atomic import PathLike, check_destination, write_atomically
from fairopt.methods.options import check_run_options
from fairopt.problem.choices import Decomposition, Reduced
from fairopt.problem.errors import OptionError
from fairopt.problem.instance import Instance
from fairopt.problem.messages import named
from fairopt.problem.rules.fairness import FairnessSpec
from fairopt.problem.signatures import public
from fairopt.rendering.pages import render
from fairopt.rendering.table import number
from fairopt.rendering.text import printable
from fairopt.reports.lesson import fairlet_steps, graph_steps, ilp_steps, proof_steps, reduction_steps, replay_steps
from fairopt.reports.lesson.scene import Scene, Step
from fairopt.runtime.watch import Limits
from fairopt.studies.walkthrough import walk_through

_SECONDS = 20


@public
def explain(
    instance: Instance | None = None,
    *,
    replay: PathLike | None = None,
    output: PathLike | None = None,
    fairness: FairnessSpec = None,
    decomposition: Decomposition | None = None,
    reduced: Reduced | None = None,
    time_limit: float | None = None,
    work_limit: float | None = None,
    seed: int = 0,
) -> str:
    """Make a lesson that follows the paper's algorithm and the exact ILP on one instance, step by step.

    It takes two exact solves, with and without the rule, one run of the algorithm, and a few LPs.

    Parameters
    ----------
    instance : Instance
        The pairs and the colors.
    replay : path, optional
        In place of an instance: a find of `worst_case`. The lesson then shows its algorithm's clustering beside the
        optimum.
    output : path, optional
        Where to write the lesson as one HTML page that needs no network.
    fairness : str, float or dict, optional
        The share of a cluster that each color may have: a cap such as ``"1/2"`` or ``0.6``, ``"equal"``,
        ``"proportional"``, ``"proportional:0.2"`` with a slack, ranges such as ``{"F": (0.4, 0.6)}``, or ``"none"``.
        The default is ``"1/2"`` with colors, and ``"none"`` without.
    decomposition : str, optional
        How the fairlets are found: "two-factor", "matching", "repeated-matching", "hub", "partition" or "flow". The
        default is the one that fits the rule.
    reduced : {"lp", "pivot", "local", "exact"}, optional
        The step that clusters with no regard to color. The default is "lp" on up to 150 fairlets, and "local" above.
    time_limit : float, optional
        Seconds for each exact solve. The default is 20.
    work_limit : float, optional
        Stop after this much counted work, so that a seed repeats its result. A unit is about a second of one core. It
        turns the default time limit off.
    seed : int, default 0
        The seed of all random choices.

    Returns
    -------
    str
        The lesson as text.

    Raises
    ------
    InputError
        The instance has over 400 vertices, or an option is wrong.
    InfeasibleError
        No clustering obeys the rules.

    Examples
    --------
    >>> import fairopt
    >>> graph = fairopt.generate("planted", n=8, noise=0)
    >>> explain(graph).splitlines()[0]
    '1. The signed, colored graph'
    """
    check_run_options(time_limit, seed, work_limit=work_limit)
    limits = Limits.of(time_limit, work_limit, _SECONDS)
    if output is not None:
        check_destination(output, (".html", ".htm"))
    if replay is not None and not (instance or fairness or decomposition or reduced):
        scene, steps = replay_steps.lesson(replayed(replay, limits), limits)
    elif replay is None and instance is not None:
        scene = Scene(walk_through(instance, fairness, decomposition, reduced, limits, seed))
        steps = list(lesson_steps(scene))
    else:
        cause = f"a lesson is about an instance, or about a find in {named('replay')}."
        raise OptionError(cause, "Give one of the two. A find has its own rule and algorithm.")
    if output is not None:
        write_atomically(output, lesson_page(scene, steps))
    return printable("\n\n\n".join(_step_text(place, step) for place, step in enumerate(steps, 1)))


def lesson_page(scene: Scene, steps: list[Step]) -> str:
    instance = scene.instance
    vertices = {
        "names": [printable(vertex) for vertex in instance.ids],
        "colors": [printable(", ".join(groups)) for groups in instance.colors],
        "fairlet": None if scene.fairlet is None else scene.fairlet.tolist(),
        "cluster": scene.labels.tolist(),
    }
    return render("lesson.html", name=instance.name or "an instance", steps=steps, vertices=vertices)


def lesson_steps(scene: Scene) -> Iterator[Step]:
    yield graph_steps.graph(scene)
    if not scene.walk.problem.primitives.vacuous:
        yield graph_steps.color_blind(scene)
    if algorithm := scene.walk.algorithm:
        yield from fairlet_steps.decomposition(scene, algorithm)
        yield from reduction_steps.reduction(scene, algorithm)
    yield proof_steps.optimum(scene)
    if algorithm and scene.instance.unweighted:
        yield proof_steps.chain(scene, algorithm)
    yield from ilp_steps.steps(scene)


def _step_text(place: int, step: Step) -> str:
    heading = f"{place}. {step.title}"
    facts = "   ".join(f"{name}: {number(value)}" for name, value in step.facts.items() if value is not None)
    pieces = [f"{heading}\n{'=' * len(heading)}", *(textwrap.fill(paragraph, 78) for paragraph in step.text), facts]
    return "\n\n".join(
        filter(None, [*pieces, step.listing, step.in_terminal, step.table.terminal() if step.table else ""])
    )
