"""The command for exposure and risk."""

from typing import Any

import click

import evapdb
from evapdb.cli.common import db_option, show_frame
from evapdb.ids import toxic_name
from evapdb.text import db_flag

_OF_RISK = ["areaCode", "pollutantID", "estimate", "exposure", "riskPerMillion", "residents", "cases"]


@click.command()
@click.argument("run", type=int, required=False)
@click.option("--study-area", metavar="CODE", help="The 1999 study's own case, with no run: such as CH, or NATION.")
@click.option("--scenario", multiple=True, metavar="NAME", help="Holds exhaust rates, counties or unit risks.")
@click.option("--year", type=int, help="Needed if there are several, or with --study-area.")
@click.option("--control", type=int, default=0, help="The study's control scenario, from 0 to 9.")
@click.option("--lifetime", type=float, metavar="YEARS", help="In place of the 70 in the table unitRisk.")
@click.option("--study-exhaust/--no-study-exhaust", default=True, help="Add the study's exhaust to RUN. [default: yes]")
@db_option
def exposure(**options: Any) -> None:
    """Screen toxics for tons, exposure and cancer risk. RUN has the evaporative toxics of a whole year."""
    found = evapdb.exposure(**options)
    click.echo(f"Assessment {found.id}. {found.label}")
    means = found.exposure.pivot_table("exposure", ["areaCode", "pollutantID", "source"], "populationGroup", "sum")
    risk = found.risk[found.risk["populationGroup"] == "total population"]
    for title, frame in {
        "US tons a year": found.tons.groupby(["pollutantID", "source"], as_index=False)["tons"].sum(),
        "Annual exposure in µg/m³": means.iloc[:, ::-1].reset_index(),
        "Risk and cases per year": risk[_OF_RISK],
    }.items():
        if len(frame):
            click.echo(f"\n{title}")
            named = frame.assign(pollutantID=frame["pollutantID"].map(toxic_name))
            show_frame(named.rename(columns={"pollutantID": "pollutant"}))
    click.echo("\nThe details are in toxicTons, toxicTonsTotal, quarterlyExposure, annualExposure and cancerRisk.")
    click.echo(f"For charts: evapdb report --exposure all{db_flag(options['db'])}")


COMMANDS = (exposure,)
