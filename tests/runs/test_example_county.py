"""The example county on the built-in defaults, from its tables to its stored rows."""

import math

from helpers import CARS, by_process, cars, command, problems, rows, same, save, scenario, value, write

import evapdb

ONE = CARS | {"model_year": 2005, "fuel_type": 1, "step": "hour", "by": "process,roadType", "steps": True}


def step(table, column, where="true"):
    return value(f"SELECT {column} FROM {table} WHERE MOVESRunID = 1 AND {where}")


def test_a_running_cars_rates_follow_from_the_tables(db):
    evapdb.run(**ONE)
    rate = dict(rows("SELECT processID, operatingRate FROM cohortRate WHERE hourDayID = 155"))
    tank = step(
        "averageTankTemperature",
        "averageTankTemperature",
        "tankTemperatureGroupID = 3 AND opModeID = 300 AND hourDayID = 155",
    )
    assert rate[11] == same(0.0102 * (0.95 * 2.138 + 0.05) * 0.0625 * math.exp(0.0385 * tank))
    assert rate[13] == same(0.0009 * 178)
    im = 0.48 * 0.83814  # biennial OBD
    warm = 4.621007e-6 * 105**3 - 6.856711e-4 * 105**2 + 0.03011932 * 105 + 0.3731112
    low_rvp = -1.542224e-6 * 105**3 + 2.731214e-4 * 105**2 - 0.01823073 * 105 + 1.390541
    assert step("averageTankGasoline", "RVP") < 7
    assert rate[12] == same((0.153 + im * (0.114 - 0.153)) * warm * low_rvp)

    hours = step("SHO", "SHO / 5", "ageID = 6 AND linkID = 401305 AND hourDayID = 155") * step("cohort", "burnShare")
    assert dict(
        rows("SELECT processID, emissionQuant FROM movesOutput WHERE hourID = 15 AND roadTypeID = 5 AND processID < 18")
    ) == same({process: hours * grams for process, grams in rate.items()})


def test_refueling_follows_from_energy(db):
    save(
        "energyConsumption.csv",
        "yearID,monthID,dayID,hourID,countyID,roadTypeID,sourceTypeID,regClassID,fuelTypeID,modelYearID,energyKJ\n2011,7,5,6,4013,1,21,20,1,2005,1e6\n2011,7,5,6,4013,5,21,20,2,2005,1e6\n",
    )
    evapdb.load("energyConsumption.csv", scenario="energy")
    gallons = 1e6 / (2829 * (0.95 * 41.696 + 0.05 * 43.488))
    fuel_f = 20.3 + 0.81 * 85
    vapor = math.exp(-1.2798 - 0.0049 * 20 + 0.0203 * fuel_f + 0.1315 * 6.8)
    working = 1 - 0.13 * 6 / 19
    expected = {
        18: gallons * 0.54 * (vapor * (1 - working) + 0.0361 * working),
        19: (gallons * 0.54 + 1e6 / (3203 * 42.869)) * 0.5 * 0.31,
    }
    assert cars(scenario="energy", process=(18, 19)) == same(expected)
    assert "come from energyConsumption." in problems("note", scenario="energy", **CARS)
    assert "and otherwise from VMT and fuelEconomy" in problems("note", scenario="energy")


def test_parked_hours_are_floored_with_a_warning(db):
    scenario("rush", "HPMSVtypeYear", "HPMSBaseYearVMT * 40 AS HPMSBaseYearVMT")
    evapdb.run(**ONE, scenario="rush")
    assert step("sourceHours", "min(sourceHours)") == 0
    assert "more hours of driving than vehicles" in value("SELECT string_agg(message) FROM runMessage")


