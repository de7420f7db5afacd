"""Opening a command's file on another thread while the model's modules are imported, which takes about as long."""

from collections.abc import Iterator
from concurrent.futures import Future, ThreadPoolExecutor
from contextlib import contextmanager, suppress
from pathlib import Path

from evapdb.calculators.model.queries import private_database
from evapdb.files import link_target
from evapdb.sqltext import Connection
from evapdb.storage.file import attach, log_of

_EARLY: dict[Path, Future[Connection]] = {}


@contextmanager
def opening_early(path: Path) -> Iterator[None]:
    """For a block whose first use of the file is to open it for a run. Any error is raised then."""
    path = link_target(path)
    with ThreadPoolExecutor(1) as thread:
        with suppress(OSError):
            if path.is_file() and not log_of(path).exists():  # a log is replayed only once the file is known to be ours
                _EARLY[path] = thread.submit(attach, path, write=True)
        thread.submit(private_database)
        try:
            yield
        finally:
            if (unused := _EARLY.pop(path, None)) and not unused.exception():
                unused.result().close()


def opened_early(path: Path) -> Connection | None:
    """The writing connection that is waiting for this file, if one is. It is now the caller's to close."""
    return _EARLY.pop(path).result() if path in _EARLY else None
