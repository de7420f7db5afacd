"""Commands that ask questions about runs."""

from typing import Any

import click

import evapdb
from evapdb.cli.common import (
    csv_option,
    db_option,
    given,
    resource_options,
    selection_options,
    show_frame,
    stacked,
    study_options,
)
from evapdb.ids import Pollutant
from evapdb.keywords import ROW_KEYWORDS
from evapdb.progress import progress_bar
from evapdb.request import TIME_STEPS
from evapdb.text import db_flag, named
from evapdb.units import GRAMS_PER


@click.command()
@click.argument("a", required=False)
@click.argument("b", required=False)
@selection_options
@click.option(
    "--split/--no-split", default=None, help="Split the change among the inputs. [default: unless it is slow]"
)
@click.option("--moves-units", type=click.Choice(list(GRAMS_PER)), help="Units of a MOVES export; by default g.")
@click.option(
    "--moves-step",
    type=click.Choice(TIME_STEPS),
    help="Its time step; week is MOVES's Portion of Week.",
)
@click.option("--moves-run", metavar="IDS", help="Which of its runs to take, if some have the same results.")
@resource_options
@csv_option
@db_option
def compare(a: str | None, b: str | None, workers: int | None, csv: bool, db: str, **options: Any) -> None:
    """B less A, and why. Each is a run, an FF10 inventory, or MOVES's results as a SQL dump or a CSV file.

    With --set, B is A with that change, which --name can name; with no A either, both are run from the selection.
    --pollutant, --area, --season, --by, --step and --units shape the table, which by default is VOC by process
    in US tons.
    """
    with progress_bar() as progress:
        found = evapdb.compare(a, b, workers=workers, progress=progress, db=db, **given(options))
    table = found.differences
    if csv:
        show_frame(table.assign(units=found.units), csv)
    else:
        others = (
            table["pollutantID"].nunique() > 1
            and Pollutant.VOC in set(table["pollutantID"])
            and not options["pollutant"]
        )
        table = table[table["pollutantID"] == Pollutant.VOC] if others else table
        causes = table.columns[table.columns.get_loc("percent") + 1 :]
        table = table.assign(date=table["date"].dt.date) if "date" in table else table
        if "SCC" in table:
            parts = table.columns.intersection(["fuelTypeID", "sourceTypeID", "roadTypeID", "processID"])
            table = table.drop(columns=parts).astype({"SCC": str})
        table = named(table.drop(columns=[name for name in causes if not table[name].any()]))
        keys = [
            name
            for name in table.columns[: table.columns.get_loc("a")]
            if name in ("yearID", "monthID", "date", "day", "pollutant", "table")
        ]
        totals = table.groupby(keys, sort=False, as_index=False)[["a", "b", "difference"]].sum()
        click.echo(
            f"a is {found.a} and b is {found.b}, in {found.units}{found.covers}."
            + (" --pollutant or --csv gives the others." if others else "")
            + "\n"
        )
        show_frame(table, csv)
        if len(totals) < len(table):
            click.echo("\nTotals")
            show_frame(totals.assign(percent=100 * totals["difference"] / totals["a"].where(totals["a"] != 0)))
        click.echo()
        for group, inputs in found.inputs.groupby("group", sort=False):
            click.echo(f"Inputs that differ, {group}: {', '.join(inputs['table'])}")
    for note in found.notes:
        click.echo(f"Note: {note}", err=csv)


@click.command()
@click.argument("runspec", required=False)
@click.option("--vary", multiple=True, metavar="CHANGE", help="Such as rvp-=0,0.5,1 or temperature+=0:10:2.")
@click.option("--points", metavar="FILE", help="A table with a column for each change, and a row for each point.")
@click.option(
    "--solve", metavar="CHANGE", help="Such as leaks*=0:10: find the value between these that meets --target."
)
@click.option("--target", metavar="TONS", help="The total to meet, in US tons or with its unit.")
@selection_options
@resource_options
@csv_option
@db_option
def sweep(workers: int | None, csv: bool, db: str, **options: Any) -> None:
    """Run a grid or a table of changes into the table sweepOutput, or solve for one."""
    with progress_bar("points") as progress:
        table = evapdb.sweep(workers=workers, progress=progress, db=db, **given(options))
    if csv:
        show_frame(table, csv)
    else:
        click.echo(f"{table.attrs['title']}\n")
        show_frame(type(table)(table.attrs["totals"]), csv)
    then = (
        f"Every row is in sweepOutput and sweepPoint. For charts: evapdb report {table['MOVESRunID'][0]}{db_flag(db)}"
    )
    click.echo("\n".join(["", *table.attrs["messages"], then]), err=csv)


@click.command()
@click.argument("run", type=int, required=False)
@stacked(*(click.option("--" + name.replace("_", "-"), metavar="ID") for name in ROW_KEYWORDS))
@click.option("--date", metavar="DATE", help="In a run of real dates.")
@csv_option
@db_option
def explain(run: int | None, csv: bool, db: str, **row: Any) -> None:
    """Trace one result of RUN, by default the latest, from its inputs: the largest that matches the flags."""
    found = evapdb.explain(run, db=db, **given(row))
    if not csv:
        click.echo(f"{found.title}\n")
        for source_row in found.sources.itertuples():
            click.echo(f"{source_row.table}: {source_row.source}")
        click.echo()
    show_frame(found.steps, csv)


@click.command()
@click.argument("runs", nargs=-1, type=int)
@click.option("--out", default="report.html", show_default=True, metavar="FILE")
@click.option("--exposure", multiple=True, metavar="ID,...|all", help="Chart these assessments of `evapdb exposure`.")
@study_options
@resource_options
@db_option
def report(runs: tuple[int, ...], out: str, **options: Any) -> None:
    """Write one HTML file about a run or a sweep, by default the latest, or about two runs."""
    with progress_bar() as progress:
        path = evapdb.report(out, runs=runs, progress=progress, **options)
    click.echo(f"Wrote {path}. It opens in any browser, offline.")


COMMANDS = (compare, sweep, explain, report)
