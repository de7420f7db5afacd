"""Synthetic inputs for the benchmarks. None of it describes a real place."""

import csv
import zipfile
from pathlib import Path

import duckdb
import numpy as np
from common import DUMP, SHARED

YEAR = 2022
REGIONS, AGE_DISTRIBUTIONS, PROGRAMS = 20, 50, 10
# Each county has its own weather, pressure, population and VMT. Fuels, ages and I/M are dealt out in turn, so that
# neighbours never share them.
_NATION = f"""
INSERT INTO layer (layer, kind) VALUES ('nation', 'scenario');
CREATE TEMP TABLE place AS
    SELECT countyID, row_number() OVER (ORDER BY countyID) AS n, (hash(countyID) % 100003) / 100003 AS u,
        (hash(countyID, 1) % 100003) / 100003 AS v
    FROM county ORDER BY countyID LIMIT 3200;
INSERT INTO inputs.county BY NAME
    SELECT 'nation' AS layer, county.* REPLACE (30 - 6 * v * v AS barometricPressure) FROM county JOIN place USING
        (countyID);
INSERT INTO inputs.zoneMonthHour BY NAME
    SELECT 'nation' AS layer, monthID, countyID * 10 AS zoneID, hourID, 50 AS relHumidity,
        45 + 25 * u - 20 * cos((monthID - 1) * pi() / 6) - (7 + 8 * v) * cos((hourID - 4) * pi() / 12) AS temperature
    FROM place, range(1, 13) AS m (monthID), range(1, 25) AS h (hourID) ORDER BY zoneID;
INSERT INTO inputs.sourceTypeYear BY NAME
    SELECT 'nation' AS layer, countyID AS forCountyID, yearID, sourceTypeID,
        sourceTypePopulation * (0.1 + u) / 2000 AS sourceTypePopulation
    FROM sourceTypeYear, place WHERE yearID = {YEAR} ORDER BY forCountyID;
INSERT INTO inputs.HPMSVtypeYear BY NAME
    SELECT 'nation' AS layer, countyID AS forCountyID, yearID, HPMSVtypeID,
        HPMSBaseYearVMT * (0.1 + u) * (0.7 + 0.3 * v) / 2000 AS HPMSBaseYearVMT
    FROM HPMSVtypeYear, place WHERE yearID = {YEAR} ORDER BY forCountyID;
INSERT INTO inputs.sourceTypeAgeDistribution BY NAME
    WITH shape AS (
        SELECT k, sourceTypeID, yearID, ageID, ageFraction * exp(ageID * (k - 25) / 600) AS weight
        FROM sourceTypeAgeDistribution, range({AGE_DISTRIBUTIONS}) AS kinds (k) WHERE yearID = {YEAR}
    )
    SELECT 'nation' AS layer, countyID AS forCountyID, sourceTypeID, yearID, ageID, ageFraction
    FROM (SELECT *, weight / sum(weight) OVER (PARTITION BY k, sourceTypeID) AS ageFraction FROM shape)
    JOIN place ON k = n % {AGE_DISTRIBUTIONS} ORDER BY forCountyID;
INSERT INTO inputs.regionCounty BY NAME
    SELECT 'nation' AS layer, 1 + n % {REGIONS} AS regionID, countyID, 1 AS regionCodeID, {YEAR} AS fuelYearID FROM
        place;
CREATE TEMP TABLE fuel AS
    SELECT region, month, 500000 + region * 1000 + month * 10 + kind AS id, subtype, ethanol, share,
        if(subtype = 20, 0, 10.5 + 2.5 * cos((month - 1) * pi() / 6) + region / 20 - kind / 10) AS RVP
    FROM range(1, {REGIONS} + 1) AS r (region), range(1, 13) AS m (month),
        (VALUES (0, 12, 10, 0.9), (1, 10, 0, 0.1), (2, 51, 74, 1), (3, 20, 0, 1)) AS k (kind, subtype, ethanol, share);
INSERT INTO inputs.fuelFormulation BY NAME
    SELECT 'nation' AS layer, id AS fuelFormulationID, subtype AS fuelSubtypeID, RVP, ethanol AS ETOHVolume FROM fuel;
INSERT INTO inputs.fuelSupply BY NAME
    SELECT 'nation' AS layer, region AS fuelRegionID, {YEAR} AS fuelYearID, month AS monthGroupID,
        id AS fuelFormulationID, share AS marketShare FROM fuel;
INSERT INTO inputs.fuelUsageFraction BY NAME
    SELECT 'nation' AS layer, * REPLACE (0 AS countyID) FROM fuelUsageFraction WHERE countyID = 26161 AND fuelYearID =
        {YEAR};
INSERT INTO inputs.imCoverage BY NAME
    SELECT 'nation' AS layer, 112 AS polProcessID, countyID, {YEAR} AS yearID, sourceTypeID, fuelTypeID, 1 AS
        IMProgramID,
        1 + n % 2 AS inspectFreq, 45 AS testStandardsID, 1996 AS begModelYearID, 2010 + n // 7 % {PROGRAMS} AS
            endModelYearID,
        'Y' AS useIMyn, 90 AS complianceFactor
    FROM place, unnest([21, 31, 32]) AS s (sourceTypeID), unnest([1, 5]) AS f (fuelTypeID) ORDER BY countyID;
"""


