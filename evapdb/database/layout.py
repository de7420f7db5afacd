"""The tables of a new file. They are made as ``schema/`` declares them, which is what the revisions lead up to."""

from duckdb_sqlalchemy import Dialect
from sqlalchemy.schema import CreateTable

from evapdb.database.revisions import revisions
from evapdb.schema import metadata
from evapdb.sqltext import Connection, literal


def create_tables(con: Connection) -> None:
    """Make every table, and tell Alembic that they are up to date."""
    tables, dialect = metadata.tables.values(), Dialect()
    statements = [
        *(f"CREATE SCHEMA {schema}" for schema in sorted({table.schema for table in tables if table.schema})),
        *(str(CreateTable(table).compile(dialect=dialect)) for table in tables),
        "CREATE TABLE alembic_version (version_num VARCHAR PRIMARY KEY)",
        f"INSERT INTO alembic_version VALUES ({literal(revisions()[-1])})",
        "INSERT INTO fileFormat (application) VALUES ('evapdb')",
    ]
    con.execute(";".join(statements))
