"""Commands for exposure and facilities."""

from pathlib import Path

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


@click.command()
@click.argument("paths", nargs=-1)
@click.option("--out", metavar="FILE.xlsx", help="Write the finished forms.")
@click.option("--scenario", default="facilities", show_default=True, help="The scenario that holds the reports.")
@click.option("--template", metavar="FILE.xlsx", help="Only write a blank workbook to fill in.")
@click.option("--example", metavar="FILE.xlsx", help="Only write a filled one.")
@db_option
def facility(
    paths: tuple[str, ...], out: str | None, scenario: str, template: str | None, example: str | None, db: str
) -> None:
    """Compute facilities' annual reports from a workbook or CSV files, or from those already loaded."""
    if template or example:
        from evapdb.facilities.forms import write_template

        if paths or out:
            raise click.UsageError("--template and --example write a workbook, and take no report or --out.")
        for path, filled in ((template, False), (example, True)):
            if path and Path(path).exists():
                raise click.ClickException(f"{path} exists, and may hold a report. Choose another name.")
            if path:
                write_template(Path(path), filled=filled)
                click.echo(f'Wrote {path}. Next: evapdb facility "{path}" --out forms.xlsx')
        return
    found = evapdb.facility(paths, scenario=scenario, out=out, db=db)
    for site in found.reports.itertuples():
        lines = found.emissions[
            (found.emissions["permitNumber"] == site.permitNumber) & (found.emissions["yearID"] == site.yearID)
        ]
        fee = (
            f"Title V fee ${site.fee:,.2f} on {site.billableTons:,} tons" if site.fee == site.fee else "no Title V fee"
        )
        click.echo(f"{site.permitNumber} {site.businessName}, {site.yearID}: {fee}")
        totals = lines.groupby("pollutant", as_index=False)[["pounds", "inventoryPounds"]].sum()
        show_frame(totals.set_axis(["Pollutant", "Reported lb", "With rule effectiveness"], axis=1))
        click.echo()
    if (found.effectiveness["kind"] == "site").any():
        show_frame(found.effectiveness)
    for problem in found.problems:
        click.echo(problem)
    click.echo(f"Wrote the forms to {out}." if out else "Give --out FILE.xlsx for the finished forms.")


COMMANDS = (exposure, facility)
