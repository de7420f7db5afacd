"""Options and output that commands share."""

import io
import sys
from collections.abc import Callable, Iterable, Sequence
from itertools import islice
from typing import Any, TypeVar

import click

from evapdb.request import DEFAULT_FILE, OPTIONS, Flag, Option
from evapdb.text import aligned, write_csv

F = TypeVar("F", bound=Callable[..., Any])
_MAX_ROWS = 1000
CSV_HAS_ALL = "--csv prints them all."

db_option = click.option("--db", default=DEFAULT_FILE, show_default=True, metavar="FILE", help="The database file.")
csv_option = click.option("--csv", is_flag=True, help="Print CSV.")
scale_option = click.option(
    "--scale",
    type=click.Choice(["county", "national", "run"]),
    help="Whose its population and VMT are; 'run' leaves that to each run.",
)


def stacked(*options: Callable[[Any], Any]) -> Callable[[F], F]:
    def decorate(command: F) -> F:
        for option in reversed(options):
            command = option(command)
        return command

    return decorate


def _as_click_option(option: Option, flag: Flag) -> Callable[[Any], Any]:
    if flag.opposite:
        return click.option(f"{flag.spelling}/{flag.opposite}", default=None, help=flag.help)
    if option.kind == "word" and option.allowed:
        return click.option(flag.spelling, type=click.Choice(option.allowed, case_sensitive=False), help=flag.help)
    return click.option(flag.spelling, multiple=option.kind != "word", metavar=flag.metavar, help=flag.help)


selection_options = stacked(*(_as_click_option(option, option.flag) for option in OPTIONS.values() if option.flag))
study_options = stacked(
    click.option("--pollutant", metavar="NAME|ID", help="The pollutant that leads. [default: VOC]"),
    click.option("--area", metavar="NAME", help="An area within the run. [default: the run's own, or all of it]"),
    click.option("--season", metavar="M", help="The months of the average day. [default: the run's own, or 6-8]"),
)
weather_options = stacked(
    click.option(
        "--time-zone",
        metavar="ZONE",
        help="Such as America/Chicago or UTC-6: the clock of weather that names none, or else the local zone.",
    ),
    click.option("--temperature-units", metavar="F|C|K|tenths-C", help="The unit of weather that names none."),
    click.option("--station", metavar="ID", help="The station, in a file of weather that has several."),
)
resource_options = stacked(
    click.option("--workers", type=click.IntRange(1), help="Processes. [default: as many as the run can use]"),
    click.option("--scheduler", metavar="ADDRESS", help="Compute on this Dask cluster."),
)


def given(options: dict[str, Any]) -> Any:
    """The flags that were used."""
    return {name: value for name, value in options.items() if value not in (None, ())}


def show(header: Sequence[str], rows: Iterable[Sequence[Any]], *, csv: bool, null: str, more: str = "") -> None:
    """Print a table. ``more`` says how to see all of one that is cut short."""
    if csv:
        if isinstance(sys.stdout, io.TextIOWrapper):
            sys.stdout.reconfigure(encoding="utf-8")
        write_csv(sys.stdout, header, rows)
        return
    first = list(islice(rows, _MAX_ROWS + 1))
    click.echo(aligned(header, first[:_MAX_ROWS], null=null))
    if len(first) > _MAX_ROWS:
        click.echo(f"Only the first {_MAX_ROWS:,} rows are shown. {more}".rstrip())


def show_frame(frame: Any, csv: bool | None = None) -> None:
    """Print a data frame. ``csv`` is None in a command that has no such flag."""
    rows = frame.astype(object).where(frame.notna(), None).to_numpy().tolist()
    show(list(map(str, frame.columns)), rows, csv=bool(csv), null="", more="" if csv is None else CSV_HAS_ALL)
