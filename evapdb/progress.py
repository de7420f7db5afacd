"""Showing how far long work has got: as a bar in a terminal or a notebook, and as a line at each tenth in a log."""

import logging
import sys
import time
from collections.abc import Callable, Iterator
from contextlib import AbstractContextManager, contextmanager, nullcontext
from html import escape
from typing import Any

Progress = Callable[[int, int], None]  #: called with the work done and its total, which is 0 if it is not known


def _in_notebook() -> bool:
    ipython = sys.modules.get("IPython")
    return ipython is not None and hasattr(ipython.get_ipython(), "kernel")


class _Log:
    def __init__(self, noun: str, done: int, total: int) -> None:
        self.noun, self.total = noun, total
        self._began, self._first, self._tenths = time.monotonic(), done, 0

    def words(self, done: int) -> str:
        if not self.total:
            return f"{done:,} {self.noun}"
        if done == self._first:
            return f"{done:,} of {self.total:,} {self.noun}"
        left = (time.monotonic() - self._began) * (self.total - done) / (done - self._first)
        return f"{done:,} of {self.total:,} {self.noun}, about {left:,.0f} s remaining"

    def show(self, done: int) -> None:
        if self.total and done > self._first and done * 10 // self.total > self._tenths:
            self._tenths = done * 10 // self.total
            print(self.words(done), file=sys.stderr, flush=True)

    def stop(self) -> None:
        pass


class _TerminalBar(_Log):
    def __init__(self, noun: str, done: int, total: int) -> None:
        from rich import progress
        from rich.console import Console

        columns = (progress.BarColumn(), progress.MofNCompleteColumn(), noun, progress.TimeRemainingColumn())
        self._bar = progress.Progress(*columns, "remaining", console=Console(stderr=True), transient=True)
        self._task = self._bar.add_task(noun, total=total or None, completed=done)
        self._bar.start()

    def show(self, done: int) -> None:
        self._bar.update(self._task, completed=done)

    def stop(self) -> None:
        self._bar.stop()


class _NotebookBar(_Log):
    _SECONDS_BETWEEN = 0.2

    def __init__(self, noun: str, done: int, total: int) -> None:
        from IPython.display import display

        super().__init__(noun, done, total)
        self._output: Any = display(self._bundle(done), raw=True, display_id=True)
        self._shown = time.monotonic()

    def _bundle(self, done: int) -> dict[str, str]:
        bar = f'<progress value="{done}" max="{self.total}"></progress> ' * bool(self.total)
        return {"text/html": bar + escape(self.words(done)), "text/plain": self.words(done)}

    def show(self, done: int) -> None:
        if time.monotonic() - self._shown > self._SECONDS_BETWEEN:
            self._output.update(self._bundle(done), raw=True)
            self._shown = time.monotonic()

    def stop(self) -> None:
        self._output.update({"text/html": "", "text/plain": ""}, raw=True)


@contextmanager
def progress_bar(noun: str = "county-months", long: int = 30) -> Iterator[Progress]:
    """A callback that shows the work done and the time left, if its total is at least ``long``."""
    shown: _Log | None = None

    def advance(done: int, total: int) -> None:
        nonlocal shown
        if total >= long:
            kind = _NotebookBar if _in_notebook() else _TerminalBar if sys.stderr.isatty() else _Log
            shown = shown or kind(noun, done, total)
            shown.show(done)

    try:
        yield advance
    finally:
        if shown is not None:
            shown.stop()


def reporting(progress: Progress | bool | None, noun: str = "county-months") -> AbstractContextManager[Progress]:
    """The callback for a function's ``progress=``. None shows a bar in a notebook or at Python's prompt."""
    if callable(progress):
        return nullcontext(progress)
    if progress or (progress is None and (_in_notebook() or hasattr(sys, "ps1"))):
        return progress_bar(noun, long=0 if progress else 2)
    return nullcontext(lambda done, total: None)


@contextmanager
def logged_stage(logger: logging.Logger, stage: str) -> Iterator[None]:
    """Log how long a block, or a function that this decorates, has taken."""
    started = time.perf_counter()
    yield
    logger.info("%s took %.2f s", stage, time.perf_counter() - started)
