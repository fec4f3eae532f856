"""The public models, against brute force, against each other, and against weak duality."""

import json
import re

import networkx as nx
import numpy as np
import pulp
import pytest
from ortools.math_opt.python import mathopt

import fairopt
from fairopt import Instance
from fairopt.models.backends import solve_here, solve_program
from fairopt.models.matrix_form import Outcome
from tests import oracle
from tests.wording import refuses

pytestmark = pytest.mark.filterwarnings("ignore::DeprecationWarning")
FAIRLET_MODELS = ["two-factor", "matching", "repeated-matching", "hub", "partition", "match-one-color"]
LP_BACKENDS = [name for name in oracle.BACKENDS if name != "cp-sat"] + ["glop"]


@pytest.fixture(autouse=True)
def in_this_process(monkeypatch, tmp_path):
    monkeypatch.chdir(tmp_path)
    for module in ("modeling.model", "fairlets.formulations"):
        monkeypatch.setattr(f"fairopt.{module}.solve_program", lambda program, name, *_: solve_here(program, name))


def seeded(seed, n=6):
    return fairopt.generate("random", n=n, colors=2 + seed % 2, theta=0.5, seed=seed)


def native_values(model):
    problem, _ = model.to_ortools()
    found = [mathopt.solve(problem, mathopt.SolverType.GSCIP).objective_value()]
    if oracle.HAS_CBC:
        problem, _ = model.to_pulp()
        problem.solve(pulp.PULP_CBC_CMD(msg=False))
        found.append(pulp.value(problem.objective))
    return found


def proved_by(duals, model):
    """The bound that these duals give, from PuLP's copy of the rows."""
    problem, x = model.to_pulp()
    left, bound = dict(problem.objective.items()), problem.objective.constant
    for name, row in problem.constraints.items():
        dual = duals.get(name, 0)
        assert dual * row.sense >= 0
        bound -= dual * row.constant
        for variable, coefficient in row.items():
            left[variable] -= dual * coefficient
    for variable in x.values():
        dual = duals[f"upper_{variable.name}"]
        assert dual <= 0 and left[variable] - dual >= -1e-6
        bound += dual * variable.upBound
    return bound


@pytest.mark.parametrize("relax", [False, True])
@pytest.mark.parametrize("name", ["ilp", *FAIRLET_MODELS])
def test_a_model_has_one_value_everywhere_and_duals_prove_it(name, relax):
    for seed in range(4):
        model = fairopt.model(seeded(seed), name, relax=relax)
        solutions = [model.solve(backend) for backend in (LP_BACKENDS if relax else oracle.BACKENDS)]
        value = pytest.approx(solutions[0].objective, abs=1e-5)
        assert all((own.status, own.objective, own.bound) == ("optimal", value, value) for own in solutions), seed
        assert all(own == value for own in native_values(model))
        assert all(proved_by(own.duals, model) == value if relax else own.duals is None for own in solutions)


@pytest.mark.parametrize("backend", LP_BACKENDS)
def test_lazy_rows_reach_the_value_of_all_rows_at_a_vertex(backend, monkeypatch):
    for seed, family in enumerate(["random", "planted", "planted", "embedding"]):
        model = fairopt.model(fairopt.generate(family, n=12, seed=seed), "lp", fairness="2/3")
        whole = model.solve("glop")
        with monkeypatch.context() as patch:
            patch.setattr("fairopt.models.backends._MOST_EAGER_ROWS", 0)
            lazy = model.solve(backend)
        assert (lazy.status, lazy.objective) == ("optimal", pytest.approx(whole.objective, abs=1e-5))
        assert proved_by(lazy.duals, model) == pytest.approx(whole.objective, abs=1e-4)
        assert len(lazy.duals) < len(whole.duals)
        form, point = model._program.matrix_form(), np.array([*lazy.values.values()])
        inner, excess = (point > 0) & (point < 1), form.violations(point)
        assert excess.max() < 1e-5
        assert not inner.any() or np.linalg.matrix_rank(form.matrix[excess > -1e-5][:, inner].toarray()) == inner.sum()


def test_the_clusters_of_the_ilp_are_optimal():
    for seed in range(25):
        instance, spec, ranges = oracle.random_case(seed, [2, 4, 5, 6, 7])
        if instance.n > 1 and instance.total_weight < 10**6:
            model = fairopt.model(instance, "ilp", fairness=spec)
            found = fairopt.score(instance, model.partition(model.solve().values), fairness=spec)
            assert (found.cost, found.broken) == (oracle.optimum(instance, ranges), []), seed


