"""import-moves, on dumps written here from the built-in tables."""

import contextlib
import gzip
import io
import shutil
import zipfile
from pathlib import Path

import pytest
from helpers import by_process, cars, command, problems, rows, same, save, value, write
from hypothesis import given, settings
from hypothesis import strategies as st

import evapdb
from evapdb.database.opening import open_database
from evapdb.readers import dump

FILLERS = {
    "county": (["countyID", "countyName", "barometricPressure"], [(4013, "O'Brien; (not) \\ é", 28.342)]),
    "state": (["stateID", "stateAbbr"], [(4, "AZ")]),
    "zone": (["zoneID", "countyID", "SHPAllocFactor"], [(40130, 4013, 0.01)]),
    "zoneRoadType": (["zoneID", "roadTypeID", "SHOAllocFactor"], [(40130, 2, 0.01)]),
}


def sql_value(each):
    if isinstance(each, str):
        return "'" + each.replace("\\", "\\\\").replace("'", "\\'").replace("\n", "\\n") + "'"
    return "NULL" if each is None else repr(each)


@pytest.fixture(scope="module")
def tables(template):
    """A small default database: the built-in and example rows for 2011, with columns reversed and one added."""
    found = {}
    with open_database(template) as con:
        for (name,) in con.execute("SELECT tableName FROM tableDictionary WHERE origin = 'MOVES'").fetchall():
            layer = (
                "built-in"
                if con.execute(f"FROM inputs.{name} WHERE layer = 'built-in' LIMIT 1").fetchall()
                else "example"
            )
            cursor = con.execute(
                f"SELECT * EXCLUDE (layer, forCountyID, origin, originRow) FROM inputs.{name} WHERE layer = '{layer}'"
            )
            columns, data = FILLERS.get(name) or ([column[0] for column in cursor.description], cursor.fetchall())
            for column, keep in (
                ("yearID", [2011]),
                ("sourceTypeID", [21, 31, 32]),
                ("modelYearID", range(1971, 2012)),
            ):
                data = [row for row in data if row[columns.index(column)] in keep] if column in columns else data
            found[name] = (["addedInMoves6", *columns[::-1]], [(None, *row[::-1]) for row in data])
    return found


@pytest.fixture(scope="module")
def before(template, tmp_path_factory):
    with contextlib.chdir(tmp_path_factory.mktemp("before")):
        shutil.copy(template, "evap.duckdb")
        return cars()


def dump_text(tables, separator=",\n"):
    parts = ["-- MariaDB dump 10.19\n/*!40101 SET NAMES utf8mb4 */;\nCREATE DATABASE `x`; USE `x`;\n"]
    for name, (columns, data) in (tables | {"unused": (["a"], [("; DROP TABLE layer; --",)])}).items():
        definitions = "".join(
            f"  `{column}` enum('a,b',')') DEFAULT NULL COMMENT 'it''s; (odd',\n" for column in columns
        )
        parts.append(
            f"DROP TABLE IF EXISTS `{name.lower()}`;\nCREATE TABLE `{name.lower()}` (\n{definitions}  PRIMARY KEY "
            f"(`a`,`b`)\n) ENGINE=MyISAM;\n"
        )
        parts += [
            f"INSERT INTO `{name.lower()}` VALUES "
            + separator.join(f"({','.join(map(sql_value, row))})" for row in data)
            + ";\n"
        ] * bool(data)
    return "".join(parts) + "-- Dump completed\n"


def as_zip(tables):
    with zipfile.ZipFile("db.zip", "w", zipfile.ZIP_DEFLATED) as archive:
        archive.writestr("db.sql", dump_text(tables))
    return "db.zip"


def as_gzip(tables):
    Path("db.sql.gz").write_bytes(gzip.compress(dump_text(tables, ",").encode("cp1252"), 1))
    return "db.sql.gz"


def as_folder(tables):
    for name, (columns, data) in tables.items():
        lines = (",".join("NULL" if each is None else f'"{each}"' for each in row) for row in [columns, *data])
        save(f"db/{name.lower()}.csv", "\n".join(lines))
    return "db"


@pytest.mark.parametrize(
    "saved", [as_zip, as_gzip, as_folder, lambda tables: save("db.sql", dump_text(tables, ", \r\n\t"), "utf-16")]
)
def test_every_form_of_a_database_imports_alike(db, tables, before, saved):
    command("import-moves", saved(tables))
    assert value("SELECT countyName FROM county") == "O'Brien; (not) \\ é"
    assert rows("SELECT DISTINCT yearID FROM sourceTypeAgeDistribution") == [(2011,)]  # replaced whole
    assert value("SELECT count(*) FROM leakPrevalence") > 0  # ours survive
    # The dump has no I/M programs of its own, but the example county keeps its.
    assert cars() == same(before)


def with_equation(tables, text):
    columns, data = tables["cumTVVCoeffs"]
    at = columns.index("tvvEquation")
    return tables | {"cumTVVCoeffs": (columns, [(*data[0][:at], text, *data[0][at + 1 :]), *data[1:]])}


