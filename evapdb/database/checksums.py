"""``python -m evapdb.database.checksums`` records the checksums of a checkout's defaults, under its newest revision.

Making a revision does so too. They let a later release tell the tables that a user has edited from those of this one.
"""

import csv
from pathlib import Path

from evapdb.database.open_database import OpenDatabase
from evapdb.database.revisions import revisions
from evapdb.sqltext import Connection
from evapdb.storage.catalog import read_catalog
from evapdb.storage.edits import BuiltInTables


def record_checksums(con: Connection, revision: str, path: Path) -> None:
    """Those of earlier revisions stay, and are not repeated."""
    header, *rows = csv.reader(path.read_text(encoding="utf-8").splitlines())
    rows = [row for row in rows if row[0] != revision]
    known = {tuple(row[1:]) for row in rows}
    today = {(*key, checksum) for key, checksum in BuiltInTables(con, read_catalog(con)).checksums().items()}
    rows += [[revision, *entry] for entry in sorted(today - known)]
    path.write_bytes("".join(",".join(row) + "\n" for row in [header, *rows]).encode())


if __name__ == "__main__":
    record_checksums(OpenDatabase(None).con, revisions()[-1], Path(__file__).parents[2] / "seed_data" / "checksums.csv")
