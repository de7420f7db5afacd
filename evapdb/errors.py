"""The error that stands for a user's mistake, and the warning that stands for a doubt."""

import inspect
import re
import warnings
from collections.abc import Iterable

#: A whole command, or a user's own text. Flags in these are left as they are.
_VERBATIM = r"`[^`]*`|: evapdb .*|(?<!\w)'[^']*'(?!\w)"
#: A word after a flag is its value if it is quoted, is no plain word, or is one of these.
_PLAIN_VALUES = "hour|day|month|year|date|county|national|diurnal|runspec"
#: So is any word that ends a clause after a flag that takes a name of the user's own.
_AFTER_NAMING_FLAG = "|".join(f"(?<=--{name} )" for name in ("area", "db", "over", "scenario", "skip", "table"))
_VALUE = (
    rf""""[^"]*"|'[^']*'|[a-z]*[A-Z\d=:*-]\S*(?<![.,;])|(?:{_PLAIN_VALUES})\b"""
    rf"|(?:{_AFTER_NAMING_FLAG})\S+(?=[.,;](?!\S))"
)
_FLAG = re.compile(rf"{_VERBATIM}|(?<![\w-])--(?P<name>[a-z][a-z\d-]*)(?: (?!--)(?P<value>{_VALUE}))?")
_SWITCHES = {
    **{
        name: f"{name.replace('-', '_')}=True"
        for name in ("all", "download", "for-moves", "no-im", "split", "study", "write")
    },
    **{name: f"{name}=True" for name in ("idling", "rates", "steps", "strict")},
    **{f"no-{name}": f"{name}=False" for name in ("idling", "steps", "strict")},
    "inventory": "rates=False",
}


def with_keywords(message: str) -> str:
    """Rewrite the flags in a message as Python's keywords: ``--source-type 21`` becomes ``source_type=21``."""

    def keyword(flag: re.Match[str]) -> str:
        name, value = flag["name"], flag["value"] or ""
        if not name:
            return flag[0]
        if name in _SWITCHES:
            return f"{_SWITCHES[name]} {value}".rstrip()
        is_literal = not value or value.isdecimal() or value[0] in "'\""
        return f"{name.replace('-', '_')}={value if is_literal else repr(value)}"

    return _FLAG.sub(keyword, message)


class _NamesOptions(Exception):
    """Its ``message`` names options by their flags, as the command line prints it. ``str()`` names them as keywords."""

    @property
    def message(self) -> str:
        return "\n".join(map(str, self.args))

    def __str__(self) -> str:
        return with_keywords(self.message)


class EvapdbError(_NamesOptions):
    """Something the user can put right. The message says what and how."""


class UnfinishedRun(EvapdbError):
    """A run stopped, and part of it is stored. Its arguments are the reason, and how to go on."""


def is_interrupt(error: BaseException | None) -> bool:
    """Whether an error comes of Ctrl-C, which DuckDB and the process pool pass on inside errors of their own."""
    if error is None:
        return False
    is_duckdbs = type(error).__name__ == "InterruptException"
    return isinstance(error, KeyboardInterrupt) or is_duckdbs or is_interrupt(error.__cause__ or error.__context__)


class EvapdbWarning(_NamesOptions, UserWarning):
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
