"""The command for facilities' reports."""

import click

import evapdb
from evapdb.cli.common import db_option, show_frame
from evapdb.text import shell_word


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
        if paths or out:
            raise click.UsageError("--template and --example write a workbook, and take no report or --out.")
        for path, filled in ((template, False), (example, True)):
            if path:
                evapdb.facility_template(path, example=filled)
                click.echo(f"Wrote {path}. Next: evapdb facility {shell_word(path)} --out forms.xlsx")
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


COMMANDS = (facility,)
