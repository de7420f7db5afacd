"""The rate tables."""

from itertools import product

from helpers import rows, same, scenario, value

import evapdb

SOME = {"source_type": (21, 31, 43), "pollutant": (1, 86, 87), "steps": False}
KEY = "dayID, hourID, pollutantID, processID, sourceTypeID, fuelTypeID"


def test_rates_times_activity_equal_the_inventory(db):
    evapdb.run(step="hour", by="SCC", **SOME)
    evapdb.run(rates=True, **SOME)
    activity = (
        "(SELECT dayID, hourID, sourceTypeID, fuelTypeID, roadTypeID, activity FROM movesActivityOutput WHERE "
        "MOVESRunID = 1 AND activityTypeID = {})"
    )
    # A bin's miles are its share of the hours operating, at its speed.
    bins = """(SELECT sourceTypeID, roadTypeID, hourDayID % 10 AS dayID, hourDayID // 10 AS hourID, avgSpeedBinID,
        avgSpeedFraction * avgBinSpeed AS miles
        FROM inputs.avgSpeedDistribution JOIN avgSpeedBin USING (avgSpeedBinID) WHERE layer = 'example')"""
    on_roads = f"""SELECT {KEY}, roadTypeID, sum(ratePerDistance * activity * miles) FROM ratePerDistance
        JOIN {activity.format(4)} USING (dayID, hourID, sourceTypeID, fuelTypeID, roadTypeID)
        JOIN {bins} USING (sourceTypeID, roadTypeID, dayID, hourID, avgSpeedBinID) GROUP BY ALL"""
    parked = f"""SELECT {KEY}, 1, ratePerVehicle * activity FROM (FROM ratePerVehicle UNION ALL BY NAME FROM
        ratePerProfile)
        JOIN (SELECT sourceTypeID, fuelTypeID, activity FROM {activity.format(6)}) USING (sourceTypeID, fuelTypeID)"""
    from_rates = {row[:-1]: row[-1] for row in rows(f"{on_roads} UNION ALL {parked}") if row[-1]}
    inventory = {
        row[:-1]: row[-1] for row in rows(f"SELECT {KEY}, roadTypeID, emissionQuant FROM movesOutput") if row[-1]
    }
    assert {key[3] for key in inventory} == {11, 12, 13, 18, 19}
    assert from_rates == same(inventory, 1e-5)  # the example's speed shares sum to 1 only to six digits


def test_every_requested_rate_has_a_row_or_a_reason(db):
    scenario("s", "sourceTypeYear", "0 AS sourceTypePopulation", "sourceTypeID = 43")
    evapdb.run(rates=True, scenario=["example", "s"], hour=8, day=5, **SOME)
    for table, processes in {
        "ratePerDistance": (11, 12, 13, 18, 19),
        "ratePerVehicle": (11, 13, 18, 19),
        "ratePerProfile": (12,),
    }.items():
        have = set(rows(f"SELECT DISTINCT processID, sourceTypeID, fuelTypeID FROM {table}"))
        gaps = rows(f"SELECT processID, sourceTypeID, fuelTypeID FROM rateGap WHERE tableName = '{table}'")
        for wanted in product(processes, SOME["source_type"], (1, 2, 3, 5, 9)):
            assert (wanted in have) != any(
                all(a in (None, b) for a, b in zip(gap, wanted, strict=True)) for gap in gaps
            ), (table, wanted)


def test_splitting_refueling_moves_some_off_the_network_and_loses_none(db):
    refueling = {"process": "18,19", "source_type": (21, 62), "pollutant": 87, "day": 5}
    whole, split = evapdb.run(rates=True, **refueling), evapdb.run(rates=True, set="refuelingRates=split", **refueling)

    def grams(run):
        activity = f"(FROM results.activity WHERE MOVESRunID = {run})"
        on_roads = f"""SELECT sum(ratePerDistance * distance) FROM ratePerDistance
            JOIN {activity} USING (MOVESRunID, dayID, hourID, sourceTypeID, fuelTypeID, roadTypeID) WHERE avgSpeedBinID = 1"""
        parked = f"SELECT sum(ratePerVehicle * population) FROM ratePerVehicle JOIN {activity} USING (MOVESRunID, sourceTypeID, fuelTypeID)"
        return value(on_roads), value(parked)

    (total, nothing), (on_roads, parked) = grams(whole), grams(split)
    least, most = rows("SELECT min(offNetworkShare), max(offNetworkShare) FROM fuelEconomy")[0]
    assert nothing is None and on_roads + parked == same(total, 1e-9)
    assert parked / total > 0 and least - 1e-9 <= parked / total <= most + 1e-9
