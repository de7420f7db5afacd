"""Options and output that commands share."""

import io
import sys
from collections.abc import Callable, Iterable, Iterator, Sequence
from contextlib import contextmanager
from typing import Any, TypeVar

import click

F = TypeVar("F", bound=Callable[..., Any])
DEFAULT_FILE = "evap.duckdb"
_MOST_ROWS = 1000

db_option = click.option("--db", default=DEFAULT_FILE, show_default=True, metavar="FILE", help="The database file.")
csv_option = click.option("--csv", is_flag=True, help="Print CSV.")

_SELECTION = {
    "scenario": ("NAME", "A scenario; later ones win."),
    "county": ("FIPS", "Counties; by default the scenarios'."),
    "state": ("FIPS", "Every county of these states, or 'all'."),
    "year": ("Y", "Years; by default the scenarios'."),
    "month": ("M", "Months, such as 7 or 6-8."),
    "day": ("weekday|weekend", "Day types."),
    "hour": ("H", "Hours; 1 begins at midnight."),
    "source-type": ("ID", "Source types, such as 21."),
    "fuel-type": ("ID", "Fuel types, such as 1."),
    "model-year": ("Y", "Model years, such as 1996-2003."),
    "road-type": ("ID", "Road types; 1 is parked."),
    "process": ("ID", "11 permeation, 12 venting, 13 leaks, 18 refueling vapor, 19 spillage."),
    "pollutant": ("ID", "1 THC, 79 NMHC, 80 NMOG, 86 TOG, 87 VOC, 20 benzene, 22 MTBE."),
    "set": ("CHANGE", "Change an input, such as rvp-=1, temperature+=2 or im=off."),
    "repair": ("NAME", "normalize-shares or national-population."),
    "by": ("COLUMN,...", "Columns to keep apart. [default: processID,sourceTypeID]"),
}


def stacked(*options: Callable[[Any], Any]) -> Callable[[F], F]:
    def decorate(command: F) -> F:
        for option in reversed(options):
            command = option(command)
        return command

    return decorate


selection_options = stacked(
    *(
        click.option(f"--{name}", multiple=True, metavar=metavar, help=text)
        for name, (metavar, text) in _SELECTION.items()
    ),
    click.option("--method", metavar="NAME", help="moves5 (the default), moves2014, moves2010, or one of your own."),
    click.option(
        "--step", type=click.Choice(["hour", "day", "week", "month", "year"], False), help="Time step. [default: day]"
    ),
    click.option("--geography", type=click.Choice(["county", "state", "nation"]), help="Sum counties to this."),
    click.option(
        "--units", type=click.Choice(["g", "kg", "lb", "ton"]), help="Mass units of the results. [default: g]"
    ),
    click.option("--rates/--inventory", default=None, help="Fill the rate tables, or movesOutput."),
    click.option(
        "--idling/--no-idling", default=None, help="Vehicles idle off the network, as when MOVES also runs exhaust."
    ),
    click.option(
        "--domain", type=click.Choice(["county", "national"]), help="Whose the scenarios' population and VMT are."
    ),
    click.option("--steps/--no-steps", default=None, help="Store the intermediate tables. [default: in small runs]"),
    click.option("--name", help="A request in the table runRequest; a new name stores this one."),
)
resource_options = stacked(
    click.option("--workers", type=click.IntRange(1), help="Processes. [default: as many as the run can use]"),
    click.option("--scheduler", metavar="ADDRESS", help="Compute on this Dask cluster."),
)


def given(options: dict[str, Any]) -> Any:
    """The flags that were used."""
    return {name: value for name, value in options.items() if value not in (None, ())}


def db_flag(db: str) -> str:
    """What a suggested command needs in order to reach the same file."""
    return "" if db == DEFAULT_FILE else f' --db "{db}"'


def _print_csv(header: Sequence[str], rows: Iterable[Sequence[Any]]) -> None:
    from evapdb.reporting.text import write_csv

    if isinstance(sys.stdout, io.TextIOWrapper):
        sys.stdout.reconfigure(encoding="utf-8")
    write_csv(sys.stdout, header, rows)


def show(cursor: Any, csv: bool = False, null: str = "NULL") -> None:
    """Print a query's result."""
    from evapdb.reporting.text import aligned, column_names, records

    if not (header := column_names(cursor)):
        return
    if csv:
        _print_csv(header, records(cursor))
        return
    rows = cursor.fetchmany(_MOST_ROWS + 1)
    click.echo(aligned(header, rows[:_MOST_ROWS], null=null))
    if len(rows) > _MOST_ROWS:
        click.echo(f"Only the first {_MOST_ROWS:,} rows are shown. --csv prints them all.")


def show_frame(frame: Any, csv: bool = False) -> None:
    """Print a data frame as ``show`` prints a query."""
    from evapdb.reporting.text import aligned

    header, rows = list(map(str, frame.columns)), frame.astype(object).where(frame.notna(), None).to_numpy().tolist()
    if csv:
        _print_csv(header, rows)
        return
    click.echo(aligned(header, rows[:_MOST_ROWS], null=""))
    if len(rows) > _MOST_ROWS:
        click.echo(f"Only the first {_MOST_ROWS:,} rows are shown.")


@contextmanager
def progress_bar(noun: str = "county-months", long: int = 30) -> Iterator[Callable[[int, int], None]]:
    """A callback that draws a bar with the time left, for long work. In a log, it writes a line at each tenth."""
    import time

    bar: Any = None
    began, first, told = time.monotonic(), -1, 0

    def advance(done: int, total: int) -> None:
        nonlocal bar, began, first, told
        if total < long:
            return
        if first < 0:
            began, first = time.monotonic(), done
        if sys.stderr.isatty():
            if bar is None:
                from rich import progress
                from rich.console import Console

                columns = (
                    progress.BarColumn(),
                    progress.MofNCompleteColumn(),
                    noun,
                    progress.TimeRemainingColumn(),
                    "remaining",
                )
                bar = progress.Progress(*columns, console=Console(stderr=True), transient=True)
                bar.add_task(noun, total=total, completed=done)
                bar.start()
            bar.update(bar.task_ids[0], completed=done)
        elif done > first and done * 10 // total > told:
            told, left = done * 10 // total, (time.monotonic() - began) * (total - done) / (done - first)
            click.echo(f"{done:,} of {total:,} {noun}, about {left:,.0f} s remaining", err=True)

    try:
        yield advance
    finally:
        if bar is not None:
            bar.stop()
