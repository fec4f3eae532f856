"""Ratios against n, noise and colors: the table and the figure have the numbers of rows.csv."""

import re
import shutil
import subprocess

import numpy as np
import pandas as pd
import pytest
from scipy import optimize, stats

import fairopt
from fairopt.auditing.report.factor_plots import factor_figure, write_audit_plot
from fairopt.cli import main
from tests import oracle
from tests.wording import refuses

FACTORS = {"n": "n", "noise": "instance_noise", "colors": "colors"}


@pytest.fixture(scope="module")
def folder(tmp_path_factory):
    return tmp_path_factory.mktemp("audit")


@pytest.fixture
def latex(folder, monkeypatch, capsys):
    """A second test resumes from the folder of the first."""
    line = "fairopt audit --family planted --vertices 6,9 --color-count 2,3 --bias 0.5 --count 4 --jobs 1 --pipeline lp"
    line += " --pipeline fair-lp --by n,noise,colors --table latex --plot ratios.pdf --output out"
    monkeypatch.chdir(folder)
    monkeypatch.setattr("sys.argv", line.split())
    assert main._run() == 0
    return capsys.readouterr().out


def recomputed(folder):
    """For each factor, value and algorithm: the mean, the ends of its interval, the worst and the share optimal."""
    rows = pd.read_csv(folder / "out/rows.csv")
    exact = rows[rows.status == "exact"]
    shared = exact[exact.groupby("case").position.transform("count") == 2]
    for factor, column in FACTORS.items():
        for (value, position), own in shared.groupby([column, "position"]):
            low, high = stats.t.interval(0.95, len(own) - 1, own.ratio.mean(), stats.sem(own.ratio))
            worst = exact[(exact[column] == value) & (exact.position == position)].ratio.max()
            figures = own.ratio.mean(), max(low, 1 - position), high, worst, (own.ratio <= 1).mean()
            yield factor, position, figures


def test_the_latex_table_has_the_numbers_of_the_rows(folder, latex):
    body = [line.split(" & ") for line in latex.splitlines() if " & " in line][1:]
    expected = list(recomputed(folder))
    assert len(body) == len(expected) == 12
    for cells, (_, position, (mean, low, high, worst, optimal)) in zip(body, expected):
        assert re.findall(r"[\d.]+", cells[1]) == [f"{figure:.3f}" for figure in (mean, low, high)]
        assert cells[2].startswith(f"{worst:.2f}") and cells[4] == rf"{100 * optimal:.0f}\%"
        assert (cells[0] == "fair-lp (not fair)") == (cells[3] == "-") == bool(position)
        assert float(cells[5].removesuffix(r"\\")) > 0
    assert re.findall(r"emph{\d+ instances (.*?)}", latex)[::2] == ["with n = 6", "with noise = 0.1", "with C = 2"]


def test_the_figure_has_the_numbers_of_the_rows_and_the_papers_bounds(folder, latex):
    panels = dict(zip(FACTORS, factor_figure(fairopt.Audit.read(folder / "out"), list(FACTORS)).axes))
    for factor, ax in panels.items():
        for position in (0, 1):
            expected = np.array([own for *key, own in recomputed(folder) if key == [factor, position]])
            mean, worst, _ = ax.lines[3 * position : 3 * position + 3]
            ends = np.array(ax.collections[position].get_segments())[:, :, 1]
            assert np.column_stack((mean.get_ydata(), ends, worst.get_ydata())) == pytest.approx(expected[:, :4])
    stated = {line.get_label(): line.get_ydata().tolist() for line in panels["colors"].lines[6:8]}
    assert stated == {"the paper's 256, at α = 1/2": [256, 256], "the paper's 16.48C²": [65.92, 148.32]}
    assert panels["colors"].lines[2].get_ydata().tolist() == [8.18, 19.67]
    assert b"/Type3" not in (folder / "ratios.pdf").read_bytes()


def test_a_finished_audit_keeps_its_times_and_gives_the_same_table_and_figure_in_python(folder, latex):
    audit = fairopt.Audit.read(folder / "out")
    assert audit.table("latex", by="n,noise,colors") == latex.rstrip()
    write_audit_plot(audit, folder / "again.pdf", by=["n", "noise", "colors"])
    assert (folder / "again.pdf").read_bytes() == (folder / "ratios.pdf").read_bytes()


