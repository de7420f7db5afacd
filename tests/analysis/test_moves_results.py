"""MOVES's own results, as people have them, beside a run."""

from pathlib import Path

import pytest
from helpers import CARS, command, rows, same, save, value

import evapdb

RUNS = "MOVESRunID, outputTimePeriod, massUnits, energyUnits, expectedDONEFiles, retrievedDONEFiles"
OUTPUT = "MOVESRunID, yearID, monthID, dayID, countyID, pollutantID, processID, emissionQuant"


def dump(runs, results, columns=OUTPUT):
    """A mysqldump of an output database."""

    def table(name, columns, found):
        declared = ",\n".join(f"  `{each}` varchar(20)" for each in columns.split(", "))
        return f"CREATE TABLE `{name}` (\n{declared}\n);\nINSERT INTO `{name}` VALUES {','.join(map(str, found))};\n"

    return save("results.sql", table("movesoutput", columns, results) + table("movesrun", RUNS, runs))


def by_process(grams_per_unit=1):
    return rows(f"SELECT processID, sum(emissionQuant) / {grams_per_unit} FROM movesOutput GROUP BY 1 ORDER BY 1")


def test_an_export_can_be_either_side(db):
    run = evapdb.run(**CARS, step="hour")
    evapdb.export("theirs.csv", query="SELECT * REPLACE (emissionQuant * 1.1 / 1000 AS emissionQuant) FROM movesOutput")
    assert list(evapdb.compare(run, "theirs.csv", moves_units="kg").differences["percent"]) == pytest.approx([10] * 5)
    assert list(evapdb.compare("theirs.csv", run, moves_units="kg", by="hour").differences["percent"]) == pytest.approx(
        [-100 / 11] * 24
    )


def test_a_dump_gives_each_runs_units_and_its_runs_are_joined(db):
    run = evapdb.run(**CARS)
    results = [(1, 2011, 7, 5, 4013, 1, process, kg) for process, kg in by_process(1000)[:3]]
    results += [(2, 2011, 7, 5, 4013, 1, process, 2 * grams) for process, grams in by_process()[3:]]
    results.append((2, 2011, 7, 5, 4013, 91, 1, 5e9))
    file = dump([(1, "Day", "kg", "KJ", 3, 3), (2, "Day", "g", "KJ", 3, 3)], results)
    assert list(evapdb.compare(run, file).differences["percent"]) == pytest.approx([0, 0, 0, 100, 100], abs=1e-9)
    assert "unlike --moves-units" in command("compare", run, file, "--moves-units", "lb", ok=False)


def test_a_dump_says_that_it_is_by_portion_of_the_week(db):
    run = evapdb.run(**CARS)
    results = [(1, 2011, 7, 5, 4013, 1, process, 5 * grams) for process, grams in by_process()]
    table = evapdb.compare(run, dump([(1, "WkPrt", "g", "KJ", 3, 3)], results)).differences
    assert list(table["b"]) == same(list(table["a"]))


def test_runs_that_repeat_or_did_not_finish_are_not_added_up(db):
    run = evapdb.run(**CARS, process=11)
    results = [
        (each, 2011, 7, 5, 4013, 1, 11, each * value("SELECT sum(emissionQuant) FROM movesOutput")) for each in (1, 2)
    ]
    file = dump([(1, "Day", "g", "KJ", 3, 3), (2, "Day", "g", "KJ", 3, 3)], results)
    assert "same results in its runs 1 and 2" in command("compare", run, file, ok=False)
    assert list(evapdb.compare(run, file, moves_run=2).differences["percent"]) == same([100])
    dump([(1, "Day", "g", "KJ", 3, 2), (2, "Day", "g", "KJ", 3, 3)], results)
    assert "MOVES did not finish this run" in command("compare", run, file, ok=False)
    assert list(evapdb.compare(run, file, moves_run=2).differences["percent"]) == same([100])


def test_a_dump_gives_the_units_of_its_energy(db):
    columns = f"{OUTPUT}, hourID, roadTypeID, sourceTypeID, regClassID, fuelTypeID, modelYearID"
    results = [(1, 2011, 7, 5, 4013, 91, process, 3000, 8, 5, 21, 20, 1, 2005) for process in (1, 2)]
    evapdb.load(dump([(1, "Hour", "g", "J", 3, 3)], results, columns), scenario="gallons")
    assert value("SELECT sum(energyKJ) FROM inputs.energyConsumption WHERE layer = 'gallons'") == same(6)


def test_rates_are_set_against_rates(db):
    run = evapdb.run(**CARS, rates=True, process="11-13")
    evapdb.export(
        "rates.csv",
        query="SELECT * REPLACE (ratePerVehicle * 1.5 AS ratePerVehicle) FROM ratePerProfile WHERE hourID > 9",
    )
    found = evapdb.compare(run, "rates.csv")
    assert list(found.differences["percent"]) == same([50]) and "no ratePerVehicle" in " ".join(found.notes)
    assert "are not in rates.csv, and are not compared" in " ".join(found.notes)


def run_accepted(shared, folder):
    package = shared / "hand-offs" / "moves" / "accepted" / folder
    evapdb.load(package, scenario="theirs")
    return package, evapdb.run(package / "run.mrs", scenario="theirs", steps=False)


@pytest.fixture
def toxics_db(imported, folder):
    Path("evap.duckdb").write_bytes(imported("movesdb-toxics.zip").read_bytes())


def test_a_real_dump_and_heidisqls_csv_are_read(toxics_db, shared):
    _, run = run_accepted(shared, "c-rockland-2030/36087/2030")
    for name in ("c-rockland-mysqldump.sql.gz", "c-rockland-heidi-style.csv"):
        table = evapdb.compare(shared / "hand-offs" / "moves" / "output" / name, run).differences
        assert set(table["processID"]) == {11, 12, 13, 18, 19}
        assert table[table["processID"] < 18]["percent"].abs().max() < 0.01


def test_a_real_database_of_two_runspecs_is_one_side(db, shared):
    run = evapdb.run(county=48201, year=2022, month=7, **CARS)
    table = evapdb.compare(shared / "hand-offs" / "moves" / "output" / "two-runs-heidi-style.csv", run).differences
    assert list(table["processID"]) == [11, 12, 13, 18, 19] and (table["a"] > 0).all()


def test_real_tables_of_rates_match(reference_db, shared):
    package, run = run_accepted(shared, "rates")
    for name in ("MOVES-ratepervehicle.tsv.gz", "MOVES-rateperprofile.tsv.gz"):
        assert evapdb.compare(package / name, run).differences["percent"].abs().max() < 0.01
