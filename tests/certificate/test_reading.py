"""A certificate is anyone's file, in any layout."""

import json
import tracemalloc

import pytest

import fairopt
from benchmarks import hostile
from fairopt import InputError, Instance, VerificationError
from fairopt.problem.rules.fairness import Fairness
from tests import oracle
from tests.certificate.forgery import PAIRS


@pytest.fixture(scope="module")
def proof():
    return fairopt.solve(PAIRS, apart=[[0, 1]]).certificate


def test_any_layout_of_the_json_verifies(proof, write):
    steps, head = proof["steps"], {key: proof[key] for key in proof if key != "steps"}
    lines = [json.dumps(step) for step in steps]
    opening = json.dumps(head)[:-1] + ',"steps":[\n'
    texts = [
        opening + json.dumps(steps, indent=1)[1:] + "}",
        opening + ",".join(lines) + "]}",
        opening + ",".join(lines) + "\n]}\n",
        opening + "\n,".join(lines) + "\n]\n}\n",
        '{"steps":[\n' + ",\n".join(lines) + "\n]," + json.dumps(head)[1:],
        json.dumps(proof, sort_keys=True, indent=0, separators=(",", ":")),
    ]
    for text in texts:
        for encoding in ("utf-8", "utf-8-sig", "utf-16"):
            assert fairopt.verify(PAIRS, write("p.json", text.encode(encoding))).lower_bound == 4


@pytest.mark.parametrize("end", ["", "\nnonsense", '\n{"step":"leaf"}\n]}\n', "\n]}\nmore"])
def test_a_certificate_with_no_parts_is_read_to_its_end(write, end):
    path = Instance([[0, 1], [1, 0]], colors="ab")
    head = b"".join(fairopt.solve(path)._certificate_text).decode().splitlines()[0]
    assert fairopt.verify(path, write("p.json", head + "\n]}\n")).optimal
    with pytest.raises((InputError, VerificationError)):
        fairopt.verify(path, write("p.json", head + end))


def test_white_space_in_a_rule_is_read_in_one_pass(proof):
    assert Fairness.of("1\t/2", PAIRS).upper == Fairness.of("a=..1/2," + " " * 10**6 + "b=..0.5", PAIRS).upper
    for change in ({"fairness": "a=0..1," + " " * 10**6 + "x"}, {"rules": {"size": "1" + " " * 10**6 + "x"}}):
        with pytest.raises(InputError, match="cannot read"):
            fairopt.verify(PAIRS, proof | change)


@pytest.mark.long
def test_swollen_certificates_are_refused_in_little_memory(write):
    fairopt.verify(fairopt.read(oracle.SAMPLES / "instance-v1.json"), oracle.SAMPLES / "certificate-v2-prices.json")
    for seed in (seed for seed in range(40) if seed % 4):
        path = write("p.json", hostile.forged(seed)[1])
        tracemalloc.start()
        with pytest.raises((InputError, VerificationError)):
            fairopt.verify(hostile.GRAPH, path)
        peak = tracemalloc.get_traced_memory()[1]
        tracemalloc.stop()
        assert peak < 150_000_000, seed


def test_progress_counts_the_steps(proof):
    fairopt.verify(PAIRS, proof, progress=(counted := []).append)
    assert counted == list(range(len(proof["steps"])))


@pytest.mark.parametrize("name", ["v3-company", "v3-subsets", "v3-offsets", "v3-sparse", "v3-square", "v4-cover"])
def test_stored_certificates_of_later_versions_prove_the_optimum(name):
    instance, path = fairopt.read(oracle.SAMPLES / "instance-v1.json"), oracle.SAMPLES / f"certificate-{name}.json"
    kind = name.partition("-")[2]
    verdict = fairopt.verify(instance, path)
    best = fairopt.solve(instance, fairness=verdict.fairness, method="subsets", **verdict.keywords)
    assert (verdict.lower_bound, kind in path.read_text(encoding="utf-8")) == (best.cost, True)
