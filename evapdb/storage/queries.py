"""Running users' own SQL."""

import re

import duckdb

from evapdb.errors import EvapdbError
from evapdb.sqltext import Connection, transaction

_REACH_OUT = ("COPY", "COPY_DATABASE", "EXPORT", "ATTACH", "LOAD", "EXTENSION")


def run_query(con: Connection, query: str, *, write: bool = False) -> Connection:
    """Execute statements, and return the connection with the last one's result. Writes are all or nothing."""
    try:
        statements = con.extract_statements(query)
        if not statements:
            raise EvapdbError("The query is empty. Try: SELECT * FROM movesRun")
        kinds = {statement.type.name for statement in statements}
        if not write and (
            kinds & set(_REACH_OUT) or ("EXPLAIN" in kinds and re.search(r"\b(copy|export)\b", query, re.I))
        ):
            raise EvapdbError("This statement can write files. Give --write to allow it, or use `evapdb export`.")
        if not write or "TRANSACTION" in kinds or len(statements) == 1:
            return con.execute(query)
        reads_last = statements[-1].type.name == "SELECT"
        with transaction(con):
            for statement in statements[: -1 if reads_last else None]:
                con.execute(statement)
        return con.execute(statements[-1]) if reads_last else con
    except duckdb.Error as error:
        hint = ""
        if "read-only" in str(error):
            hint = "\nQueries are read-only unless --write is given."
        elif re.search("only update base table|only delete from base table|is not an? table", str(error)):
            hint = "\nThat name is a view. Input rows are edited in inputs.<table>, WHERE layer is your scenario."
        raise EvapdbError(f"{error}{hint}") from error
