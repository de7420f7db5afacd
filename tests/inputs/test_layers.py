"""The resolver of layers, against the rule written out row by row."""

from itertools import product

from hypothesis import given, settings
from hypothesis import strategies as st

from evapdb.database.opening import open_database
from evapdb.inputs.layers import in_force_sql, resolve
from evapdb.sqltext import execute, names
from evapdb.storage.catalog import read_catalog
from evapdb.storage.layers import DEFAULT_LAYERS, Layer, imported_tables, ranks_for

LAYERS = [Layer(name, "scenario") for name in ("a", "b", "c")]
#: A layer, forCountyID, countyID and yearID, which is the table's group.
KEYS = st.sets(
    st.tuples(st.sampled_from("abc"), *[st.sampled_from([0, 5001, 5003])] * 2, st.sampled_from([2020, 2021]))
)


def plainly(keys):
    """By place and year: the key that wins."""
    winners = {}
    for place, year in product({0, *(county or marked for _, marked, county, _ in keys)}, (2020, 2021)):
        offers = [key for key in keys if key[3] == year and (key[2] or key[1]) in (0, place)]
        if offers:
            best = max((layer, marked > 0, county > 0) for layer, marked, county, _ in offers)
            winners[place, year] = {key for key in offers if (key[0], key[1] > 0, key[2] > 0) == best}
    return winners


@settings(max_examples=60)
@given(KEYS)
def test_the_latest_layer_wins_and_within_it_a_countys_own_rows(memory, keys):
    keys = sorted(keys)
    memory.begin()
    try:
        for number, key in enumerate(keys):
            columns = "layer, forCountyID, countyID, yearID, refuelingVaporProgramAdjust"
            execute(memory, f"INSERT INTO inputs.countyYear ({columns}) VALUES (?, ?, ?, ?, ?)", *key, number)
        spec = read_catalog(memory)["countyYear"]
        rows = resolve(memory, spec, dict(enumerate(LAYERS)), ["yearID", "refuelingVaporProgramAdjust"])
    finally:
        memory.rollback()
    winners = {}
    for row in rows.records():
        winners.setdefault((row["place"], row["yearID"]), set()).add(keys[int(row["refuelingVaporProgramAdjust"])])
    assert winners == plainly(keys)


def test_the_views_of_the_defaults_have_the_rows_that_the_resolver_finds(reference_db):
    with open_database(reference_db) as con:
        for spec in read_catalog(con).values():
            if spec.name not in ("hourlyWeather", "zoneMonthHour"):  # whose views add to the rows
                resolved = in_force_sql(con, spec, ranks_for(spec, DEFAULT_LAYERS, imported_tables(con)))
                ours = f"SELECT {names(spec.names)} FROM ({resolved}) WHERE namesCounty OR place = 0"
                differing = f"({ours} EXCEPT FROM main.{spec.name}) UNION ALL (FROM main.{spec.name} EXCEPT {ours})"
                assert con.execute(differing).fetchall() == [], spec.name


@given(
    st.one_of(
        st.text(st.characters(codec="utf-8", min_codepoint=1)),
        st.floats(allow_nan=False),
        st.dates(),
        st.lists(st.integers(-(2**63), 2**63)),
    )
)
def test_a_parameter_reaches_duckdb_as_it_is(memory, value):
    assert execute(memory, "SELECT $value, '$value ?' -- $value", value=value).fetchall() == [(value, "$value ?")]
