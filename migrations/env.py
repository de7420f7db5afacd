"""Alembic's entry point. evapdb hands over an open connection. From a checkout, ``alembic`` finds its own.

``alembic current`` and ``alembic upgrade`` work on evap.duckdb, or on the file that ``-x db=FILE`` names.
The other commands need no file: ``revision --autogenerate`` and ``check`` compare ``schema/`` with what the revisions
make in memory.
"""

from pathlib import Path
from typing import Any

from alembic import context
from alembic.operations import Operations
from alembic.runtime.migration import MigrationContext
from sqlalchemy import Connection, MetaData

from evapdb.database.revisions import engine_for
from evapdb.request import DEFAULT_FILE
from evapdb.schema import metadata

IN_MEMORY = ":memory:"


def without_comments(declared: MetaData) -> MetaData:
    """The dictionary writes the comments into each file, so revisions leave them out."""
    bare = MetaData()
    for table in declared.tables.values():
        copy = table.to_metadata(bare)
        copy.comment = None
        for column in copy.columns:
            column.comment = None
    return bare


def number_in_order(_: MigrationContext, __: Any, scripts: list[Any]) -> None:
    """A revision's ID is the format's number."""
    for script in scripts:
        script.rev_id = f"{int(context.script.get_current_head() or 0) + 1:04}"


def migrate_to_head(connection: Connection) -> None:
    migration = MigrationContext.configure(connection)
    with Operations.context(migration):
        for script in reversed(list(context.script.walk_revisions())):
            script.module.upgrade()
    migration.stamp(context.script, "head")


def guide_reflection(connection: Connection) -> None:
    """The dialect lists schemas as ``memory.inputs``, in which Alembic would not recognise the declared ``inputs``.

    It is also slow to look, table by table, for what no revision makes: comments, indexes and most constraints.
    """
    query = "SELECT schema_name FROM duckdb_schemas() WHERE database_name = current_database()"
    schemas = list(connection.exec_driver_sql(query).scalars())
    answers = {
        "get_schema_names": schemas,
        "get_table_comment": {"text": None},
        "get_indexes": [],
        "get_foreign_keys": [],
        "get_check_constraints": [],
        "get_unique_constraints": [],
    }
    for question, answer in answers.items():
        setattr(connection.dialect, question, lambda *_, answer=answer, **__: answer)


def run(connection: Connection, **options: Any) -> None:
    context.configure(connection=connection, **options)
    with context.begin_transaction():
        context.run_migrations()


def run_from_checkout(command: str) -> None:
    if command in ("revision", "check", "history"):
        with engine_for(IN_MEMORY).begin() as connection:
            migrate_to_head(connection)
            guide_reflection(connection)
            target = without_comments(metadata)
            run(connection, target_metadata=target, include_schemas=True, process_revision_directives=number_in_order)
        return
    path = Path(context.get_x_argument(as_dictionary=True).get("db", DEFAULT_FILE))
    if command != "upgrade" and not path.exists():
        context.config.print_stdout("%s does not exist. `alembic upgrade head` or `evapdb init` makes it.", path)
        return
    with engine_for(path).begin() as connection:
        run(connection)


if "connection" in context.config.attributes:
    run(context.config.attributes["connection"])
else:
    assert context.config.cmd_opts is not None, "Hand over a connection in config.attributes."
    run_from_checkout(context.config.cmd_opts.cmd[0].__name__)
