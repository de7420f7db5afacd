"""The vocabulary that tables are declared in.

What SQLAlchemy has no word for goes in ``info``. Each file keeps a copy of it in ``tableDictionary`` and
``columnDictionary``, which drive layering, loading and checks.

There are no foreign keys, CHECK constraints or indexes: they would stop tables from being swapped or migrated, and
the input checks name the faulty row, which a constraint cannot.
"""

from collections.abc import Sequence
from typing import Any, Literal

from sqlalchemy import (
    BigInteger,
    Boolean,
    Column,
    Date,
    Double,
    Integer,
    MetaData,
    PrimaryKeyConstraint,
    String,
    Table,
    text,
)

from .fields import IDS

metadata = MetaData()

_MANY_VALUED = (
    "vehID",
    "ageID",
    "hourDayID",
    "hourID",
    "modelYearID",
    "sourceBinID",
    "zoneID",
    "sourceTypeID",
    "regClassID",
)

#: When a value must be given. "always": in every row that a run reads. "if used": the column must be there, but only
#: some rows need a value. "no": the column may be left out.
Need = Literal["always", "if used", "no"]


#: What an input is about. ``compare`` splits a change among the first six; "rates" go with the fleet, unless the two
#: runs' methods differ. Runs do not read the last three.
Subject = Literal[
    "weather", "fuel", "fleet", "activity", "controls", "method", "rates", "exposure", "facility", "uncertainty"
]

#: - "VMT": one of the forms of VMT, which replace each other.
#: - "pooled": a run needs it for every source type that shares an HPMS class with a selected one.
#: - "partly used": only its rows that have travel or vehicles are checked.
#: - "named": each row is a value that the model looks up by name. An upgrade gives older runs the new ones.
#: - "stand-in": its built-in rows are not the county's own, and a run that uses them is warned.
#: - "template": a county's modeller supplies it, so templates have it.
#: - "form": it is part of a facility's report.
#: - "of THC": of its rows for permeation, venting and leaks, only those of THC are read.
#: - "relative": its rows are set against the default ones, so ``shipped`` keeps a copy of the built-in rows.
Trait = Literal["relative", "of THC", "VMT", "pooled", "partly used", "named", "stand-in", "template", "form"]


def key(name: str, *, default: int | None = None, joins: str | None = None) -> Column[Any]:
    """An identifier that is part of the table's key. ``default`` stands in where a file lacks the column."""
    column = ident(name, default=default, joins=joins)
    column.primary_key = True
    return column


def text_key(name: str, meaning: str, *, allowed: Sequence[str] = ()) -> Column[Any]:
    """A text column that is part of the table's key."""
    return Column(name, String, primary_key=True, comment=meaning, info={"allowed": allowed, "need": "always"})


def date_key(meaning: str) -> Column[Any]:
    """The column ``date``, as part of the table's key."""
    return Column("date", Date, primary_key=True, comment=meaning, info={"need": "always"})


def ident(name: str, *, need: Need = "always", default: int | None = None, joins: str | None = None) -> Column[Any]:
    """One of the identifiers in ``fields.IDS``. ``joins`` takes the place of the identifier's own."""
    field = IDS[name]
    info = {
        "allowed": field.allowed,
        "low": field.low,
        "high": field.high,
        "need": need,
        "default": default,
        "joins": field.joins if joins is None else joins,
    }
    kind = BigInteger if field.big else Integer
    return Column(name, kind, nullable=need != "always", autoincrement=False, comment=field.meaning, info=info)


def idents(names: str) -> list[Column[Any]]:
    """Identifiers of a result table, where any may be NULL."""
    return [ident(name, need="no") for name in names.split()]


