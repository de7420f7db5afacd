"""Who does a run's work: this process, or workers that get data and return data."""

from abc import ABC, abstractmethod
from collections import deque
from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass
from itertools import islice
from typing import Any, TypeVar

C = TypeVar("C")
T = TypeVar("T")
R = TypeVar("R")


class Crew:
    """This process alone."""

    is_remote = False

    @property
    def size(self) -> int:
        """How many tasks can be worked on at once."""
        return 1

    def map(self, work: Callable[[C, T], R], tasks: Iterable[tuple[C, T]]) -> Iterator[tuple[C, R]]:
        """A task has a large part in common with those around it. Gives that part and the result of each, in order."""
        return ((common, work(common, own)) for common, own in tasks)


@dataclass
class Task:
    work: Callable[[Any, Any], Any]
    common: Any
    parcel: Any  #: where a worker finds the common part
    own: Any
    future: Any = None


class RemoteCrew(Crew, ABC):
    """Workers in other processes. What tasks have in common reaches each worker once."""

    is_remote = True

    @abstractmethod
    def share(self, common: object) -> Any:
        """A parcel of something that many tasks need. It is let go of with the last reference to it."""

    @abstractmethod
    def send(self, task: Task) -> None:
        """Start a task, and give it its future."""

    @abstractmethod
    def first_result(self, flying: deque[Task]) -> Any:
        """Wait for the oldest of the tasks that have been sent."""

    def _tasks(self, work: Callable[[C, T], R], tasks: Iterable[tuple[C, T]]) -> Iterator[Task]:
        shared, parcel = None, None
        for common, own in tasks:
            if parcel is None or common is not shared:
                shared, parcel = common, self.share(common)
            yield Task(work, common, parcel, own)

    def map(self, work: Callable[[C, T], R], tasks: Iterable[tuple[C, T]]) -> Iterator[tuple[C, R]]:
        """Only a few tasks for each worker are in flight, so that memory stays flat."""
        waiting, flying = self._tasks(work, tasks), deque[Task]()
        while True:
            for task in islice(waiting, max(2 * self.size + 1 - len(flying), 0)):
                self.send(task)
                flying.append(task)
            if not flying:
                return
            result = self.first_result(flying)
            yield flying.popleft().common, result
