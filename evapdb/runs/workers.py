"""Choosing where a run is computed: in this process, in a pool, or on a Dask cluster."""

import os
from contextlib import AbstractContextManager, nullcontext
from dataclasses import dataclass

from evapdb.progress import Progress
from evapdb.runs.crew import Crew

#: A worker costs about as much to start as this many county-months take, or a county's dates.
UNITS_PER_WORKER = 40


def default_workers(units: int) -> int:
    """One for each core that the run can keep busy."""
    cores = len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1
    return max(1, min(cores, units // UNITS_PER_WORKER))


@dataclass(frozen=True)
class Resources:
    """Where a run is computed, and who hears of its progress. None of it changes the results."""

    workers: int | None = 1  #: None suits the machine
    scheduler: str | None = None
    progress: Progress | None = None

    def workers_for(self, units: int) -> int:
        return 1 if self.scheduler else self.workers or default_workers(units)

    def crew(self, units: int) -> AbstractContextManager[Crew]:
        """Those who will compute this many county-months. A small run imports nothing to do with workers."""
        if self.scheduler is not None:
            from evapdb.runs.cluster import dask_cluster

            return dask_cluster(self.scheduler)
        if (workers := self.workers_for(units)) > 1:
            from evapdb.runs.pool import local_pool

            return local_pool(workers)
        return nullcontext(Crew())