def number(
    name: str,
    meaning: str,
    unit: str = "",
    low: float | None = None,
    high: float | None = None,
    *,
    need: Need = "always",
    default: float | None = None,
) -> Column[Any]:
    """A quantity. A header that names another unit is converted to this one by ``evapdb.units``.

    The range is not what is usual. It is wide enough for any real value, and catches a slip of units or columns.
    """
    info = {"unit": unit, "low": low, "high": high, "need": need, "default": default}
    return Column(name, Double, comment=f"{meaning} [{unit}]" if unit else meaning, info=info)


def share(name: str, meaning: str, *, need: Need = "always") -> Column[Any]:
    """A fraction of one, give or take the rounding that sums of shares are allowed."""
    return number(name, meaning, "fraction", 0, 1.001, need=need)


def words(name: str, meaning: str, *, allowed: Sequence[str] = (), need: Need = "no") -> Column[Any]:
    """A text column."""
    return Column(name, String, comment=meaning, info={"allowed": allowed, "need": need})


def carried(names: str, unit: str = "") -> list[Column[Any]]:
    """Columns that MOVES's importer wants and evapdb does not use."""
    return [number(name, "Not used; kept for MOVES's importer", unit, need="no") for name in names.split()]


def _primary_key(keys: Sequence[str]) -> PrimaryKeyConstraint:
    """DuckDB's index of a key is a third of the size if the key ends with a column that has many values in a row."""
    last = [name for name in _MANY_VALUED if name in keys][:1]
    return PrimaryKeyConstraint("layer", "forCountyID", *(name for name in keys if name not in last), *last)


def input_table(
    name: str,
    meaning: str,
    *columns: Column[Any],
    group: str | None = None,
    shares: str | None = None,
    origin: Literal["MOVES", "MOVES, optional", "MOVES, filled in", "evapdb"] = "MOVES",
    scaled: bool = False,
    subject: Subject = "method",
    traits: Sequence[Trait] = (),
) -> Table:
    """Declare an input: its layered rows in ``inputs``, and the rows that runs have used in ``used``.

    Parameters
    ----------
    group
        Columns whose rows replace an earlier layer's together. The whole key if None; the whole table if empty.
    shares
        The column that sums to 1 over a group.
    origin
        An import must hold each "MOVES" table, and may lack an optional one. Built-in groups show through a table
        that is "filled in".
    scaled
        Rows are either the nation's or the county's.
    subject, traits
        See ``Subject`` and ``Trait``. Code that needs a list of tables asks for these.
    """
    keys = [column.name for column in columns if column.primary_key]
    for column in columns:
        if column.info.get("joins") == f"{name}.{column.name}":  # this is the table that lists its values
            column.info["joins"] = ""
    # Stored rows name no county, so that counties can share them. runInput says whose they are.
    place = {"countyID", "zoneID"} | ({"stateID"} if name == "imCoverage" else set())
    copies = [Column(item.name, item.type) for item in columns if item.name not in place]
    scale = [Column("isNational", Boolean, comment="The figure is the nation's, to be allocated")] if scaled else []
    if subject not in ("exposure", "facility", "uncertainty"):
        Table(name, metadata, ident("setID"), *copies, *scale, schema="used", comment=f"Rows of {name} that runs used.")
    if "relative" in traits:
        as_shipped = (Column(item.name, item.type) for item in columns)
        Table(name, metadata, *as_shipped, schema="shipped", comment=f"The built-in {name}, whatever edits it has had.")
    return Table(
        name,
        metadata,
        Column("layer", String, primary_key=True, comment="The layer or scenario that this row belongs to"),
        *columns,
        Column(
            "forCountyID",
            Integer,
            primary_key=True,
            autoincrement=False,
            server_default=text("0"),
            comment="The one county that this row is for, or 0 for all",
        ),
        Column("origin", String, comment="The file or sheet that this row was loaded from"),
        Column("originRow", Integer, comment="Its row there"),
        _primary_key(keys),
        schema="inputs",
        comment=meaning,
        info={
            "group": keys if group is None else group.split(),
            "shares": shares,
            "origin": origin,
            "scaled": scaled,
            "subject": subject,
            "traits": list(traits),
        },
    )
