"""The estimate for every county, strict runs, gallons, and fuel used off the network."""

import sqlalchemy as sa
from alembic import op

revision = "0004"
down_revision = "0003"


def upgrade() -> None:
    op.execute("CREATE SCHEMA IF NOT EXISTS estimate")
    op.create_table(
        "accuracy",
        sa.Column("topic", sa.String(), nullable=True),
        sa.Column("priority", sa.Integer(), nullable=True),
        sa.Column("inputName", sa.String(), nullable=True),
        sa.Column("error", sa.String(), nullable=True),
        sa.Column("remedy", sa.String(), nullable=True),
        schema="estimate",
    )
    op.create_table(
        "climate",
        sa.Column("countyID", sa.Integer(), autoincrement=False, nullable=True),
        sa.Column("monthID", sa.Integer(), autoincrement=False, nullable=True),
        sa.Column("temperature", sa.Double(), nullable=True),
        sa.Column("relHumidity", sa.Double(), nullable=True),
        schema="estimate",
    )
    op.create_table(
        "dayShape",
        sa.Column("monthID", sa.Integer(), autoincrement=False, nullable=True),
        sa.Column("hourID", sa.Integer(), autoincrement=False, nullable=True),
        sa.Column("shareOfRange", sa.Double(), nullable=True),
        schema="estimate",
    )
    op.create_table(
        "fuelArea",
        sa.Column("countyID", sa.Integer(), autoincrement=False, nullable=True),
        sa.Column("firstYearID", sa.Integer(), nullable=True),
        sa.Column("program", sa.String(), nullable=True),
        sa.Column("summerRVP", sa.Double(), nullable=True),
        sa.Column("hasWaiver", sa.Integer(), nullable=True),
        sa.Column("list", sa.String(), nullable=True),
        schema="estimate",
    )
    op.create_table(
        "retiredCounty",
        sa.Column("countyID", sa.Integer(), autoincrement=False, nullable=True),
        sa.Column("countyName", sa.String(), nullable=True),
        sa.Column("fate", sa.String(), nullable=True),
        schema="estimate",
    )
    op.create_table(
        "term",
        sa.Column("termName", sa.String(), nullable=True),
        sa.Column("value", sa.Double(), nullable=True),
        sa.Column("meaning", sa.String(), nullable=True),
        schema="estimate",
    )
    op.add_column("runRequest", sa.Column("isStrict", sa.Boolean(), nullable=True))
    op.add_column("fuelEconomy", sa.Column("offNetworkShare", sa.Double(), nullable=True), schema="inputs")
    op.add_column(
        "fuelType", sa.Column("defaultFormulationID", sa.Integer(), autoincrement=False, nullable=True), schema="inputs"
    )
    op.add_column("activity", sa.Column("gallons", sa.Double(), nullable=True), schema="results")
    op.add_column("run", sa.Column("isStrict", sa.Boolean(), nullable=True), schema="results")
    op.add_column("fuelEconomy", sa.Column("offNetworkShare", sa.Double(), nullable=True), schema="used")
    op.add_column("fuelType", sa.Column("defaultFormulationID", sa.Integer(), nullable=True), schema="used")
