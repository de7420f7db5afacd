"""Reading keywords, changes and requests."""

import pytest
from hypothesis import given
from hypothesis import strategies as st

from evapdb import EvapdbError
from evapdb.inputs.changes.syntax import Limits, parse_change
from evapdb.keywords import ROW_KEYWORDS, RowKey, change_texts, parse_ids, request_columns
from evapdb.request import OPTIONS, Options, Request


def test_the_apis_keywords_are_the_declared_flags():
    assert set(Options.__annotations__) == {option.flag.keyword for option in OPTIONS.values() if option.flag}
    assert set(RowKey.__annotations__) == set(ROW_KEYWORDS)


@pytest.mark.parametrize(
    ("keywords", "expected"),
    [
        ({"month": ["Jul", "1-3, 12", 7]}, Request(months=(1, 2, 3, 7, 12))),
        ({"day": "weekend", "state": "all"}, Request(days=(2,), states=(0,))),
        ({"pollutant": "VOC,benzene", "process": "venting"}, Request(pollutants=(20, 87), processes=(12,))),
        ({"by": "process, road", "scenario": "a,b"}, Request(breakdown=("process", "road"), scenarios=("a,b",))),
        ({"by": ()}, Request(breakdown=())),
        ({"rates": True, "steps": False}, Request(scale="rates", keep_steps=False)),
        ({"rates": False, "idling": None}, Request(scale="inventory")),
    ],
)
def test_keywords_make_a_request(keywords, expected):
    assert Request.from_columns(request_columns(keywords)) == expected


def test_an_unknown_keyword_is_a_type_error():
    with pytest.raises(TypeError, match="months"):
        request_columns({"months": 7})


@pytest.mark.parametrize("text", ["8-6", "", "7.5", "-1", "1-"])
def test_what_is_not_an_id_is_refused(text):
    with pytest.raises(EvapdbError, match="model_year= cannot be"):
        parse_ids("model_year", text)


VALUES = {
    "ids": st.sets(st.integers(0, 99), min_size=1).map(sorted),
    "numbers": st.sets(st.floats(-80, 150)).map(sorted),
    "words": st.lists(st.text(), min_size=1),
    "word": st.text(min_size=1),
    "switch": st.booleans(),
}


@given(st.fixed_dictionaries({}, optional={option.column: VALUES[option.kind] for option in OPTIONS.values()}))
def test_a_request_comes_back_from_its_row_unchanged(row):
    assert Request.from_columns(row).columns() == row


@pytest.mark.parametrize(
    ("text", "meaning"),
    [
        ("RVP -= 1", ("rvp", "-=", 1.0)),
        ("temperature=-10", ("temperature", "=", -10.0)),
        ("leaks*=.5", ("leaks", "*=", 0.5)),
        ("benzene:cap=1", ("benzene", "cap=", 1.0)),
        ("Stage 2=off", ("stage2", "=", 0.0)),
        ("IM=on", ("im", "=", "on")),
        ("liquidLeaks*=2", ("liquid-leaks", "*=", 2.0)),
        ("liquidLeaks=mobile6", ("liquidLeaks", "=", "mobile6")),
        ("d2=Report", ("D2", "=", "report")),
        ("fuel=CH-2007-4", ("fuel", "=", "CH-2007-4")),
    ],
)
def test_a_change_is_read(text, meaning):
    change = parse_change(text)
    assert (change.name, change.operator, change.value) == meaning


@pytest.mark.parametrize(
    ("text", "said"),
    [
        ("rvp=-1", "write rvp-=1"),
        ("colour=red", "not understood"),
        ("rvp=7,5", "Use a decimal point"),
        ("D2=both", "one of program, report"),
        ("permeation=2", r"write permeation\*=FACTOR"),
        ("leaks=5", "from 0 to 1"),
        ("rvp=7 where", "after 'where', give"),
        ("rvp=7 where month=1 and month=2", "at most once"),
        ("rvp=7 where hour=3", "each of county, month"),
        ("rvp=7 where month=13", "no month 13"),
        ("rvp=7 where model_year=2000", "does not vary by model year"),
        ("vmt=1e9 where month=7", r"write vmt\*=FACTOR"),
        ("fuel=Chicago", "such as fuel=CH-2007-4"),
    ],
)
def test_a_mistaken_change_gets_a_remedy(text, said):
    with pytest.raises(EvapdbError, match=said):
        parse_change(text)


@pytest.mark.parametrize(
    ("text", "limits"),
    [
        ("leaks*=2 WHERE Month = 6-7 AND source-type=21,31", Limits(month=(6, 7), source_type=(21, 31))),
        (
            "leaks*=2 where modelYearID=1999, counties='Lewis and Clark, MT; 4013'",
            Limits((4013, 30049), model_year=(1999,)),
        ),
        ("rvp:cap=7 where county=Harris, TX months=jul", Limits((48201,), (7,))),
    ],
)
def test_limits_are_read(text, limits):
    assert parse_change(text).limits == limits


def test_changes_can_be_a_dict():
    given = [
        {"rvp-=": 1, "temp": "+=2", "im": False},
        {"rvp": 7, "where": {"month": [6, 7], "county": ["Harris, TX", 4013]}},
    ]
    assert change_texts(given) == ["rvp-=1", "temp+=2", "im=off", "rvp=7 where month=6,7 and county=Harris, TX;4013"]
