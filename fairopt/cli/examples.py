"""`fairopt examples`."""

from __future__ import annotations

from pathlib import Path

import click

from fairopt.cli.console import tell
from fairopt.cli.help import Command
from fairopt.formats.writing.atomic import make_folder, write_atomically
from fairopt.problem.errors import listed

_PACKAGE = Path(__file__).parents[1]


def example_files() -> dict[Path, bytes]:
    """A wheel has them inside the package, and a clone beside it."""
    home = _PACKAGE / "examples" if (_PACKAGE / "examples").is_dir() else _PACKAGE.parent
    paths = (path.relative_to(home) for folder in ("instances", "notebooks") for path in (home / folder).rglob("*.*"))
    shipped = (path for path in sorted(paths) if not any(part.startswith((".", "__")) for part in path.parts))
    return {path: (home / path).read_bytes() for path in shipped}


@click.command("examples", cls=Command, epilog="fairopt examples tutorial")
@click.argument("folder", default="fairopt-examples")
def command(folder: str) -> None:
    """Copy the manual's example files and notebooks to a folder.

    FOLDER is fairopt-examples by default. A file that is already there is never replaced.
    """
    changed = []
    for path, content in example_files().items():
        target = make_folder(folder / path.parent) / path.name
        if not target.exists():
            write_atomically(target, content)
        elif not target.is_file() or target.read_bytes() != content:
            changed.append(path.as_posix())
    if changed:
        tell(f"kept your own {listed(changed)}", "note")
    tell(f"wrote instances/ and notebooks/ in {folder}")
