"""The error that stands for a user's mistake, and the warning that stands for a doubt."""

import inspect
import warnings
from collections.abc import Iterable


class EvapdbError(Exception):
    """Something the user can put right. The message says what and how."""


class UnfinishedRun(EvapdbError):
    """A run stopped, and part of it is stored. Its arguments are the reason, and how to go on."""

    def __str__(self) -> str:
        return "\n".join(self.args)


def is_interrupt(error: BaseException | None) -> bool:
    """Whether an error comes of Ctrl-C, which DuckDB and the process pool pass on inside errors of their own."""
    if error is None:
        return False
    is_duckdbs = type(error).__name__ == "InterruptException"
    return isinstance(error, KeyboardInterrupt) or is_duckdbs or is_interrupt(error.__cause__ or error.__context__)


class EvapdbWarning(UserWarning):
    """The work was done, but perhaps not on the inputs that the user meant."""


class ReportedWarning(EvapdbWarning):
    """A warning that is also in the function's result. A command prints it from there."""


def warn(*messages: str, category: type[Warning] = EvapdbWarning) -> None:
    """Issue warnings, from the line of the user's own code that called evapdb."""
    frame, level = inspect.currentframe(), 1
    while frame is not None and frame.f_globals.get("__name__", "").partition(".")[0] in ("evapdb", "contextlib"):
        frame, level = frame.f_back, level + 1
    for message in messages:
        warnings.warn(message, category, level)


def pass_on(messages: Iterable[str]) -> None:
    """Give a Python caller the warnings that are in a result."""
    warn(*messages, category=ReportedWarning)
