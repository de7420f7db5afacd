"""Loaded files, the bases of projections, the ethanol waiver, and keys for the estimate"""

import sqlalchemy as sa
from alembic import op

revision = "0009"
down_revision = "0008"

ESTIMATE_KEYS = {
    "climate": ["countyID", "monthID"],
    "dayShape": ["monthID", "hourID"],
    "fuelArea": ["countyID", "firstYearID"],
    "term": ["termName"],
    "accuracy": ["topic"],
    "retiredCounty": ["countyID"],
}


def add_estimate_keys() -> None:
    """Of rows that repeat a key, the one that was inserted last is kept. A row with a blank key was never read."""
    for table, keys in ESTIMATE_KEYS.items():
        key = ", ".join(keys)
        has_key = " AND ".join(f"{name} IS NOT NULL" for name in keys)
        latest = f"SELECT max(rowid) FROM estimate.{table} WHERE {has_key} GROUP BY {key}"
        op.execute(f"CREATE TEMP TABLE keyed AS FROM estimate.{table} WHERE rowid IN ({latest}) ORDER BY rowid")
        columns = op.get_bind().exec_driver_sql("SELECT column_name, column_type FROM (DESCRIBE keyed)").all()
        definitions = ", ".join(f'"{name.replace(chr(34), chr(34) * 2)}" {kind}' for name, kind in columns)
        op.execute(f"DROP TABLE estimate.{table}")
        op.get_bind().exec_driver_sql(f"CREATE TABLE estimate.{table} ({definitions}, PRIMARY KEY ({key}))")
        op.execute(f"INSERT INTO estimate.{table} FROM keyed")
        op.execute("DROP TABLE keyed")


def list_loaded_files() -> None:
    """Each loaded row names its file, and after that any sheet or table."""
    query = "SELECT table_name FROM duckdb_columns() WHERE schema_name = 'inputs' AND column_name = 'origin'"
    tables = op.get_bind().exec_driver_sql(query).scalars()
    origins = " UNION ".join(f"SELECT origin FROM inputs.{table}" for table in tables if table.isalnum())
    op.execute(
        f"""INSERT INTO loadedFile
        SELECT DISTINCT regexp_replace(origin, ', (sheet|table) .*$', '') FROM ({origins})
        WHERE NOT regexp_matches(origin, '^(projected from |the data frame|--no-im)')"""
    )


def upgrade() -> None:
    op.create_table("loadedFile", sa.Column("path", sa.String(), nullable=False), sa.PrimaryKeyConstraint("path"))
    op.create_table(
        "projection",
        sa.Column("layer", sa.String(), nullable=False),
        sa.Column("yearIDs", sa.ARRAY(sa.Integer()), nullable=True),
        sa.Column("arguments", sa.ARRAY(sa.String()), nullable=True),
        sa.Column("baseChecksum", sa.String(), nullable=True),
        sa.Column("ownChecksum", sa.String(), nullable=True),
        sa.PrimaryKeyConstraint("layer"),
    )
    for schema in ("inputs", "used"):
        op.add_column("fuelFormulation", sa.Column("rvpWaiver", sa.Double(), nullable=True), schema=schema)
    op.create_table(
        "cumTVVCoeffs",
        *(sa.Column(name, sa.Integer()) for name in ("regClassID", "modelYearGroupID", "ageGroupID", "polProcessID")),
        *(sa.Column(name, sa.Double()) for name in ("tvvTermB", "tvvTermC", "tvvTermBIM", "tvvTermCIM")),
        *(sa.Column(name, sa.Double()) for name in ("backPurgeFactor", "averageCanisterCapacity")),
        *(sa.Column(name, sa.String()) for name in ("tvvEquation", "leakEquation")),
        *(sa.Column(name, sa.Double()) for name in ("leakFraction", "tankSize", "tankFillFraction", "leakFractionIM")),
        schema="shipped",
    )
    add_estimate_keys()
    list_loaded_files()
