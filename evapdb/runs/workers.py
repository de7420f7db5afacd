"""Where units are computed: in this process, in a pool, or on a Dask cluster. Workers get data, and return data."""

import os
import time
from collections.abc import Callable, Generator, Iterable, Iterator
from contextlib import suppress
from itertools import islice
from typing import Any

from evapdb.calculators.selection import Selection
from evapdb.errors import EvapdbError
from evapdb.model.unit import Job, UnitResult, compute_jobs
from evapdb.version import __version__

Batches = Iterable[list[Job]]
Results = Generator[list[UnitResult], None, None]
#: A worker costs about as much to start as this many county-months take.
UNITS_PER_WORKER = 30
_POOL_RESTARTS = 3
#: How long a cluster may have no worker before the run stops.
WORKERLESS_SECONDS = 30


def default_workers(units: int) -> int:
    """One for each core that the run can keep busy."""
    cores = len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1
    return max(1, min(cores, units // UNITS_PER_WORKER))


def _start_worker() -> None:
    """Leave Ctrl-C to the writer, and do not outlive it."""
    import multiprocessing
    import signal
    import threading

    from evapdb.startup import hide_pandas, tune_process

    def follow_parent() -> None:
        if (parent := multiprocessing.parent_process()) is not None:
            parent.join()
            os._exit(1)

    tune_process()
    hide_pandas()
    signal.signal(signal.SIGINT, signal.SIG_IGN)
    threading.Thread(target=follow_parent, daemon=True).start()


def _submit_unseen_by_ctrl_c(pool: Any, work: Callable[[list[Job]], object], batch: list[Job]) -> Any:
    """A submission may start a worker, which must not die of Ctrl-C before it can ignore it. It inherits the mask."""
    import signal

    if not hasattr(signal, "pthread_sigmask"):
        return pool.submit(work, batch)
    before = signal.pthread_sigmask(signal.SIG_BLOCK, [signal.SIGINT])
    try:
        return pool.submit(work, batch)
    finally:
        signal.pthread_sigmask(signal.SIG_SETMASK, before)


def _drain(
    submit: Callable[[list[Job]], Any],
    first_done: Callable[[list[Any]], Iterable[Any]],
    batches: Iterator[list[Job]],
    flying: dict[Any, list[Job]],
    room: Callable[[], int],
) -> Results:
    """Keep a bounded number of batches in flight, so that memory stays flat. ``flying`` has those not yet returned."""
    while True:
        for batch in islice(batches, max(room() - len(flying), 0)):
            flying[None] = batch  # so that it is not lost if the submission fails
            flying[submit(batch)] = batch
            del flying[None]
        if not flying:
            return
        for future in first_done(list(flying)):
            results = future.result()
            del flying[future]
            yield results


def _in_pool(selection: Selection, batches: Batches, workers: int) -> Results:
    from concurrent.futures import FIRST_COMPLETED, ProcessPoolExecutor, wait
    from concurrent.futures.process import BrokenProcessPool
    from functools import partial
    from itertools import chain
    from multiprocessing import get_context

    waiting = iter(batches)
    workers = min(workers, 61) if os.name == "nt" else workers  # Windows can wait on no more
    for _ in range(1 + _POOL_RESTARTS):
        flying: dict[Any, list[Job]] = {}
        pool = ProcessPoolExecutor(workers, get_context("spawn"), _start_worker)
        try:
            submit = partial(_submit_unseen_by_ctrl_c, pool, partial(compute_jobs, selection))
            yield from _drain(
                submit, lambda futures: wait(futures, None, FIRST_COMPLETED).done, waiting, flying, lambda: 2 * workers
            )
            return
        except BrokenProcessPool:
            waiting = chain(flying.values(), waiting)
        finally:
            pool.shutdown(cancel_futures=True)
    raise EvapdbError("Worker processes keep dying. If memory is short, use fewer with --workers.")


def _on_cluster(selection: Selection, batches: Batches, address: str) -> Results:
    try:
        import distributed
    except ImportError as error:
        raise EvapdbError('--scheduler needs Dask. In the evapdb folder, run: pip install ".[cluster]"') from error
    from concurrent.futures import CancelledError

    try:
        with distributed.Client(address, timeout=15, set_as_default=False) as client:
            client.wait_for_workers(1, timeout=120)

            def submit(batch: list[Job]) -> Any:
                return client.submit(_Task(selection, batch, __version__), pure=False)

            def first_done(futures: list[Any]) -> Any:
                last_seen = time.monotonic()
                while time.monotonic() - last_seen < WORKERLESS_SECONDS:
                    with client.as_current(), suppress(TimeoutError):
                        return distributed.wait(futures, timeout=1, return_when="FIRST_COMPLETED").done
                    if client.nthreads():
                        last_seen = time.monotonic()
                raise EvapdbError(
                    f"The Dask cluster at {address} has had no worker for {WORKERLESS_SECONDS} s. Start one."
                )

            yield from _drain(
                submit, first_done, iter(batches), {}, lambda: 2 * max(sum(client.nthreads().values()), 1)
            )
    except (OSError, ValueError, ImportError, CancelledError, distributed.KilledWorker) as error:
        raise EvapdbError(
            f"The Dask cluster at {address} failed: {error}. Check that the scheduler is running, "
            "and that its workers have this version of evapdb installed."
        ) from error


class _Task:
    """One batch, as a single object, so that Dask does not search its arguments for tasks."""

    def __init__(self, selection: Selection, jobs: list[Job], version: str) -> None:
        self.selection, self.jobs, self.version = selection, jobs, version

    def __call__(self) -> list[UnitResult]:
        if __version__ != self.version:
            raise EvapdbError(
                f"A worker has evapdb {__version__}, not {self.version}. Install the same version on all."
            )
        return compute_jobs(self.selection, self.jobs)


def compute(selection: Selection, batches: Batches, workers: int, scheduler: str | None) -> Results:
    """The results of each batch, in the order that they finish."""
    if scheduler is not None:
        return _on_cluster(selection, batches, scheduler)
    if workers > 1:
        return _in_pool(selection, batches, workers)
    return (compute_jobs(selection, batch) for batch in batches)
