import csv

import numpy as np
import pytest
from scipy import stats

import fairopt
from fairopt import VerificationError
from fairopt.auditing.report import screen, tables
from fairopt.auditing.suite import library


@pytest.fixture(scope="module")
def standard():
    return fairopt.suite()


def test_the_suite_is_wide_and_small_and_each_clustering_has_its_optimum(standard):
    sizes, colors = {own.instance.n for own in standard}, {len(own.instance.groups) for own in standard}
    assert len({(own.instance.fingerprint, own.fairness) for own in standard}) >= 200
    assert (min(sizes), max(sizes), min(colors), max(colors)) == (10, 400, 2, 16)
    assert sum(path.stat().st_size for path in [library.INDEX, *library.FOLDER.iterdir()]) < 1_000_000
    for instance, fairness, optimum, labels, _ in standard:
        found = fairopt.score(instance, labels, fairness=fairness)
        assert (found.cost, found.broken) == (optimum, []), instance.name


@pytest.mark.long
def test_a_sample_is_proved_again_and_a_wrong_optimum_is_not(standard):
    for own in standard[:120:8]:
        library.prove_again(own, np.inf)
        if own.instance.n <= 16:
            assert fairopt.solve(own.instance, fairness=own.fairness, method="subsets").cost == own.optimum
    with pytest.raises(VerificationError, match="not proved again"):
        library.prove_again(standard[0]._replace(optimum=standard[0].optimum + 1), np.inf)


def test_it_is_written_out_for_other_languages(standard, tmp_path):
    library.write_suite(standard[:3], tmp_path)
    rows = list(csv.DictReader((tmp_path / "optima.csv").read_text(encoding="utf-8").splitlines()))
    assert [(fairopt.read(tmp_path / row["file"]).fingerprint, int(row["optimum"])) for row in rows] == [
        (own.instance.fingerprint, own.optimum) for own in standard[:3]
    ]
    assert standard[2].fairness == "3/5" == fairopt.solve(fairopt.read(tmp_path / rows[2]["file"])).fairness


def test_an_audit_of_it_solves_nothing_and_gives_a_table_for_a_paper(monkeypatch):
    def all_in_one(instance):
        return [0] * instance.n

    def picky(instance):
        return [0] * instance.n if instance.n > 10 else None

    monkeypatch.setattr("fairopt.auditing.analysis.Reference.of", lambda *_: pytest.fail("it solved"))
    audit = fairopt.audit(suite="small", algorithms=[all_in_one, picky])
    ratios = [own.instance.single_cluster_cost / own.optimum for own in fairopt.suite("small") if own.instance.n > 10]
    first, second = rows = audit.comparison()[:2]
    assert first["instances"] == second["instances"] == len(ratios)
    assert (first["mean_low"], first["mean_high"]) == pytest.approx(stats.ttest_1samp(ratios, 0).confidence_interval())
    assert rf"{len(ratios)} instances in all}}}} \\" in tables.field_table(rows).latex()
    assert rf"all\_in\_one & {np.mean(ratios):.3f}" in tables.field_table(rows).latex()
    assert screen.brief(audit).count("malformed") == 1


@pytest.mark.long
def test_the_default_output_fits_a_screen_and_gives_each_cause_once():
    audit = fairopt.audit(suite="small", pipelines=["pivot", "hub+pivot", "closest-fair+pivot"], runs=1)
    text = screen.brief(audit)
    assert len(text.splitlines()) <= 24
    assert 2 <= text.count("skipped") <= 4 < audit.summary["statuses"]["skipped"]


def test_the_real_tier_is_wide_and_mostly_proved():
    entries = library.index("real")
    assert len(entries) >= 25 and sum(entry["optimum"] is not None for entry in entries) >= 15
    assert len({fairopt.datasets.credit(entry["dataset"]) for entry in entries}) >= 4
    assert all((entry["optimum"] is None) == ("interval" in entry) for entry in entries)
