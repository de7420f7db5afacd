"""Toxics as MOVES has them, a county's idling, and fuel months"""

import sqlalchemy as sa
from alembic import op

revision = "0006"
down_revision = "0005"

# Before this format, each formulation's ratio was paired with its own VOC. So that a run with such ratios still
# repeats, it gets a copy of its settings with ratioVOC=formulation.
WITH_RATIOS = """
    SELECT DISTINCT MOVESRunID FROM runInput JOIN inputSet USING (setID)
    WHERE inputName = 'minorHAPRatio' AND rowCount > 0"""
KEEP_PAIRING = f"""
    CREATE TEMP TABLE paired AS
        SELECT setID AS old, (SELECT max(setID) FROM inputSet) + row_number() OVER (ORDER BY setID) AS new
        FROM (SELECT DISTINCT setID FROM runInput WHERE inputName = 'methodSetting' AND MOVESRunID IN ({WITH_RATIOS}));
    INSERT INTO inputSet (setID, tableName, digest, rowCount)
        SELECT new, tableName, 'paired ' || digest, rowCount + 1 FROM inputSet JOIN paired ON setID = old;
    INSERT INTO used.methodSetting (setID, setting, choice)
        SELECT new, setting, choice FROM used.methodSetting JOIN paired ON setID = old
        UNION ALL SELECT new, 'ratioVOC', 'formulation' FROM paired;
    UPDATE runInput SET setID = new FROM paired WHERE setID = old AND MOVESRunID IN ({WITH_RATIOS});
    DROP TABLE paired;
    INSERT INTO runMessage (MOVESRunID, severity, message)
        SELECT MOVESRunID, 'warning', 'This run and those made from it have ratioVOC=formulation. '
            || 'Run it afresh for the toxics that MOVES gives.'
        FROM ({WITH_RATIOS})"""


