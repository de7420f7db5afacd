"""Results that were saved while the model matched MOVES. pins.py says how to save them again."""

import shutil

import duckdb
import pins
import pytest
from helpers import held_open, same


@pytest.fixture(scope="module")
def awkward(template, tmp_path_factory):
    path = shutil.copy(template, tmp_path_factory.mktemp("awkward") / "evap.duckdb")
    with held_open(path):
        pins.add_awkward_scenarios(path)
        yield path


@pytest.mark.parametrize("name", pins.CASES)
def test_results_are_as_pinned(awkward, name):
    pinned = duckdb.execute("SELECT key, value FROM read_parquet(?) WHERE name = ?", [str(pins.PINNED), name])
    expected = dict(pinned.fetchall())
    assert expected
    assert pins.results_of(pins.run_case(name, awkward), awkward).to_dict() == same(expected, 1e-10)
