"""The files that a read-only query names, as in ``SELECT * FROM 'counts.csv'``.

DuckDB has no switch that lets a connection read a file but not write it. So each is read where there is no database,
and the query is given a temporary table in its place. A view in the database gets no such help.
"""

import glob
import json
import re
from collections.abc import Iterator
from itertools import count
from pathlib import Path
from typing import Any

import duckdb

from evapdb.files import scratch_folder
from evapdb.sqltext import SETTINGS, Connection, literal, scalar

Node = dict[str, Any]
_READERS = re.compile(r"read_\w+|parquet_\w+|sniff_csv|glob")
_FILE_NAME = re.compile(r".+\.(csv|tsv|parquet|json|jsonl|ndjson)(\.gz|\.zst)?", re.I | re.S)
_numbers = count(1)


def _parsed(con: Connection, query: str) -> Node:
    """DuckDB's own tree of some SELECT statements. It has no statements if there is another kind among them."""
    tree: Node = json.loads(scalar(con, f"SELECT system.main.json_serialize_sql({literal(query)})"))
    return tree


def _text(con: Connection, tree: Node) -> str:
    return str(scalar(con, f"SELECT system.main.json_deserialize_sql({literal(json.dumps(tree))})"))


def _nodes(tree: object) -> Iterator[Node]:
    if isinstance(tree, dict):
        yield tree
    for branch in tree.values() if isinstance(tree, dict) else tree if isinstance(tree, list) else ():
        yield from _nodes(branch)


def _patterns(node: Node) -> list[str]:
    """The paths that a table in a FROM clause is read from."""
    if node.get("type") == "BASE_TABLE":
        name = ".".join(filter(None, (node["catalog_name"], node["schema_name"], node["table_name"])))
        return [name] if _FILE_NAME.fullmatch(name) and _files([name]) else []
    if node.get("type") == "TABLE_FUNCTION" and _READERS.fullmatch(node["function"]["function_name"]):
        return [child["value"] for child in _nodes(node["function"]["children"]) if isinstance(child.get("value"), str)]
    return []


def _files(patterns: list[str]) -> list[Path]:
    return [Path(path) for pattern in patterns for path in glob.glob(pattern, recursive=True)]  # noqa: PTH207


def _bring_in(con: Connection, source: Node, patterns: list[str]) -> None:
    """Copy a file's rows to a temporary table, and make the node name that table."""
    table = f"named_file_{next(_numbers)}"
    tree = _parsed(con, f"SELECT * FROM {table}")
    select = tree["statements"][0]["node"]
    by_name = Path(patterns[0]).name.partition(".")[0] if source["type"] == "BASE_TABLE" else ""
    stand_in, select["from_table"] = select["from_table"] | {"alias": source["alias"] or by_name}, source
    with scratch_folder() as folder, duckdb.connect(config=dict(SETTINGS)) as outside:
        copy = literal(str(folder / "rows.parquet"))
        outside.execute(f"COPY ({_text(con, tree)}) TO {copy}")
        con.execute(f"CREATE TEMP TABLE {table} AS FROM system.main.read_parquet({copy})")
    source.clear()
    source.update(stand_in)


def with_files_brought_in(con: Connection, query: str) -> tuple[str, list[Path]]:
    """A query that gives the same rows and opens no file; and the files that it named."""
    tree = _parsed(con, query)
    sources = [(node, patterns) for node in _nodes(tree) if (patterns := _patterns(node))]
    for node, patterns in sources:
        _bring_in(con, node, patterns)
    files = [file for _, patterns in sources for file in _files(patterns)]
    if not sources:
        return query, files
    return "; ".join(_text(con, tree | {"statements": [statement]}) for statement in tree["statements"]), files
