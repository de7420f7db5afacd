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

    is_in_result = False  #: the function's result also has it, and a command prints it from there


def _issue(warning: Warning) -> None:
    """Warn from the line of the user's own code that called evapdb."""
    frame, level = inspect.currentframe(), 1
    while frame is not None and frame.f_globals.get("__name__", "").partition(".")[0] in ("evapdb", "contextlib"):
        frame, level = frame.f_back, level + 1
    warnings.warn(warning, stacklevel=level)


def warn(*messages: str, category: type[Warning] = EvapdbWarning) -> None:
    for message in messages:
        _issue(category(message))


def pass_on(messages: Iterable[str]) -> None:
    """Give a Python caller the warnings that are in a result."""
    for message in messages:
        warning = EvapdbWarning(message)
        warning.is_in_result = True
        _issue(warning)
