"""What the defaults call the values of some identifiers."""

from evapdb.sqltext import Connection

#: By identifier: the column and the table that name its values.
NAMED_IDS = {
    "sourceTypeID": ("sourceTypeName", "sourceUseType"),
    "fuelTypeID": ("fuelTypeDesc", "fuelType"),
    "roadTypeID": ("roadDesc", "roadType"),
    "pollutantID": ("pollutantName", "pollutant"),
    "processID": ("processName", "emissionProcess"),
}


def id_names(con: Connection, identifier: str) -> dict[int, str]:
    column, table = NAMED_IDS[identifier]
    return dict(con.execute(f"SELECT {identifier}, {column} FROM {table}").fetchall())
