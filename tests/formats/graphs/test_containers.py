"""A matrix, or a list of pairs, means the same in every container and under every option."""

import numpy as np
import openpyxl
import pandas as pd
import pytest
from scipy import io, sparse

import fairopt
from fairopt import InputError
from tests.formats.reading import pairs, similar
from tests.wording import refuses


def lines(rows, separator=" "):
    return "".join(separator.join(f"{cell:g}" for cell in row) + "\n" for row in rows)


def as_arrays(folder, array):
    (folder / "a.csv").write_text(lines(array, ","), encoding="utf-8")
    book = openpyxl.Workbook()
    for row in array.tolist():
        book.active.append(row)
    book.save(folder / "a.xlsx")
    np.save(folder / "a.npy", array)
    np.savez(folder / "a.npz", graph=array)
    io.savemat(folder / "a.mat", {"A": array})
    io.savemat(folder / "old.mat", {"A": array}, format="4")
    io.savemat(folder / "struct.mat", {"Problem": {"A": array, "name": "x"}})
    io.mmwrite(folder / "a.mtx", array, symmetry="general")


def as_matrices(folder, matrix, has_zeros_that_count):
    n, body = len(matrix), lines(matrix)
    as_arrays(folder, matrix)
    pd.DataFrame(matrix, columns=list(map(str, range(n)))).to_parquet(folder / "a.parquet")
    (folder / "a.net").write_text(f"*Vertices {n}\n*Matrix\n{body}", encoding="utf-8")
    (folder / "a.dl").write_text(f"dl n={n}\ndata:\n{body}", encoding="utf-8")
    if not has_zeros_that_count:  # a sparse matrix lists no pair that has no entry
        sparse.save_npz(folder / "sparse.npz", sparse.csr_array(matrix))
        io.mmwrite(folder / "sparse.mtx", sparse.coo_array(matrix), symmetry="general")


def as_lists(folder, rows, n):
    as_arrays(folder, rows)
    frame = pd.DataFrame({"source": rows[:, 0].astype(int), "target": rows[:, 1].astype(int), "weight": rows[:, 2]})
    frame.to_parquet(folder / "a.parquet")
    frame.set_index(["source", "target"]).to_parquet(folder / "index.parquet")
    frame.set_index("source").rename_axis(None).to_parquet(folder / "unnamed.parquet")
    np.savez(folder / "split.npz", edge_index=rows[:, :2].T.astype(int), edge_weight=rows[:, 2])
    np.savez(folder / "columns.npz", src=frame.source, dst=frame.target, weight=frame.weight)
    (folder / "a.net").write_text(f"*Vertices {n}\n*Edges\n{lines(rows)}", encoding="utf-8")
    (folder / "a.dl").write_text(f"dl n={n} format=edgelist1\ndata:\n{lines(rows)}", encoding="utf-8")


def random_options(rng):
    options = {"weighted": bool(rng.integers(2)), "merge": rng.choice([None, None, "sum", "mean", "min", "max"])}
    options |= [{}, {}, {"threshold": 1.5}, {"threshold": 2, "distances": True}, {"theta": 0.3, "distances": True}][
        rng.integers(5)
    ]
    return (
        options | [{}, {}, {"unlisted": "neutral"}, {"objective": "modularity"}, {"resolution": 0.25}][rng.integers(5)]
    )


def fingerprint(path, colors, options):
    try:
        return fairopt.read(path, colors=colors, **options).fingerprint
    except InputError:
        return "refused"


@pytest.mark.parametrize("is_matrix", [True, False])
@pytest.mark.long
def test_one_instance_in_every_container_has_one_fingerprint(tmp_path, write, is_matrix):
    read = 0
    for seed in range(30):
        rng, n, folder = np.random.default_rng(seed), 7, tmp_path / str(seed)
        folder.mkdir()
        values = rng.choice([[1.0], [1, 2.5, 4], [-3, -0.5, 0.25, 2.5]][seed % 3], (n, n)) * (rng.random((n, n)) < 0.6)
        values[range(n - 1), range(1, n)] = values.max()
        values = [values, np.triu(values, 1), np.triu(values, 1) + np.triu(values, 1).T][rng.integers(3)]
        options, colors = random_options(rng), write("colors", "".join(f"{v + 1},{'FM'[v % 2]}\n" for v in range(n)))
        if is_matrix:
            as_matrices(folder, values, "threshold" in options or "theta" in options)
        else:
            as_lists(folder, np.column_stack((np.argwhere(values) + 1, values[values != 0])), n)
        found = {path.name: fingerprint(path, colors, options) for path in folder.iterdir()}
        if options.get("objective") and not (is_matrix or options["merge"]):
            del found["a.net"]  # Pajek means a pair that is listed both ways as two edges.
        assert len({*found.values()}) == 1, (seed, options, [name for name in found if found[name] != found["a.csv"]])
        read += found["a.csv"] != "refused"
    assert read >= 18


@pytest.mark.parametrize(
    "text",
    [
        '*Vertices 3\n*Arcs :1 "fights"\n1 3\n*Arcs :2 "likes"\n1 2\n',
        '*Vertices 3\n*Edges :1 "fights"\n*Edges :2 "likes"\n*Edges\n1: 1 3\n2: 1 2\n',
        "DL N=3 NM=2\nLEVEL LABELS:\nfights\nlikes\nDATA:\n0 0 1\n0 0 0\n1 0 0\n0 1 0\n1 0 0\n0 0 0\n",
        "dl n=3 nm=2 format=edgelist1\nmatrix labels:\nfights,likes\ndata:\n1 3\n!\n1 2\n",
    ],
)
def test_sheet_chooses_among_relations(write, text):
    with refuses(InputError, match="--sheet fights.*--sheet likes"):
        fairopt.read(path := write("g", text))
    assert [similar(fairopt.read(path, sheet=sheet)) for sheet in ("Likes", "1")] == [pairs("12"), pairs("13")]


def test_a_file_is_held_to_its_own_header(write):
    for text in (
        "*Vertices 3\n*Matrix\n0 1 0\n",
        "% sym unweighted\n% 3 4 4\n1 2\n",
        "dl n=2\nrow labels:\na,b\ncol labels:\nc,d\ndata:\n0 1\n1 0\n",
    ):
        with refuses(InputError, match=r"line \d"):
            fairopt.read(write("g", text))
    turned = "dl n=3\nlabels embedded\ndata:\nc b a\na 0 1 0\nb 0 0 1\nc 0 0 0\n"
    assert similar(fairopt.read(write("g", turned))) == pairs("ab")
    once = "%%MatrixMarket matrix coordinate integer symmetric\n3 3 2\n2 1 2\n3 2 4\n"
    assert similar(fairopt.read(write("g", once), merge="sum", threshold=3)) == pairs("23")
