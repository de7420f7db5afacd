"""Tables that keep the books: layers, sources, runs, and the file's own dictionary."""

from typing import Any

from sqlalchemy import ARRAY, BigInteger, Boolean, Column, DateTime, Double, Integer, String, Table, text

from evapdb.request import OPTIONS

from .declare import ident, idents, key, metadata, text_key, words


def _list(name: str, meaning: str, kind: Any = Integer) -> Column[Any]:
    return Column(name, ARRAY(kind), comment=meaning)


def _selection() -> list[Column[Any]]:
    """What a run is asked to do: a column for each option of a request. NULL takes the default."""
    kinds: dict[str, Any] = {
        "ids": ARRAY(Integer),
        "words": ARRAY(String),
        "numbers": ARRAY(Double),
        "word": String,
        "switch": Boolean,
    }
    options = (option for option in OPTIONS.values() if option.column != "runName")
    return [Column(option.column, kinds[option.kind], comment=option.meaning) for option in options]


Table(
    "fileFormat",
    metadata,
    text_key("application", "Always evapdb"),
    words("filledRevision", "The format whose dictionary, built-in rows and views the file holds"),
    comment="Marks the file as ours. alembic_version holds the version of its format.",
)
Table(
    "layer",
    metadata,
    text_key("layer", "Name"),
    Column("kind", String, server_default=text("'scenario'"), comment="built-in, imported, method or scenario"),
    words("parent", "The scenario or method that this one is laid over"),
    words("scale", "national or county, for a scenario's population and VMT; NULL follows the run's domain"),
    words("description", "Free text"),
    comment="The layers that input rows belong to: defaults, methods and scenarios.",
)
Table(
    "shippedLayer",
    metadata,
    text_key("shippedName", "Its name in evapdb"),
    words("layer", "Its name in this file, which differs if a user has taken the first"),
    comment="The layers that come with evapdb. An upgrade rewrites these, and no others.",
)
Table(
    "tableHash",
    metadata,
    words("layer", "Layer, under its name in this file"),
    words("tableName", "Table"),
    words("hash", "DuckDB's hash of its rows"),
    schema="shipped",
    comment="The tables that come with evapdb, as they were written. A run can then see quickly that none was edited.",
)
Table(
    "tableSource",
    metadata,
    text_key("layer", "Layer"),
    text_key("tableName", "Input table"),
    words("kind", "published, derived, assumption, synthetic or imported"),
    words("source", "Where the figures come from"),
    comment="The source of each built-in and imported table.",
)
Table(
    "loadNote",
    metadata,
    words("layer", "Scenario"),
    words("tableName", "Input table"),
    words("origin", "File or sheet"),
    words("message", "What was noticed"),
    comment="Warnings from loading, which every check and run of the scenario repeats.",
)
Table(
    "loadedFile",
    metadata,
    text_key("path", "The file. A relative path starts from the folder of this database"),
    comment="The files that have been loaded. No export replaces one.",
)
Table(
    "runRequest",
    metadata,
    text_key("runName", "Name to start the run by"),
    *_selection(),
    comment="Runs that can be started by name. Insert rows with SQL, or with --name.",
)
Table(
    "requestOutcome",
    metadata,
    text_key("runName", "The stored request"),
    words("request", "Its row as it then was, in JSON. Once the row differs, the request is pending again"),
    ident("MOVESRunID", need="no"),
    words("error", "Why it could not be run"),
    comment="What came of each stored request. The view requestStatus shows it.",
)
Table(
    "run",
    metadata,
    key("MOVESRunID"),
    words("runName", "Its name, which is that of the runRequest that it came from, if any"),
    *_selection(),
    Column("repeats", Integer, comment="The run whose stored inputs this one repeated, or changed for a comparison"),
    words("status", "unfinished or finished"),
    words("version", "Version of evapdb"),
    words("defaultDatabaseUsed", "The defaults in force"),
    words("inputFingerprint", "SHA-256 over the input rows used"),
    Column("runDateTime", DateTime, comment="Start, in UTC"),
    Column("minutesDuration", Double, comment="Wall time [min]"),
    schema="results",
    comment="Every run, finished or not, with its selection spelled out. movesRun shows the finished ones.",
)
Table(
    "runUnit",
    metadata,
    *idents("MOVESRunID countyID yearID monthID"),
    schema="results",
    comment="The county-months of an unfinished run that are done.",
)
Table(
    "runMessage",
    metadata,
    ident("MOVESRunID"),
    words("severity", "warning, note or repair"),
    words("message", "Text"),
    comment="What a run warned of, inferred or repaired.",
)
Table(
    "inputSet",
    metadata,
    key("setID"),
    words("tableName", "The table in the schema used that holds the rows"),
    words("digest", "SHA-256 of the rows"),
    Column("rowCount", BigInteger, comment="Rows"),
    comment="Sets of input rows, each stored once however many runs and counties use it.",
)
Table(
    "runInput",
    metadata,
    *idents("MOVESRunID countyID yearID"),
    words("inputName", "The input: a table, or the built-in version of one"),
    ident("setID"),
    _list("layers", "The layers that its rows came from", String),
    comment="The input rows of each run. countyID 0 serves every county that has no row of its own.",
)
Table(
    "stepSet",
    metadata,
    key("setID"),
    words("tableName", "The table in the schema steps that holds the rows"),
    words("digest", "SHA-256 of the rows; blank if they were stored before format 0010"),
    Column("rowCount", BigInteger, comment="Rows"),
    comment="Sets of rows of the intermediate tables, each stored once however many runs have it.",
)
Table(
    "runStep",
    metadata,
    *idents("MOVESRunID yearID monthID zoneID setID"),
    comment="The intermediate rows of each run and county-month.",
)
Table(
    "runSource",
    metadata,
    ident("MOVESRunID"),
    words("tableName", "Input table"),
    words("layer", "Scenario or method"),
    words("origin", "A file or sheet that its rows had been loaded from"),
    comment="The files behind the scenarios of each run, as they were when it started.",
)
Table(
    "tableDictionary",
    metadata,
    text_key("schemaName", "Schema"),
    text_key("tableName", "Table"),
    words("meaning", "What it holds"),
    _list("groupColumns", "Rows that agree on these replace an earlier layer's together", String),
    words("shareColumn", "The column that sums to 1 over a group"),
    words("origin", "MOVES or evapdb, and whether an import may lack it"),
    Column("isScaled", Boolean, comment="Rows are either national or the county's"),
    words("subject", "What an input is about, such as weather or fuel"),
    _list("traits", "How an input is treated; schema/declare.py lists them", String),
    Column("position", Integer, comment="Order of declaration"),
    comment="The tables of this file.",
)
Table(
    "columnDictionary",
    metadata,
    text_key("schemaName", "Schema"),
    text_key("tableName", "Table"),
    text_key("columnName", "Column"),
    Column("position", Integer, comment="Order in the table"),
    words("dataType", "SQL type"),
    words("meaning", "Meaning and unit"),
    Column("isKey", Boolean, comment="Part of the key"),
    words("need", "When a value must be given: always, if used or no"),
    Column("low", Double, comment="Least value"),
    Column("high", Double, comment="Greatest value"),
    _list("allowed", "The values that it may take", String),
    Column("defaultValue", Double, comment="Stands in where a file lacks the column"),
    words("unit", "Unit of a quantity"),
    words("joins", "Where each value must be found, as table.column; the columns named after it must agree too"),
    comment="The columns of this file.",
)
