"""Steps stored by content, and one spelling of each change"""

import re

import sqlalchemy as sa
from alembic import op

revision = "0010"
down_revision = "0009"

STEPS = (
    "averageTankGasoline averageTankTemperature canisterLoad cohort cohortRate coldSoakInitialHourFraction "
    "coldSoakTankTemperature grossLeakerCount offNetworkIdleFraction operatingTemperature refuelingRate "
    "sampleVehicleSoaking sampleVehicleTripByHour soakActivityFraction sourceHours tankVaporGenerated"
)
PLACE = "MOVESRunID, yearID, monthID, zoneID"
FORMER_NAMES = {
    "temp": "temperature",
    "leakprevalence": "leaks",
    "vaporleaks": "leaks",
    "tank": "tank-size",
    "stageii": "stage2",
    "i/m": "im",
    "etoh": "ethanol",
    "population": "vehicles",
}
#: The tables and columns that hold a change as text, and those that hold a list of them.
CHANGES = {"sweepPoint": "change", "results.draw": "change", "results.uncertainQuantity": "change"}
CHANGES |= {"inputs.inputDistribution": "change"}
LISTS_OF_CHANGES = {"runRequest": "changes", "results.run": "changes"}


def store_as_sets(table: str) -> None:
    """Each county-month of each run becomes a set of its own."""
    op.execute(
        f"""CREATE TEMP TABLE numbered AS
        SELECT
            {PLACE}, count(*) AS rowCount,
            ((SELECT coalesce(max(setID), 0) FROM stepSet) + row_number() OVER (ORDER BY {PLACE}))::INTEGER AS setID
        FROM steps.{table} GROUP BY {PLACE}"""
    )
    op.execute(f"INSERT INTO stepSet SELECT setID, '{table}', NULL, rowCount FROM numbered")
    op.execute(f"INSERT INTO runStep SELECT {PLACE}, setID FROM numbered")
    op.execute(
        f"""CREATE TABLE steps.{table}_sets AS
        SELECT setID, old.* EXCLUDE ({PLACE}) FROM steps.{table} AS old JOIN numbered USING ({PLACE})
        ORDER BY old.rowid"""
    )
    op.execute(f"DROP TABLE steps.{table}")
    op.execute(f"ALTER TABLE steps.{table}_sets RENAME TO {table}")
    op.execute("DROP TABLE numbered")


def respelled(text: str | None) -> str | None:
    """A change with its quantity's own name, and with :cap= for <=, <cap= and :=."""
    found = re.match(r"\s*([A-Za-z][\w/ -]*?)\s*(?:(?:([-+*])|([:<](?:cap)?))?(=)|(?=\s+where\b)|$)", text or "", re.I)
    if text is None or not found:
        return text
    name = FORMER_NAMES.get(re.sub(r"[-_ ]", "", found[1].lower()), found[1])
    if name == found[1] and found[3] in (None, ":cap"):
        return text
    operator = ":cap=" if found[3] else (found[2] or "") + (found[4] or "")
    return name + operator + text[found.end() :]


def respell_changes() -> None:
    run = op.get_bind().exec_driver_sql
    for table, column in (CHANGES | LISTS_OF_CHANGES).items():
        for (old,) in run(f"SELECT DISTINCT {column} FROM {table} WHERE {column} IS NOT NULL").all():
            new = respelled(old) if table in CHANGES else [respelled(text) for text in old]
            if new != old:
                run(f"UPDATE {table} SET {column} = ? WHERE {column} = ?", (new, old))


def upgrade() -> None:
    op.create_table(
        "stepSet",
        sa.Column("setID", sa.Integer(), autoincrement=False, nullable=False),
        sa.Column("tableName", sa.String()),
        sa.Column("digest", sa.String()),
        sa.Column("rowCount", sa.BigInteger()),
        sa.PrimaryKeyConstraint("setID"),
    )
    op.create_table("runStep", *(sa.Column(name, sa.Integer()) for name in (*PLACE.split(", "), "setID")))
    for table in STEPS.split():
        store_as_sets(table)
    respell_changes()
