"""The command for exposure and risk."""

import click

import evapdb
from evapdb.cli.common import db_option, show_frame


@click.command()
@click.argument("run", type=int, required=False)
@click.option("--scenario", multiple=True, metavar="NAME", help="Holds exhaust rates, counties or unit risks.")
@click.option("--year", type=int, help="Needed if there are several.")
@click.option(
    "--control", type=int, default=0, help="The study's control scenario, for exhaust fuels and class shares."
)
@db_option
def exposure(run: int | None, scenario: tuple[str, ...], year: int | None, control: int, db: str) -> None:
    """Screen toxics for tons, exposure and cancer risk. RUN has the evaporative toxics of a whole year."""
    found = evapdb.exposure(run, scenario=scenario, year=year, control=control, db=db)
    click.echo(f"Assessment {found.id}. {found.label}")
    means = found.exposure.groupby(["areaCode", "populationGroup", "pollutantID"], as_index=False)["exposure"].sum()
    risk = found.risk[found.risk["populationGroup"] == "total population"]
    for title, frame in {
        "US tons a year": found.tons.groupby(["pollutantID", "source"], as_index=False)["tons"].sum(),
        "Annual exposure in µg/m³": means,
        "Risk and cases per year": risk[
            ["areaCode", "pollutantID", "estimate", "riskPerMillion", "residents", "cases"]
        ],
    }.items():
        if len(frame):
            click.echo(f"\n{title}")
            show_frame(frame)
    click.echo("\nThe details are in toxicTons, toxicTonsTotal, quarterlyExposure, annualExposure and cancerRisk.")


COMMANDS = (exposure,)