@pytest.mark.parametrize("name", FAIRLET_MODELS)
def test_fairlets_that_are_read_back_are_fair_and_the_algorithm_goes_on_from_them(name):
    for seed in range(4):
        instance = seeded(seed, 12)
        model = fairopt.model(instance, name)
        fairlets = model.partition(model.solve("highs").values)
        assert sorted(v for part in fairlets for v in part) == sorted(instance.nodes)
        color = dict(zip(instance.nodes, instance.colors))
        assert all(len({color[v] for v in part}) == len(part) > 1 for part in fairlets)
        result = fairopt.solve(instance, method="fairlets", fairlets=fairlets)
        assert (result.status, result.guarantee, result.sharp_bound) == ("feasible", None, None)
        assert result.fairlets.parts == [[*map(str, part)] for part in fairlets]
        assert all(len({result.assignment[v] for v in part}) == 1 for part in fairlets)


def test_which_relaxations_are_integral():
    for seed in range(8):
        for name in ("two-factor", "repeated-matching", "hub", "match-one-color"):
            assert fairopt.model(seeded(seed, 12), name, relax=True).solve().integral
    triangles = fairopt.read(oracle.INSTANCES / "two-triangles.json")
    relaxed, whole = (fairopt.model(triangles, "matching", relax=relax).solve() for relax in (True, False))
    assert (relaxed.integral, relaxed.objective, whole.objective) == (False, 0, 6)
    with refuses(fairopt.InputError, match="fractional. Use --backend scip"):
        fairopt.solve(triangles, method="fairlets", decomposition="matching", backend="glop")


@pytest.mark.skipif(not oracle.HAS_CBC, reason="needs CBC")
def test_a_variant_in_pulp_comes_back_in_the_users_own_nodes():
    graph = nx.relabel_nodes(nx.path_graph(4), lambda v: (v, "end"))
    first, second, third, last = graph
    model = fairopt.model(graph, color=dict(zip(graph, "FMMF")))
    problem, x = model.to_pulp()
    problem += x[last, first] == 0
    problem.setObjective(-x[first, third])
    problem.solve(pulp.PULP_CBC_CMD(msg=False))
    assert model.partition(x) == [[first, third], [second, last]]
    assert model.partition({key: own.value() for key, own in x.items()}) == model.partition(x)


@pytest.mark.parametrize(
    ("name", "values", "cause"),
    [
        ("ilp", {(0, 1): 0.5}, "is 0.5"),
        ("ilp", {(0, 1): None}, "is None"),
        ("ilp", {(0, 1): 1, (1, 2): 1}, "triangle"),
        ("ilp", {(0, 1): 2}, "no clustering"),
        ("ilp", {(0, 9): 1}, "no variable"),
        ("ilp", {}, "no values"),
        ("two-factor", {(0, 1): 2}, "no fairlets"),
    ],
)
def test_values_that_stand_for_no_partition_are_refused(name, values, cause):
    with refuses(fairopt.InputError, match=cause):
        fairopt.model(seeded(0), name).partition(values)


def test_own_fairlets_must_be_fair_and_cover_everyone():
    instance = Instance(np.ones((4, 4)), colors="aabb")
    with refuses(fairopt.InputError, match="the fairlet of '0', '1' is not fair"):
        fairopt.solve(instance, method="fairlets", fairlets=[[0, 1], [2, 3]])
    with refuses(fairopt.InputError, match="'1'"):
        fairopt.solve(instance, method="fairlets", fairlets=[[0, 2]])
    with refuses(fairopt.InputError, match="Leave one out"):
        fairopt.solve(instance, method="fairlets", fairlets=[[0, 2], [1, 3]], backend="cbc")


