"""The input rows that runs keep. A set of rows is stored once, however many runs and counties use it."""

import hashlib
from collections import defaultdict
from collections.abc import Collection, Iterable, Mapping, Sequence
from functools import cache, partial

import numpy as np

from evapdb.cache import cached, cached_result
from evapdb.rows import Inputs, Rows, unstored_marks
from evapdb.sqltext import Connection, integers, quoted, register, run_file, sql_template
from evapdb.storage.catalog import Catalog, ColumnSpec, TableSpec
from evapdb.storage.row_sets import INPUT_SETS, SetWriter, as_columns

_SEPARATOR = "\x1f"  # which no layer's name can hold


def _row_type(column: ColumnSpec) -> str:
    return "VARCHAR" if column.is_text else "BIGINT" if column.is_whole and column.never_blank else "DOUBLE"


def saved_columns(spec: TableSpec) -> list[str]:
    """Return the columns that runs read and save."""
    columns = [column.name for column in spec.columns if column.is_saved]
    return [*columns, "isNational"] if spec.scaled else columns


def _types(spec: TableSpec) -> dict[str, str]:
    return {column.name: _row_type(column) for column in spec.columns} | {"isNational": "BIGINT"}


def select_list(spec: TableSpec, columns: Iterable[str]) -> str:
    """Return SQL for these columns, in the types that ``Rows`` holds."""
    types = _types(spec)
    return ", ".join(f"{quoted(name)}::{types[name]} AS {quoted(name)}" for name in columns)


@cached
def empty_rows(spec: TableSpec) -> Rows:
    dtypes, types = {"VARCHAR": object, "BIGINT": np.int64, "DOUBLE": float}, _types(spec)
    return Rows({name: np.zeros(0, dtype=dtypes[types[name]]) for name in saved_columns(spec)}, unstored_marks(0))


class Fingerprint:
    """A digest of all a run's inputs."""

    def __init__(self) -> None:
        self._sha = hashlib.sha256()

    def add(self, county: int, year: int, inputs: Mapping[str, Rows]) -> None:
        self._sha.update("".join(f"{county} {year} {name} {inputs[name].digest}" for name in sorted(inputs)).encode())

    def hexdigest(self) -> str:
        return self._sha.hexdigest()


class SavedInputWriter:
    """Saves a run's inputs, county by county. The caller holds a transaction open."""

    def __init__(self, con: Connection, run_id: int) -> None:
        self.con, self.run_id, self.sets = con, run_id, SetWriter(con, INPUT_SETS)
        self._shared_links: dict[tuple[int, str], tuple[int, str]] = {}
        self._links: list[tuple[int, int, str, int, str]] = []

    def add(self, county: int, year: int, name: str, table: str, rows: Rows, layers: Sequence[str]) -> None:
        """Link an input to its set. The first county's serves as county 0's, and others are linked if they differ."""
        cached_result((INPUT_SETS, table, rows.digest), lambda: rows.with_marks({}))  # for when the run is computed
        link = (self.sets.add(table, rows.columns, rows.digest), _SEPARATOR.join(layers))
        if (year, name) not in self._shared_links:
            self._shared_links[year, name] = link
            self._links.append((0, year, name, *link))
        elif self._shared_links[year, name] != link:
            self._links.append((county, year, name, *link))

    def flush(self) -> None:
        self.sets.flush()
        if self._links:
            register(self.con, "links", as_columns(("countyID", "yearID", "inputName", "setID", "layers"), self._links))
            run_file(self.con, "storage/link_inputs", run=self.run_id, separator=_SEPARATOR)
            self.con.unregister("links")
        self._links.clear()


def read_sets(con: Connection, spec: TableSpec, set_ids: Collection[int]) -> dict[int, Rows]:
    """Stored sets of one table's rows, by ``setID``."""
    columns = con.execute(
        sql_template(
            "storage/read_sets",
            columns=select_list(spec, saved_columns(spec)),
            table=spec.name,
            first=min(set_ids),
            last=max(set_ids),
            sets=integers(set_ids),
        )
    ).fetchnumpy()
    owner = np.asarray(columns.pop("setID"))
    rows = Rows(columns)
    return {set_id: rows.take(slice(*np.searchsorted(owner, [set_id, set_id + 1]))) for set_id in set_ids}


def read_saved_inputs(
    con: Connection, catalog: Catalog, run_id: int, year: int, counties: Sequence[int]
) -> dict[int, Inputs]:
    """Read the tables that a run saved for some counties in one year. Counties with the same rows share one object."""
    links = run_file(con, "storage/saved_sets", run=run_id, year=year, counties=[0, *counties]).fetchall()
    set_ids: dict[str, dict[str, int]] = defaultdict(dict)
    for _, _, set_id, table, digest in links:
        set_ids[table][digest] = set_id
    sets: dict[int, Rows] = {}
    for table, by_digest in set_ids.items():
        read_all = cache(partial(read_sets, con, catalog[table], by_digest.values()))
        for digest, set_id in by_digest.items():
            sets[set_id] = cached_result((INPUT_SETS, table, digest), lambda: read_all()[set_id])  # noqa: B023
    inputs: dict[int, Inputs] = defaultdict(dict)
    for county, name, set_id, _, _ in links:
        inputs[county][name] = sets[set_id]
    return {county: inputs[0] | inputs[county] for county in counties}
