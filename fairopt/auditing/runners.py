"""Run batches of work here, in local processes or on Dask. Each yields a batch's outcome as it finishes."""

from __future__ import annotations

import logging
import multiprocessing
import pickle
import sys
import time
from collections.abc import Callable, Generator, Sequence
from concurrent.futures import ProcessPoolExecutor, as_completed
from concurrent.futures.process import BrokenProcessPool
from typing import Any

from fairopt.auditing.own.answers import Unloadable
from fairopt.problem.errors import FairoptError, InputError, OptionError
from fairopt.problem.messages import named, setting
from fairopt.runtime.children import follow_parent

Batch = Any
Work = Callable[[Batch], Any]
Finished = Generator[Any, None, None]
_WINDOWS_JOBS = 61  # the most that its process pool takes
_PATIENCE_SECONDS = 2.0  # without a result, before asking whether the cluster has workers
_RESUME = f"What is finished in {named('output')} is kept, and the same command resumes."


def run_batches(batches: Sequence[Batch], work: Work, jobs: int, scheduler: str | None) -> Finished:
    if scheduler:
        yield from _on_dask(batches, work, scheduler)
    elif jobs > 1 and len(batches) > 1 and _can_spawn():
        most = _WINDOWS_JOBS if sys.platform == "win32" else jobs
        yield from _in_processes(batches, work, min(jobs, most, len(batches)))
    else:
        yield from (work(batch) for batch in batches)


def _can_spawn() -> bool:
    """A new process runs the main script again, which it cannot do for one that came from standard input."""
    return getattr(sys.modules["__main__"], "__file__", None) != "<stdin>"


def packed(work: object) -> bytes:
    """A function from a notebook's cell has no module for a worker to import, so cloudpickle sends its code."""
    import cloudpickle

    try:
        return bytes(cloudpickle.dumps(work))
    except (pickle.PicklingError, AttributeError, TypeError):
        raise InputError("this algorithm cannot be sent to other processes.", "Write module:function.") from None


def unpacked(sent: bytes) -> Any:
    try:
        return pickle.loads(sent)
    except Exception as error:  # unpickling imports the user's module
        raise Unloadable(f"cannot load the algorithm ({type(error).__name__}: {error}).") from None


def _run_packed(batch: Batch, sent: bytes) -> Any:
    return unpacked(sent)(batch)


def _in_processes(batches: Sequence[Batch], work: Work, jobs: int) -> Finished:
    sent = packed(work)
    context = multiprocessing.get_context("spawn")
    watched, held = context.Pipe(duplex=False)
    pool = ProcessPoolExecutor(jobs, context, follow_parent, (watched,))
    try:
        for future in as_completed([pool.submit(_run_packed, batch, sent) for batch in batches]):
            yield future.result()
        pool.shutdown()
    except BrokenProcessPool:
        raise FairoptError(
            "a worker process died.",
            f'Try {setting(jobs=1)}, or in a script, call audit under `if __name__ == "__main__":`. {_RESUME}',
        ) from None
    finally:
        held.close()
        pool.shutdown()
        watched.close()


def _on_dask(batches: Sequence[Batch], work: Work, address: str) -> Finished:
    try:
        import distributed
    except ImportError:
        raise OptionError(
            f"{named('scheduler')} needs Dask.", 'In a clone of fairopt, run: pip install ".[dask]"'
        ) from None
    try:
        client = distributed.Client(address, timeout=10, set_as_default=False)
    except (OSError, ValueError) as error:
        raise InputError(f"no Dask scheduler answers at {address} ({error!s:.80}).", "Check the address.") from None
    with client:
        sent = packed(work)
        futures = [client.submit(_run_packed, batch, sent, pure=False) for batch in batches]
        finished = distributed.as_completed(futures, loop=client.loop)
        for _ in futures:
            _await_result(client, finished, address)
            try:
                outcome = next(finished).result()  # Dask computes again whatever a lost worker held
            except InputError as error:
                if not isinstance(error, Unloadable):
                    raise
                raise Unloadable(f"on a worker: {error.cause}", f"Install it on every worker. {_RESUME}") from None
            except Exception as error:
                raise FairoptError(f"a task failed on the cluster ({error!r:.200}).", _RESUME) from None
            yield outcome


def _await_result(client: Any, finished: Any, address: str) -> None:
    """A cluster may start its workers only once it has tasks, so having none is worth a word, and no error."""
    ask_at = time.monotonic() + _PATIENCE_SECONDS
    while not finished.has_ready():
        if time.monotonic() > ask_at:
            ask_at = time.monotonic() + _PATIENCE_SECONDS
            if not client.nthreads():
                logging.getLogger("fairopt").warning(
                    f"The scheduler has no workers, so the audit waits. Start one with: dask worker {address}"
                )
                return
        time.sleep(0.01)
