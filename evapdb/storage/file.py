"""Connecting to a database file, whatever its format. ``evapdb.database`` checks, makes and upgrades files."""

import re
from pathlib import Path

import duckdb

from evapdb.errors import EvapdbError
from evapdb.files import printable, scratch_root
from evapdb.sqltext import SETTINGS, Connection, literal

#: The codecs for floats take long to try, and gain nothing on numbers that use all their digits.
SPARE_CODECS = "SET disabled_compression_methods = 'alp,alprd,chimp,patas'"
_IN_USE = re.compile(r"set lock|used by another process|already open|file handle conflict|already attached", re.I)


def connect(path: Path) -> Connection:
    """A connection with no file yet, which spills to disk beside this one."""
    if printable(path.absolute()) != str(path.absolute()):
        raise EvapdbError(
            f"The path {printable(path)} is not UTF-8, which DuckDB needs. Rename the file or its folder."
        )
    if "?" in str(path.resolve()).removeprefix("\\\\?\\"):  # it would put the file's log somewhere else
        raise EvapdbError(
            f"The path {path.resolve()} has a ?, which DuckDB cannot take. Rename the file or its folder."
        )
    return duckdb.connect(config=SETTINGS | {"temp_directory": f"{path}.tmp"}).execute(
        "SET enable_progress_bar = false"
    )


def attach(path: Path, *, write: bool, con: Connection | None = None, sealed: bool = True) -> Connection:
    """Connect with no check of the format. The file gets a fixed name, so its own cannot clash with a schema's.

    A file may be someone else's, and its views and macros are programs. So a ``sealed`` connection reaches no other
    file, apart from the scratch folder.
    """
    con = con or connect(path)
    try:
        con.execute(f"ATTACH {literal(str(path))} AS evapdb (TYPE duckdb, READ_ONLY {not write}); USE evapdb")
        con.execute(SPARE_CODECS)
        if sealed:
            con.execute(
                f"SET allowed_directories = [{literal(str(scratch_root()))}]; SET enable_external_access = false"
            )
    except duckdb.Error as error:
        con.close()
        if not _IN_USE.search(str(error)):
            remedy = " If it or its folder is read-only, work on a copy." * ("denied" in str(error).lower())
            raise EvapdbError(f"{path} cannot be opened: {error}.{remedy}") from error
        holder = re.search(r"(?:held in|already open in)\s+(.+?\(PID \d+\))", str(error), re.S)
        raise EvapdbError(
            f"{path} is in use by {holder[1] if holder else 'another program or connection'}. Close the SQL client, "
            "notebook or other evapdb command that has it open, then try again."
        ) from error
    return con
