"""Check that every example in the manual prints what its page shows."""

from __future__ import annotations

import argparse
import multiprocessing
from concurrent.futures import ProcessPoolExecutor
from functools import partial
from pathlib import Path

from manual.examples import changed_examples
from manual.notebooks import NOTEBOOKS, notebook_text
from manual.pages import all_pages

_SIDE_BY_SIDE = 2


def main() -> int:
    parser = argparse.ArgumentParser(prog="python -m manual", description=__doc__)
    parser.add_argument("pages", nargs="*", type=Path, help="by default, the README and all of docs/")
    parser.add_argument("--update", action="store_true", help="write the new output, pictures and notebooks")
    options = parser.parse_args()
    pages = [page.resolve() for page in options.pages] or all_pages()
    with ProcessPoolExecutor(_SIDE_BY_SIDE, multiprocessing.get_context("spawn")) as pool:
        reports = [own for found in pool.map(partial(changed_examples, update=options.update), pages) for own in found]
    if options.update:
        for notebook, tutorial in NOTEBOOKS.items():
            notebook.write_text(notebook_text(tutorial.read_text(encoding="utf-8")), encoding="utf-8")
    print(*reports, f"Pages checked: {len(pages)}. Examples that have changed: {len(reports)}.", sep="\n")
    return int(bool(reports) and not options.update)


if __name__ == "__main__":
    raise SystemExit(main())
