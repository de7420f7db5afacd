"""Tables that keep the books: layers, sources, runs, and the file's own dictionary."""

from typing import Any

from sqlalchemy import ARRAY, BigInteger, Boolean, Column, DateTime, Double, Integer, String, Table, text

from .declare import ident, idents, key, metadata, text_key, words


def _list(name: str, meaning: str, kind: Any = Integer) -> Column[Any]:
    return Column(name, ARRAY(kind), comment=meaning)


def _selection() -> list[Column[Any]]:
    """What a run is asked to do. NULL takes the default."""
    return [
        words("description", "Free text"),
        words("runSpecFileName", "The RunSpec that this came from"),
        words("method", "The method; moves5 by default"),
        _list("scenarios", "Scenarios, later ones winning", String),
        _list("changes", "Changes laid over the scenarios, such as 'rvp-=1' or 'D2=report'", String),
        _list("repairs", "Named repairs to faulty inputs", String),
        _list("countyIDs", "Counties; by default those of the scenarios, or the example county"),
        _list("stateIDs", "States whose counties are all added; 0 is every state"),
        _list("yearIDs", "Years; by default the one year of the scenarios"),
        _list("monthIDs", "Months; by default all, or July in the example"),
        _list("dayIDs", "Day types; by default both"),
        _list("hourIDs", "Hours; by default all"),
        _list("sourceTypeIDs", "Source types; by default all"),
        _list("fuelTypeIDs", "Fuel types; by default all"),
        _list("sourceFuelTypeIDs", "sourceTypeID × 100 + fuelTypeID: limits the fuels of the source types it names"),
        _list("modelYearIDs", "Model years; by default all"),
        _list("roadTypeIDs", "Road types; by default all"),
        _list("processIDs", "Processes; by default all five"),
        _list("pollutantIDs", "Pollutants; by default the five hydrocarbons"),
        _list("polProcessIDs", "pollutantID × 100 + processID: limits the pollutants of the processes it names"),
        words("scale", "inventory (the default) or rates"),
        words("domain", "county (the default), or national if the scenarios' population and VMT are the nation's"),
        Column("idling", Boolean, comment="Some vehicles off the network idle; false by default"),
        words("timeStep", "hour, day (the default), week (all days of a type in a week), month or year"),
        words("geography", "county (the default), state or nation"),
        _list("breakdown", "Columns to keep apart; by default processID and sourceTypeID", String),
        words("massUnits", "g (the default), kg, lb or ton"),
        words("distanceUnits", "mi (the default) or km"),
        words("MOVESScenarioID", "Label for rate tables"),
        _list("lookupTemperatures", "Makes a rates run a lookup: these temperatures [°F], and the profiles", Double),
        Column("keepSteps", Boolean, comment="Store the intermediate tables; by default only in a small run"),
    ]


Table(
    "fileFormat",
    metadata,
    text_key("application", "Always evapdb"),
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
    "runRequest",
    metadata,
    text_key("runName", "Name to start the run by"),
    *_selection(),
    comment="Runs that can be started by name. Insert rows with SQL, or with --name.",
)
Table(
    "run",
    metadata,
    key("MOVESRunID"),
    words("runName", "The runRequest that this came from"),
    *_selection(),
    Column("repeats", Integer, comment="The run whose stored inputs this one repeated"),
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
    "tableDictionary",
    metadata,
    text_key("schemaName", "Schema"),
    text_key("tableName", "Table"),
    words("meaning", "What it holds"),
    _list("groupColumns", "Rows that agree on these replace an earlier layer's together", String),
    words("shareColumn", "The column that sums to 1 over a group"),
    words("origin", "MOVES or evapdb, and whether an import may lack it"),
    Column("isScaled", Boolean, comment="Rows are either national or the county's"),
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
    comment="The columns of this file.",
)