def test_rows_are_named_for_their_vertices_and_color(tmp_path):
    instance = Instance(np.ones((4, 4)), colors="FFMM", ids=["Zoë Li", "Bo", "Cy", "Di"])
    rules = {"size": (2, 3), "clusters": (1, 2), "count": {"F": "1..2"}, "apart": [["Bo", "Cy"]], "min_similar": 1}
    model = fairopt.model(instance, **rules)
    problem, x = model.to_pulp()
    assert dict(problem.constraints["triangle_Zoe.Li_Bo_Cy"].items()) == {
        x["Zoë Li", "Bo"]: 1,
        x["Bo", "Cy"]: 1,
        x["Zoë Li", "Cy"]: -1,
    }
    assert dict(problem.constraints["cap_Bo_F"].items()) == {x["Zoë Li", "Bo"]: 1, x["Bo", "Cy"]: -1, x["Bo", "Di"]: -1}
    assert f"{len(problem.constraints)} rows" in str(model) and "apart_Bo_Cy" in problem.constraints
    fairopt.export_model(instance, tmp_path / "m.lp", relax=True)
    text = (tmp_path / "m.lp").read_text(encoding="utf-8")
    assert " cap_1_F: " in text and "Vertex 1 is Bo" in text and "Generals" not in text


def test_a_users_text_stays_text(tmp_path):
    instance = Instance(np.ones((2, 2)), colors=["<b>\nEnd", "x: <= 1"], ids=["a\nEnd", "a End"])
    model = fairopt.model(instance, count={"x: <= 1": 1})
    assert all(re.fullmatch(r"[\w.]+", name) for name in model.to_pulp()[0].constraints)
    assert "<= 1" not in model._repr_html_() and "minimize" in model._repr_html_()
    fairopt.export_model(instance, tmp_path / "m.lp")
    assert (tmp_path / "m.lp").read_text(encoding="utf-8").splitlines().count("End") == 1


@pytest.mark.parametrize("backend", oracle.BACKENDS)
def test_an_ilp_with_no_point_is_infeasible(backend):
    ring = [[v, (v + 1) % 5] for v in range(5)]
    solution = fairopt.model(Instance(np.ones((5, 5))), apart=ring, clusters=2).solve(backend)
    assert (solution.status, solution.objective, solution.values) == ("infeasible", None, {})
    assert json.loads(json.dumps(solution.to_dict()))["integral"] is None


def test_no_optimum_is_claimed_beyond_the_solvers_tolerances():
    signs = fairopt.generate("random", n=6, colors=0).weights.astype(np.int64)
    solution = fairopt.model(Instance(signs * 10**9)).solve()
    assert solution.status == "feasible" and solution.bound < solution.objective and "tolerances" in solution.notes[0]


@pytest.mark.parametrize(("relax", "backend"), [(True, "cp-sat"), (False, "glop")])
def test_a_back_end_that_cannot_solve_a_model_names_one_that_can(relax, backend):
    model = fairopt.model(seeded(0), relax=relax)
    with pytest.raises(fairopt.InputError) as caught:
        model.solve(backend)
    assert model.solve(**caught.value.ways[0].options).status == "optimal"


def test_a_pair_is_found_in_either_order_by_every_lookup():
    values = fairopt.model(fairopt.read(oracle.INSTANCES / "lp-gap.json"), "lp").solve().values
    assert (values["b", "a"], values.get(("b", "a")), ("b", "a") in values, len(values)) == (0.5, 0.5, True, 10)
    assert (values.get(("a", "z"), 7), ("a", "a") in values) == (7, False)


def test_the_printed_duals_add_up_to_the_bound():
    for name in ("lp", "two-factor"):
        solution = fairopt.model(seeded(1), name, relax=True).solve()
        rows = re.findall(r"(?m)^  \w+ +(\S+)   .*= (\S+)$", str(solution))
        constant = int(re.search(r"constant (\d+)", str(solution))[1])
        assert constant + sum(float(dual) * float(side) for dual, side in rows) == pytest.approx(solution.bound, 1e-4)


def test_only_a_small_lp_or_a_tiny_model_with_no_limit_goes_without_a_process(monkeypatch):
    monkeypatch.setattr("fairopt.modeling.model.solve_program", solve_program)
    monkeypatch.setattr("fairopt.models.backends.call_isolated", lambda *_: Outcome())
    assert fairopt.model(seeded(0, 8), "two-factor").solve().status == "optimal"
    assert fairopt.model(seeded(0, 8), "two-factor").solve(time_limit=999).status == "unknown"
    assert fairopt.model(seeded(0, 14), "lp").solve(time_limit=999).status == "optimal"
    assert fairopt.model(seeded(0, 22), "lp").solve().status == "unknown"


def test_a_relaxed_model_shows_intervals():
    for name, domain in (("ilp", "x[u,v] ∈ [0, 1]"), ("two-factor", "x[u,v] ∈ [0, 2]")):
        assert domain in str(fairopt.model(seeded(0), name, relax=True))
        assert domain not in str(fairopt.model(seeded(0), name))
