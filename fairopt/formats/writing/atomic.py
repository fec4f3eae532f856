"""Write a file whole or not at all."""

from __future__ import annotations

import os
import secrets
from collections.abc import Collection, Iterable
from pathlib import Path

from fairopt.problem.errors import InputError

PathLike = str | os.PathLike[str]
PLOT_SUFFIXES = (".png", ".svg", ".pdf")
_WRITABLE = 0o222  # the bits of a mode that let anyone write


def check_destination(path: PathLike, suffixes: Collection[str] | None = None) -> str:
    """Refuse, before any work is done, a file that cannot be written. Returns its extension."""
    target = Path(path)
    if suffixes is not None and target.suffix.lower() not in suffixes:
        raise InputError("the extension chooses the format.", f"Use one of {', '.join(suffixes)}.", place=str(target))
    try:
        usable = not target.is_dir() and target.parent.is_dir() and os.access(target.parent, os.W_OK)
    except OSError:
        usable = False
    if not usable:
        raise InputError(
            "cannot write here.", "Name a file in a folder that exists and is writable.", place=str(target), kind="file"
        )
    _refuse_protected(target)
    return target.suffix.lower()


def _refuse_protected(target: Path) -> None:
    """Renaming over a file needs no right to write it, and an administrator has every right. So its mode decides."""
    if os.path.isfile(target) and not (target.stat().st_mode & _WRITABLE and os.access(target, os.W_OK)):
        raise InputError(
            "this file is write-protected.", "Choose a new name, or make it writable.", place=str(target), kind="file"
        )


def write_atomically(path: PathLike, content: str | bytes | Iterable[bytes]) -> None:
    """Write beside the target, then rename over it, so that a crash leaves the old file as it was."""
    data = content.encode(errors="backslashreplace") if isinstance(content, str) else content
    pieces = [data] if isinstance(data, bytes) else data
    target = Path(path)
    temporary = None
    try:
        if target.exists() and not target.is_file():  # a pipe or a device must not be replaced
            with target.open("wb") as file:
                file.writelines(pieces)
            return
        _refuse_protected(target)
        target = target.resolve()
        temporary = target.with_name(f".fairopt-{secrets.token_hex(6)}.tmp")
        with temporary.open("xb") as file:
            file.writelines(pieces)
            file.flush()
            os.fsync(file.fileno())
        if target.exists():
            temporary.chmod(target.stat().st_mode)
        temporary.replace(target)
    except OSError as error:
        raise InputError(
            f"cannot write it: {error.strerror}.", "Choose another place.", place=str(path), kind="file"
        ) from None
    finally:
        if temporary and os.path.exists(temporary):
            temporary.unlink()


def make_folder(path: PathLike) -> Path:
    try:
        Path(path).mkdir(parents=True, exist_ok=True)
    except OSError as error:
        raise InputError(
            f"cannot make this folder: {error.strerror}.", "Choose another place.", place=str(path), kind="file"
        ) from None
    return Path(path)