def test_idling_moves_parked_hours_to_the_running_rate(db):
    assert "import-moves" in problems("error", idling=True)
    write(
        """INSERT INTO layer (layer) VALUES ('idle');
        INSERT INTO inputs.state (layer, stateID, idleRegionID) VALUES ('idle', 4, 1);
        INSERT INTO inputs.totalIdleFraction VALUES ('idle', 1, 1, 21, 7, 5, 1950, 2060, 0.4, 0, NULL, NULL);
        INSERT INTO inputs.driveSchedule (layer, driveScheduleID, averageSpeed) VALUES ('idle', 1, 30);
        INSERT INTO inputs.driveScheduleAssoc (layer, sourceTypeID, roadTypeID, driveScheduleID) SELECT 'idle', 21, *, 1
            FROM range(2, 6);
        INSERT INTO inputs.driveScheduleSecond (layer, driveScheduleID, second, speed) SELECT 'idle', 1, *, if(range <
            2, 0, 40) FROM range(5)"""
    )
    idling = cars(scenario="idle", idling=True, steps=True)
    driving, parked = (
        step("sourceHours", "sum(sourceHours)", f"hourDayID = 85 AND linkID % 10 {roads}") for roads in ("> 1", "= 1")
    )
    assert step("offNetworkIdleFraction", "idleFraction", "hourDayID = 85") == same(
        driving * (0.4 - 0.25) / 0.6 / parked, 1e-6
    )
    assert idling[13] > cars(scenario="idle")[13]
    assert cars(scenario="idle", idling=True, set="D10=report") == same(cars())


def test_national_figures_are_allocated_or_refused(db):
    own = cars()
    scenario("nation", "sourceTypeYear", "sourceTypePopulation * 100 AS sourceTypePopulation")
    scenario("nation", "HPMSVtypeYear", "HPMSBaseYearVMT * 100 AS HPMSBaseYearVMT")
    evapdb.load(
        [
            save("zone.csv", "zoneID,countyID,SHPAllocFactor\n40130,4013,0.01"),
            save("zoneRoadType.csv", "zoneID,roadTypeID,SHOAllocFactor\n40130,ALL,0.01"),
        ],
        scenario="nation",
        over="example",
    )
    assert cars(scenario="nation", domain="national") == same(own)
    assert "give --domain national" in problems("error", **CARS, scenario="nation")
    write("UPDATE layer SET scale = 'national' WHERE layer = 'nation'")
    assert cars(scenario="nation") == same(own)


def test_avft_replaces_the_fuel_mix(db):
    evapdb.load(
        save(
            "avft.csv",
            "sourceTypeID,modelYearID,fuelTypeID,engTechID,fuelEngFraction\n21,2005,1,1,0.25\n21,2005,9,30,0.75\n21,2006,1,1,0",
        ),
        scenario="ev",
    )
    evaporating = value(
        "SELECT sum(stmyFraction) FROM sampleVehiclePopulation WHERE sourceTypeModelYearID = 212005 AND fuelTypeID IN (1, 5)"
    )
    assert cars(scenario="ev", model_year=2005)[13] == same(cars(model_year=2005)[13] * 0.25 / evaporating)
    assert cars(scenario="ev", model_year=2006) == {}
    assert "all-zero shares" in problems("warning", scenario="ev")


def test_changes_move_their_process_the_right_way(db):
    changes = {
        "rvp-=1": (12, -1),
        "temperature+=5": (11, 1),
        "altitude=6000": (12, 1),
        "im=off": (12, 1),
        "stage2=off": (18, 1),
        "ethanol=0": (11, -1),
    }
    plain = cars()
    for change, (process, direction) in changes.items():
        assert direction * (cars(set=change, process=process)[process] - plain[process]) > 0, change


def test_the_inventorys_runspec_buses_speeds_and_stage_2_are_shipped(db):
    command("export", "county.mrs", "--template", "runspec")
    run, plain = evapdb.run("county.mrs", scenario="example", steps=False), evapdb.run(step="month", steps=False)
    assert by_process(run) == same(by_process(plain))
    assert rows(
        "SELECT fuelEngFraction FROM inputs.avft WHERE layer = 'example' AND modelYearID = 2009 ORDER BY fuelTypeID"
    ) == [(0.121212,), (0.030303,), (0.848485,)]
    speeds = "FROM inputs.avgSpeedDistribution WHERE layer = 'example' AND (sourceTypeID, roadTypeID) = (21, 2)"
    assert rows(f"SELECT DISTINCT avgSpeedFraction {speeds} AND hourDayID % 10 = 2 AND avgSpeedBinID = 16") == [
        (0.160812,)
    ]
    assert rows("SELECT min(yearID), max(yearID) FROM inputs.countyYear WHERE layer = 'example'") == [(1999, 2050)]