@pytest.mark.parametrize(
    ("spoil", "said"),
    [
        (
            lambda tables: (text := dump_text(tables))[: text.index("INSERT INTO `fuelsupply`") + 99],
            "cut off in the table fuelsupply",
        ),
        (
            lambda tables: (text := dump_text(tables))[: text.index("DROP TABLE IF EXISTS `unused`")],
            "cut off after the table",
        ),
        (
            lambda tables: dump_text({name: table for name, table in tables.items() if name != "cumTVVCoeffs"}),
            "lacks the table cumTVVCoeffs",
        ),
        (lambda tables: dump_text(tables | {"etohBin": (tables["etohBin"][0], [])}), "no rows for the table etohBin"),
        (
            lambda tables: dump_text(tables).replace("`avgBinSpeed`", "`speed`"),
            "avgspeedbin lacks the column avgBinSpeed",
        ),
        (
            lambda tables: dump_text(tables).replace("INTO `agecategory` VALUES (", "INTO `agecategory` VALUES (1,"),
            "table agecategory: a row does not have",
        ),
        (
            lambda tables: dump_text(with_equation(tables, "(select sleep(9))")),
            "column tvvEquation: the equation is refused",
        ),
        (lambda tables: "hello;", "has no tables"),
    ],
)
def test_a_faulty_dump_is_named_and_changes_nothing(db, tables, spoil, said):
    assert said in command("import-moves", save("db.sql", spoil(tables)), ok=False)
    assert rows("SELECT (SELECT count(*) FROM inputs.ageCategory), count(*) FROM layer WHERE layer = 'imported'") == [
        (41, 0)
    ]


def test_a_failed_import_leaves_no_new_file(folder, tables):
    whole = Path(as_gzip(tables)).read_bytes()
    Path("db.sql.gz").write_bytes(whole[: len(whole) // 2])
    with pytest.raises(evapdb.EvapdbError, match="cut off or damaged"):
        evapdb.import_moves("db.sql.gz")
    assert not Path("evap.duckdb").exists()


@settings(max_examples=60)
@given(st.lists(st.text("a'\\\n;(),`\"-# N", max_size=12), min_size=1, max_size=40), st.integers(400, 600))
def test_text_survives_wherever_a_block_ends(tmp_path_factory, texts, block):
    import csv

    text = dump_text(
        {"skipped": (["text"], [(each,) for each in texts]), "t": (["id", "text"], list(enumerate(texts)))}
    )
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(dump, "_BLOCK", block * 2)
        found, skipped = dump.read_dump(io.StringIO(text), "x", "t".__eq__, tmp_path_factory.mktemp("dump"))
    with found["t"].files["id", "text"].open(newline="") as file:
        assert [row[1] for row in csv.reader(file, quotechar="'")] == texts
    assert skipped == ["skipped", "unused"]


DAYTON = {"county": 39113, "year": 2020, "month": 7, "day": 5, "source_type": 21, "pollutant": 1, "steps": False}


def test_overlapping_imported_programs_both_count_as_in_moves(reference_db):
    program = "INSERT INTO inputs.imCoverage VALUES ('imported', 112, 39, 39113, 2020, 21, 1, {}, 1, 43, 1996, 2020, 'Y', {}, 0, NULL, NULL)"
    write("DELETE FROM inputs.imCoverage;" + program.format(1, 60))
    whole = by_process(evapdb.run(**DAYTON))
    write("DELETE FROM inputs.imCoverage;" + program.format(1, 40) + ";" + program.format(2, 20))
    with pytest.warns(evapdb.EvapdbWarning, match="Programs 1 and 2 overlap.*As in MOVES, both count"):
        run = evapdb.run(**DAYTON)
    assert by_process(run) == same(whole)
    assert evapdb.compare(run, set="rvp-=1", split=False).differences["difference"].sum() < 0


def test_a_gap_in_the_imported_fuel_gets_the_default_fuel_as_in_moves(reference_db):
    gasoline = "fuelFormulationID IN (SELECT fuelFormulationID FROM fuelFormulation WHERE fuelSubtypeID < 20)"
    write(f"DELETE FROM inputs.fuelSupply WHERE layer = 'imported' AND monthGroupID = 7 AND {gasoline}")
    with pytest.warns(
        evapdb.EvapdbWarning,
        match="no fuel of type 1 for month 7 of 2020. As in MOVES, it is the default formulation 10",
    ):
        evapdb.run(**DAYTON)
    assert rows(f"SELECT fuelFormulationID, marketShare FROM byRun.fuelSupply WHERE {gasoline}") == [(10, 1)]
    assert "leave out --strict" in problems("error", **DAYTON, strict=True)


def test_an_imported_retired_county_is_left_out_with_a_warning(reference_db):
    said = problems("warning", **DAYTON | {"county": [39113, 46113]})
    assert "Shannon County, SD (46113) is retired" in said and "is left out" in said
    with pytest.raises(evapdb.EvapdbError, match="is retired"):
        evapdb.check(**DAYTON | {"county": 46113})
