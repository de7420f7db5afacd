"""Commands for the published methods."""

from typing import Any

import click

import evapdb
from evapdb.cli.common import csv_option, db_option, given, selection_options, show_frame
from evapdb.ids import pollutant_name
from evapdb.text import db_flag, shell_word

_KINDS = ("normalize", "hot-soak", "liquid-leaks", "leaker-size", "leaker-frequency", "venting-curve")


@click.command()
@click.argument("runspec", required=False)
@selection_options
@csv_option
@db_option
def methods(runspec: str | None, csv: bool, db: str, **selection: Any) -> None:
    """Run a selection under each method, and under each departure alone."""
    table = evapdb.methods(runspec, db=db, **given(selection))
    if csv:
        show_frame(table, csv)
        return
    is_base = table["MOVESRunID"] == table["MOVESRunID"].min()
    cells = table["percentChange"].map(lambda value: f"{round(value, 1) + 0:+.1f} %" if value == value else "")
    table["cell"] = cells.where(~is_base, table["tonsPerDay"].map("{:.4g}".format))
    keys = [name for name in ("yearID", "MOVESRunID", "variant") if name in table]
    wide = table.pivot(index=keys, columns="process", values="cell")[table["process"].unique()]
    pollutant = table["pollutantID"].iloc[0]
    click.echo(f"{pollutant_name(pollutant)}: US tons a day, then the change from it.\n")
    show_frame(wide.reset_index())


@click.command()
@click.argument("kind", type=click.Choice(_KINDS))
@click.argument("measurements")
@click.option("--out", metavar="PATH", help="A folder or workbook for the tables, ready to load.")
@click.option("--im", help="For hot-soak, the sampled area's I/M: none (the default), denver or reference.")
@click.option("--groups", metavar="Y-Y,...", help="For hot-soak, the groups of model years. [default: the report's]")
@db_option
def derive(kind: str, measurements: str, out: str | None, im: str | None, groups: str | None, db: str) -> None:
    """Make input tables from your own measurements. docs/methods.md lists the columns."""
    working, *tables = evapdb.derive(kind, measurements, out=out, im=im, groups=groups, db=db).items()
    show_frame(working[1])
    if tables:
        made = ", ".join(f"{name} ({len(frame):,} rows)" for name, frame in tables)
        then = (
            f"Next: evapdb load {shell_word(out)} --scenario measured{db_flag(db)}"
            if out
            else "Give --out to write them."
        )
        click.echo(f"\nMade {made}. {then}")


COMMANDS = (methods, derive)