def upgrade() -> None:
    op.create_table(
        "ATRatioNonGas",
        sa.Column("layer", sa.String(), nullable=False),
        sa.Column("polProcessID", sa.Integer(), autoincrement=False, nullable=False),
        sa.Column("sourceTypeID", sa.Integer(), autoincrement=False, nullable=False),
        sa.Column("fuelSubtypeID", sa.Integer(), autoincrement=False, nullable=False),
        sa.Column("modelYearGroupID", sa.Integer(), autoincrement=False, nullable=False),
        sa.Column("ATRatio", sa.Double(), nullable=True),
        sa.Column("forCountyID", sa.Integer(), server_default=sa.text("0"), autoincrement=False, nullable=False),
        sa.Column("origin", sa.String(), nullable=True),
        sa.Column("originRow", sa.Integer(), nullable=True),
        sa.PrimaryKeyConstraint(
            "layer", "forCountyID", "polProcessID", "fuelSubtypeID", "modelYearGroupID", "sourceTypeID"
        ),
        schema="inputs",
        info={
            "group": ["polProcessID", "sourceTypeID", "fuelSubtypeID", "modelYearGroupID"],
            "shares": None,
            "origin": "MOVES, optional",
            "scaled": False,
            "subject": "method",
            "traits": [],
        },
    )
    op.create_table(
        "e10FuelProperties",
        sa.Column("layer", sa.String(), nullable=False),
        sa.Column("fuelRegionID", sa.BigInteger(), autoincrement=False, nullable=False),
        sa.Column("fuelYearID", sa.Integer(), autoincrement=False, nullable=False),
        sa.Column("monthGroupID", sa.Integer(), autoincrement=False, nullable=False),
        sa.Column("RVP", sa.Double(), nullable=True),
        sa.Column("sulfurLevel", sa.Double(), nullable=True),
        sa.Column("ETOHVolume", sa.Double(), nullable=True),
        sa.Column("MTBEVolume", sa.Double(), nullable=True),
        sa.Column("ETBEVolume", sa.Double(), nullable=True),
        sa.Column("TAMEVolume", sa.Double(), nullable=True),
        sa.Column("aromaticContent", sa.Double(), nullable=True),
        sa.Column("olefinContent", sa.Double(), nullable=True),
        sa.Column("benzeneContent", sa.Double(), nullable=True),
        sa.Column("e200", sa.Double(), nullable=True),
        sa.Column("e300", sa.Double(), nullable=True),
        sa.Column("BioDieselEsterVolume", sa.Double(), nullable=True),
        sa.Column("CetaneIndex", sa.Double(), nullable=True),
        sa.Column("PAHContent", sa.Double(), nullable=True),
        sa.Column("T50", sa.Double(), nullable=True),
        sa.Column("T90", sa.Double(), nullable=True),
        sa.Column("forCountyID", sa.Integer(), server_default=sa.text("0"), autoincrement=False, nullable=False),
        sa.Column("origin", sa.String(), nullable=True),
        sa.Column("originRow", sa.Integer(), nullable=True),
        sa.PrimaryKeyConstraint("layer", "forCountyID", "fuelRegionID", "fuelYearID", "monthGroupID"),
        schema="inputs",
        info={
            "group": ["fuelRegionID", "fuelYearID", "monthGroupID"],
            "shares": None,
            "origin": "MOVES, optional",
            "scaled": False,
            "subject": "fuel",
            "traits": [],
        },
    )
    op.create_table(
        "generalFuelRatioExpression",
        sa.Column("layer", sa.String(), nullable=False),
        sa.Column("fuelTypeID", sa.Integer(), autoincrement=False, nullable=False),
        sa.Column("polProcessID", sa.Integer(), autoincrement=False, nullable=False),
        sa.Column("minModelYearID", sa.Integer(), autoincrement=False, nullable=False),
        sa.Column("maxModelYearID", sa.Integer(), autoincrement=False, nullable=False),
        sa.Column("minAgeID", sa.Integer(), autoincrement=False, nullable=False),
        sa.Column("maxAgeID", sa.Integer(), autoincrement=False, nullable=False),
        sa.Column("sourceTypeID", sa.Integer(), autoincrement=False, nullable=False),
        sa.Column("fuelEffectRatioExpression", sa.String(), nullable=True),
        sa.Column("fuelEffectRatioGPAExpression", sa.String(), nullable=True),
        sa.Column("forCountyID", sa.Integer(), server_default=sa.text("0"), autoincrement=False, nullable=False),
        sa.Column("origin", sa.String(), nullable=True),
        sa.Column("originRow", sa.Integer(), nullable=True),
        sa.PrimaryKeyConstraint(
            "layer",
            "forCountyID",
            "fuelTypeID",
            "polProcessID",
            "minModelYearID",
            "maxModelYearID",
            "minAgeID",
            "maxAgeID",
            "sourceTypeID",
        ),
        schema="inputs",
        info={
            "group": ["fuelTypeID", "polProcessID"],
            "shares": None,
            "origin": "MOVES, optional",
            "scaled": False,
            "subject": "method",
            "traits": [],
        },
    )
    op.create_table(
        "idleDayAdjust",
        sa.Column("layer", sa.String(), nullable=False),
        sa.Column("sourceTypeID", sa.Integer(), autoincrement=False, nullable=False),
        sa.Column("dayID", sa.Integer(), autoincrement=False, nullable=False),
        sa.Column("idleDayAdjust", sa.Double(), nullable=True),
        sa.Column("forCountyID", sa.Integer(), server_default=sa.text("0"), autoincrement=False, nullable=False),
        sa.Column("origin", sa.String(), nullable=True),
        sa.Column("originRow", sa.Integer(), nullable=True),
        sa.PrimaryKeyConstraint("layer", "forCountyID", "dayID", "sourceTypeID"),
        schema="inputs",
        info={
            "group": ["sourceTypeID", "dayID"],
            "shares": None,
            "origin": "MOVES, optional",
            "scaled": False,
            "subject": "activity",
            "traits": [],
        },
    )
    op.create_table(
        "idleModelYearGrouping",
        sa.Column("layer", sa.String(), nullable=False),
        sa.Column("sourceTypeID", sa.Integer(), autoincrement=False, nullable=False),
        sa.Column("minModelYearID", sa.Integer(), autoincrement=False, nullable=False),
        sa.Column("maxModelYearID", sa.Integer(), autoincrement=False, nullable=False),
        sa.Column("totalIdleFraction", sa.Double(), nullable=True),
        sa.Column("forCountyID", sa.Integer(), server_default=sa.text("0"), autoincrement=False, nullable=False),
        sa.Column("origin", sa.String(), nullable=True),
        sa.Column("originRow", sa.Integer(), nullable=True),
        sa.PrimaryKeyConstraint("layer", "forCountyID", "minModelYearID", "sourceTypeID"),
        schema="inputs",
        info={
            "group": [],
            "shares": None,
            "origin": "MOVES, optional",
            "scaled": False,
            "subject": "activity",
            "traits": [],
        },
    )
    op.create_table(
        "idleMonthAdjust",
        sa.Column("layer", sa.String(), nullable=False),
        sa.Column("sourceTypeID", sa.Integer(), autoincrement=False, nullable=False),
        sa.Column("monthID", sa.Integer(), autoincrement=False, nullable=False),
        sa.Column("idleMonthAdjust", sa.Double(), nullable=True),
        sa.Column("forCountyID", sa.Integer(), server_default=sa.text("0"), autoincrement=False, nullable=False),
        sa.Column("origin", sa.String(), nullable=True),
        sa.Column("originRow", sa.Integer(), nullable=True),
        sa.PrimaryKeyConstraint("layer", "forCountyID", "monthID", "sourceTypeID"),
        schema="inputs",
        info={
            "group": ["sourceTypeID", "monthID"],
            "shares": None,
            "origin": "MOVES, optional",
            "scaled": False,
            "subject": "activity",
            "traits": [],
        },
    )
    op.create_table(
        "integratedSpeciesSet",
        sa.Column("layer", sa.String(), nullable=False),
        sa.Column("mechanismID", sa.Integer(), autoincrement=False, nullable=False),
        sa.Column("integratedSpeciesSetID", sa.Integer(), autoincrement=False, nullable=False),
        sa.Column("pollutantID", sa.Integer(), autoincrement=False, nullable=False),
        sa.Column("useISSyn", sa.String(), nullable=True),
        sa.Column("forCountyID", sa.Integer(), server_default=sa.text("0"), autoincrement=False, nullable=False),
        sa.Column("origin", sa.String(), nullable=True),
        sa.Column("originRow", sa.Integer(), nullable=True),
        sa.PrimaryKeyConstraint("layer", "forCountyID", "mechanismID", "integratedSpeciesSetID", "pollutantID"),
        schema="inputs",
        info={
            "group": ["mechanismID"],
            "shares": None,
            "origin": "MOVES, filled in",
            "scaled": False,
            "subject": "method",
            "traits": [],
        },
    )
    op.create_table(
        "ATRatioNonGas",
        sa.Column("setID", sa.Integer(), autoincrement=False, nullable=False),
        sa.Column("polProcessID", sa.Integer(), nullable=True),
        sa.Column("sourceTypeID", sa.Integer(), nullable=True),
        sa.Column("fuelSubtypeID", sa.Integer(), nullable=True),
        sa.Column("modelYearGroupID", sa.Integer(), nullable=True),
        sa.Column("ATRatio", sa.Double(), nullable=True),
        schema="used",
    )
    op.create_table(
        "e10FuelProperties",
        sa.Column("setID", sa.Integer(), autoincrement=False, nullable=False),
        sa.Column("fuelRegionID", sa.BigInteger(), nullable=True),
        sa.Column("fuelYearID", sa.Integer(), nullable=True),
        sa.Column("monthGroupID", sa.Integer(), nullable=True),
        sa.Column("RVP", sa.Double(), nullable=True),
        sa.Column("sulfurLevel", sa.Double(), nullable=True),
        sa.Column("ETOHVolume", sa.Double(), nullable=True),
        sa.Column("MTBEVolume", sa.Double(), nullable=True),
        sa.Column("ETBEVolume", sa.Double(), nullable=True),
        sa.Column("TAMEVolume", sa.Double(), nullable=True),
        sa.Column("aromaticContent", sa.Double(), nullable=True),
        sa.Column("olefinContent", sa.Double(), nullable=True),
        sa.Column("benzeneContent", sa.Double(), nullable=True),
        sa.Column("e200", sa.Double(), nullable=True),
        sa.Column("e300", sa.Double(), nullable=True),
        sa.Column("BioDieselEsterVolume", sa.Double(), nullable=True),
        sa.Column("CetaneIndex", sa.Double(), nullable=True),
        sa.Column("PAHContent", sa.Double(), nullable=True),
        sa.Column("T50", sa.Double(), nullable=True),
        sa.Column("T90", sa.Double(), nullable=True),
        schema="used",
    )
    op.create_table(
        "generalFuelRatioExpression",
        sa.Column("setID", sa.Integer(), autoincrement=False, nullable=False),
        sa.Column("fuelTypeID", sa.Integer(), nullable=True),
        sa.Column("polProcessID", sa.Integer(), nullable=True),
        sa.Column("minModelYearID", sa.Integer(), nullable=True),
        sa.Column("maxModelYearID", sa.Integer(), nullable=True),
        sa.Column("minAgeID", sa.Integer(), nullable=True),
        sa.Column("maxAgeID", sa.Integer(), nullable=True),
        sa.Column("sourceTypeID", sa.Integer(), nullable=True),
        sa.Column("fuelEffectRatioExpression", sa.String(), nullable=True),
        sa.Column("fuelEffectRatioGPAExpression", sa.String(), nullable=True),
        schema="used",
    )
    op.create_table(
        "idleDayAdjust",
        sa.Column("setID", sa.Integer(), autoincrement=False, nullable=False),
        sa.Column("sourceTypeID", sa.Integer(), nullable=True),
        sa.Column("dayID", sa.Integer(), nullable=True),
        sa.Column("idleDayAdjust", sa.Double(), nullable=True),
        schema="used",
    )
    op.create_table(
        "idleModelYearGrouping",
        sa.Column("setID", sa.Integer(), autoincrement=False, nullable=False),
        sa.Column("sourceTypeID", sa.Integer(), nullable=True),
        sa.Column("minModelYearID", sa.Integer(), nullable=True),
        sa.Column("maxModelYearID", sa.Integer(), nullable=True),
        sa.Column("totalIdleFraction", sa.Double(), nullable=True),
        schema="used",
    )
    op.create_table(
        "idleMonthAdjust",
        sa.Column("setID", sa.Integer(), autoincrement=False, nullable=False),
        sa.Column("sourceTypeID", sa.Integer(), nullable=True),
        sa.Column("monthID", sa.Integer(), nullable=True),
        sa.Column("idleMonthAdjust", sa.Double(), nullable=True),
        schema="used",
    )
    op.create_table(
        "integratedSpeciesSet",
        sa.Column("setID", sa.Integer(), autoincrement=False, nullable=False),
        sa.Column("mechanismID", sa.Integer(), nullable=True),
        sa.Column("integratedSpeciesSetID", sa.Integer(), nullable=True),
        sa.Column("pollutantID", sa.Integer(), nullable=True),
        sa.Column("useISSyn", sa.String(), nullable=True),
        schema="used",
    )
    op.add_column("pollutant", sa.Column("NEIPollutantCode", sa.String(), nullable=True), schema="inputs")
    op.add_column(
        "temperatureProfile",
        sa.Column("fuelMonthID", sa.Integer(), autoincrement=False, nullable=True),
        schema="inputs",
    )
    op.add_column("activity", sa.Column("hoursIdling", sa.Double(), nullable=True), schema="results")
    op.add_column("pollutant", sa.Column("NEIPollutantCode", sa.String(), nullable=True), schema="used")
    op.add_column("temperatureProfile", sa.Column("fuelMonthID", sa.Integer(), nullable=True), schema="used")
    op.execute(KEEP_PAIRING)
