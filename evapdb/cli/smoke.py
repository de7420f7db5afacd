"""Commands for air-quality modelling."""

from typing import Any

import click

import evapdb
from evapdb.cli.common import db_option, given, resource_options, selection_options
from evapdb.progress import progress_bar


def _low_and_high(
    context: click.Context, parameter: click.Parameter, values: tuple[str, ...]
) -> list[tuple[float, float]]:
    try:
        return [(float(low), float(high)) for low, high in (value.split(":") for value in values)]
    except ValueError as error:
        raise click.BadParameter("give LOW:HIGH in °F, such as 60:90") from error


_mcxref_option = click.option("--mcxref", metavar="FILE", help="Each county's reference county, as in SMOKE's MCXREF.")
_mfmref_option = click.option("--mfmref", metavar="FILE", help="Each month's fuel month, as in SMOKE's MFMREF.")


@click.command()
@click.option(
    "--temperatures",
    default="0:120:5",
    show_default=True,
    metavar="FIRST:LAST:STEP",
    help="Steady temperatures, in °F.",
)
@click.option("--profile", multiple=True, metavar="LOW:HIGH", callback=_low_and_high, help="A daily profile, in °F.")
@click.option(
    "--profiles",
    metavar="FIRST:LAST:STEP|FILE",
    help="A grid of daily lows and highs; or a file from Met4moves, or of your own. [default: over the temperatures]",
)
@click.option("--smoke", "folder", metavar="FOLDER", help="Also write SMOKE's files here.")
@_mcxref_option
@_mfmref_option
@selection_options
@resource_options
@db_option
def lookup(
    temperatures: str,
    profile: list[tuple[float, float]],
    profiles: str | None,
    folder: str | None,
    mcxref: str | None,
    mfmref: str | None,
    workers: int | None,
    scheduler: str | None,
    db: str,
    **selection: Any,
) -> None:
    """Build whole tables of rates, for some counties and months, a range of temperatures and daily profiles."""
    if profile and profiles:
        raise click.UsageError("Give --profile or --profiles, not both.")
    with progress_bar(long=2) as progress:
        run_id = evapdb.lookup(
            temperatures,
            profiles or profile,
            for_smoke=bool(folder),
            mcxref=mcxref,
            mfmref=mfmref,
            workers=workers,
            scheduler=scheduler,
            progress=progress,
            db=db,
            **given(selection),
        )
    click.echo(run_id.summary)
    if folder:
        click.echo(evapdb.export_smoke(folder, run=run_id, mcxref=mcxref, mfmref=mfmref, db=db))


@click.command("export-smoke")
@click.argument("folder")
@click.option("--run", type=int, multiple=True, metavar="ID", help="Rates runs. [default: the latest]")
@click.option("--name", default="evapdb", show_default=True, help="The middle of the file names.")
@click.option(
    "--add-to", multiple=True, metavar="FILE", help="An exhaust table; a copy is written with our rates added."
)
@click.option("--by-process", is_flag=True, help="Keep each process's own SCC, in place of the stock 72 and 62.")
@_mcxref_option
@_mfmref_option
@db_option
def export_smoke(folder: str, **options: Any) -> None:
    """Write SMOKE's RPD, RPV and RPP tables, and the files that go with them."""
    click.echo(evapdb.export_smoke(folder, **options))


@click.command("export-ff10")
@click.argument("path")
@click.option("--run", type=int, metavar="ID", help="An inventory run. [default: the latest]")
@click.option(
    "--step",
    type=click.Choice(["year", "day", "hour"]),
    default="year",
    help="The annual file, with its months; or the daily or hourly file of a run of dates.",
)
@db_option
def export_ff10(path: str, **options: Any) -> None:
    """Write an inventory as FF10."""
    click.echo(evapdb.export_ff10(path, **options))


COMMANDS = (lookup, export_smoke, export_ff10)
