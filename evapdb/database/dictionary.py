"""The data dictionary, made from the schema: as rows in each file, and as the page in ``docs``.

``python -m evapdb.database.dictionary`` rewrites the page in a checkout, and so does making a revision.
"""

import json
from pathlib import Path
from typing import Any

from sqlalchemy import Table

from evapdb.schema import metadata
from evapdb.sqltext import Connection, execute, literal, quoted

BOOKKEEPING = ("layer", "forCountyID", "origin", "originRow")


def _fill(con: Connection, table: str, rows: list[dict[str, Any]]) -> None:
    shape = [{column.name: str(column.type).replace("ARRAY", "VARCHAR[]") for column in metadata.tables[table].columns}]
    con.execute(f"DELETE FROM {table}")
    execute(
        con,
        f"INSERT INTO {table} BY NAME SELECT unnest(from_json(?, {literal(json.dumps(shape))}), max_depth := 2)",
        json.dumps(rows),
    )


def write_dictionary(con: Connection) -> None:
    """Copy the schema's facts into the file, where commands can read them without importing SQLAlchemy."""
    tables, columns, comments = [], [], []
    kinds = {type(column.type): column.type for table in metadata.tables.values() for column in table.columns}
    types = {kind: str(example) for kind, example in kinds.items()}  # str() of a type is slow
    for order, table in enumerate(metadata.tables.values()):
        name = {"schemaName": table.schema or "main", "tableName": table.name}
        facts = table.info
        tables.append(
            name
            | {"meaning": table.comment, "groupColumns": facts.get("group"), "shareColumn": facts.get("shares")}
            | {"origin": facts.get("origin"), "isScaled": facts.get("scaled")}
            | {"subject": facts.get("subject"), "traits": facts.get("traits"), "position": order}
        )
        columns += [
            name
            | {
                "columnName": column.name,
                "position": position,
                "dataType": types[type(column.type)],
                "meaning": column.comment,
            }
            | {"isKey": column.primary_key, "defaultValue": column.info.get("default")}
            | {fact: column.info.get(fact) for fact in ("need", "low", "high", "unit", "joins")}
            | {"allowed": [str(value) for value in column.info.get("allowed", ())]}
            for position, column in enumerate(table.columns)
        ]
        # Comments are for SQL clients. They are set here, in one call, because Alembic would take a second over them.
        comments.append(f"COMMENT ON TABLE {table.fullname} IS {literal(str(table.comment))}")
        comments += [
            f"COMMENT ON COLUMN {table.fullname}.{quoted(column.name)} IS {literal(column.comment)}"
            for column in table.columns
            if column.comment and column.name not in ("layer", "forCountyID", "origin", "originRow", "setID")
        ]
    con.execute(";".join(comments))
    _fill(con, "tableDictionary", tables)
    _fill(con, "columnDictionary", columns)


def _section(table: Table) -> list[str]:
    is_input = table.schema == "inputs"
    lines = [f"### {table.name}", "", str(table.comment)]
    if is_input:
        group = ", ".join(f"`{name}`" for name in table.info["group"]) or "the whole table"
        total = f" `{table.info['shares']}` sums to 1 over it." if table.info["shares"] else ""
        lines[-1] += f" Origin: {table.info['origin']}. Subject: {table.info['subject']}. Group: {group}.{total}"
    lines += ["", "| Column | Meaning | Values |", "|---|---|---|"]
    for column in table.columns:
        if is_input and column.name in BOOKKEEPING:
            continue
        low, high, allowed = (column.info.get(fact) for fact in ("low", "high", "allowed"))
        limits = [f"{word} {value:g}" for word, value in (("from", low), ("to", high)) if value is not None]
        values = ", ".join(map(str, allowed)) if allowed and len(allowed) < 15 else " ".join(limits)
        optional = "optional" if column.info.get("need") == "no" else ""
        joins = f"in `{column.info['joins'].split()[0]}`" if column.info.get("joins") else ""
        shown = "; ".join(filter(None, (values, joins, optional))) if is_input else ""
        lines.append(f"| {f'**{column.name}**' if column.primary_key else column.name} | {column.comment} | {shown} |")
    return [*lines, ""]


def dictionary_page() -> str:
    """The dictionary as Markdown."""
    lines = [
        "# Data dictionary",
        "",
        "Generated from `schema/` by `python -m evapdb.database.dictionary`. Keys are bold. The same facts are in each",
        "file, in `tableDictionary` and `columnDictionary`. [Results](results.md) lists the views.",
        "",
        "Every input table also has `layer`, `forCountyID` (the one county that a row is for, or 0), and the `origin`",
        "and `originRow` that it was loaded from. A layer's rows replace an earlier layer's one *group* at a time.",
        "The schema `used` has a twin of each input table, with the rows that runs used; `byRun` shows them.",
        "",
    ]
    titles = {
        "inputs": "Inputs",
        "estimate": "Estimate",
        None: "Bookkeeping",
        "shipped": "As shipped",
        "results": "Results",
        "steps": "Steps",
    }
    for schema, title in titles.items():
        lines += [f"## {title} (schema `{schema or 'main'}`)", ""]
        for table in sorted(metadata.tables.values(), key=lambda table: table.name.lower()):
            lines += _section(table) if table.schema == schema else []
    return "\n".join(lines)


if __name__ == "__main__":
    Path(__file__).parents[2].joinpath("docs", "data-dictionary.md").write_bytes(dictionary_page().encode())
