"""The scheduler with any plug-ins, their shares of the work, and the log."""

import ast
import logging
import math
import re

import numpy as np
import pytest

import fairopt
from fairopt.exact.board import Board, CuttingReport, MixedReport, PricingReport
from fairopt.exact.engine import solve_exactly
from fairopt.exact.part import Part
from fairopt.exact.plugins.registry import PLUGINS
from fairopt.exact.proof.spool import Spool
from fairopt.problem.problem import Problem
from fairopt.runtime.watch import Watch
from tests import oracle
from tests.exact import harness

CUTTING, PRICING = CuttingReport(10, 9.5, False, 1, 0, None, None), PricingReport(0, 12.0, False, False)
SMALL_CLUSTERS, LARGE_CLUSTERS = np.arange(900) // 3, np.arange(900) // 300


@pytest.mark.parametrize("left_out", PLUGINS)
def test_the_engine_proves_optima_without_any_one_plug_in(left_out):
    others = {name: plugin for name, plugin in PLUGINS.items() if name != left_out}
    if not others.keys() & {"branch_and_cut", "branch_and_price"}:
        pytest.skip("a proof needs one of the two trees")
    for seed in range(7):
        instance, spec, ranges = oracle.random_case(seed, [7, 8])
        answer = solve_exactly(Problem.of(instance, spec), np.random.default_rng(0), Watch(), 1, plugins=others)
        assert answer.lower_bound == oracle.cost_of(instance, answer.labels) == oracle.optimum(instance, ranges)


def test_it_waits_for_a_plug_in_that_starts_late():
    instance, spec, ranges = oracle.random_case(1, [8])
    alone = {"late": harness.plugin("branch_and_price")}
    answer = solve_exactly(Problem.of(instance, spec), np.random.default_rng(0), Watch(), 1, plugins=alone)
    assert answer.lower_bound == oracle.optimum(instance, ranges) > 0


def test_nothing_outside_a_plug_ins_folder_imports_it():
    for path in (oracle.ROOT / "fairopt").rglob("*.py"):
        nodes = ast.walk(ast.parse(path.read_text(encoding="utf-8")))
        modules = [node.module for node in nodes if isinstance(node, ast.ImportFrom)]
        used = {module.split(".")[3] for module in modules if module.startswith("fairopt.exact.plugins.")}
        assert used <= {"registry", path.parent.name}, path


def shares(name, rule="1/2", **reports):
    instance = fairopt.generate("random", n=10)
    board = Board(Part(Problem.of(instance, rule), Watch(), Spool()), np.zeros(10, dtype=np.int64), 99)
    run = harness.plugin(name).start(board, np.random.default_rng(0))
    run.lower_bound = 10
    vars(board).update({"cutting": CUTTING} | reports)
    return {request.name: request.share for request in run.requests(board)}


def test_branch_and_cut_gets_more_while_it_is_ahead_and_never_starves():
    def share(cutting=CUTTING, mixed=None, **changes):
        return shares("branch_and_cut", cutting=cutting, pricing=PRICING._replace(**changes), mixed=mixed)[
            "branch and cut"
        ]

    slow = share(CUTTING._replace(is_slow=True), lower_bound=11)
    assert 0 < slow < share(lower_bound=11) < share() == share(estimate=-math.inf) == 1 < share(estimate=9.0)
    assert 0 < share(mixed=MixedReport(0, True, None, 0)) < 0.1


def test_branch_and_cut_gives_way_to_a_mapped_proof_under_a_loose_rule_only():
    mapped = PRICING._replace(is_mapped=True)
    tight, loose = (shares("branch_and_cut", rule, pricing=mapped)["branch and cut"] for rule in ("1/2", "3/5"))
    assert loose < tight == 1


def test_the_queues_of_branch_and_price_that_have_tasks_divide_its_share():
    assert shares("branch_and_price") == {"branch and price: exploring": 1}


def test_a_large_part_starts_the_other_lps_early_only_if_its_clusters_are_small():
    part = Part(Problem.of(fairopt.generate("random", n=900), "3/5"), Watch(), Spool())
    cutting = CUTTING._replace(work=10**10, root_lp=object())
    for name in ("mixed_lp", "branch_and_price"):
        plugin = harness.plugin(name)
        assert plugin.suits(part) and plugin.wants_to_start(Board(part, SMALL_CLUSTERS, 0, cutting=cutting))
        assert not plugin.wants_to_start(Board(part, LARGE_CLUSTERS, 0, cutting=cutting))
    mapped = Board(part, SMALL_CLUSTERS, 0, cutting=cutting, pricing=PRICING._replace(is_mapped=True))
    assert not harness.plugin("mixed_lp").wants_to_start(mapped)


@pytest.fixture
def logger(monkeypatch):
    """As it is before the command line has set it up."""
    logger = logging.getLogger("fairopt")
    monkeypatch.setattr(logger, "handlers", [])
    monkeypatch.setattr(logger, "propagate", True)
    level = logger.level
    logger.setLevel(logging.NOTSET)
    yield logger
    logger.setLevel(level)


def test_the_log_has_each_event_and_a_table_that_adds_up(karate, logger, capsys, monkeypatch):
    monkeypatch.setenv("COLUMNS", "200")
    result = fairopt.solve(karate, fairness="1/2", log=True)
    events, table = capsys.readouterr().err.split("\n\n")
    assert " starts" in events and "new clustering by" in events and "cost 85  bound 85  gap  0.00%" in events
    header, _, *rows = (re.split(r"\s{2,}", line) for line in table.splitlines())
    totals = {name: sum(int(row[header.index(name)]) for row in rows) for name in ("cost fell", "bound rose")}
    assert totals == {"cost fell": karate.single_cluster_cost - result.cost, "bound rose": result.cost}


def test_the_log_goes_through_logging_where_that_is_set_up(karate, logger, caplog, capsys):
    for level, is_asked_for, is_logged in (
        (logging.INFO, False, False),
        (logging.INFO, True, True),
        (logging.DEBUG, False, True),
    ):
        caplog.clear()
        with caplog.at_level(level, "fairopt.engine"):
            fairopt.solve(karate, fairness="none", log=is_asked_for)
        assert ("new bound by" in caplog.text) == is_logged and not capsys.readouterr().err
