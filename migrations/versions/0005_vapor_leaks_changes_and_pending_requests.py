"""Vapor leaks in every mode, changes to some vehicles, pending requests, and the defaults as they were shipped."""

import sqlalchemy as sa
from alembic import op

revision = "0005"
down_revision = "0004"

# Before this format, a swap of leakPrevalence moved cold soak alone. So that a run with one still repeats, it keeps no
# rows of the tables by which a swap moves the other modes.
SWAPPED = """
    SELECT DISTINCT own.MOVESRunID
    FROM runInput AS own
    JOIN runInput AS usual USING (MOVESRunID, yearID)
    WHERE own.inputName = 'leakPrevalence' AND usual.inputName = 'builtInLeakPrevalence' AND own.setID <> usual.setID"""
KEEP_NO_ROWS = """
    INSERT INTO inputSet (setID, tableName, digest, rowCount)
        SELECT coalesce(max(setID), 0) + 1, '{table}', 'no rows of {table}', 0 FROM inputSet;
    INSERT INTO runInput (MOVESRunID, countyID, yearID, inputName, setID, layers)
        SELECT MOVESRunID, 0, unnest(yearIDs), '{table}', (SELECT max(setID) FROM inputSet), []
        FROM results.run WHERE MOVESRunID IN ({swapped})"""
TELL_OF_IT = """
    INSERT INTO runMessage (MOVESRunID, severity, message)
    SELECT MOVESRunID, 'warning', 'In this run and those made from it, leak prevalence moves only cold soak. '
        || 'Run it afresh for hot soak and running loss to follow.'
    FROM ({swapped})"""
ALREADY_RUN = """
    INSERT INTO requestOutcome (runName, request, MOVESRunID)
    SELECT runName, json_merge_patch('{}', to_json(r))::VARCHAR, latest
    FROM runRequest AS r
    JOIN (SELECT runName, max(MOVESRunID) AS latest FROM results.run WHERE status = 'finished' GROUP BY runName)
        USING (runName)"""


