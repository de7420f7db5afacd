"""Commands that check, run and query."""

import sys
from typing import Any

import click

import evapdb
from evapdb.cli.common import (
    csv_option,
    db_flag,
    db_option,
    given,
    progress_bar,
    resource_options,
    selection_options,
    show,
)


@click.command()
@click.argument("runspec", required=False)
@selection_options
@click.option("--all", "every", is_flag=True, help="Spell out every problem, however many are alike.")
@db_option
def check(runspec: str | None, every: bool, db: str, **selection: Any) -> None:
    """Report every problem in a run's inputs, without running."""
    problems = evapdb.check(runspec, all=every, db=db, **given(selection))
    for problem in problems:
        click.echo(problem)
    if any(problem.severity == "error" for problem in problems):
        raise click.ClickException("These inputs cannot be run until the errors above are put right.")
    click.echo("No errors: these inputs can be run.")


@click.command()
@click.argument("runspec", required=False)
@selection_options
@resource_options
@click.option(
    "--resume",
    type=int,
    is_flag=False,
    flag_value=0,
    metavar="[ID]",
    help="Complete an unfinished run; by default the latest.",
)
@click.option("--repeat", type=click.IntRange(1), metavar="ID", help="Run again on the inputs that this run kept.")
@db_option
def run(
    runspec: str | None,
    workers: int | None,
    scheduler: str | None,
    resume: int | None,
    repeat: int | None,
    db: str,
    **selection: Any,
) -> None:
    """Compute emissions.

    RUNSPEC is a MOVES RunSpec, or the name of a row in runRequest. Flags override it, and most can be repeated.
    With no arguments, this runs the example county.
    """
    from evapdb.api.runs import run_in
    from evapdb.reporting.summary import summary
    from evapdb.running.engine import Resources
    from evapdb.storage.file import open_file

    is_new = resume is None and repeat is None
    with open_file(db, write=True, create=is_new) as con:
        with progress_bar() as progress:
            resources = Resources(workers, scheduler, progress)
            run_id = run_in(con, runspec, given(selection), resources, resume is not None and (resume or True), repeat)
        text = summary(
            con, run_id, db_flag(db), in_tons=is_new and not (runspec or selection["units"] or selection["name"])
        )
    click.echo(text)


@click.command()
@click.argument("query")
@csv_option
@click.option("--write", is_flag=True, help="Allow the query to change the file.")
@db_option
def sql(query: str, csv: bool, write: bool, db: str) -> None:
    """Print the result of a query. QUERY may be - for standard input."""
    from evapdb.storage.file import open_file
    from evapdb.storage.queries import run_query

    with open_file(db, write=write) as con:
        show(run_query(con, sys.stdin.read() if query == "-" else query, write=write), csv)


@click.group()
def runs() -> None:
    """List and delete runs."""


@runs.command("list")
@csv_option
@db_option
def list_runs(csv: bool, db: str) -> None:
    """Show every run, finished or not."""
    from evapdb.storage.file import open_file
    from evapdb.storage.runs import LIST_QUERY

    with open_file(db) as con:
        show(con.execute(LIST_QUERY), csv, "")


@runs.command()
@click.argument("ids", nargs=-1, type=int, required=True)
@db_option
def delete(ids: tuple[int, ...], db: str) -> None:
    """Delete runs, with their results."""
    evapdb.delete_runs(ids, db=db)
    click.echo(f"Deleted run {', '.join(map(str, ids))}.")


COMMANDS = (check, run, sql, runs)
