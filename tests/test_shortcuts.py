"""Work that is done once and used again gives what it would if it were done afresh."""

import re
from itertools import pairwise
from types import SimpleNamespace

import pytest
from helpers import CARS, output, same, stored, write

import evapdb
from evapdb.cache import Cache
from evapdb.inputs import gaps
from evapdb.runs import engine
from evapdb.runs.batches import Computed
from evapdb.runs.trial import Trial
from evapdb.sqltext import sql_file

HARRIS = CARS | {"county": "Harris, TX", "year": 2026, "month": 7}
ESTIMATE_EDITS = {
    "climate": "SET temperature = temperature + 5 WHERE countyID = 48201",
    "dayShape": "SET shareOfRange = shareOfRange / 2",
    "fuelArea": "SET summerRVP = 9 WHERE countyID = 48201",
    "term": "SET value = 40 WHERE termName = 'range0'",
}


@pytest.mark.parametrize("table", ESTIMATE_EDITS)
def test_a_later_run_sees_an_edit_of_the_estimate(db, monkeypatch, table):
    before = output(evapdb.run(**HARRIS))
    write(f"UPDATE estimate.{table} {ESTIMATE_EDITS[table]}")
    after = output(evapdb.run(**HARRIS))
    monkeypatch.setattr(gaps, "CACHE", Cache(most_bytes=0, least_entries=0))
    assert after == output(evapdb.run(**HARRIS)) != before


def test_the_estimates_hash_covers_every_table_that_its_weather_and_fuel_read():
    def tables(*files):
        return {name for file in files for name in re.findall(r"\bestimate\.(\w+)", sql_file(file))}

    read = tables("views/named/estimatedWeather", "views/named/estimatedFuel")
    assert read == tables("runs/estimate_hash") == set(ESTIMATE_EDITS)


@pytest.mark.parametrize(
    ("selection", "is_reused"),
    [
        ({}, True),
        ({"set": ["rvp-=1", "temperature+=3", "vmt*=1"]}, True),
        ({"rates": True}, True),
        ({"geography": "state"}, True),
        ({"step": "hour"}, False),
        ({"month": "7,8"}, False),
    ],
)
def test_the_trial_of_a_change_gives_the_runs_rows_only_if_they_are_the_same(db, monkeypatch, selection, is_reused):
    selection = HARRIS | {"set": "rvp-=1"} | selection
    with monkeypatch.context() as patch:
        if is_reused:
            patch.delattr(engine, "batches")
        quick = stored(evapdb.run(**selection))
    monkeypatch.setattr(Trial, "rows_of", lambda *_: None)
    assert quick == stored(evapdb.run(**selection))


def test_a_comparison_stores_the_rows_of_its_trial(db, monkeypatch):
    base = evapdb.run(**HARRIS)
    with monkeypatch.context() as patch:
        patch.delattr(engine, "batches")
        evapdb.compare(base, set="rvp-=1")
    assert output(base + 1) == output(evapdb.run(**HARRIS, set="rvp-=1"))


def test_a_year_is_summed_whether_or_not_its_months_come_in_one_batch(db, monkeypatch):
    year = HARRIS | {"county": [48201, 48203], "month": "1-4", "step": "year"}
    whole = output(evapdb.run(**year))
    with monkeypatch.context() as patch:
        patch.setattr(engine, "batch_size", lambda *_: 3)
        assert output(evapdb.run(**year)) == same(whole)

        def interrupt(done, _):
            if done:
                raise KeyboardInterrupt

        with pytest.raises(KeyboardInterrupt, match="3 of 8"):
            evapdb.run(**year, progress=interrupt)
    assert output(evapdb.run(resume=True)) == same(whole)


def test_writes_grow_rarer_as_a_run_goes_on_but_never_more_than_ten_seconds_apart(monkeypatch):
    clock = SimpleNamespace(now=0)
    monkeypatch.setattr(engine, "time", SimpleNamespace(monotonic=lambda: clock.now))

    def one_each_second():
        for second in range(200):
            clock.now = second
            yield Computed(1, [], [])

    first, *sizes, last = map(len, engine._in_writes(one_each_second()))
    assert (first, sizes[0], sizes[-1], first + sum(sizes) + last) == (1, 3, 10, 200)
    assert all(earlier <= later for earlier, later in pairwise(sizes))
