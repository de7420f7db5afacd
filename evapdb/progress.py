"""Show how far long work has got, and log how long its stages took."""

import logging
import sys
import time
from collections.abc import Callable, Iterator
from contextlib import AbstractContextManager, ExitStack, contextmanager, nullcontext
from typing import Any

Progress = Callable[[int, int], None]  #: called with the work done and its total, which is 0 if it is not known


def _in_notebook() -> bool:
    ipython = sys.modules.get("IPython")
    return ipython is not None and hasattr(ipython.get_ipython(), "kernel")


def _new_bar(noun: str, done: int, total: int) -> Any:
    from tqdm.auto import tqdm

    is_log = not (sys.stderr.isatty() or _in_notebook())  # which cannot erase the bar, and is spared most of it
    return tqdm(
        total=total or None, initial=done, unit=f" {noun}", leave=is_log, mininterval=10 if is_log else 0.1, miniters=1
    )


@contextmanager
def progress_bar(noun: str = "county-months", long: int = 30) -> Iterator[Progress]:
    """A callback that shows the work done and the time left, if its total is at least ``long``."""
    with ExitStack() as stack:
        bar = None

        def advance(done: int, total: int) -> None:
            nonlocal bar
            if total >= long:
                if bar is None:
                    bar = stack.enter_context(_new_bar(noun, done, total))
                if done < bar.n or (total and total != bar.total):  # the next stage of the same work
                    bar.reset(total)
                bar.update(done - bar.n)

        yield advance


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
