"""Runs that are driven from SQL, and the views that queries written for MOVES need."""

import pytest
from helpers import CARS, add_counties, cars, command, output, rows, same, value, write

import evapdb
from evapdb.runs import engine
from evapdb.runs.workers import Workers

INSERT = "INSERT INTO runRequest (runName, sourceTypeIDs, dayIDs, pollutantIDs, processIDs, scenarios, changes) VALUES "


def request(name, scenarios=None, changes=None):
    write(INSERT + f"('{name}', [21], [5], [1], [13], {scenarios or 'NULL'}, {changes or 'NULL'})")


def statuses():
    return {name: (status, run) for name, status, run in rows("SELECT runName, status, MOVESRunID FROM requestStatus")}


def test_a_bad_request_stops_no_other_and_is_tried_again(db):
    request("plain")
    request("lacking", ["later"])
    request("doubled", changes=["liquid-leaks*=2"])
    assert "1 of 3 requests failed.\nlacking: There is no scenario named 'later'" in command(
        "run", "--pending", ok=False
    )
    assert statuses() == {"plain": ("finished", 1), "lacking": ("failed", None), "doubled": ("finished", 2)}
    assert "no scenario named 'later'" in value("SELECT error FROM requestStatus WHERE status = 'failed'")
    assert output(2) == same({key: 2 * grams for key, grams in output(1).items()})

    evapdb.copy_scenario("lev3", "later")
    assert evapdb.run_pending()[["runName", "status", "MOVESRunID"]].to_numpy().tolist() == [["lacking", "finished", 3]]
    assert "No request is pending" in command("run", "--pending")
    assert "Give only --workers" in command("run", "--pending", "--month", 7, ok=False)


def test_a_request_is_pending_until_it_has_been_run_as_it_now_is(db):
    request("by name")
    request("overridden")
    evapdb.run("by name", steps=False)
    evapdb.run("overridden", month=1, steps=False)
    evapdb.run(name="stored", process=13, **CARS)
    assert statuses() == {"by name": ("finished", 1), "overridden": ("pending", None), "stored": ("finished", 3)}
    write(
        """INSERT INTO runRequest SELECT * REPLACE ('copy' AS runName) FROM runRequest AS r WHERE r.runName = 'stored';
        UPDATE runRequest SET monthIDs = [2] WHERE runName = 'by name'"""
    )
    evapdb.delete_runs(3)
    assert set(statuses().values()) == {("pending", None)} and len(statuses()) == 4


@pytest.mark.parametrize(("error", "status"), [(KeyboardInterrupt, "unfinished"), (MemoryError, "failed")])
def test_a_request_that_was_cut_short_is_resumed(db, monkeypatch, error, status):
    def stop(*_):
        raise error

    request("cut")
    with monkeypatch.context() as patch:
        patch.setattr(engine, "write_results", stop)
        command("run", "--pending", ok=False)
    assert statuses() == {"cut": (status, 1)}
    evapdb.run_pending()
    assert statuses() == {"cut": ("finished", 1)}


def test_requests_share_one_pool(db, monkeypatch):
    pools, start = [], Workers._start_pool
    monkeypatch.setattr(Workers, "_start_pool", lambda self, count: pools.append(count) or start(self, count))
    request("first")
    request("second")
    evapdb.run_pending(workers=2)
    assert pools == [2] and output(1) == output(2) != {}


def test_two_statements_make_a_scenario_and_a_view_shows_what_each_county_used(db):
    add_counties(3)
    write(
        """INSERT INTO layer (layer, parent) VALUES ('mine', 'state');
        INSERT INTO inputs.countyYear (layer, countyID, yearID, refuelingVaporProgramAdjust, refuelingSpillProgramAdjust)
        VALUES ('mine', 5002, 2011, 0.25, 0.5)"""
    )
    cars(scenario="mine", month=7, process=18, set="stage2=0.75 where county=5003")
    usual = value("SELECT refuelingVaporProgramAdjust FROM inputs.countyYear WHERE layer = 'example'")
    used = rows(
        "SELECT countyID, yearID, refuelingVaporProgramAdjust FROM byRun.countyYear WHERE MOVESRunID = 1 ORDER BY 1"
    )
    assert used == [(5001, 2011, usual), (5002, 2011, 0.25), (5003, 2011, 0.75)]
    assert value("SELECT layers FROM byRun.inputSets WHERE countyID = 5002 AND inputName = 'countyYear'") == ["mine"]


def test_a_query_written_for_moves_works(db):
    evapdb.run(**CARS, process=18, by="scc", road_type=5, fuel_type=1)
    found = rows(
        """SELECT stateabbr, c.countyname, dayname, pollutantname, processname, sourcetypename, fueltypename, scc,
            energyunits, models, domaincountyname, emissionquantmean, emissionquantsigma, engtechname, hpname, sectorname
        FROM movesoutput JOIN movesrun USING (movesrunid) JOIN translate_county AS c USING (countyid, stateid)
        JOIN translate_state USING (stateid) JOIN translate_day USING (dayid) JOIN translate_pollutant USING (pollutantid)
        JOIN translate_process USING (processid) JOIN translate_sourcetype USING (sourcetypeid)
        JOIN translate_fueltype USING (fueltypeid) JOIN translate_roadtype USING (roadtypeid)
        LEFT JOIN translate_regclass USING (regclassid) LEFT JOIN translate_fuelsubtype USING (fuelsubtypeid)
        LEFT JOIN translate_engtech USING (engtechid) LEFT JOIN translate_hp USING (hpid)
        LEFT JOIN translate_sector USING (sectorid) LEFT JOIN translate_nrscc USING (scc)"""
    )
    names = (
        "AZ",
        "Maricopa County",
        "Weekdays",
        "Total Gaseous Hydrocarbons",
        "Refueling Displacement Vapor Loss",
        "Passenger Car",
        "Gasoline",
    )
    assert found == [(*names, "2201210518", None, "onroad", "Maricopa County", *[None] * 5)]
    activity = (
        "movesactivityoutput JOIN translate_activitytype USING (activitytypeid) WHERE activitytypename = 'distance'"
    )
    assert rows(f"SELECT activitymean, activitysigma FROM {activity}") == [(None, None)]
    assert (
        value("SELECT avgspeedbinname FROM translate_avgspeedbin WHERE avgspeedbinid = 2") == "2.5mph <= speed < 7.5mph"
    )
    assert [value(f"SELECT SCC FROM {view}") for view in ("emissions", "monthlyEmissions", "yearlyEmissions")] == [
        "2201210518"
    ] * 3
