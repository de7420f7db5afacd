"""Real dates, uncertainty and the toxics study"""

import sqlalchemy as sa
from alembic import op

revision = "0008"
down_revision = "0007"


def upgrade() -> None:
    op.create_table(
        "assessmentInput",
        sa.Column("assessmentID", sa.Integer(), autoincrement=False, nullable=True),
        sa.Column("MOVESRunID", sa.Integer(), autoincrement=False, nullable=True),
        sa.Column("yearID", sa.Integer(), autoincrement=False, nullable=True),
        sa.Column("inputName", sa.String(), nullable=True),
        sa.Column("inputRow", sa.String(), nullable=True),
    )
    op.create_table(
        "exhaustShare",
        sa.Column("layer", sa.String(), nullable=False),
        sa.Column("pollutantID", sa.Integer(), autoincrement=False, nullable=False),
        sa.Column("exhaustShare", sa.Double(), nullable=True),
        sa.Column("forCountyID", sa.Integer(), server_default=sa.text("0"), autoincrement=False, nullable=False),
        sa.Column("origin", sa.String(), nullable=True),
        sa.Column("originRow", sa.Integer(), nullable=True),
        sa.PrimaryKeyConstraint("layer", "forCountyID", "pollutantID"),
        schema="inputs",
        info={
            "group": ["pollutantID"],
            "shares": None,
            "origin": "evapdb",
            "scaled": False,
            "subject": "exposure",
            "traits": [],
        },
    )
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
        "inputDistribution",
        sa.Column("layer", sa.String(), nullable=False),
        sa.Column("quantityName", sa.String(), nullable=False),
        sa.Column("change", sa.String(), nullable=True),
        sa.Column("distribution", sa.String(), nullable=True),
        sa.Column("spread", sa.Double(), nullable=True),
        sa.Column("low", sa.Double(), nullable=True),
        sa.Column("high", sa.Double(), nullable=True),
        sa.Column("estimate", sa.Double(), nullable=True),
        sa.Column("tests", sa.Double(), nullable=True),
        sa.Column("levels", sa.Double(), nullable=True),
        sa.Column("basis", sa.String(), nullable=True),
        sa.Column("source", sa.String(), nullable=True),
        sa.Column("estimateTopic", sa.String(), nullable=True),
        sa.Column("forCountyID", sa.Integer(), server_default=sa.text("0"), autoincrement=False, nullable=False),
        sa.Column("origin", sa.String(), nullable=True),
        sa.Column("originRow", sa.Integer(), nullable=True),
        sa.PrimaryKeyConstraint("layer", "forCountyID", "quantityName"),
        schema="inputs",
        info={
            "group": ["quantityName"],
            "shares": None,
            "origin": "evapdb",
            "scaled": False,
            "subject": "uncertainty",
            "traits": [],
        },
    )
    op.create_table(
        "leakSize",
        sa.Column("layer", sa.String(), nullable=False),
        sa.Column("beginModelYearID", sa.Integer(), autoincrement=False, nullable=False),
        sa.Column("sizeID", sa.Integer(), autoincrement=False, nullable=False),
        sa.Column("endModelYearID", sa.Integer(), autoincrement=False, nullable=False),
        sa.Column("leastGrams", sa.Double(), nullable=True),
        sa.Column("prevalence", sa.Double(), nullable=True),
        sa.Column("leakersTested", sa.Double(), nullable=True),
        sa.Column("forCountyID", sa.Integer(), server_default=sa.text("0"), autoincrement=False, nullable=False),
        sa.Column("origin", sa.String(), nullable=True),
        sa.Column("originRow", sa.Integer(), nullable=True),
        sa.PrimaryKeyConstraint("layer", "forCountyID", "beginModelYearID", "sizeID"),
        schema="inputs",
        info={"group": [], "shares": None, "origin": "evapdb", "scaled": False, "subject": "uncertainty", "traits": []},
    )
    op.create_table(
        "studyCounty",
        sa.Column("layer", sa.String(), nullable=False),
        sa.Column("countyID", sa.Integer(), autoincrement=False, nullable=False),
        sa.Column("yearID", sa.Integer(), autoincrement=False, nullable=False),
        sa.Column("areaCode", sa.String(), nullable=True),
        sa.Column("urbanFlag", sa.String(), nullable=True),
        sa.Column("residents", sa.Double(), nullable=True),
        sa.Column("annualVMT", sa.Double(), nullable=True),
        sa.Column("forCountyID", sa.Integer(), server_default=sa.text("0"), autoincrement=False, nullable=False),
        sa.Column("origin", sa.String(), nullable=True),
        sa.Column("originRow", sa.Integer(), nullable=True),
        sa.PrimaryKeyConstraint("layer", "forCountyID", "countyID", "yearID"),
        schema="inputs",
        info={
            "group": ["countyID"],
            "shares": None,
            "origin": "evapdb",
            "scaled": False,
            "subject": "exposure",
            "traits": [],
        },
    )
    op.create_table(
        "studyRate",
        sa.Column("layer", sa.String(), nullable=False),
        sa.Column("areaCode", sa.String(), nullable=False),
        sa.Column("yearID", sa.Integer(), autoincrement=False, nullable=False),
        sa.Column("controlNumber", sa.Integer(), autoincrement=False, nullable=False),
        sa.Column("pollutantID", sa.Integer(), autoincrement=False, nullable=False),
        sa.Column("annualRate", sa.Double(), nullable=True),
        sa.Column("winterRate", sa.Double(), nullable=True),
        sa.Column("springRate", sa.Double(), nullable=True),
        sa.Column("summerRate", sa.Double(), nullable=True),
        sa.Column("fallRate", sa.Double(), nullable=True),
        sa.Column("basis", sa.String(), nullable=True),
        sa.Column("forCountyID", sa.Integer(), server_default=sa.text("0"), autoincrement=False, nullable=False),
        sa.Column("origin", sa.String(), nullable=True),
        sa.Column("originRow", sa.Integer(), nullable=True),
        sa.PrimaryKeyConstraint("layer", "forCountyID", "areaCode", "yearID", "controlNumber", "pollutantID"),
        schema="inputs",
        info={
            "group": ["areaCode", "yearID", "controlNumber", "pollutantID"],
            "shares": None,
            "origin": "evapdb",
            "scaled": False,
            "subject": "exposure",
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
        "draw",
        sa.Column("MOVESRunID", sa.Integer(), autoincrement=False, nullable=False),
        sa.Column("drawID", sa.Integer(), autoincrement=False, nullable=False),
        sa.Column("quantityName", sa.String(), nullable=True),
        sa.Column("value", sa.Double(), nullable=True),
        sa.Column("change", sa.String(), nullable=True),
        schema="results",
    )
    op.create_table(
        "drawOutput",
        sa.Column("MOVESRunID", sa.Integer(), autoincrement=False, nullable=False),
        sa.Column("drawID", sa.Integer(), autoincrement=False, nullable=True),
        sa.Column("yearID", sa.Integer(), autoincrement=False, nullable=True),
        sa.Column("monthID", sa.Integer(), autoincrement=False, nullable=True),
        sa.Column("dayID", sa.Integer(), autoincrement=False, nullable=True),
        sa.Column("hourID", sa.Integer(), autoincrement=False, nullable=True),
        sa.Column("countyID", sa.Integer(), autoincrement=False, nullable=True),
        sa.Column("pollutantID", sa.Integer(), autoincrement=False, nullable=True),
        sa.Column("processID", sa.Integer(), autoincrement=False, nullable=True),
        sa.Column("sourceTypeID", sa.Integer(), autoincrement=False, nullable=True),
        sa.Column("regClassID", sa.Integer(), autoincrement=False, nullable=True),
        sa.Column("fuelTypeID", sa.Integer(), autoincrement=False, nullable=True),
        sa.Column("modelYearID", sa.Integer(), autoincrement=False, nullable=True),
        sa.Column("roadTypeID", sa.Integer(), autoincrement=False, nullable=True),
        sa.Column("emissionQuant", sa.Double(), nullable=True),
        sa.Column("dayShare", sa.Double(), nullable=True),
        schema="results",
    )
    op.create_table(
        "otherMethod",
        sa.Column("MOVESRunID", sa.Integer(), autoincrement=False, nullable=False),
        sa.Column("method", sa.String(), nullable=True),
        sa.Column("yearID", sa.Integer(), autoincrement=False, nullable=True),
        sa.Column("pollutantID", sa.Integer(), autoincrement=False, nullable=True),
        sa.Column("emissionQuant", sa.Double(), nullable=True),
        schema="results",
    )
    op.create_table(
        "uncertainQuantity",
        sa.Column("MOVESRunID", sa.Integer(), autoincrement=False, nullable=False),
        sa.Column("quantityName", sa.String(), nullable=True),
        sa.Column("change", sa.String(), nullable=True),
        sa.Column("distribution", sa.String(), nullable=True),
        sa.Column("spread", sa.Double(), nullable=True),
        sa.Column("low", sa.Double(), nullable=True),
        sa.Column("high", sa.Double(), nullable=True),
        sa.Column("estimate", sa.Double(), nullable=True),
        sa.Column("tests", sa.Double(), nullable=True),
        sa.Column("levels", sa.Double(), nullable=True),
        sa.Column("basis", sa.String(), nullable=True),
        sa.Column("source", sa.String(), nullable=True),
        sa.Column("estimateTopic", sa.String(), nullable=True),
        schema="results",
    )
    op.create_table(
        "uncertainty",
        sa.Column("MOVESRunID", sa.Integer(), autoincrement=False, nullable=False),
        sa.Column("againstRunID", sa.Integer(), autoincrement=False, nullable=True),
        sa.Column("draws", sa.Integer(), nullable=True),
        sa.Column("seed", sa.BigInteger(), nullable=True),
        sa.Column("period", sa.String(), nullable=True),
        sa.Column("breakdown", sa.String(), nullable=True),
        schema="results",
    )
    op.create_table(
        "varianceShare",
        sa.Column("MOVESRunID", sa.Integer(), autoincrement=False, nullable=False),
        sa.Column("againstRunID", sa.Integer(), autoincrement=False, nullable=True),
        sa.Column("yearID", sa.Integer(), autoincrement=False, nullable=True),
        sa.Column("pollutantID", sa.Integer(), autoincrement=False, nullable=True),
        sa.Column("quantityName", sa.String(), nullable=True),
        sa.Column("share", sa.Double(), nullable=True),
        schema="results",
    )
    op.create_table(
        "grossLeakerCount",
        sa.Column("MOVESRunID", sa.Integer(), autoincrement=False, nullable=True),
        sa.Column("yearID", sa.Integer(), autoincrement=False, nullable=True),
        sa.Column("monthID", sa.Integer(), autoincrement=False, nullable=True),
        sa.Column("zoneID", sa.Integer(), autoincrement=False, nullable=True),
        sa.Column("sourceTypeID", sa.Integer(), autoincrement=False, nullable=True),
        sa.Column("regClassID", sa.Integer(), autoincrement=False, nullable=True),
        sa.Column("fuelTypeID", sa.Integer(), autoincrement=False, nullable=True),
        sa.Column("modelYearID", sa.Integer(), autoincrement=False, nullable=True),
        sa.Column("ageID", sa.Integer(), autoincrement=False, nullable=True),
        sa.Column("vehicles", sa.Double(), nullable=True),
        sa.Column("diurnalLeakers", sa.Double(), nullable=True),
        sa.Column("runningLeakers", sa.Double(), nullable=True),
        sa.Column("hotSoakLeakers", sa.Double(), nullable=True),
        schema="steps",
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
    op.add_column("assessment", sa.Column("studyArea", sa.String(), nullable=True))
    op.add_column("cancerRisk", sa.Column("lifetimeYears", sa.Double(), nullable=True))
    op.add_column("runRequest", sa.Column("dates", sa.ARRAY(sa.String()), nullable=True))
    op.add_column("facility", sa.Column("secondaryNAICS", sa.String(), nullable=True), schema="inputs")
    op.add_column("facility", sa.Column("employees", sa.Double(), nullable=True), schema="inputs")
    op.add_column("facility", sa.Column("preparer", sa.String(), nullable=True), schema="inputs")
    op.add_column("facility", sa.Column("preparerEmail", sa.String(), nullable=True), schema="inputs")
    op.add_column("facility", sa.Column("nextRecipient", sa.String(), nullable=True), schema="inputs")
    op.add_column("studyArea", sa.Column("mainCounty", sa.Double(), nullable=True), schema="inputs")
    op.add_column("unitRisk", sa.Column("lifetimeYears", sa.Double(), nullable=True), schema="inputs")
    op.add_column("run", sa.Column("dates", sa.ARRAY(sa.String()), nullable=True), schema="results")
    op.add_column("runCalendar", sa.Column("isPartOfMonth", sa.Boolean(), nullable=True), schema="results")
