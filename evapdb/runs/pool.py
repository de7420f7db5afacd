"""A pool of worker processes on this machine."""

import os
import pickle
import shutil
import signal
import threading
import weakref
from collections import deque
from collections.abc import Iterator
from concurrent.futures import Future, ProcessPoolExecutor
from concurrent.futures.process import BrokenProcessPool
from contextlib import closing, contextmanager, suppress
from functools import lru_cache
from importlib import import_module
from itertools import count
from multiprocessing import get_context, parent_process
from pathlib import Path
from typing import Any

from evapdb import startup
from evapdb.errors import EvapdbError
from evapdb.files import cannot_write, scratch_folder
from evapdb.runs.crew import RemoteCrew, Task

_MOST_RESTARTS = 3
_MOST_ON_WINDOWS = 61  # it can wait on no more


def _start_worker(folder: Path) -> None:
    """Leave Ctrl-C to the writer, and do not outlive it."""

    def follow_parent() -> None:
        if (parent := parent_process()) is not None:
            parent.join()
            shutil.rmtree(folder, ignore_errors=True)  # which a parent that was killed has left behind
            os._exit(1)

    startup.tune_process()
    startup.hide_pandas()
    signal.signal(signal.SIGINT, signal.SIG_IGN)
    threading.Thread(target=follow_parent, daemon=True).start()


def _import_model() -> None:
    import_module("evapdb.runs.batches")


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


class _Parcel:
    """An object in a file, which the workers read."""

    def __init__(self, path: Path, content: object) -> None:
        self.path = path
        try:
            path.write_bytes(pickle.dumps(content, pickle.HIGHEST_PROTOCOL))
        except OSError as error:
            raise cannot_write(path, error) from error
        weakref.finalize(self, _remove, path)


def _remove(path: Path) -> None:
    with suppress(OSError):
        path.unlink()


@lru_cache(maxsize=1)
def _unpacked(path: Path) -> Any:
    return pickle.loads(path.read_bytes())


def _do(pickled_work: bytes, parcel: Path, own: object) -> Any:
    """The function is unpickled here, so that its module can import pandas if it needs to."""
    startup.show_pandas()
    work = pickle.loads(pickled_work)
    startup.hide_pandas()
    return work(_unpacked(parcel), own)


class Pool(RemoteCrew):
    """If a worker dies, the pool is started again and loses nothing."""

    def __init__(self, workers: int, folder: Path) -> None:
        self._workers = min(workers, _MOST_ON_WINDOWS) if os.name == "nt" else workers
        self._folder, self._numbers = folder, count()
        self._executor, self._restarts = self._new_executor(), 0
        for _ in range(self._workers):  # so that they start while this process reads the inputs
            self._submit(_import_model)

    @property
    def size(self) -> int:
        return self._workers

    def _new_executor(self) -> ProcessPoolExecutor:
        return ProcessPoolExecutor(self._workers, get_context("spawn"), _start_worker, (self._folder,))

    def share(self, common: object) -> _Parcel:
        return _Parcel(self._folder / f"{next(self._numbers)}.pickle", common)

    def _submit(self, *call: Any) -> Future[Any]:
        try:
            with _ctrl_c_held_back(), startup.one_thread_in_new_processes():  # a submission may start a worker
                return self._executor.submit(*call)
        except BrokenProcessPool as error:
            failed = Future[Any]()
            failed.set_exception(error)
            return failed

    def send(self, task: Task) -> None:
        task.future = self._submit(_do, pickle.dumps(task.work), task.parcel.path, task.own)

    def first_result(self, flying: deque[Task]) -> Any:
        while True:
            with suppress(BrokenProcessPool):
                return flying[0].future.result()
            self.close()
            if self._restarts == _MOST_RESTARTS:
                raise EvapdbError("Worker processes keep dying. If memory is short, use fewer with --workers.")
            self._executor, self._restarts = self._new_executor(), self._restarts + 1
            for task in flying:
                self.send(task)

    def close(self) -> None:
        self._executor.shutdown(cancel_futures=True)


@contextmanager
def local_pool(workers: int) -> Iterator[Pool]:
    with scratch_folder() as folder, closing(Pool(workers, folder)) as pool:
        yield pool
