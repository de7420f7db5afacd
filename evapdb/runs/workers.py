"""Where work is done: in this process, in a pool of processes, or on a Dask cluster. The results are the same."""

import os
import signal
import sys
import threading
import time
import warnings
from collections import deque
from collections.abc import Callable, Iterable, Iterator
from concurrent.futures import BrokenExecutor, CancelledError, Executor, Future, wait
from contextlib import ExitStack, contextmanager
from functools import partial
from importlib import import_module
from typing import Any, TypeVar

from evapdb.errors import EvapdbError, warn
from evapdb.progress import Progress, reporting
from evapdb.version import __version__

Task = TypeVar("Task")
Result = TypeVar("Result")

#: A worker costs about as much to start as this many county-months take, or a county's dates.
COUNTY_MONTHS_PER_WORKER = 40
#: A further year has a fleet and rates of its own, which take as long as this many.
COUNTY_MONTHS_PER_YEAR = 15
#: How long a cluster may have no worker before the work stops.
WORKERLESS_SECONDS = 30
_MAX_ON_WINDOWS = 61  # it can wait on no more processes


def _start_local_worker() -> None:
    """Leave Ctrl-C to the first process, and do not outlive it."""
    from multiprocessing import parent_process

    def follow_parent() -> None:
        if (parent := parent_process()) is not None:
            parent.join()
            os._exit(1)

    signal.signal(signal.SIGINT, signal.SIG_IGN)
    threading.Thread(target=follow_parent, daemon=True).start()


@contextmanager
def _ctrl_c_held_back() -> Iterator[None]:
    """A worker that starts now inherits the mask, so it does not die of Ctrl-C before it can ignore it."""
    if not hasattr(signal, "pthread_sigmask"):
        yield
        return
    before = signal.pthread_sigmask(signal.SIG_BLOCK, [signal.SIGINT])
    try:
        yield
    finally:
        signal.pthread_sigmask(signal.SIG_SETMASK, before)


def _import_model() -> None:
    import_module("evapdb.runs.batches")


def _call_with_version(version: str, function: Callable[[Task], Result], task: Task) -> Result:
    if __version__ != version:
        raise EvapdbError(f"A worker has evapdb {__version__}, not {version}. Install the same version on all.")
    return function(task)


class Workers(ExitStack[None]):
    """Runs tasks on a ``concurrent.futures.Executor``, or in this process until ``start`` has opened one."""

    def __init__(self, count: int | None = 1, scheduler: str | None = None, progress: Progress | None = None) -> None:
        """A ``count`` of None suits the work and the machine. ``scheduler`` is the address of a Dask cluster."""
        super().__init__()
        if count is not None and count < 1:
            raise EvapdbError(f"--workers must be 1 or more, not {count}.")
        if scheduler and count not in (None, 1):
            warn("--workers does nothing with --scheduler, whose cluster has its own.")
        self._count, self._scheduler = count, scheduler
        self._client: Any = None
        self.executor: Executor | None = None
        self.size = 1  #: how many tasks can be worked on at once
        self.progress: Progress = progress or (lambda done, total: None)  #: for whoever gives them work to call

    def start(self, county_months: int) -> None:
        """Start the workers that this much work calls for, unless they are running already."""
        cores = len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1
        count = self._count or min(cores, county_months // COUNTY_MONTHS_PER_WORKER)
        if self._scheduler:
            self._join_cluster()
        elif count > self.size:
            self._start_pool(min(count, _MAX_ON_WINDOWS) if os.name == "nt" else count)

    def _start_pool(self, count: int) -> None:
        from concurrent.futures import ProcessPoolExecutor
        from multiprocessing import get_context

        self.close()
        self.executor, self.size = ProcessPoolExecutor(count, get_context("spawn"), _start_local_worker), count
        self.callback(self.executor.shutdown, cancel_futures=True)
        with _ctrl_c_held_back():
            for _ in range(count):  # so that they start while this process reads the inputs
                self.executor.submit(_import_model)

    def _join_cluster(self) -> None:
        try:
            import distributed
        except ImportError as problem:
            raise EvapdbError(
                '--scheduler needs Dask. In the evapdb folder, run: pip install ".[cluster]"'
            ) from problem
        with self._explaining_failures():
            if self.executor is None:
                self._client = self.enter_context(distributed.Client(self._scheduler, timeout=15, set_as_default=False))
                self._client.wait_for_workers(1, timeout=120)
                self.executor = self._client.get_executor(pure=False)
            self.size = max(sum(self._client.nthreads().values()), 1)

    @contextmanager
    def _explaining_failures(self) -> Iterator[None]:
        failures: tuple[type[BaseException], ...] = (BrokenExecutor,)
        if self._scheduler:
            failures = (OSError, ValueError, ImportError, CancelledError, import_module("distributed").KilledWorker)
        try:
            yield
        except failures as problem:
            if sys.version_info < (3, 11, 5) and not self._scheduler:  # which would wait for ever to send a task
                self.executor._call_queue._reader.close()  # type: ignore[union-attr]
            self.close()
            self.executor, self.size = None, 1
            if not self._scheduler:
                raise EvapdbError("A worker process died. If memory is short, use fewer with --workers.") from problem
            raise EvapdbError(
                f"The Dask cluster at {self._scheduler} failed: {problem}. Check that the scheduler is running, "
                "and that its workers have this version of evapdb installed."
            ) from problem

    def _submit(self, executor: Executor, function: Callable[[Task], Result], task: Task) -> Future[Result]:
        with self._explaining_failures(), _ctrl_c_held_back(), warnings.catch_warnings():
            warnings.filterwarnings("ignore", "Sending large graph")
            return executor.submit(partial(_call_with_version, __version__, function, task))

    def _result(self, future: Future[Result]) -> Result:
        last_seen = time.monotonic()
        with self._explaining_failures():
            while not wait([future], timeout=1).done:
                if self._client is None or self._client.nthreads():
                    last_seen = time.monotonic()
                if time.monotonic() - last_seen > WORKERLESS_SECONDS:
                    raise EvapdbError(
                        f"The cluster at {self._scheduler} has had no worker for {WORKERLESS_SECONDS} s. Start one."
                    )
            return future.result()

    def map(self, function: Callable[[Task], Result], tasks: Iterable[Task]) -> Iterator[Result]:
        """Yield each task's result, in order. Only a few tasks for each worker are pending, so memory stays flat."""
        if (executor := self.executor) is None:
            yield from map(function, tasks)
            return
        pending: deque[Future[Result]] = deque()
        for task in tasks:
            pending.append(self._submit(executor, function, task))
            if len(pending) > 2 * self.size:
                yield self._result(pending.popleft())
        while pending:
            yield self._result(pending.popleft())


@contextmanager
def open_workers(
    count: int | None, scheduler: str | None, progress: Progress | bool | None, noun: str = "county-months"
) -> Iterator[Workers]:
    """Give the workers that a public function's ``workers``, ``scheduler`` and ``progress`` ask for."""
    with reporting(progress, noun) as report, Workers(count, scheduler, report) as workers:
        yield workers
