"""`export_model`: any of the project's LP/MILP models, as a file for another solver."""

from __future__ import annotations

from typing import Literal, Unpack, get_args

from fairopt.formats.config import Config, configurable
from fairopt.formats.tables.links import read_problem
from fairopt.formats.writing.atomic import PathLike, check_destination, write_atomically
from fairopt.methods.registry import APPROXIMATIONS, METHODS
from fairopt.problem.errors import OptionError, require_choice
from fairopt.problem.feasibility import require_feasible
from fairopt.problem.instance import Instance
from fairopt.problem.messages import named, setting
from fairopt.problem.rules.fairness import FairnessSpec
from fairopt.problem.rules.keywords import takes_rules
from fairopt.problem.rules.registry import Rules
from fairopt.problem.signatures import public

ModelName = Literal[
    "ilp", "lp", "two-factor", "matching", "repeated-matching", "hub", "partition", "match-one-color", "fair-lp"
]


@public
@takes_rules
@configurable
def export_model(
    instance: Instance,
    path: PathLike,
    *,
    model: ModelName = "ilp",
    fairness: FairnessSpec = None,
    config: Config | None = None,
    **rules: Unpack[Rules],
) -> int:
    """Write one of the LP/MILP models as a file for another solver.

    Parameters
    ----------
    instance : Instance
        The pairs and the colors.
    path : path
        An .lp or .mps file.
    model : str, default "ilp"
        "ilp" is the textbook model, with n²/2 variables and about n³/2 rows, and "lp" and "fair-lp" are its relaxation.
        "two-factor", "matching", "repeated-matching", "hub" and "partition" find fairlets, and "match-one-color" is
        that method's matching.
    fairness : str, float or dict, optional
        The share of a cluster that each color may have: a cap such as ``"1/2"`` or ``0.6``, ``"equal"``,
        ``"proportional"``, ``"proportional:0.2"`` with a slack, ranges such as ``{"F": (0.4, 0.6)}``, or ``"none"``.
        The default is ``"1/2"`` with colors, and ``"none"`` without.
    config : path or dict, optional
        Keywords for whatever the call leaves out: a TOML file, a result file or a dict.
    **rules
        The rules beyond shares, such as `size` and `apart`. `fairopt.Rules` has their types.

    Returns
    -------
    int
        The constant to add to the file's objective.

    Raises
    ------
    InputError
        The model does not fit the rules, or the file cannot be written.
    InfeasibleError
        No clustering obeys the rules.

    Examples
    --------
    >>> graph = Instance.from_edges([("a", "b"), ("c", "d")], colors={"a": "F", "b": "F", "c": "M", "d": "M"})
    >>> export_model(graph, "model.lp")
    2
    """
    require_choice("model", model, get_args(ModelName), "model")
    suffix = check_destination(path, (".lp", ".mps"))
    problem = read_problem(instance, fairness, rules)
    if not problem.others:
        require_feasible(problem)
    elif model not in ("ilp", "lp"):
        raise OptionError(
            f"{named('model', model)} cannot honor {problem.mention()}.",
            f"Use {setting(model='ilp')} or {setting(model='lp')}.",
        )
    else:
        from fairopt.feasibility.first import refuse_if_ruled_out

        refuse_if_ruled_out(problem)

    from fairopt.approximations import match_one_color
    from fairopt.exact.textbook.ilp import textbook_model
    from fairopt.exporting.model_files import model_text
    from fairopt.fairlets.decompositions import formulation
    from fairopt.fairlets.plan import plan_for

    if model in APPROXIMATIONS:
        METHODS[model].check(problem)
    if model in ("ilp", "lp", "fair-lp"):
        built = textbook_model(problem, integer=model == "ilp")
    elif model == "match-one-color":
        built = match_one_color.formulation(instance).model
    else:
        built = formulation(instance, plan_for(problem, model)).model
    write_atomically(path, model_text(built, suffix))
    return built.constant
