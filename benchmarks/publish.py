"""Put a full run into the manual: its data file, its short tables and its figures."""

from __future__ import annotations

import argparse
import re
from functools import partial
from pathlib import Path

from benchmarks.figures import FIGURES
from benchmarks.measured import FILE_NAME, Measured
from benchmarks.summaries import SUMMARIES
from fairopt.formats.writing.atomic import make_folder, write_atomically
from fairopt.rendering.figures import save_plot

DOCS = Path(__file__).parents[1] / "docs"
PAGES = (DOCS / "benchmarks.md", DOCS / "ratios.md")
_WIDTH = 7.2  # inches


def with_tables(page: str, data: Measured) -> str:
    """Each stands between two comments, of which the first names it."""

    def table(found: re.Match[str]) -> str:
        text = f"They were measured with {data.setup}." if found[1] == "setup" else SUMMARIES[found[1]](data).markdown()
        return f"<!-- table: {found[1]} -->\n\n{text}\n\n<!-- end -->"

    return re.sub(r"(?s)<!-- table: (\S+) -->.*?<!-- end -->", table, page)


def main() -> None:
    parser = argparse.ArgumentParser(prog="python -m benchmarks.publish", description=__doc__)
    parser.add_argument("--results", type=Path, default=Path("benchmarks/results"))
    data = Measured(parser.parse_args().results / FILE_NAME)
    try:
        pages = {page: with_tables(page.read_text(encoding="utf-8"), data) for page in PAGES}
        for name, (draw, height) in FIGURES.items():
            save_plot(partial(draw, data), make_folder(DOCS / "benchmarks") / f"{name}.png", (_WIDTH, height))
    except KeyError as error:
        parser.error(f"{data.path} lacks {error}. Run `make bench SET=full` first.")
    for page, text in pages.items():
        write_atomically(page, text)
    write_atomically(DOCS / FILE_NAME, data.path.read_bytes())


if __name__ == "__main__":
    main()
