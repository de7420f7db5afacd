"""Expand ``seed_data`` into the layers that come with the program.

A table is either ``seed_data/<layer>/<table>.csv``, or ``sql/seed/<layer>/<table>.sql`` over the files in
``seed_data/figures`` and ``seed_data/national``. Each file opens with a comment, ``kind: source``, or names the figures
that it is ``From:``. The tables of the schema ``estimate`` are made in the same way.
"""

import csv
import re
from collections.abc import Collection, Iterator, Sequence
from contextlib import contextmanager, suppress
from importlib.resources import files
from importlib.resources.abc import Traversable
from typing import Any

import duckdb
import numpy as np
from numpy.typing import NDArray

from evapdb.database.merge_edits import merge_edits
from evapdb.database.synthetic_trips import draw_sample
from evapdb.physics.weather import hourly_temperature_f
from evapdb.rows import Columns, Rows
from evapdb.sqltext import Connection, insert, literal, literals, names, quoted, register, scalar, sql_file
from evapdb.storage.built_in import claim_layers
from evapdb.storage.catalog import Catalog, TableSpec, read_catalog
from evapdb.storage.edits import RESTORE, BuiltInTables, LayerTable
from evapdb.storage.file import own_cursor
from evapdb.storage.layers import BUILT_IN, EXAMPLE, EXAMPLE_COUNTY

KINDS = ("published", "derived", "assumption", "synthetic")  # from the firmest to the least
ESTIMATE = "estimate"
_STAGING = "evapdb_defaults"
Source = tuple[str, str, str, str]  #: a row of tableSource


def _files(package: str, folder: str, suffix: str) -> dict[str, Traversable]:
    place = files(package).joinpath(folder)
    found = sorted(place.iterdir(), key=lambda item: item.name) if place.is_dir() else []
    return {item.name.removesuffix(suffix): item for item in found if item.name.endswith(suffix)}


def _typed(cells: Sequence[str]) -> NDArray[Any]:
    """A column of the narrowest type that holds it."""
    with suppress(ValueError):
        return np.array(list(map(int, cells)), dtype=np.int64)
    with suppress(ValueError):
        if any(cells):
            return np.array([float(cell or "nan") for cell in cells])
    return np.array(cells, dtype=object)


def read_seed(file: Traversable) -> tuple[Columns, str]:
    """A seed file's columns, and its opening comment."""
    lines = file.read_text(encoding="utf-8").splitlines()
    header, *rows = csv.reader(line for line in lines if not line.startswith("#"))
    columns = {name: _typed(cells) for name, cells in zip(header, zip(*rows, strict=True), strict=True)}
    return columns, " ".join(line[1:].strip() for line in lines if line.startswith("#"))


def _source(comments: list[str]) -> tuple[str, str]:
    """The least firm kind among some ``kind: source`` comments, and their sources together."""
    kinds, sources = zip(*(comment.split(": ", 1) for comment in comments), strict=True)
    return max(kinds, key=KINDS.index), " ".join(sources)


def _query_comments(query: str, figures: dict[str, str]) -> list[str]:
    comments: list[str] = []
    for line in re.findall(r"^-- (.*)", query, re.M):
        if line.startswith("From: "):
            comments += [figures[name] for name in line.split()[1:]]
        elif line.split(":")[0] in KINDS:
            comments.append(line)
        else:
            comments[-1] += " " + line
    return comments


def _layers() -> Columns:
    return read_seed(files("evapdb.seed_data").joinpath("layers.csv"))[0]


def _staging(layer: str) -> str:
    """The schema in memory that a layer is expanded in."""
    return f"{_STAGING}.{quoted(layer)}"


