"""Finding the stored views and macros that would read another file. A database may be someone else's."""

import json
import re
from collections.abc import Collection, Iterable

import duckdb

from evapdb.cache import cached
from evapdb.errors import EvapdbError, warn
from evapdb.sqltext import SETTINGS, Connection, column, literal, run_file
from evapdb.storage.file import block_external_access, blocks_external_access
from evapdb.storage.named_files import Node
from evapdb.text import listing

#: The table functions that read no file and run no query that is given as text.
_HARMLESS = re.compile(
    r"range|generate_series|unnest|repeat|repeat_row|json_each|json_tree|duckdb_(tables|views|columns)"
)
_BEFORE_QUERY = re.compile(r'CREATE VIEW (?:"[^"]*"|[^"])*? AS ')

Name = tuple[str, str]  #: a schema or database, and a table or view in it


def _is_outside(node: Node, tables: Collection[Name], macros: Collection[str]) -> bool:
    """DuckDB takes a table that it does not know for a file, if its name has a dot, as in x.csv or "x.csv"."""
    if node.get("type") == "BASE_TABLE":
        schema, table = node["schema_name"].lower(), node["table_name"].lower()
        return "." in table or (bool(schema or node["catalog_name"]) and (schema, table) not in tables)
    if node.get("type") == "TABLE_FUNCTION":
        function = node["function"]
        name = function.get("function_name", "").lower()
        is_stored = name in macros and not (function.get("schema") or function.get("catalog"))
        return not (is_stored or _HARMLESS.fullmatch(name))
    return False


@cached
def _reaching_outside(objects: tuple[tuple[str, ...], ...]) -> list[str]:
    """The queries are parsed where no stored macro can stand in for the parser."""
    tables = {(place.lower(), name.lower()) for _, *places, name, _ in objects for place in places}
    macros = {name.lower() for kind, _, schema, name, _ in objects if (kind, schema) == ("table_macro", "main")}
    programs = [
        (name, f"SELECT {text}" if kind == "macro" else _BEFORE_QUERY.sub("", text, count=1))
        for kind, _, _, name, text in objects
        if text
    ]
    queries = ", ".join(literal(query) for _, query in programs)
    with duckdb.connect(config=dict(SETTINGS)) as parser:
        trees = column(parser.execute(f"SELECT json_serialize_sql(unnest([{queries}]::VARCHAR[]), skip_null := true)"))

    def reaches_outside(tree: str) -> bool:
        nodes: list[Node] = []
        json.loads(tree, object_hook=lambda node: nodes.append(node) or node)  # type: ignore[func-returns-value]
        return nodes[-1]["error"] or any(_is_outside(node, tables, macros) for node in nodes)

    return [name for (name, _), tree in zip(programs, trees, strict=True) if reaches_outside(tree)]


def programs_reaching_outside(con: Connection) -> list[str]:
    """The views and macros of a file that name another file, or might. There are none where it is sealed."""
    if blocks_external_access(con):
        return []
    return _reaching_outside(tuple(run_file(con, "storage/stored_objects").fetchall()))


def block_access_of_stored_programs(con: Connection, allowed: Iterable[str] = ()) -> None:
    """Seal a database that has such a view or macro. Any other stays free to reach the files that a user names."""
    if programs := programs_reaching_outside(con):
        block_external_access(con, allowed)
        warn(
            f"A view or macro that is stored in the database reads another file ({listing(programs)}). Until it is "
            "dropped, only the files that you name to `evapdb sql` or `evapdb.query` can be reached.",
            category=UserWarning,
        )


def refuse_stored_programs(con: Connection) -> None:
    """For a user's own connection, which evapdb may not seal."""
    if programs := programs_reaching_outside(con):
        raise EvapdbError(
            f"A view or macro that is stored in the database reads another file ({listing(programs)}), and evapdb "
            "cannot prevent that on your own connection. Open the file with evapdb.connect(). Or, if it is yours, "
            "drop it and create it again as TEMP."
        )
