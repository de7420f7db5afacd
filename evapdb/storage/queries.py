"""Running users' own SQL."""

import re
from collections.abc import Iterator, Sequence
from contextlib import contextmanager, suppress
from itertools import pairwise
from pathlib import Path

import duckdb

from evapdb.errors import EvapdbError, is_interrupt
from evapdb.files import is_database
from evapdb.sqltext import Connection, transaction
from evapdb.storage.file import is_shared_database
from evapdb.storage.named_files import with_files_brought_in
from evapdb.storage.stored_programs import block_access_of_stored_programs

_ANALYZES = re.compile(r"\banaly[sz]e\b", re.I)  # EXPLAIN ANALYZE runs any kind of statement
_HINTS = {
    "read-only": "Queries are read-only unless --write is given.",
    "configuration has been locked": "A query can change no setting unless --write is given.",
    "disabled by configuration|LocalFileSystem": (
        "A view or macro that is stored in the database reaches no other file. A query can read a file that its own "
        "SELECT names, as in FROM 'counts.csv'. To write a result to a file, use `evapdb export --query`."
    ),
    "only update base table|only delete from base table|is not an? table": (
        "That name is a view. Edit inputs.<table>, WHERE layer is your scenario, or 'built-in' for the defaults."
    ),
}


@contextmanager
def explaining_errors() -> Iterator[None]:
    try:
        yield
    except duckdb.Error as error:
        if is_interrupt(error):
            raise
        hints = [hint for pattern, hint in _HINTS.items() if re.search(pattern, str(error))]
        raise EvapdbError("\n".join([str(error), *hints[:1]])) from error


def _only_read(con: Connection, queries: Sequence[str]) -> None:
    """Guard a database that is held open for writing. A PIVOT is a CREATE of something temporary, and a SELECT."""
    with explaining_errors():
        statements = [statement for query in queries for statement in con.extract_statements(query)]
    for statement in statements:
        kind = statement.type.name
        if kind not in ("SELECT", "CREATE", "EXPLAIN") or (kind == "EXPLAIN" and _ANALYZES.search(statement.query)):
            raise EvapdbError(f"This {kind} is not run, because queries are read-only unless write=True is given.")
    con.execute("BEGIN TRANSACTION READ ONLY")


def confine(con: Connection, queries: Sequence[str], *, may_use_scratch: bool = False) -> tuple[list[str], list[Path]]:
    """Make a read-only connection unable to write any file, for good. Returns the queries to run, and their files.

    Sealing is not enough, since it leaves the database's own path open to COPY.
    """
    with explaining_errors():
        brought_in = [with_files_brought_in(con, query) for query in queries]
    if is_shared_database(con):
        _only_read(con, queries)
    else:
        if not may_use_scratch:
            con.execute("SET disabled_filesystems = 'LocalFileSystem'")
        con.execute("SET lock_configuration = true")
    return [query for query, _ in brought_in], [file for _, files in brought_in for file in files]


def _quoted_words(query: str) -> Iterator[tuple[str, str]]:
    """Each string or quoted name in a query, after the word before it. The tokens tell these from comments."""
    encoded = query.encode()  # tokens are placed by byte
    starts = [start for start, _ in duckdb.tokenize(query)] + [len(encoded)]
    words = [encoded[start:end].decode().strip() for start, end in pairwise(starts)]
    for before, word in pairwise(words):
        if quoted := re.match(r"'((?:[^']|'')*)'|\"([^\"]*)\"", word):
            yield "".join(before.lower().split()[:1]), (quoted[1] or quoted[2] or "").replace("''", "'")


def allow_only_typed_files(con: Connection, query: str) -> None:
    """Before a query that may write: it can reach the files that it names, and a stored view can reach no other."""
    if not is_shared_database(con):
        block_access_of_stored_programs(con, [word for _, word in _quoted_words(query) if Path(word).suffix])


def _refuse_to_copy_over_a_database(query: str) -> None:
    """Even with --write."""
    for path in (Path(word) for before, word in _quoted_words(query) if before == "to"):
        with suppress(OSError, ValueError):
            if is_database(path):
                raise EvapdbError(f"{path} is a database, and will not be written over. Choose another name.")


def run_query(con: Connection, query: str, *, write: bool = False) -> Connection:
    """Execute statements, and return the connection with the last one's result. Writes are all or nothing."""
    with explaining_errors():
        statements = con.extract_statements(query)
        if not statements:
            raise EvapdbError("The query is empty. Try: SELECT * FROM movesRun")
        kinds = {statement.type.name for statement in statements}
        if write:
            _refuse_to_copy_over_a_database(query)
        if not write or "TRANSACTION" in kinds or len(statements) == 1:
            return con.execute(query)
        reads_last = statements[-1].type.name == "SELECT"
        with transaction(con):
            for statement in statements[: -1 if reads_last else None]:
                con.execute(statement)
        return con.execute(statements[-1]) if reads_last else con
