"""Commands for areas."""

import click

import evapdb
from evapdb.cli.common import csv_option, db_option, show_frame
from evapdb.text import db_flag, shell_word


@click.group()
def area() -> None:
    """Make, list and delete named sets of counties."""


@area.command("set")
@click.argument("name")
@click.argument("counties", nargs=-1, metavar="[COUNTY[=SHARE]]...")
@click.option("--file", metavar="FILE", help="A table with the columns countyID and share.")
@db_option
def set_area(name: str, counties: tuple[str, ...], file: str | None, db: str) -> None:
    """Make an area of some counties, such as 36061 "Orange, NY=40%", or replace its counties."""
    evapdb.set_area(name, counties, file=file, db=db)
    areas = evapdb.list_areas(db=db)
    show_frame(areas[areas["areaName"] == name])
    click.echo(f"\nNext, try: evapdb run{db_flag(db)} --area {shell_word(name)} --year 2026")


@area.command("list")
@csv_option
@db_option
def list_areas(csv: bool, db: str) -> None:
    """Show each area's counties."""
    show_frame(evapdb.list_areas(db=db), csv)


@area.command()
@click.argument("name")
@db_option
def delete(name: str, db: str) -> None:
    """Delete an area. The runs that were made for it keep their own copy."""
    evapdb.delete_area(name, db=db)
    click.echo(f"Deleted {name}.")


COMMANDS = (area,)