def upgrade() -> None:
    op.execute("CREATE SCHEMA IF NOT EXISTS shipped")
    op.create_table(
        "controlChange",
        sa.Column("layer", sa.String(), nullable=False),
        sa.Column("changeID", sa.Integer(), autoincrement=False, nullable=False),
        sa.Column("quantity", sa.String(), nullable=True),
        sa.Column("operator", sa.String(), nullable=True),
        sa.Column("value", sa.Double(), nullable=True),
        sa.Column("firstMonthID", sa.Integer(), autoincrement=False, nullable=False),
        sa.Column("lastMonthID", sa.Integer(), autoincrement=False, nullable=False),
        sa.Column("onlySourceTypeID", sa.Integer(), autoincrement=False, nullable=False),
        sa.Column("beginModelYearID", sa.Integer(), autoincrement=False, nullable=False),
        sa.Column("endModelYearID", sa.Integer(), autoincrement=False, nullable=False),
        sa.Column("forCountyID", sa.Integer(), server_default=sa.text("0"), autoincrement=False, nullable=False),
        sa.Column("origin", sa.String(), nullable=True),
        sa.Column("originRow", sa.Integer(), nullable=True),
        sa.PrimaryKeyConstraint("layer", "forCountyID", "changeID"),
        schema="inputs",
    )
    op.create_table(
        "evapFailureRate",
        sa.Column("layer", sa.String(), nullable=False),
        sa.Column("modelYearID", sa.Integer(), autoincrement=False, nullable=False),
        sa.Column("ageGroupID", sa.Integer(), autoincrement=False, nullable=False),
        sa.Column("failureFraction", sa.Double(), nullable=True),
        sa.Column("failureFractionIM", sa.Double(), nullable=True),
        sa.Column("forCountyID", sa.Integer(), server_default=sa.text("0"), autoincrement=False, nullable=False),
        sa.Column("origin", sa.String(), nullable=True),
        sa.Column("originRow", sa.Integer(), nullable=True),
        sa.PrimaryKeyConstraint("layer", "forCountyID", "ageGroupID", "modelYearID"),
        schema="inputs",
    )
    op.create_table(
        "fleetChange",
        sa.Column("layer", sa.String(), nullable=False),
        sa.Column("changeID", sa.Integer(), autoincrement=False, nullable=False),
        sa.Column("quantity", sa.String(), nullable=True),
        sa.Column("operator", sa.String(), nullable=True),
        sa.Column("value", sa.Double(), nullable=True),
        sa.Column("firstMonthID", sa.Integer(), autoincrement=False, nullable=False),
        sa.Column("lastMonthID", sa.Integer(), autoincrement=False, nullable=False),
        sa.Column("onlySourceTypeID", sa.Integer(), autoincrement=False, nullable=False),
        sa.Column("beginModelYearID", sa.Integer(), autoincrement=False, nullable=False),
        sa.Column("endModelYearID", sa.Integer(), autoincrement=False, nullable=False),
        sa.Column("forCountyID", sa.Integer(), server_default=sa.text("0"), autoincrement=False, nullable=False),
        sa.Column("origin", sa.String(), nullable=True),
        sa.Column("originRow", sa.Integer(), nullable=True),
        sa.PrimaryKeyConstraint("layer", "forCountyID", "changeID"),
        schema="inputs",
    )
    op.create_table(
        "leakerVentingRate",
        sa.Column("layer", sa.String(), nullable=False),
        sa.Column("regClassID", sa.Integer(), autoincrement=False, nullable=False),
        sa.Column("modelYearID", sa.Integer(), autoincrement=False, nullable=False),
        sa.Column("opModeID", sa.Integer(), autoincrement=False, nullable=False),
        sa.Column("soundRate", sa.Double(), nullable=True),
        sa.Column("leakerRate", sa.Double(), nullable=True),
        sa.Column("isInBaseRate", sa.Integer(), autoincrement=False, nullable=False),
        sa.Column("forCountyID", sa.Integer(), server_default=sa.text("0"), autoincrement=False, nullable=False),
        sa.Column("origin", sa.String(), nullable=True),
        sa.Column("originRow", sa.Integer(), nullable=True),
        sa.PrimaryKeyConstraint("layer", "forCountyID", "regClassID", "opModeID", "modelYearID"),
        schema="inputs",
    )
    op.create_table(
        "passFailTerm",
        sa.Column("layer", sa.String(), nullable=False),
        sa.Column("modelYearID", sa.Integer(), autoincrement=False, nullable=False),
        sa.Column("ageGroupID", sa.Integer(), autoincrement=False, nullable=False),
        sa.Column("tvvTermBPass", sa.Double(), nullable=True),
        sa.Column("tvvTermBFail", sa.Double(), nullable=True),
        sa.Column("tvvTermCPass", sa.Double(), nullable=True),
        sa.Column("tvvTermCFail", sa.Double(), nullable=True),
        sa.Column("hotSoakExcess", sa.Double(), nullable=True),
        sa.Column("forCountyID", sa.Integer(), server_default=sa.text("0"), autoincrement=False, nullable=False),
        sa.Column("origin", sa.String(), nullable=True),
        sa.Column("originRow", sa.Integer(), nullable=True),
        sa.PrimaryKeyConstraint("layer", "forCountyID", "ageGroupID", "modelYearID"),
        schema="inputs",
    )
    op.create_table(
        "travelChange",
        sa.Column("layer", sa.String(), nullable=False),
        sa.Column("changeID", sa.Integer(), autoincrement=False, nullable=False),
        sa.Column("value", sa.Double(), nullable=True),
        sa.Column("firstMonthID", sa.Integer(), autoincrement=False, nullable=False),
        sa.Column("lastMonthID", sa.Integer(), autoincrement=False, nullable=False),
        sa.Column("onlySourceTypeID", sa.Integer(), autoincrement=False, nullable=False),
        sa.Column("forCountyID", sa.Integer(), server_default=sa.text("0"), autoincrement=False, nullable=False),
        sa.Column("origin", sa.String(), nullable=True),
        sa.Column("originRow", sa.Integer(), nullable=True),
        sa.PrimaryKeyConstraint("layer", "forCountyID", "changeID"),
        schema="inputs",
    )
    op.create_table(
        "requestOutcome",
        sa.Column("runName", sa.String(), nullable=False),
        sa.Column("request", sa.String(), nullable=True),
        sa.Column("MOVESRunID", sa.Integer(), autoincrement=False, nullable=True),
        sa.Column("error", sa.String(), nullable=True),
        sa.PrimaryKeyConstraint("runName"),
    )
    op.create_table(
        "evapFailureRate",
        sa.Column("modelYearID", sa.Integer(), nullable=True),
        sa.Column("ageGroupID", sa.Integer(), nullable=True),
        sa.Column("failureFraction", sa.Double(), nullable=True),
        sa.Column("failureFractionIM", sa.Double(), nullable=True),
        schema="shipped",
    )
    op.create_table(
        "leakPrevalence",
        sa.Column("regClassID", sa.Integer(), nullable=True),
        sa.Column("modelYearID", sa.Integer(), nullable=True),
        sa.Column("ageGroupID", sa.Integer(), nullable=True),
        sa.Column("leakFraction", sa.Double(), nullable=True),
        sa.Column("leakFractionIM", sa.Double(), nullable=True),
        schema="shipped",
    )
    op.create_table(
        "liquidLeakRate",
        sa.Column("modelYearID", sa.Integer(), nullable=True),
        sa.Column("ageGroupID", sa.Integer(), nullable=True),
        sa.Column("opModeID", sa.Integer(), nullable=True),
        sa.Column("leakerFraction", sa.Double(), nullable=True),
        sa.Column("leakerRate", sa.Double(), nullable=True),
        schema="shipped",
    )
    op.create_table(
        "tableHash",
        sa.Column("layer", sa.String(), nullable=True),
        sa.Column("tableName", sa.String(), nullable=True),
        sa.Column("hash", sa.String(), nullable=True),
        schema="shipped",
    )
    op.create_table(
        "controlChange",
        sa.Column("setID", sa.Integer(), autoincrement=False, nullable=False),
        sa.Column("changeID", sa.Integer(), nullable=True),
        sa.Column("quantity", sa.String(), nullable=True),
        sa.Column("operator", sa.String(), nullable=True),
        sa.Column("value", sa.Double(), nullable=True),
        sa.Column("firstMonthID", sa.Integer(), nullable=True),
        sa.Column("lastMonthID", sa.Integer(), nullable=True),
        sa.Column("onlySourceTypeID", sa.Integer(), nullable=True),
        sa.Column("beginModelYearID", sa.Integer(), nullable=True),
        sa.Column("endModelYearID", sa.Integer(), nullable=True),
        schema="used",
    )
    op.create_table(
        "evapFailureRate",
        sa.Column("setID", sa.Integer(), autoincrement=False, nullable=False),
        sa.Column("modelYearID", sa.Integer(), nullable=True),
        sa.Column("ageGroupID", sa.Integer(), nullable=True),
        sa.Column("failureFraction", sa.Double(), nullable=True),
        sa.Column("failureFractionIM", sa.Double(), nullable=True),
        schema="used",
    )
    op.create_table(
        "fleetChange",
        sa.Column("setID", sa.Integer(), autoincrement=False, nullable=False),
        sa.Column("changeID", sa.Integer(), nullable=True),
        sa.Column("quantity", sa.String(), nullable=True),
        sa.Column("operator", sa.String(), nullable=True),
        sa.Column("value", sa.Double(), nullable=True),
        sa.Column("firstMonthID", sa.Integer(), nullable=True),
        sa.Column("lastMonthID", sa.Integer(), nullable=True),
        sa.Column("onlySourceTypeID", sa.Integer(), nullable=True),
        sa.Column("beginModelYearID", sa.Integer(), nullable=True),
        sa.Column("endModelYearID", sa.Integer(), nullable=True),
        schema="used",
    )
    op.create_table(
        "leakerVentingRate",
        sa.Column("setID", sa.Integer(), autoincrement=False, nullable=False),
        sa.Column("regClassID", sa.Integer(), nullable=True),
        sa.Column("modelYearID", sa.Integer(), nullable=True),
        sa.Column("opModeID", sa.Integer(), nullable=True),
        sa.Column("soundRate", sa.Double(), nullable=True),
        sa.Column("leakerRate", sa.Double(), nullable=True),
        sa.Column("isInBaseRate", sa.Integer(), nullable=True),
        schema="used",
    )
    op.create_table(
        "passFailTerm",
        sa.Column("setID", sa.Integer(), autoincrement=False, nullable=False),
        sa.Column("modelYearID", sa.Integer(), nullable=True),
        sa.Column("ageGroupID", sa.Integer(), nullable=True),
        sa.Column("tvvTermBPass", sa.Double(), nullable=True),
        sa.Column("tvvTermBFail", sa.Double(), nullable=True),
        sa.Column("tvvTermCPass", sa.Double(), nullable=True),
        sa.Column("tvvTermCFail", sa.Double(), nullable=True),
        sa.Column("hotSoakExcess", sa.Double(), nullable=True),
        schema="used",
    )
    op.create_table(
        "travelChange",
        sa.Column("setID", sa.Integer(), autoincrement=False, nullable=False),
        sa.Column("changeID", sa.Integer(), nullable=True),
        sa.Column("value", sa.Double(), nullable=True),
        sa.Column("firstMonthID", sa.Integer(), nullable=True),
        sa.Column("lastMonthID", sa.Integer(), nullable=True),
        sa.Column("onlySourceTypeID", sa.Integer(), nullable=True),
        schema="used",
    )
    for table in ("leakerVentingRate", "passFailTerm"):
        op.execute(KEEP_NO_ROWS.format(table=table, swapped=SWAPPED))
    op.execute(TELL_OF_IT.format(swapped=SWAPPED))
    op.execute(ALREADY_RUN)
