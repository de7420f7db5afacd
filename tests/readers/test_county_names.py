"""Counties and states by name."""

import pytest
from hypothesis import given
from hypothesis import strategies as st

from evapdb import EvapdbError
from evapdb.county_names import counties, county_label
from evapdb.keywords import parse_ids


@pytest.mark.parametrize(
    ("text", "codes"),
    [
        ("Harris, TX", [48201]),
        ("harris county, texas", [48201]),
        ("Los Angeles CA", [6037]),
        ("Washtenaw", [26161]),
        ("Dona Ana, NM", [35013]),
        ("Saint Louis city, MO", [29510]),
        ("De Kalb, GA", [13089]),
        ("Orleans, LA", [22071]),
        ("Washington, DC", [11001]),
        ("Houston County, TX", [48225]),
        ("Bedford, VA", [51019]),
        ("Harris, TX, Fort Bend, TX", [48201, 48157]),
        ("48201, Cook, IL; 4013", [48201, 17031, 4013]),
    ],
)
def test_counties_are_found_by_name(text, codes):
    assert parse_ids("county", text) == codes


def test_states_are_found_by_name():
    assert parse_ids("state", ["TX,ok", "New York", 6, "all"]) == [48, 40, 36, 6, 0]


@pytest.mark.parametrize(
    ("keyword", "text", "said"),
    [
        ("county", "Haris, TX", r"no county named 'Haris' in Texas. Did you mean Harris County, TX \(48201\)"),
        ("county", "Harris", r"could be Harris County, GA \(13145\); Harris County, TX"),
        ("county", "Baltimore, MD", "could be Baltimore County.*Baltimore city"),
        ("county", "Houston, TX", "or the city, which is in Harris County"),
        ("county", "Chicago, IL", "Give a county, not a city"),
        ("county", "Harris, Texs", "Did you mean Texas"),
        ("state", "Pensylvania", "Did you mean Pennsylvania"),
    ],
)
def test_a_doubtful_name_is_refused_with_suggestions(keyword, text, said):
    with pytest.raises(EvapdbError, match=said):
        parse_ids(keyword, text)


@given(st.sampled_from(sorted(counties())), st.sampled_from([str.upper, str.lower, str]))
def test_the_name_that_a_summary_shows_finds_its_county(county, recase):
    assert parse_ids("county", recase(county_label(county).rpartition(" (")[0])) == [county]


@given(st.text(max_size=20))
def test_any_text_gives_codes_or_a_message(text):
    try:
        assert all(isinstance(code, int) for code in parse_ids("county", text))
    except EvapdbError as error:
        assert "county" in str(error).lower() or "state" in str(error)
