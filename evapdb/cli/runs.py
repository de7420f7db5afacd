"""Commands that check, run and query."""

import sys
from typing import Any

import click

import evapdb
from evapdb.cli.common import (
    CSV_HAS_ALL,
    csv_option,
    db_option,
    given,
    resource_options,
    selection_options,
    show,
    show_frame,
)
from evapdb.progress import progress_bar
from evapdb.text import db_flag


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


def _run_one(runspec: str | None, db: str, **options: Any) -> None:
    with progress_bar() as progress:
        finished = evapdb.run(runspec, progress=progress, db=db, **options)
    click.echo(finished.summary)


def _run_pending(workers: int | None, scheduler: str | None, db: str) -> None:
    with progress_bar("requests", long=2) as progress:
        outcomes = evapdb.run_pending(workers=workers, scheduler=scheduler, progress=progress, db=db)
    if outcomes.empty:
        click.echo("No request is pending. Insert some into runRequest; the view requestStatus shows them all.")
        return
    show_frame(outcomes.drop(columns="error"))
    if outcomes["warnings"].any():
        click.echo("\nThe table runMessage has each run's warnings, which say if it rests on estimates.")
    if len(failed := outcomes[outcomes["status"] == "failed"]):
        errors = [f"{row.runName}: {row.error}" for row in failed.itertuples()]
        raise click.ClickException("\n".join([f"{len(failed)} of {len(outcomes)} requests failed.", *errors]))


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
@click.option("--pending", is_flag=True, help="Run every request in runRequest that has not been run.")
@db_option
def run(
    runspec: str | None,
    workers: int | None,
    scheduler: str | None,
    resume: int | None,
    repeat: int | None,
    pending: bool,
    db: str,
    **selection: Any,
) -> None:
    """Compute emissions.

    RUNSPEC is a MOVES RunSpec, or the name of a row in runRequest. Flags override it, and most can be repeated.
    With no arguments, this runs the example county. Any other needs only --county and --year, as in
    --county "Harris, TX" --year 2026; what is not given is then estimated.
    """
    if not pending:
        resumed = False if resume is None else resume or True
        _run_one(
            runspec, workers=workers, scheduler=scheduler, resume=resumed, repeat=repeat, db=db, **given(selection)
        )
    elif runspec or resume is not None or repeat or given(selection):
        raise click.UsageError("--pending takes each selection from runRequest. Give only --workers or --scheduler.")
    else:
        _run_pending(workers, scheduler, db)


@click.command()
@click.argument("query")
@csv_option
@click.option("--write", is_flag=True, help="Allow the query to change the file.")
@db_option
def sql(query: str, csv: bool, write: bool, db: str) -> None:
    """Print the result of a query. QUERY may be - for standard input."""
    with evapdb.stream(sys.stdin.read() if query == "-" else query, write=write, db=db) as (columns, rows):
        if columns:
            show(columns, rows, csv=csv, null="NULL", more=CSV_HAS_ALL)


@click.group()
def runs() -> None:
    """List and delete runs."""


@runs.command("list")
@csv_option
@db_option
def list_runs(csv: bool, db: str) -> None:
    """Show every run, finished or not."""
    show_frame(evapdb.list_runs(db=db), csv)


@runs.command()
@click.argument("ids", nargs=-1, type=int, required=True)
@db_option
def delete(ids: tuple[int, ...], db: str) -> None:
    """Delete runs, with their results."""
    evapdb.delete_runs(ids, db=db)
    click.echo(f"Deleted run {', '.join(map(str, ids))}. `evapdb compact{db_flag(db)}` gives the room back.")


COMMANDS = (check, run, sql, runs)
