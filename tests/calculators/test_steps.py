"""What must hold of every declared step, and of any weather. All of it runs on the small county, in memory."""

import inspect
import re
from importlib import import_module
from itertools import product

import duckdb
import numpy as np
import pytest
from helpers import ROOT, same
from hypothesis import given, settings
from hypothesis import strategies as st
from small_county import COUNTY, YEAR, county, edited, inputs, july, july_rows
from totals_in_sql import TOTALS, as_tables

from evapdb.cache import CACHE
from evapdb.calculators import activity, method, soaks
from evapdb.calculators.declare import ARGUMENTS, Step
from evapdb.calculators.model.county import CountyModel
from evapdb.calculators.model.graph import FINAL_STEPS, STEPS, tables_read
from evapdb.calculators.output.inventory import emission_rows
from evapdb.ids import HOUR_IDS, ROAD_TYPES, Pollutant, Process
from evapdb.inputs.checks import CHECK_STEPS
from evapdb.inputs.county_inputs import CountyInputs
from evapdb.rows import Rows
from evapdb.runs.evaluate import evaluate
from evapdb.sqltext import register
from evapdb.storage.catalog import Catalog

QUERIES = [step for step in STEPS.values() if isinstance(step.work, str)]
EVERY_OUTPUT = tuple(product(map(int, Process), map(int, Pollutant)))
WEATHER = st.lists(st.floats(-40, 125), min_size=24, max_size=24).map(np.array)
METHODS = st.fixed_dictionaries({name: st.sampled_from(choices) for name, choices in method.CHOICES.items()})


def test_each_step_has_its_own_name_and_says_what_it_reads():
    declared = {
        id(value)
        for path in (ROOT / "evapdb" / "calculators").rglob("*.py")
        for value in vars(
            import_module(".".join(path.relative_to(ROOT).with_suffix("").parts).removesuffix(".__init__"))
        ).values()
        if isinstance(value, Step)
    }
    assert len(declared) == len(STEPS)
    assert not STEPS.keys() & {*inputs(), *ARGUMENTS}
    for step in (*STEPS.values(), *CHECK_STEPS):
        assert set(step.reads) <= {*STEPS, *inputs(), *ARGUMENTS}, step.name
        assert step.grain and step.source, step.name


def test_a_parameter_has_the_type_that_its_step_gives():
    """Steps are joined by name, which mypy cannot follow."""
    for step in (*STEPS.values(), *CHECK_STEPS):
        parameters = {} if step in QUERIES else inspect.signature(step.work).parameters
        for name in parameters.keys() - ARGUMENTS.keys():
            read = STEPS.get(name)
            gives = Rows if read is None or read in QUERIES else inspect.signature(read.work).return_annotation
            allowed = (gives, gives | None) if read and read.when else (gives,)
            assert parameters[name].annotation in allowed, (step.name, name)


@pytest.mark.parametrize("step", QUERIES, ids=lambda step: step.name)
def test_a_query_keeps_to_its_grain_and_reads_all_that_it_declares(step):
    rows = july(outputs=(*EVERY_OUTPUT, (11, 45)))[step]
    keys = rows.only(*step.grain.split(", ")).records()
    assert len({tuple(key.values()) for key in keys}) == len(keys)
    assert set(step.reads) == {name for name in step.reads if re.search(rf"\b{name}\b", re.sub("--.*", "", step.work))}


def test_a_query_cannot_read_what_it_does_not_declare():
    county()[activity.mileage]  # which has been shown sourceTypeAge
    sly = Step("sly", ("sourceTypeYear",), "", "", "FROM sourceTypeYear, sourceTypeAge", None, True, True)
    with pytest.raises(duckdb.CatalogException):
        county()[sly]


@pytest.mark.parametrize("pollutant", Pollutant, ids=lambda each: each.name)
@pytest.mark.parametrize("process", Process, ids=lambda each: each.name)
def test_one_output_needs_only_its_declared_tables_and_is_the_same_alone(process, pollutant):
    def grams(model):
        parts = july_rows(model).parts
        (rows,) = (
            Rows(part.columns)
            for part in parts
            if part.table == "results.movesOutput" and part.constants == {"processID": process}
        )
        return rows.where(pollutantID=pollutant)["emissionQuant"].tolist()

    alone = county(outputs=((process, pollutant),), keep_steps=True)
    needed = tables_read(FINAL_STEPS, alone.selection, alone[method.settings])
    ours = grams(CountyModel.of({name: alone[name] for name in needed}, alone.selection, COUNTY, YEAR))
    assert same(ours) == grams(county(outputs=EVERY_OUTPUT))


