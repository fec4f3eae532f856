"""Run batches of cases here, in local processes or on Dask. Each yields a batch's rows as it finishes."""

from __future__ import annotations

import multiprocessing
import os
import pickle
import signal
import threading
from collections.abc import Generator, Sequence
from concurrent.futures import ProcessPoolExecutor, as_completed
from concurrent.futures.process import BrokenProcessPool
from multiprocessing.connection import Connection

from fairopt.auditing.cases import Case
from fairopt.auditing.measure import Row, Settings, measure_batch
from fairopt.problem.errors import FairoptError, InputError

Batch = Sequence[tuple[int, Case]]
Finished = Generator[list[Row], None, None]
_RESUME = "Finished rows in --output are kept, and the same command resumes."


def run_batches(batches: Sequence[Batch], settings: Settings, jobs: int, scheduler: str | None) -> Finished:
    if scheduler:
        yield from _on_dask(batches, settings, scheduler)
    elif jobs > 1 and len(batches) > 1:
        yield from _in_processes(batches, settings, min(jobs, len(batches)))
    else:
        yield from (measure_batch(batch, settings) for batch in batches)


def _in_processes(batches: Sequence[Batch], settings: Settings, jobs: int) -> Finished:
    try:
        pickle.dumps(settings)
    except (pickle.PicklingError, AttributeError, TypeError):
        raise InputError("this algorithm cannot be sent to other processes. Use jobs=1, or module:function.") from None
    context = multiprocessing.get_context("spawn")
    watched, held = context.Pipe(duplex=False)
    pool = ProcessPoolExecutor(jobs, context, _follow_parent, (watched,))
    try:
        for future in as_completed([pool.submit(measure_batch, batch, settings) for batch in batches]):
            yield future.result()
        pool.shutdown()
    except BrokenProcessPool:
        raise FairoptError(f"a worker process died. Try --jobs 1. {_RESUME}") from None
    finally:
        held.close()
        pool.shutdown()
        watched.close()


def _follow_parent(watched: Connection) -> None:
    """A worker ends as soon as the parent's end of this pipe closes: on Ctrl-C, on an error, or on SIGKILL."""

    def wait() -> None:
        try:
            watched.recv()
        except (EOFError, OSError):
            os._exit(0)

    signal.signal(signal.SIGINT, signal.SIG_IGN)
    threading.Thread(target=wait, daemon=True).start()


def _on_dask(batches: Sequence[Batch], settings: Settings, address: str) -> Finished:
    try:
        import distributed
    except ImportError:
        raise InputError('--scheduler needs Dask. In a clone of fairopt, run: pip install ".[dask]"') from None
    try:
        client = distributed.Client(address, timeout=10, set_as_default=False)
    except (OSError, ValueError) as error:
        raise InputError(f"no Dask scheduler answers at {address} ({error!s:.80}). Check the address.") from None
    with client:
        futures = [client.submit(measure_batch, batch, settings, pure=False) for batch in batches]
        for future in distributed.as_completed(futures, loop=client.loop):
            try:
                rows = future.result()  # Dask computes again whatever a lost worker held
            except Exception as error:
                raise FairoptError(f"a task failed on the cluster ({error!r:.200}). {_RESUME}") from None
            yield rows