def add_nation(db: Path) -> list[int]:
    """Add the scenario ``nation`` to a file with the reference database, and return its 3,200 counties."""
    with duckdb.connect(db) as con:
        con.execute(_NATION)
        return [county for (county,) in con.execute("SELECT countyID FROM place ORDER BY countyID").fetchall()]


def padded_dump(path: Path, megabytes: int) -> None:
    """The reference dump, padded as EPA's is: with a national table of weather, exhaust rates, and tables we skip."""
    with zipfile.ZipFile(DUMP) as archive:
        text = archive.read(archive.namelist()[0]).decode()
    body, end, tail = text.rpartition("-- Dump completed")
    with path.open("w", encoding="utf-8", newline="\n") as file:
        file.write(body)
        for zone in range(900_000, 932_000, 10):
            rows = (
                f"({month},{zone},{hour},{40 + zone % 37 + hour / 7:.4f},55.5,NULL,NULL,NULL)"
                for month in range(1, 13)
                for hour in range(1, 25)
            )
            file.write(f"INSERT INTO `zonemonthhour` VALUES {','.join(rows)};\n")
        for block in range(200):
            rows = (
                f"({10**18 + block * 10**10},101,{mode},3,{mode / 7:.6f},0.5,{mode / 9:.6f},0.5,1)"
                for mode in range(8000)
            )
            file.write("INSERT INTO `emissionratebyage` VALUES\n" + ",\n".join(rows) + ";\n")
        file.write("CREATE TABLE `padding` (`id` int, `name` text, `value` double);\n")
        line = (
            "INSERT INTO `padding` VALUES "
            + ",".join(f"({n},'it\\'s; (row) {n}',{n / 3:.5f})" for n in range(20_000))
            + ";\n"
        )
        while file.tell() < megabytes * 1e6:
            file.write(line)
        file.write(end + tail)


def many_states(folder: Path, times: int) -> int:
    """The statewide New York files, repeated under other states' codes. Returns the rows written."""
    folder.mkdir()
    total = 0
    for source in (SHARED / "user-files" / "ny-statewide-2022").glob("*.csv"):
        with source.open(encoding="utf-8-sig", newline="") as file:
            header, *rows = csv.reader(file)
        places = [at for at, name in enumerate(header) if name.lower() in ("fip", "fips", "countyid", "zoneid")]
        with (folder / source.name).open("w", newline="") as file:
            writer = csv.writer(file)
            writer.writerow(header)
            for state in range(36, 36 + times):
                writer.writerows(
                    [f"{state}{cell[2:]}" if at in places else cell for at, cell in enumerate(row)] for row in rows
                )
        total += times * len(rows)
    return total


def year_of_weather(path: Path, year: int) -> None:
    """A synthetic year by the hour, in which no two days are alike: seasons, fronts, a daily cycle and noise."""
    hours, random = np.arange(f"{year}-01-01", f"{year + 1}-01-01", dtype="datetime64[h]"), np.random.default_rng(year)
    day = np.arange(len(hours)) / 24
    fronts = np.interp(day, np.arange(367), random.normal(0, 5, 367))
    cycles = 69 - 16 * np.cos(2 * np.pi * (day - 20) / 365) - 9 * np.cos(2 * np.pi * (day - 3 / 24))
    air_f = cycles + fronts + random.normal(0, 0.6, len(hours))
    rows = (f"{hour}:00,{each:.1f}\n" for hour, each in zip(hours, air_f, strict=True))
    path.write_text("time (LST),temperature (F)\n" + "".join(rows))
