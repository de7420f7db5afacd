"""The workers of a Dask cluster. They need no folder in common with this process."""

import time
import warnings
from collections import deque
from collections.abc import Callable, Iterator
from concurrent.futures import CancelledError
from contextlib import contextmanager, suppress
from typing import Any

from evapdb.errors import EvapdbError
from evapdb.runs.crew import RemoteCrew, Task
from evapdb.version import __version__

#: How long a cluster may have no worker before the run stops.
WORKERLESS_SECONDS = 30


class _Held:
    """Each of these two is a single object, so that Dask does not search what it holds for tasks."""

    def __init__(self, content: object) -> None:
        self.content = content

    def __call__(self) -> "_Held":
        return self


class _Call:
    def __init__(self, work: Callable[[Any, Any], Any], own: object) -> None:
        self.work, self.own, self.version = work, own, __version__

    def __call__(self, common: _Held) -> Any:
        if __version__ != self.version:
            raise EvapdbError(
                f"A worker has evapdb {__version__}, not {self.version}. Install the same version on all."
            )
        return self.work(common.content, self.own)


@contextmanager
def _naming_cluster(address: str) -> Iterator[None]:
    from distributed import KilledWorker

    try:
        yield
    except (OSError, ValueError, ImportError, CancelledError, KilledWorker) as error:
        raise EvapdbError(
            f"The Dask cluster at {address} failed: {error}. Check that the scheduler is running, "
            "and that its workers have this version of evapdb installed."
        ) from error


class Cluster(RemoteCrew):
    def __init__(self, client: Any, address: str) -> None:
        self._client, self._address = client, address

    @property
    def size(self) -> int:
        with _naming_cluster(self._address):
            return max(sum(self._client.nthreads().values()), 1)

    def _submit(self, call: Callable[..., Any], *futures: Any) -> Any:
        with _naming_cluster(self._address), warnings.catch_warnings():
            warnings.filterwarnings("ignore", "Sending large graph")
            return self._client.submit(call, *futures, pure=False)

    def share(self, common: object) -> Any:
        """As a task and not by scattering, so that the scheduler can make it again if its worker dies."""
        return self._submit(_Held(common))

    def send(self, task: Task) -> None:
        task.future = self._submit(_Call(task.work, task.own), task.parcel)

    def first_result(self, flying: deque[Task]) -> Any:
        last_seen = time.monotonic()
        with _naming_cluster(self._address):
            while time.monotonic() - last_seen < WORKERLESS_SECONDS:
                with suppress(TimeoutError):
                    return flying[0].future.result(timeout=1)
                if self._client.nthreads():
                    last_seen = time.monotonic()
        raise EvapdbError(
            f"The Dask cluster at {self._address} has had no worker for {WORKERLESS_SECONDS} s. Start one."
        )


@contextmanager
def dask_cluster(address: str) -> Iterator[Cluster]:
    try:
        import distributed
    except ImportError as error:
        raise EvapdbError('--scheduler needs Dask. In the evapdb folder, run: pip install ".[cluster]"') from error

    with _naming_cluster(address):
        client = distributed.Client(address, timeout=15, set_as_default=False)
    with client:
        with _naming_cluster(address):
            client.wait_for_workers(1, timeout=120)
        yield Cluster(client, address)
