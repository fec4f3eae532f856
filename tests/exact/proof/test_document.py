"""Certificates are written and read as a stream, and are JSON all the same."""

import json
import tracemalloc

import numpy as np
from hypothesis import given
from hypothesis import strategies as st

import fairopt
from fairopt import InputError
from fairopt.certificate.document import unpacked
from fairopt.exact.proof.spool import packed
from tests import oracle
from tests.exact import harness
from tests.wording import refuses

BRANCHING = fairopt.read(oracle.SAMPLES / "instance-v1.json")


@given(st.lists(st.integers(-(2**63), 2**63 - 1) | st.integers(-300, 300), min_size=13))
def test_packing_loses_nothing(values):
    assert unpacked(packed(np.array(values))).tolist() == values


def test_a_proof_on_disk_is_the_proof_in_memory(karate, monkeypatch, tmp_path):
    harness.plugin("branch_and_price")
    expected = fairopt.solve(karate, fairness="3/5").certificate
    monkeypatch.setattr("fairopt.exact.proof.spool.BYTES_IN_MEMORY", 100)
    fairopt.write_certificate(fairopt.solve(karate, fairness="3/5"), tmp_path / "proof.json")
    assert json.loads((tmp_path / "proof.json").read_text(encoding="utf-8")) == expected
    (tmp_path / "spread.json").write_text(json.dumps(expected, indent=1), encoding="utf-8")
    (tmp_path / "windows.json").write_bytes((tmp_path / "proof.json").read_bytes().replace(b"\n", b"\r\n"))
    assert all(fairopt.verify(karate, path).optimal for path in tmp_path.iterdir())


def test_a_full_disk_leaves_the_optimum_and_a_true_note(monkeypatch, trees_alone):
    def no_room(**_):
        raise OSError(28, "No space left on device")

    monkeypatch.setattr("fairopt.exact.proof.spool.BYTES_IN_MEMORY", 6_000)
    harness.plugin("branch_and_cut")
    harness.without(monkeypatch, "branch_and_price")
    monkeypatch.setattr("fairopt.exact.proof.spool.tempfile.TemporaryFile", no_room)
    result = fairopt.solve(BRANCHING, fairness="3/5")
    shown = fairopt.verify(BRANCHING, result.certificate).lower_bound
    assert (result.status, result.certified) == ("optimal", False)
    assert 0 < shown < result.cost
    assert f"no room for the whole proof, so a certificate shows {shown}" in result.notes[0]


def test_a_long_file_is_checked_in_little_memory_and_a_cut_one_is_refused(karate, tmp_path):
    fairopt.write_certificate(fairopt.solve(karate), tmp_path / "proof.json")
    head, rest = (tmp_path / "proof.json").read_bytes().split(b"\n", 1)
    idle = b'{"step":"rows","scale":1' + b" " * 200_000 + b"},\n"
    (tmp_path / "long.json").write_bytes(head + b"\n" + 100 * idle + rest)
    tracemalloc.start()
    assert fairopt.verify(karate, tmp_path / "long.json").optimal
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    assert peak < 4_000_000
    (tmp_path / "cut.json").write_bytes(head + b"\n" + rest[:-30])
    with refuses(InputError, match=r"cut\.json, line \d+: the certificate is cut off"):
        fairopt.verify(karate, tmp_path / "cut.json")
