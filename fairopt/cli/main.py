"""The program: its commands, and how errors become messages and exit codes."""

from __future__ import annotations

import gc
import os
import sys
import threading
from typing import Annotated

import typer

from fairopt.cli import audit, compare, explain, export, generate, solve, tradeoff, verify
from fairopt.cli.console import show_log, tell
from fairopt.problem.errors import FairoptError
from fairopt.version import VERSION

app = typer.Typer(no_args_is_help=True, add_completion=False, rich_markup_mode=None, pretty_exceptions_enable=False)
for module in (solve, verify, compare, audit, explain, tradeoff, export, generate):
    app.command(module.__name__.rpartition(".")[2])(module.command)


def _print_version(wanted: bool) -> None:
    if wanted:
        print(f"fairopt {VERSION}")
        raise typer.Exit


@app.callback(context_settings={"help_option_names": ["-h", "--help"]})
def _program(
    _: Annotated[
        bool, typer.Option("--version", callback=_print_version, is_eager=True, help="Print the version.")
    ] = False,
) -> None:
    """Find the fair clustering with the fewest disagreements, and prove it.

    Exit codes: 0 done; 1 a check failed; 2 bad input or usage; 3 no fair clustering exists; 130 interrupted.
    """


def main() -> None:
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")  # its spinning threads would compete with the search
    gc.set_threshold(200_000)  # importing Numba and reading large files make many objects and little garbage
    for stream in (sys.stdout, sys.stderr):
        if hasattr(stream, "reconfigure"):
            stream.reconfigure(errors="backslashreplace")  # a name that the terminal cannot show
    show_log()
    code = _run()
    if any(
        thread.name.startswith("fairopt") for thread in threading.enumerate()
    ):  # a method that would not stop in time
        sys.stdout.flush()
        os._exit(code)
    gc.freeze()  # collecting at exit takes longer than solving a small instance
    sys.exit(code)


def _run() -> int:
    try:
        app(prog_name="fairopt")
    except SystemExit as end:
        return end.code if isinstance(end.code, int) else 1
    except FairoptError as error:
        tell(f"error: {error}")
        return error.exit_code
    except MemoryError:
        tell("error: out of memory. Use a smaller instance, or --method search.")
        return 2
    except KeyboardInterrupt:
        return 130
    return 0
