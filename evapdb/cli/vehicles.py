"""The command that asks about one vehicle."""

from datetime import date
from typing import Any

import click

import evapdb
from evapdb.cli.common import csv_option, db_option, given, show_frame, weather_options
from evapdb.errors import EvapdbError
from evapdb.text import aligned, named

_OF_BOTH = {"model_year", "low", "high", "rvp", "year", "source_type", "ethanol", "altitude", "method"}
_OF_ONE_DAY = {"miles", "day", "set"}
_TYPICAL_MILES = 30


def _one_day(csv: bool, db: str, options: dict[str, Any]) -> None:
    if not {"low", "high"} <= options.keys():
        raise click.UsageError("Give --low and --high for one day, or --weather or --cycle for several.")
    table = evapdb.vehicle(db=db, **options)
    if csv:
        show_frame(table, csv)
        return
    age, miles = options.get("year", date.today().year) - options["model_year"], options.get("miles", _TYPICAL_MILES)
    click.echo(f"Grams per day of source type {options['source_type']}, aged {age}, driven {miles:g} miles.\n")
    wide = table.pivot_table("gramsPerDay", ["dayID", "processID"], "pollutant", sort=False).reset_index()
    totals = wide.drop(columns="processID").groupby("dayID", as_index=False).sum()
    rows = named(wide).to_dict("records") + [row | {"process": "total"} for row in named(totals).to_dict("records")]
    show_frame(type(table)(rows))


def _through_time(csv: bool, db: str, options: dict[str, Any]) -> None:
    if others := sorted(_OF_ONE_DAY & options.keys()):
        raise EvapdbError(f"--{others[0]} is for the average day. A vehicle that is followed through time has --trips.")
    found = evapdb.vehicle_by_hour(db=db, **options)
    hours, days = (frame.astype({"date": str}) if "date" in frame else frame for frame in (found.hours, found.days))
    if csv:
        show_frame(hours, csv)
    else:
        click.echo(f"{found.title}\n\nBy day, in °F and grams of THC. --csv gives every hour.\n")
        click.echo(aligned(list(days), days.round(3).astype(object).to_numpy().tolist(), digits=4))
        click.echo(f"\n{found.answer}\n")
    for note in found.notes:
        click.echo(f"Note: {note}", err=csv)
    then = f"Wrote {options['chart']}." if "chart" in options else "--chart vehicle.html draws it."
    click.echo(then, err=csv)


@click.command()
@click.option("--model-year", type=int, required=True)
@click.option("--rvp", type=float, required=True, help="In psi.")
@click.option("--low", type=float, help="The day's low, in °F.")
@click.option("--high", type=float, help="The day's high, in °F.")
@click.option("--year", type=int, help="Calendar year. [default: the weather's, or this one]")
@click.option("--source-type", type=int, default=21, show_default=True)
@click.option("--ethanol", type=float, default=10, show_default=True, help="In vol %.")
@click.option("--altitude", type=float, default=0, show_default=True, help="In feet.")
@click.option("--method", help="[default: moves5; through time, moves2014]")
@click.option("--miles", type=float, help=f"Driven in the average day. [default: {_TYPICAL_MILES}, an assumption]")
@click.option("--day", help="The type of the average day. [default: weekday]")
@click.option("--set", multiple=True, metavar="CHANGE", help="For the average day, such as im=on or D2=report.")
@click.option("--weather", metavar="FILE", help="Follow it through this record of weather.")
@click.option("--cycle", metavar="NAME", help="Follow it through a test cycle: diurnal, from 72 to 96 °F.")
@click.option("--days", type=int, help="Days to follow it for. [default: all the weather's, or 3]")
@click.option("--trips", metavar="FILE", help="A log with start and end, and perhaps day and fill. [default: parked]")
@click.option("--tank", type=float, help="In gallons. [default: its model year's, as are the next two]")
@click.option("--fill", metavar="SHARE", help="How full the tank is, such as 40%.")
@click.option("--canister", type=float, help="Its capacity, in grams.")
@click.option("--leak", is_flag=True, default=None, help="It has a vapor leak.")
@click.option("--chart", metavar="FILE", help="Draw its hours in this HTML file.")
@click.option("--dates", metavar="FIRST:LAST", help="Of the weather. [default: all]")
@click.option("--repair", metavar="NAME", help="fill-weather, for long gaps.")
@click.option("--county", metavar="NAME|FIPS", help="Whose time zone the weather is put in.")
@weather_options
@csv_option
@db_option
def vehicle(csv: bool, db: str, **options: Any) -> None:
    """One gasoline vehicle, with no county, I/M or Stage II.

    With --low and --high, it gives the grams of an average day. With --weather, --cycle or --days, it follows the tank
    and canister hour by hour, by evapdb's own model.
    """
    options = given(options)
    (_through_time if options.keys() - _OF_BOTH - _OF_ONE_DAY else _one_day)(csv, db, options)


COMMANDS = (vehicle,)
