"""An FF10 inventory as a side of a comparison."""

from pathlib import Path

import pytest
from helpers import command, same, save, value
from hypothesis import given, settings
from hypothesis import strategies as st

import evapdb

YEAR = {"month": "1-12", "step": "month", "by": "SCC", "source_type": [11, 21], "pollutant": 87}


def inventory(*lines, name="nei.csv"):
    """Each line is an SCC, a pollutant's code and tons, in the example county."""
    text = "".join(f'"US","04013",,,,"{scc}",,"{code}",{tons}\n' for scc, code, tons in lines)
    return save(name, f"#FORMAT=FF10_ONROAD\n#YEAR=2011\n{text}")


def tons(where):
    return value(f"SELECT sum(tons) FROM monthlyEmissions WHERE fuelTypeID = 1 AND {where}")


def test_a_run_equals_its_own_file_which_has_no_rows_of_zeros(db):
    run = evapdb.run(**YEAR)
    evapdb.export_ff10("own.csv")
    table = evapdb.compare("own.csv", run).differences
    assert list(table["a"]) == same(list(table["b"]), 1e-10) and 2201210112 in set(table["SCC"])
    assert min(float(line.split(",")[8]) for line in Path("own.csv").read_text().splitlines() if line[:2] == "US") > 0


def test_only_what_holds_no_exhaust_is_compared(db):
    run = evapdb.run(**YEAR)
    file = inventory(("2201210062", "VOC", 100), ("2201210080", "VOC", 9000), ("2201210062", "NOX", 7))
    found = evapdb.compare(file, run)
    refueling = tons("sourceTypeID = 21 AND processID IN (18, 19)")
    assert found.differences[["countyID", "SCC", "a", "b"]].to_numpy().tolist() == [
        same([4013, 2201210062, 100, refueling])
    ]
    assert "end in 80 also hold exhaust, so their 9,000 tons" in " ".join(found.notes)

    by_mode = inventory(("2201210072", "EVP__VOC", 30), ("2201210072", "EPM__VOC", 5), ("2201210072", "EXH__VOC", 900))
    table = evapdb.compare(run, by_mode).differences
    assert table[["a", "b"]].to_numpy().tolist() == [same([tons("sourceTypeID = 21 AND processID < 18"), 35])]


@pytest.mark.parametrize(
    ("line", "said"),
    [
        (("2201210072", "VOC", 5), "nothing can be compared"),
        (("2.20121E+09", "VOC", 5), "row 3, column scc"),
        (("2201210062", "<b>VOC</b>", 5), "row 3, column poll"),
        (("2201210062", "VOC", ""), "row 3, column ann_value"),
    ],
)
def test_an_inventory_that_cannot_be_compared_says_why(folder, line, said):
    assert said in command("compare", inventory(line), inventory(("2201210062", "VOC", 5), name="b.csv"), ok=False)


def test_a_part_of_the_year_or_of_refueling_is_not_set_against_the_whole(db):
    file = inventory(("2201210062", "VOC", 100))
    assert "different values of monthID" in command("compare", file, evapdb.run(**YEAR | {"month": 7}), ok=False)
    assert "has only some of them" in command("compare", file, evapdb.run(**YEAR, process=18), ok=False)


@settings(max_examples=8)
@given(st.lists(st.tuples(st.sampled_from([1, 2, 5]), st.integers(1, 5), st.floats(0.01, 1e4)), min_size=1, max_size=9))
def test_grouping_keeps_every_ton(tmp_path_factory, parts):
    folder = tmp_path_factory.mktemp("inventories")
    fine = inventory(*((f"220{fuel}210{road}62", "VOC", each) for fuel, road, each in parts), name=folder / "a.csv")
    whole = inventory(("2200000062", "VOC", total := sum(each for *_, each in parts)), name=folder / "b.csv")
    assert evapdb.compare(fine, whole).differences[["a", "b"]].to_numpy().tolist() == [same([total, total], 1e-9)]
