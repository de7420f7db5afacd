"""Spelling out a function's ``**keywords``, so that ``help()`` and a notebook's completion show each one."""

import inspect
from collections.abc import Callable, Mapping
from typing import Any, TypeVar

from evapdb.request import OPTIONS, Options

F = TypeVar("F", bound=Callable[..., Any])

_SELECTION_HELP = {option.flag.keyword: option.flag.help for option in OPTIONS.values() if option.flag}


def spelling_out(keywords: type, meanings: Mapping[str, str]) -> Callable[[F], F]:
    """``keywords`` is the TypedDict that type checkers read. Each has None as its default, which is to leave it out."""

    def spell_out(function: F) -> F:
        signature = inspect.signature(function)
        *named, _ = signature.parameters.values()
        more = [
            inspect.Parameter(name, inspect.Parameter.KEYWORD_ONLY, default=None) for name in keywords.__annotations__
        ]
        function.__signature__ = signature.replace(parameters=[*named, *more])  # type: ignore[attr-defined]
        lines = [f"{name}: {meaning}" for name, meaning in meanings.items()]
        function.__doc__ = "\n\n".join(filter(None, [inspect.getdoc(function), "\n".join(lines)]))
        return function

    return spell_out


def takes_selection(function: F) -> F:
    return spelling_out(Options, _SELECTION_HELP)(function)
