"""The program: its commands, and how errors become messages and exit codes."""

from __future__ import annotations

import errno
import gc
import os
import sys
import threading

import click

from fairopt.cli import (
    audit,
    compare,
    examples,
    explain,
    export,
    generate,
    inspect,
    lab,
    model,
    optima,
    score,
    serve,
    solve,
    suite,
    tradeoff,
    verify,
)
from fairopt.cli.console import show_log, tell, use_unicode
from fairopt.problem.errors import FairoptError
from fairopt.version import VERSION

_COMMANDS = (
    solve,
    optima,
    model,
    serve,
    lab,
    inspect,
    score,
    verify,
    compare,
    audit,
    suite,
    explain,
    tradeoff,
    export,
    generate,
    examples,
)
_NO_ROOM = (errno.ENOSPC, errno.EDQUOT, errno.EFBIG)


@click.group(context_settings={"help_option_names": ["-h", "--help"], "show_default": True})
@click.version_option(VERSION, message="fairopt %(version)s", help="Print the version.")
def program() -> None:
    """Find the fair clustering with the fewest disagreements, and prove it.

    Exit codes: 0 done; 1 a check failed; 2 bad input or usage; 3 no clustering obeys the rules;
    4 none was found in time; 70 a bug; 130 interrupted.
    """


for module in _COMMANDS:
    program.add_command(module.command)


def main() -> None:
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")  # its spinning threads would compete with the search
    gc.set_threshold(200_000)  # importing Numba and reading large files make many objects and little garbage
    use_unicode()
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
        return program.main(prog_name="fairopt", standalone_mode=False) or 0
    except click.ClickException as error:
        error.show()
        return error.exit_code
    except SystemExit as end:
        return end.code if isinstance(end.code, int) else 1
    except FairoptError as error:
        tell(error.message, "error")
        return error.exit_code
    except MemoryError:
        tell("error: out of memory. Use a smaller instance, or --method search.")
        return 2
    except KeyboardInterrupt:
        return 130
    except click.Abort as abort:  # click makes one of any EOFError too
        return _report_bug(abort.__cause__) if isinstance(abort.__cause__, EOFError) else 130
    except Exception as error:
        if isinstance(error, OSError) and error.errno in _NO_ROOM:
            tell(f"error: cannot write {error.filename or 'a file'}: {error.strerror}. Make room, and run again.")
            return 2
        return _report_bug(error)


def _report_bug(error: Exception) -> int:
    """Python's own exit code, 1, would say that a check failed."""
    if os.environ.get("FAIROPT_DEBUG"):
        raise error
    tell(f"error: fairopt itself failed ({error!r:.300}). Please report this; FAIROPT_DEBUG=1 shows where.")
    return 70
