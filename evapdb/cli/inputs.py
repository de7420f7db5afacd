"""Commands that get tables in and out."""

import glob
from pathlib import Path
from typing import Any

import click

import evapdb
from evapdb.cli.common import db_option, resource_options, scale_option, study_options, weather_options
from evapdb.progress import progress_bar
from evapdb.text import db_flag, shell_word


@click.command()
@click.option("--restore-defaults", is_flag=True, help="In a file that exists, undo any edits of the built-in rows.")
@db_option
def init(restore_defaults: bool, db: str) -> None:
    """Make a new file with the built-in defaults."""
    if restore_defaults:
        click.echo(f"Restored the defaults of {db}. The file as it was is {evapdb.restore_defaults(db=db)}.")
        return
    evapdb.init(db=db)
    click.echo(f"Made {db}. Next, try: evapdb run{db_flag(db)}")


@click.command()
@db_option
def compact(db: str) -> None:
    """Give back the room that deleted runs and scenarios took."""
    before, after = evapdb.compact(db=db)
    click.echo(f"{db} was {before / 1e6:,.1f} MB, and is now {after / 1e6:,.1f} MB.")


@click.command("import-moves")
@click.argument("path", required=False)
@click.option(
    "--download",
    is_flag=False,
    flag_value="5",
    metavar="[RELEASE]",
    help="Fetch it from EPA: 5 (the default), 4, 3 or 6.",
)
@click.option("--mirror", metavar="URL", help="Download from this address, of the zip or its folder.")
@click.option("--sha256", metavar="HEX", help="The checksum to expect, in place of the one on record.")
@db_option
def import_moves(path: str | None, download: str | None, mirror: str | None, sha256: str | None, db: str) -> None:
    """Make EPA's default database the defaults.

    PATH is its zip, a .sql or .sql.gz dump, or a folder of CSV files. A download is verified, and kept for next time.
    """
    with progress_bar("kB", long=0) as bar:
        report = evapdb.import_moves(
            path,
            download=download or False,
            mirror=mirror,
            sha256=sha256,
            progress=lambda done, total: bar(done // 1000, total // 1000),
            db=db,
        )
    click.echo(f"Imported {sum(rows for *_, rows in report.loaded):,} rows of {len(report.loaded)} tables into {db}.")
    report.loaded.clear()
    click.echo(report)


@click.command()
@click.argument("paths", nargs=-1, metavar="PATH...")
@click.option("--scenario", metavar="NAME", help="The scenario; it is made if it is new. Weather needs none.")
@click.option("--table", metavar="T", help="The table, where neither name nor columns tell.")
@click.option("--county", metavar="NAME|FIPS", help="The county that the tables are for; for weather, one or more.")
@click.option("--over", metavar="NAME", help="Lay the scenario over another. Over a method, it is a method.")
@scale_option
@click.option("--skip", multiple=True, metavar="NAME", help="Leave out this file or sheet; * matches anything.")
@click.option("--no-im", is_flag=True, help="Say that there is no I/M program.")
@click.option("--energy-units", metavar="J|kJ|MMBtu", help="Units of energy in a movesOutput export.")
@weather_options
@db_option
def load(paths: tuple[str, ...], **options: Any) -> None:
    """Load files, folders, zips or workbooks into a scenario."""
    # Windows shells leave patterns to the program.
    files = [file for path in paths for file in ([] if Path(path).exists() else sorted(glob.glob(path))) or [path]]  # noqa: PTH207
    report = evapdb.load(files, **options)
    click.echo(report)
    flags = db_flag(options["db"]) + (f" --scenario {shell_word(options['scenario'])}" if options["scenario"] else "")
    is_weather = {table for table, _, _ in report.loaded} <= {"hourlyWeather", "holiday"}
    click.echo(f"Next, try: evapdb run{flags} --dates FIRST:LAST" if is_weather else f"Next, try: evapdb check{flags}")


@click.command()
@click.argument("path")
@click.option("--table", multiple=True, metavar="T", help="An input table, a result table or a view.")
@click.option("--scenario", metavar="NAME", help="This scenario's rows, in place of the defaults.")
@click.option("--query", multiple=True, metavar="SQL", help="The result of a query; each gets a sheet or a file.")
@click.option(
    "--template",
    type=click.Choice(["blank", "prefilled", "runspec"]),
    is_flag=False,
    flag_value="blank",
    help="A county's tables, to fill in. --county and --year fill in their keys. Or the example's RunSpec.",
)
@click.option("--county", metavar="NAME|FIPS", help="Only this county's rows.")
@click.option("--year", type=int, metavar="Y", help="Only this year's rows.")
@click.option("--run", type=int, metavar="ID", help="This run's results, and the input rows that it used.")
@click.option(
    "--format", type=click.Choice(["csv", "xlsx", "parquet"]), help="Format of the files in a folder. [default: csv]"
)
@click.option("--for-moves", is_flag=True, help="A folder with the RunSpec and tables that MOVES needs for the run.")
@click.option(
    "--fuel-region",
    multiple=True,
    metavar="[COUNTY=]ID",
    help="With --for-moves: MOVES's fuel region, if neither EPA's database nor your tables give it.",
)
@click.option("--study", is_flag=True, help="A formatted workbook of the run. The options below go with it.")
@click.option("--against", type=int, metavar="ID", help="Another run, which the run is set against.")
@study_options
@resource_options
@db_option
def export(path: str, **options: Any) -> None:
    """Write tables, a scenario, a query, a template, a study, or a run for MOVES.

    PATH ends in .csv, .xlsx or .parquet, or is a folder.
    """
    if options["study"]:
        with progress_bar() as progress:
            sheets = evapdb.export(path, progress=progress, **options)
        click.echo(f"Wrote {path}, with the sheets {', '.join(sheets)}.")
    elif options["template"] == "runspec":
        evapdb.export(path, **options)
        click.echo(f"Wrote {path}. Next, try: evapdb run {shell_word(path)} --scenario example")
    else:
        _export_tables(path, **options)


def _export_tables(path: str, **options: Any) -> None:
    written = evapdb.export(path, **options)
    if options["for_moves"]:
        click.echo(f"Wrote {len(written):,} tables to {path}. Its README.md says how to run them in MOVES.")
        return
    for name, rows in written.items():
        click.echo(f"Wrote {name}, {rows:,} rows, to {path}")


COMMANDS = (init, compact, import_moves, load, export)
