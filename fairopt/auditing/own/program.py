"""A program in any language as the algorithm: an instance on its standard input, and labels on its output."""

from __future__ import annotations

import contextlib
import hashlib
import json
import os
import shlex
import shutil
import tempfile
import time
from functools import lru_cache
from pathlib import Path

from fairopt.auditing.own.answers import Failure, Timed, Unloadable, as_labels, timed_out
from fairopt.formats.graphs.json_graph import instance_document
from fairopt.problem.errors import InputError, OptionError, quoted
from fairopt.problem.instance import Instance
from fairopt.problem.messages import named
from fairopt.runtime.children import Child

_MOST_OUTPUT = 2**24  # bytes; far more than any list of labels
_SCRIPTS = ".py .sh .bash .r .jl .js .mjs .ts .rb .pl .lua .m .php .jar .java .go .ps1".split()


class Program:
    def __init__(self, command: str) -> None:
        self.command, self.folder = command, os.getcwd()
        program, *arguments = self.load()
        # Any other file among the arguments may be a log that the program writes.
        self.files = [word for word in arguments if Path(word).suffix.lower() in _SCRIPTS and os.path.isfile(word)]
        if not self.files or Path(program).is_relative_to(self.folder):  # an interpreter may be upgraded
            self.files.append(program)
        self.digest = self._digest()

    def _digest(self) -> str:
        digest = hashlib.sha256()
        for name in self.files:
            with contextlib.suppress(OSError):  # a program can be executable and not readable
                digest.update(Path(self.folder, name).read_bytes())
        return f"files:{digest.hexdigest()}"

    def require_unchanged(self) -> None:
        if self._digest() != self.digest:
            raise OptionError(
                f"the program {quoted(self.command)} is not the one that this audit began with.",
                f"Restore it to resume, or start again with another {named('output')}.",
            )

    def __str__(self) -> str:
        return self.command

    def takes(self, parameter: str) -> bool:
        return True

    def load(self) -> list[str]:
        """Its words, as a shell would split them. No shell runs."""
        try:
            name, *arguments = shlex.split(self.command.replace("\\", "\\\\") if os.name == "nt" else self.command)
        except ValueError:
            raise InputError(
                f"cannot read the command {quoted(self.command)}.", "Name a program, and close any quote."
            ) from None
        found = shutil.which(os.path.join(self.folder, name) if os.path.dirname(name) else name)
        if found is None or not os.path.isdir(self.folder):
            raise Unloadable(
                f"cannot load the algorithm {quoted(self.command)}: no program {quoted(name)} can be run.",
                "Write its path, as in ./mine, and make it executable; or name its interpreter first.",
            )
        return [found, *arguments]

    def run(self, instance: Instance, fairness: str, seed: int, limit: float | None) -> Timed:
        """Files stand in for pipes, so that a program need not read its input, and a child of it holds nothing up."""
        with tempfile.TemporaryFile() as given, tempfile.TemporaryFile() as said, tempfile.TemporaryFile() as log:
            given.write(f'{_opening(instance)}, "fairness": {json.dumps(fairness)}, "seed": {seed}}}\n'.encode())
            given.seek(0)
            try:
                child = Child(self.load(), cwd=self.folder, stdin=given, stdout=said, stderr=log)
            except OSError as error:
                raise Unloadable(
                    f"cannot load the algorithm {quoted(self.command)}: {error.strerror}.",
                    "Write a line such as #!/bin/sh at the top of a script, or name its interpreter first.",
                ) from None
            with child, child.within(limit):
                code = child.process.wait()
            seconds = time.perf_counter() - child.started
            said.seek(0)
            log.seek(max(0, log.seek(0, os.SEEK_END) - 300))
            output, last_words = said.read(_MOST_OUTPUT), log.read().decode(errors="replace").strip().splitlines()[-1:]
        if child.was_late:
            raise timed_out(limit)
        if code:
            raise Failure("error", ": ".join([f"it exited with {code}", *last_words]))
        try:
            return Timed(as_labels(json.loads(output), instance), seconds)
        except (ValueError, RecursionError):
            printed = quoted(output[:100].decode(errors="replace"))
            raise Failure("malformed", f"it printed {printed}, and not a JSON list of labels") from None


@lru_cache(maxsize=1)
def _opening(instance: Instance) -> str:
    """The instance's JSON, without its last brace. Each seed gets the same."""
    return json.dumps(instance_document(instance, with_weights=True))[:-1]
