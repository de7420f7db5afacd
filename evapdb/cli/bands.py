"""Commands that ask how sure a run is, and what its leaks emit."""

from typing import Any

import click

import evapdb
from evapdb.cli.common import csv_option, db_option, given, resource_options, show_frame
from evapdb.progress import progress_bar
from evapdb.text import db_flag

_pollutant_option = click.option("--pollutant", metavar="NAME|ID", help="The pollutant to show. [default: VOC]")


@click.command()
@click.argument("a", type=int, required=False, metavar="[RUN")
@click.argument("b", type=int, required=False, metavar="[RUN]]")
@click.option("--draws", type=int, default=1000, show_default=True)
@click.option("--seed", type=int, default=0, show_default=True, help="The same seed gives the same draws.")
@click.option(
    "--by", multiple=True, metavar="COLUMN,...", help="Also give bands by these, such as sourceType or county."
)
@click.option("--scenario", multiple=True, metavar="NAME", help="Has your own rows of inputDistribution.")
@click.option("--only", multiple=True, metavar="NAME", help="Draw only these quantities; * matches anything.")
@_pollutant_option
@resource_options
@csv_option
@db_option
def uncertainty(csv: bool, workers: int | None, db: str, **options: Any) -> None:
    """The band around a run, by default the latest, or around the second run less the first."""
    with progress_bar("draws") as progress:
        found = evapdb.uncertainty(workers=workers, progress=progress, db=db, **given(options))
    if csv:
        show_frame(next(frame for frame in (found.breakdown, found.difference, found.bands) if len(frame)), csv)
        click.echo("\n".join(f"Note: {note}" for note in found.notes), err=True)
        return
    runs = " ".join(str(run_id) for run_id in (found.against, found.run.id) if run_id)
    click.echo(
        f"{found}\n\nEvery pollutant is in the view uncertaintyBands. For a chart: evapdb report {runs}{db_flag(db)}"
    )


@click.command("high-emitters")
@click.argument("run", type=int, required=False)
@click.option(
    "--repaired", default="50%", show_default=True, metavar="SHARE", help="The leaks that are found and mended."
)
@_pollutant_option
@resource_options
@csv_option
@db_option
def high_emitters(csv: bool, **options: Any) -> None:
    """The tons from the leaking vehicles of RUN, by default the latest, and what repairs would save."""
    with progress_bar() as progress:
        found = evapdb.high_emitters(progress=progress, **options)
    if csv:
        show_frame(found.leaks, csv)
    else:
        click.echo(found)


COMMANDS = (uncertainty, high_emitters)