def _expand(con: Connection) -> list[Source]:
    layers, sources = [ESTIMATE, *_layers()["layer"]], []

    def put(layer: str, table: str, query: str, comments: list[str]) -> None:
        con.execute(f"CREATE TABLE {_staging(layer)}.{table} AS {query}")
        sources.append((layer, table, *_source(comments)))

    def put_columns(layer: str, table: str, columns: Columns, comments: list[str]) -> None:
        register(con, "seed", columns)
        texts = (f"nullif({quoted(name)}, '') AS {quoted(name)}" for name in columns if columns[name].dtype == object)
        put(
            layer,
            table,
            f"SELECT * {f'REPLACE ({replaced})' if (replaced := ', '.join(texts)) else ''} FROM seed",
            comments,
        )
        con.unregister("seed")

    for layer in layers:
        con.execute(f"CREATE SCHEMA {_staging(layer)}")
        for table, file in _files("evapdb.seed_data", layer, ".csv").items():
            columns, comment = read_seed(file)
            put_columns(layer, table, columns, [comment])

    figures = {name: read_seed(file) for name, file in _files("evapdb.seed_data", "figures", ".csv").items()}
    national = _files("evapdb.seed_data", "national", ".csv")
    figures |= {f"national_{name}": read_seed(file) for name, file in national.items()}
    comments = {name: comment for name, (_, comment) in figures.items()}
    scratch = {name: columns for name, (columns, _) in figures.items()}
    scratch["daily_curve"] = {"hourID": np.arange(1, 25), "warmth": hourly_temperature_f(np.zeros(1), np.ones(1))[0]}
    for name, columns in scratch.items():
        register(con, name, columns)
    con.execute(sql_file("seed/macros"))
    for name in _files("evapdb.sql", "seed/helpers", ".sql"):
        con.execute(f"CREATE TABLE {name[2:]} AS {sql_file(f'seed/helpers/{name}')}")
    for layer in layers[::-1]:  # some built-in tables borrow from the example
        for table in _files("evapdb.sql", f"seed/{layer}", ".sql"):
            query = sql_file(f"seed/{layer}/{table}")
            put(layer, table, f"FROM ({query}\n) ORDER BY ALL", _query_comments(query, comments))
    sample = draw_sample(*(Rows(scratch[name]) for name in ("trip_summaries", "trip_stops", "trip_first_starts")))
    for table, columns in zip(("sampleVehicleDay", "sampleVehicleTrip"), sample, strict=True):
        put_columns(BUILT_IN, table, columns, [comments["trip_summaries"]])
    for name in scratch:
        con.unregister(name)
    return sources


@contextmanager
def expanded_defaults(con: Connection) -> Iterator[list[Source]]:
    """Make every built-in table in memory for the length of a block, and give their sources."""
    with own_cursor(con) as in_memory:
        in_memory.execute(f"ATTACH ':memory:' AS {_STAGING}; USE {_STAGING}")
        try:
            yield _expand(in_memory)
        finally:
            with suppress(duckdb.Error):  # after a fatal error, which is the one to tell of
                con.execute(f"DETACH {_STAGING}")


def _seed_query(spec: TableSpec, layer: str, local_name: str) -> str:
    county = EXAMPLE_COUNTY if layer == EXAMPLE and not spec.county_column else 0
    return f"SELECT {literal(local_name)} AS layer, {county} AS forCountyID, * FROM {_staging(layer)}.{spec.name}"


def _renew(con: Connection, spec: TableSpec, seeds: list[str], ours: str) -> bool:
    """Replace a table's shipped rows if they differ. Returns whether a value was lost, and not just added."""
    old_rows = f"inputs.{spec.name} WHERE layer IN {ours}"
    counted = ", ".join(f"count({quoted(name)})" for name in spec.names)
    con.execute(f"CREATE OR REPLACE TEMP TABLE renewed AS FROM inputs.{spec.name} LIMIT 0")
    for seed in seeds:
        con.execute(f"INSERT INTO renewed BY NAME {seed}")
    old_counts, new_counts = (
        con.execute(f"SELECT {counted} FROM {rows}").fetchall()[0] for rows in (old_rows, "renewed")
    )
    filled = names(["layer", *(name for name, count in zip(spec.names, old_counts, strict=True) if count)])
    has_lost = bool(
        con.execute(f"SELECT {filled} FROM {old_rows} EXCEPT SELECT {filled} FROM renewed LIMIT 1").fetchall()
    )
    if has_lost or old_counts != new_counts:
        con.execute(f"DELETE FROM {old_rows}; INSERT INTO inputs.{spec.name} FROM renewed")
    return has_lost