@pytest.mark.long
@pytest.mark.skipif(not shutil.which("pdflatex"), reason="needs LaTeX")
def test_the_table_and_the_figure_compile(folder, latex):
    opening = r"\documentclass{article}\usepackage{booktabs,graphicx}\textwidth=15cm\begin{document}\small\noindent"
    closing = r"\par\includegraphics[width=5cm]{ratios}\end{document}"
    (folder / "paper.tex").write_text(opening + latex + closing, encoding="utf-8")
    assert subprocess.run(["pdflatex", "-halt-on-error", "paper"], cwd=folder, capture_output=True).returncode == 0
    assert b"Overfull" not in (folder / "paper.log").read_bytes()


def test_the_interval_of_a_fair_algorithm_does_not_start_below_1():
    graphs = [fairopt.read(oracle.INSTANCES / f"{name}.json") for name in ("far-from-optimal", "odd-cycle")]
    (row,) = fairopt.audit(graphs, pipelines="lp").comparison("fairness")
    assert row["mean_low"] == 1 < row["mean"] < row["mean_high"]


def test_a_factor_that_no_instance_has_is_refused_before_the_work():
    with refuses(fairopt.InputError, "have a noise, and there are none"):
        fairopt.audit(families="random", by="noise", progress=lambda *_: pytest.fail("it ran"))
    with refuses(fairopt.InputError, "colors"):
        fairopt.audit(families="random", by="colour")


def test_the_lp_gap_is_that_of_the_textbook_lp():
    (row,) = fairopt.audit(oracle.INSTANCES / "lp-gap.json", pipelines="pivot", lp_gap=True).rows
    assert (row["lp_value"], row["integrality_gap"]) == (2.5, 1.2)
    (row,) = fairopt.audit(oracle.INSTANCES / "two-triangles.json", pipelines="pivot", lp_gap=True).rows
    assert (row["lp_value"], row["integrality_gap"]) == (0, 1)
    graph = fairopt.generate("random", n=9, colors=3)
    program = fairopt.model(graph, "lp", fairness="1/2")._program
    form = program.matrix_form()
    value = optimize.milp(form.cost, bounds=(0, 1), constraints=(form.matrix, form.row_lower, form.row_upper)).fun
    (row,) = fairopt.audit(graph, pipelines="pivot", lp_gap=True).rows
    assert row["lp_value"] == pytest.approx(program.constant + value)


def test_a_back_end_solves_the_decomposition(monkeypatch):
    from fairopt.fairlets.formulations import Formulation

    def spy(model, backend, *rest):
        backends.append(backend)
        return solve(model, backend, *rest)

    solve, backends, graph = Formulation.solve, [], fairopt.generate("random", n=8)
    monkeypatch.setattr(Formulation, "solve", spy)
    found = fairopt.audit(graph, pipelines=["exact", "match-one-color+exact"], backend="ortools")
    assert found.holds and backends == ["scip", "scip"]


def test_the_table_and_the_figure_say_where_an_algorithm_failed():
    def only_six(instance):
        return [0] * 6

    audit = fairopt.audit(families="random", sizes=[6, 8], colors=[2], pipelines="pivot", algorithms=only_six)
    failed = sum(row["status"] == "malformed" for row in audit.rows)
    assert failed and f"only_six (failed on {failed})" in audit.table("latex", by="n").replace("\\_", "_")
    assert factor_figure(audit, ["n"]).legends[0].get_texts()[1].get_text() == f" only_six (failed on {failed})"
    title = factor_figure(audit, ["colors"]).get_suptitle()
    for shown in (*map(audit.table, ("terminal", "markdown", "latex")), title):
        assert "Means leave out the instances" in shown


def test_an_unfair_answer_names_the_color():
    graph = fairopt.Instance(np.ones((4, 4), dtype=int), colors=["red", "blue"] * 2)
    (row,) = fairopt.audit(graph, algorithms=lambda instance: [0, 0, 0, 1]).rows
    assert row["status"] == "unfair" and "1 of its 1 are 'blue'" in row["message"]
