"""`export_model`: any of the project's LP/MILP models, as a file for another solver."""

from __future__ import annotations

from typing import Unpack, get_args

from fairopt.formats.config import Config, configurable
from fairopt.formats.tables.links import read_problem
from fairopt.formats.writing.atomic import PathLike, check_destination, write_atomically
from fairopt.modeling.catalog import build
from fairopt.modeling.model_files import model_text
from fairopt.problem.choices import ModelName
from fairopt.problem.errors import require_choice
from fairopt.problem.instance import Instance
from fairopt.problem.rules.fairness import FairnessSpec
from fairopt.problem.rules.keywords import takes_rules
from fairopt.problem.rules.registry import Rules
from fairopt.problem.signatures import public


@public
@takes_rules
@configurable
def export_model(
    instance: Instance,
    path: PathLike,
    *,
    model: ModelName = "ilp",
    fairness: FairnessSpec = None,
    relax: bool = False,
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
        One of the names that `fairopt.model` takes.
    fairness : str, float or dict, optional
        The share of a cluster that each color may have, as for `solve`. The default is ``"1/2"`` with colors.
    relax : bool, default False
        Whether to drop the demand for whole numbers, which makes the model an LP.
    config : path or dict, optional
        Keywords for whatever the call leaves out: a TOML file, a result file or a dict.
    **rules
        The rules beyond shares, such as `size` and `apart`. Only "ilp" and "lp" take them.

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
    program = build(model, read_problem(instance, fairness, rules)).program
    write_atomically(path, model_text(program.relaxed() if relax else program, instance, suffix))
    return program.constant
