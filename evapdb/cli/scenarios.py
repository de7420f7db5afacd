"""Commands for scenarios and methods."""

from typing import Any

import click

import evapdb
from evapdb.cli.common import csv_option, db_option, scale_option, show_frame
from evapdb.text import db_flag, shell_word


@click.group()
def scenario() -> None:
    """List, copy, project, compare, change and delete scenarios and methods."""


@scenario.command("list")
@csv_option
@db_option
def list_scenarios(csv: bool, db: str) -> None:
    """Show each scenario and method, with the tables that it holds."""
    show_frame(evapdb.list_scenarios(db=db), csv)


@scenario.command()
@click.argument("source")
@click.argument("target")
@db_option
def copy(source: str, target: str, db: str) -> None:
    """Copy SOURCE to a new scenario, TARGET."""
    evapdb.copy_scenario(source, target, db=db)
    click.echo(f"Copied {source} to {target}.")


@scenario.command()
@click.argument("a")
@click.argument("b", required=False)
@csv_option
@db_option
def diff(a: str, b: str | None, csv: bool, db: str) -> None:
    """Show the values that differ between A and B, or between the defaults and A."""
    show_frame(evapdb.diff_scenarios(a, b, db=db), csv)


@scenario.command("set")
@click.argument("name")
@click.option("--over", metavar="NAME", help="Lay it over this scenario or method; '' for none.")
@scale_option
@db_option
def set_scenario(name: str, over: str | None, scale: str | None, db: str) -> None:
    """Make an empty scenario, or change what one lies over, or its scale."""
    evapdb.set_scenario(name, over=over, scale=scale, db=db)
    click.echo(f"Set {name}.")


@scenario.command()
@click.argument("name")
@db_option
def delete(name: str, db: str) -> None:
    """Delete a scenario. Its runs keep their inputs and results."""
    evapdb.delete_scenario(name, db=db)
    click.echo(f"Deleted {name}.")


@scenario.command()
@click.argument("base")
@click.argument("new")
@click.option("--year", multiple=True, required=True, metavar="Y", help="The years, such as 2030,2040.")
@click.option("--from-year", type=int, metavar="Y", help="The year to start from. [default: the base's one year]")
@click.option(
    "--population-growth",
    multiple=True,
    metavar="RATE",
    help="""A year, such as 1% or "2% where county=36061 and source_type=21". [default: the nation's]""",
)
@click.option("--vmt-growth", multiple=True, metavar="RATE", help="The same for VMT.")
@click.option(
    "--electric", multiple=True, metavar="PATH", help="Shares of light-duty sales, such as 2030=35%,2040=80%."
)
@db_option
def project(base: str, new: str, db: str, **options: Any) -> None:
    """Carry BASE to other years, as the scenario NEW. BASE may be built-in."""
    assumptions = evapdb.project_scenario(base, new, db=db, **options)
    click.echo(f"Made {new}, on these assumptions. The table projectionAssumption keeps them.\n")
    show_frame(assumptions)
    years = shell_word(",".join(options["year"]))
    click.echo(f"\nNext, try: evapdb run{db_flag(db)} --scenario {shell_word(new)} --year {years}")


COMMANDS = (scenario,)
