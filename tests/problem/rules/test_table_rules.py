"""The rules that read a column, or who chose whom."""

import numpy as np
import pytest

import fairopt
from fairopt import InfeasibleError, InputError, Instance, VerificationError
from tests import oracle
from tests.wording import refuses

ROSTER = "Name,Friend,Avoid,Home,Place\nAl,Bo,,x,4A\nBo,Cy,Al,,\nCy,Bo,,x,\nDi,Ed,,,4B\nEd,Di,,y,\nFlo,Di,,y,\n"


def roster(write, text=ROSTER):
    return fairopt.read(write("r.csv", text), similar="Friend", color_column=0)


@pytest.mark.parametrize("seed", range(3, 240, 4))
def test_the_exact_methods_agree_with_enumeration(seed, trees_alone):
    instance, rules, ranges = oracle.ruled_case(seed, [6, 7, 8])
    optimum = oracle.ruled_optimum(instance, rules, ranges)
    for method in ("exact", "subsets", *["ilp"] * (seed % 5 == 0)):
        if optimum is None:
            with pytest.raises(InfeasibleError):
                fairopt.solve(instance, method=method, **rules)
        else:
            result = fairopt.solve(instance, method=method, **rules)
            assert (result.cost, oracle.obeys(instance, rules, [[*map(int, ids)] for ids in result.clusters])) == (
                optimum,
                True,
            )
            assert method != "exact" or fairopt.verify(instance, result.certificate, **rules).optimal


def test_being_named_is_not_having_a_choice(write):
    start = [["Al", "Di", "Ed", "Flo"], ["Bo", "Cy"]]
    instance = roster(write, ROSTER.replace("Flo,Di", "Flo,Al"))
    assert fairopt.score(instance, start, min_similar=1).broken == []
    assert [fault["reason"] for fault in fairopt.score(instance, start, min_chosen=1).broken] == [
        "'Al' is with none of their own choices"
    ]


def test_a_certificate_never_passes_under_other_choices_or_cells(write):
    rules = {"min_chosen": 1, "together_by": "Home"}
    proof = fairopt.solve(instance := roster(write), **rules).certificate
    for old, new in (("Al,Bo,,x,4A\nBo,Cy", "Al,,,x,4A\nBo,Cy; Al"), ("Flo,Di,,y", "Flo,Di,,z")):
        other = roster(write, ROSTER.replace(old, new))
        assert other.fingerprint == instance.fingerprint
        for given in ({}, rules):
            with refuses(VerificationError, match="other rules"):
                fairopt.verify(other, proof, **given)
    bare = fairopt.verify(Instance(instance.weights, ids=instance.ids), proof)
    assert bare.optimal and all("on trust" in warning for warning in bare.warnings) and len(bare.warnings) == 2


def test_messages_name_a_rule_as_it_was_given(write):
    with refuses(InfeasibleError, match=r"--min-chosen 1 and --apart-column 'Avoid' \('Al', 'Bo'\) together"):
        fairopt.solve(roster(write), min_chosen=1, apart_column="avoid")
    with refuses(InputError, match=r"row of 'Bo': 'All' in 'Avoid'.*nearest is 'Al'"):
        fairopt.solve(roster(write, ROSTER.replace("Cy,Al", "Cy,All")), apart_column="Avoid")
    with refuses(InputError, match="no column 'Hoem'"):
        fairopt.solve(roster(write), spread="Hoem")


def test_a_fixed_cluster_takes_its_name(write, tmp_path):
    result = fairopt.solve(instance := roster(write), fixed="Place", clusters=3)
    titles = dict(zip(instance.ids, (result.titles[label] for label in result.labels)))
    assert (titles["Al"], titles["Di"], sorted(result.titles)) == ("4A", "4B", ["4A", "4B", "Group A"])
    for suffix in ("csv", "xlsx", "html", "json"):
        fairopt.write_result(result, tmp_path / f"out.{suffix}")
        assert "4B" in str(fairopt.score(instance, tmp_path / f"out.{suffix}", size=6))


def test_a_score_is_dealt_by_bands_as_wide_as_the_least_size_allows():
    scores = np.random.default_rng(0).permutation(12)
    instance = Instance(np.where(abs(scores[:, None] - scores) < 3, 1, -1), colors="F" * 12, columns={"score": scores})
    result = fairopt.solve(instance, spread="score", size=3)
    assert result.fairness == "none"
    assert [sorted(scores[[*map(int, ids)]] // 4) for ids in result.clusters] == [[0, 1, 2]] * 4


@pytest.mark.parametrize("seed", range(12))
def test_closest_fair_makes_the_least_change_under_any_rules(seed):
    instance, rules, ranges = oracle.ruled_case(4 * seed + 3 * (seed % 2), [7])
    start = np.random.default_rng(seed).integers(3, size=instance.n)
    wishes = Instance(2 * (start[:, None] == start) - 1)
    allowed = [parts for parts in oracle.fair_partitions(instance, ranges) if oracle.obeys(instance, rules, parts)]
    if not allowed:
        with pytest.raises(InfeasibleError):
            fairopt.solve(instance, method="closest-fair", start=start, **rules)
        return
    result = fairopt.solve(instance, method="closest-fair", start=dict(zip(instance.ids, start)), **rules)
    least = min(oracle.cost_of(wishes, oracle.labels_of(parts, instance.n)) for parts in allowed)
    stayed = [v for v, vertex in enumerate(instance.ids) if vertex not in result.moved]
    assert oracle.cost_of(wishes, result.labels) == least
    assert oracle.cost_of(wishes.subset(stayed), [result.labels[v] for v in stayed]) == 0