def test_a_changed_table_is_never_served_an_older_result():
    before = july()[activity.travel_pattern].speed_mph
    faster = edited("avgSpeedBin", avgBinSpeed=[60.0, 120.0])
    for day in (july(tables=faster), july().given(**faster)):
        assert day[activity.travel_pattern].speed_mph.tolist() == (2 * before).tolist()


def test_other_weather_redoes_only_what_rests_on_the_weather():
    day = july()
    warmer = day.given(ambient_f=np.linspace(70, 99, 24))
    assert warmer[activity.parked_hours] is day[activity.parked_hours]
    assert warmer[soaks.cold_soak_f][-1] > day[soaks.cold_soak_f][-1]


def test_counties_that_are_run_together_get_the_rows_that_each_gets_alone():
    fewer = edited("sourceTypeYear", sourceTypePopulation=700.0) | edited("fuelFormulation", RVP=7.5)
    older = edited("sourceTypeAgeDistribution", ageFraction=0.5) | edited("sourceTypeAge", relativeMAR=0.7)
    jobs = [
        CountyInputs(COUNTY + at, YEAR, inputs() | own, county().selection, Catalog())
        for at, own in enumerate([fewer, older, fewer | older, {}])
    ]

    def grams(units):
        return [[each for part in unit.parts for each in part.columns.get("emissionQuant", ())] for unit in units]

    together, alone = grams(evaluate(jobs)[0].months), []
    for job in jobs:
        CACHE.clear()
        alone += grams([july_rows(county(tables=job.tables))])
    assert together == alone
    assert len(set(map(tuple, together))) == len(jobs)


@settings(max_examples=40)
@given(WEATHER, METHODS)
def test_no_weather_or_method_gives_a_negative_or_missing_result(ambient_f, chosen):
    with np.errstate(all="ignore"):
        parts = july(chosen, outputs=EVERY_OUTPUT, idling=True).given(ambient_f=ambient_f)[emission_rows]
    grams = np.concatenate([part.columns["emissionQuant"] for part in parts if "emissionQuant" in part.columns])
    assert (np.isfinite(grams) & (grams >= 0)).all()
    assert grams.any()


@settings(max_examples=15)
@given(
    WEATHER, METHODS, st.sets(st.sampled_from(HOUR_IDS), min_size=1), st.sets(st.sampled_from(ROAD_TYPES), min_size=1)
)
def test_summing_first_equals_the_join_in_sql(ambient_f, chosen, hours, roads):
    with np.errstate(all="ignore"):
        day = july(
            chosen,
            outputs=EVERY_OUTPUT,
            idling=True,
            step="day",
            hours=tuple(sorted(hours)),
            roads=tuple(sorted(roads)),
            breakdown=("processID",),
        )
        day = day.given(ambient_f=ambient_f)
        parts = [part for part in day[emission_rows] if part.table == "results.movesOutput"]
    ours = {
        (part.constants["processID"], pollutant): part.columns["emissionQuant"][
            part.columns["pollutantID"] == pollutant
        ].sum()
        for part in parts
        for pollutant in Pollutant
    }
    with duckdb.connect() as con:
        for name, columns in as_tables(day).items():
            register(con, name, columns)
        found = con.execute(TOTALS, {"hours": list(hours), "roads": list(map(int, roads))}).fetchall()
    assert ours == same(dict.fromkeys(ours, 0) | {(process, pollutant): grams for process, pollutant, grams in found})


def test_each_equation_is_cited_by_one_function_and_indexed():
    index = (ROOT / "docs" / "method.md").read_text("utf-8").partition("## Index")[2]
    tests = "".join(path.read_text("utf-8") for path in (ROOT / "tests").rglob("*.py"))
    code = [path.read_text("utf-8") for path in (ROOT / "evapdb").rglob("*.py")]
    functions = [function for text in code for function in re.split(r"^ *def ", text, flags=re.M)]
    for number in range(1, 14):
        (citing,) = (function for function in functions if re.search(rf"Equation {number}\b", function))
        (row,) = re.findall(rf"^\| (?:\d+, )?{number}\b.*", index, re.M)
        assert f".{citing.partition('(')[0]}`" in row
    for test in re.findall(r"`(test_\w+)`", index):
        assert f"def {test}(" in tests


def test_the_tables_that_explain_cites_exist():
    cited = re.findall(r'"((?:[a-z]+[A-Z]\w+ ?)+)"', (ROOT / "evapdb" / "analysis" / "trace.py").read_text("utf-8"))
    columns = {column for step in QUERIES for column in july(outputs=EVERY_OUTPUT)[step].columns}
    assert {name for names in cited for name in names.split()} - columns <= inputs().keys()
