"""Real dates and their weather"""

import sqlalchemy as sa
from alembic import op

revision = "0008"
down_revision = "0007"


def upgrade() -> None:
    op.create_table(
        "holiday",
        sa.Column("layer", sa.String(), nullable=False),
        sa.Column("date", sa.Date(), nullable=False),
        sa.Column("holidayName", sa.String(), nullable=True),
        sa.Column("forCountyID", sa.Integer(), server_default=sa.text("0"), autoincrement=False, nullable=False),
        sa.Column("origin", sa.String(), nullable=True),
        sa.Column("originRow", sa.Integer(), nullable=True),
        sa.PrimaryKeyConstraint("layer", "forCountyID", "date"),
        schema="inputs",
        info={
            "group": ["date"],
            "shares": None,
            "origin": "evapdb",
            "scaled": False,
            "subject": "weather",
            "traits": [],
        },
    )
    op.create_table(
        "hourlyWeather",
        sa.Column("layer", sa.String(), nullable=False),
        sa.Column("countyID", sa.Integer(), autoincrement=False, nullable=False),
        sa.Column("date", sa.Date(), nullable=False),
        sa.Column("hourID", sa.Integer(), autoincrement=False, nullable=False),
        sa.Column("temperature", sa.Double(), nullable=True),
        sa.Column("basis", sa.String(), nullable=True),
        sa.Column("forCountyID", sa.Integer(), server_default=sa.text("0"), autoincrement=False, nullable=False),
        sa.Column("origin", sa.String(), nullable=True),
        sa.Column("originRow", sa.Integer(), nullable=True),
        sa.PrimaryKeyConstraint("layer", "forCountyID", "countyID", "date", "hourID"),
        schema="inputs",
        info={
            "group": ["countyID", "date", "hourID"],
            "shares": None,
            "origin": "evapdb",
            "scaled": False,
            "subject": "weather",
            "traits": [],
        },
    )
    op.create_table(
        "datedOutput",
        sa.Column("MOVESRunID", sa.Integer(), autoincrement=False, nullable=True),
        sa.Column("yearID", sa.Integer(), autoincrement=False, nullable=True),
        sa.Column("monthID", sa.Integer(), autoincrement=False, nullable=True),
        sa.Column("dayID", sa.Integer(), autoincrement=False, nullable=True),
        sa.Column("hourID", sa.Integer(), autoincrement=False, nullable=True),
        sa.Column("stateID", sa.Integer(), autoincrement=False, nullable=True),
        sa.Column("countyID", sa.Integer(), autoincrement=False, nullable=True),
        sa.Column("pollutantID", sa.Integer(), autoincrement=False, nullable=True),
        sa.Column("processID", sa.Integer(), autoincrement=False, nullable=True),
        sa.Column("sourceTypeID", sa.Integer(), autoincrement=False, nullable=True),
        sa.Column("regClassID", sa.Integer(), autoincrement=False, nullable=True),
        sa.Column("fuelTypeID", sa.Integer(), autoincrement=False, nullable=True),
        sa.Column("modelYearID", sa.Integer(), autoincrement=False, nullable=True),
        sa.Column("roadTypeID", sa.Integer(), autoincrement=False, nullable=True),
        sa.Column("date", sa.Date(), nullable=True),
        sa.Column("emissionQuant", sa.Double(), nullable=True),
        schema="results",
    )
    op.create_table(
        "holiday",
        sa.Column("setID", sa.Integer(), autoincrement=False, nullable=False),
        sa.Column("date", sa.Date(), nullable=True),
        sa.Column("holidayName", sa.String(), nullable=True),
        schema="used",
    )
    op.create_table(
        "hourlyWeather",
        sa.Column("setID", sa.Integer(), autoincrement=False, nullable=False),
        sa.Column("date", sa.Date(), nullable=True),
        sa.Column("hourID", sa.Integer(), nullable=True),
        sa.Column("temperature", sa.Double(), nullable=True),
        sa.Column("basis", sa.String(), nullable=True),
        schema="used",
    )
    op.add_column("runRequest", sa.Column("dates", sa.ARRAY(sa.String()), nullable=True))
    op.add_column("run", sa.Column("dates", sa.ARRAY(sa.String()), nullable=True), schema="results")
    op.add_column("runCalendar", sa.Column("isPartOfMonth", sa.Boolean(), nullable=True), schema="results")
