"""An audit's folder: its settings, and a log of rows that survives a kill at any moment."""

from __future__ import annotations

import contextlib
import json
import math
import os
import sys
from collections.abc import Sequence
from pathlib import Path
from typing import Any

from fairopt.auditing.measure import ROW_VERSION, Row
from fairopt.auditing.own.answers import differ
from fairopt.formats.writing.atomic import write_atomically
from fairopt.problem.errors import InputError, Place
from fairopt.problem.messages import log_note, named

FORMAT = "fairopt-audit"
_SETTINGS, _ROWS, _SECONDS = "settings.json", "rows.jsonl", "seconds.json"
_LOCKED_BYTE = 2**31 - 2  # Windows lets nobody read a locked byte, so it lies far past the rows
_NEEDED = {"case", "position", "instance", "pipeline", "fairness", "colors", "status", "holds", "ratio", "checks"}


def read_settings(folder: Path) -> dict[str, Any]:
    try:
        document = json.loads((folder / _SETTINGS).read_bytes())
        settings, version = dict(document["settings"]), document["version"]
    except (OSError, ValueError, KeyError, TypeError):
        raise InputError(
            "this is not the folder of an audit.", "Choose a new or an empty one.", place=str(folder)
        ) from None
    if version != ROW_VERSION:
        raise InputError(
            f"this release reads audits of version {ROW_VERSION} only.", "Upgrade fairopt.", place=str(folder)
        )
    return settings


def read_rows(folder: Path) -> list[Row]:
    """The complete rows. A last line without its line end was cut by a kill, and is measured again.

    A row that was measured again replaces the earlier one.
    """
    path, rows = folder / _ROWS, {}
    for number, line in enumerate((path.read_bytes() if path.exists() else b"").split(b"\n")[:-1], 1):
        try:
            row = json.loads(line)
        except ValueError:
            row = None
        if not (isinstance(row, dict) and row.get("version") == ROW_VERSION and _NEEDED <= row.keys()):
            raise InputError(
                "this row is damaged.", "Delete the line, and it is measured again.", place=Place(str(path), number)
            )
        rows[row["case"], row["position"]] = row
    return list(rows.values())


def read_seconds(folder: Path) -> dict[tuple[int, int], float]:
    """Times are kept apart from the rows, which a seed repeats. An audit can do without them."""
    try:
        return {(case, position): float(time) for case, position, time in json.loads((folder / _SECONDS).read_bytes())}
    except (OSError, ValueError, TypeError):
        return {}


class Store:
    """Open for one run. A folder that was made with other settings, or that another run holds, is refused.

    `code` has a hash for each of the user's algorithms.
    """

    def __init__(self, folder: Path, settings: dict[str, Any], code: Sequence[str] = ()) -> None:
        self.folder, settings = folder, json.loads(json.dumps(settings))
        self.seconds = read_seconds(folder)
        try:
            folder.mkdir(parents=True, exist_ok=True)
            if not [path for path in folder.iterdir() if not path.name.startswith(".")]:
                document = {"format": FORMAT, "version": ROW_VERSION, "settings": settings | {"code": code}}
                write_atomically(folder / _SETTINGS, json.dumps(document, indent=1) + "\n")
            stored = read_settings(folder)
            if stored.get("time_limit") == math.inf:  # as an earlier release wrote "no limit"
                stored["time_limit"] = None
            if differing := [key for key in settings if stored.get(key) != settings[key]]:
                raise InputError(
                    f"this audit was made with other settings ({', '.join(differing)}).",
                    f"Repeat those in its {_SETTINGS}, or choose another {named('output')}.",
                    place=str(folder),
                )
            stored_code = stored.get("code", [])
            if any(map(differ, code, stored_code)):
                raise InputError(
                    "the code of your algorithm has changed since this audit began.",
                    f"Restore it to resume, or choose another {named('output')}.",
                    place=str(folder),
                )
            if list(code) != stored_code:
                log_note(
                    f"{folder} has no hash that your algorithm's code can be compared with. If you have "
                    f"changed the code since, choose another {named('output')}."
                )
            self._log = (folder / _ROWS).open("a+b")
        except OSError as error:
            raise InputError(
                f"cannot write here: {error.strerror}.",
                f"Choose another {named('output')}.",
                place=str(folder),
                kind="file",
            ) from None
        try:
            self._lock()
            self.rows = read_rows(folder)
        except InputError:
            self._log.close()
            raise
        self._log.seek(0)
        self._log.truncate(self._log.read().rfind(b"\n") + 1)

    def _lock(self) -> None:
        """The system drops either kind of lock when the file closes, or its process dies."""
        try:
            if sys.platform == "win32":
                import msvcrt

                self._log.seek(_LOCKED_BYTE)
                msvcrt.locking(self._log.fileno(), msvcrt.LK_NBLCK, 1)
            else:
                import fcntl

                fcntl.flock(self._log, fcntl.LOCK_EX | fcntl.LOCK_NB)
        except (BlockingIOError, PermissionError):
            raise InputError("another audit is writing here.", "Wait for it to end.", place=str(self.folder)) from None

    def append(self, rows: list[Row]) -> None:
        try:
            self._log.write("".join(json.dumps(row) + "\n" for row in rows).encode())
            self._log.flush()
            os.fsync(self._log.fileno())
        except OSError as error:
            raise InputError(
                f"cannot write: {error.strerror}.", "Make room, and run again.", place=str(self.folder), kind="file"
            ) from None

    def close(self) -> None:
        with self._log, contextlib.suppress(InputError):
            write_atomically(self.folder / _SECONDS, json.dumps([[*key, time] for key, time in self.seconds.items()]))