def _add_new_names(con: Connection, spec: TableSpec, seed: str) -> None:
    """An edited table of constants or settings still needs those that a release adds."""
    con.execute(f"INSERT OR IGNORE INTO inputs.{spec.name} BY NAME {seed}")


def _write_estimate(con: Connection, sources: list[Source], kept: Collection[LayerTable]) -> list[Source]:
    """Replace the tables of the estimate. Their sources are listed with the built-in layer's."""
    for table in (table for _, table, _, _ in sources if (BUILT_IN, f"estimate.{table}") not in kept):
        con.execute(f"DELETE FROM estimate.{table}")
        con.execute(f"INSERT INTO estimate.{table} BY NAME FROM {_staging(ESTIMATE)}.{table}")
    return [(BUILT_IN, f"estimate.{table}", kind, source) for _, table, kind, source in sources]


def _record_built_in_hashes(con: Connection, catalog: Catalog, kept: Collection[LayerTable]) -> None:
    for table in catalog.having("relative"):
        con.execute(f"DELETE FROM shipped.{table}")
        con.execute(f"INSERT INTO shipped.{table} BY NAME FROM {_staging(BUILT_IN)}.{table}")
    hashes = [(*key, mark) for key, mark in sorted(BuiltInTables(con, catalog).hashes().items()) if key not in kept]
    con.execute("DELETE FROM shipped.tableHash")
    _insert_texts(con, "shipped.tableHash", ("layer", "tableName", "hash"), hashes)


def _insert_texts(con: Connection, table: str, columns: Sequence[str], rows: Sequence[Sequence[str]]) -> None:
    insert(con, table, dict(zip(columns, np.array(rows, dtype=object).T.copy(), strict=True)))


def write_defaults(con: Connection, sources: list[Source], kept: Collection[LayerTable] = ()) -> list[str]:
    """Copy what ``expanded_defaults`` made into the file that is now in use, and say what its owner should know.

    Only the layers that came with evapdb are replaced, and of those not the tables that are ``kept``. A layer whose
    name a user has taken goes under another.
    """
    catalog, layers = read_catalog(con), _layers()
    is_upgrade = bool(scalar(con, "SELECT count(*) FROM layer"))
    local, notes = claim_layers(con, layers["layer"].tolist())
    ours = literals(local.values())
    con.execute(f"DELETE FROM layer WHERE layer IN {ours}; DELETE FROM tableSource WHERE layer IN {ours}")
    renamed = {column: [local.get(name, "") for name in layers[column]] for column in ("layer", "parent")}
    insert(con, "layer", Rows(layers | renamed).columns)

    of_estimate = _write_estimate(con, [source for source in sources if source[0] == ESTIMATE], kept)
    sources, changed = [source for source in sources if source[0] != ESTIMATE], []
    for spec in catalog.values():
        seeds = {
            local[layer]: _seed_query(spec, layer, local[layer]) for layer, table, *_ in sources if table == spec.name
        }
        if not is_upgrade:
            for seed in seeds.values():
                con.execute(f"INSERT INTO inputs.{spec.name} BY NAME {seed}")
            continue
        renewed = [layer for layer in local.values() if (layer, spec.name) not in kept]
        if _renew(con, spec, [seeds[layer] for layer in renewed if layer in seeds], literals(renewed)):
            changed.append(spec.name)
        for shipped_name, layer in local.items():
            if layer in seeds and layer not in renewed:
                merge_edits(con, spec, shipped_name, layer, seeds[layer])
                if "named" in spec.traits:
                    _add_new_names(con, spec, seeds[layer])
    if unknown := {table for _, table, *_ in sources} - set(catalog):
        raise LookupError(f"seed_data has rows for {', '.join(sorted(unknown))}, which schema/ does not declare.")
    described = [(local[layer], *rest) for layer, *rest in sources + of_estimate]
    _insert_texts(con, "tableSource", ("layer", "tableName", "kind", "source"), described)
    _record_built_in_hashes(con, catalog, kept)
    if changed:
        notes.append(f"Some rows of {', '.join(changed)} in the layers that come with evapdb have new values.")
    if kept:
        notes.append(
            f"Your edits of these are kept, over this release's values: "
            f"{', '.join(f'{table} ({layer})' for layer, table in sorted(kept))}. {RESTORE}"
        )
    return notes
