"""The tables that MOVES is given for one county and year."""

from collections.abc import Collection, Iterator
from dataclasses import dataclass, field, replace

import numpy as np

from evapdb.arrays import HOURS, group_ids
from evapdb.calculators.day_types import OF_DATES, weather_grid
from evapdb.errors import EvapdbError
from evapdb.exports.moves.activity import Activity, is_allocated_unevenly
from evapdb.exports.moves.fuels import Fuels
from evapdb.exports.moves.limits import own_tables, refuse_what_moves_lacks
from evapdb.exports.moves.regions import FuelRegions
from evapdb.ids import HOUR_IDS, Pollutant, Process, pol_process_id
from evapdb.inputs.county_inputs import CountyInputs
from evapdb.inputs.saved import SavedInputs
from evapdb.rows import Inputs, Rows, unstored_marks
from evapdb.runs.evaluate import evaluate
from evapdb.sqltext import Connection, execute, run_file
from evapdb.storage.catalog import Catalog
from evapdb.storage.layers import IMPORTED
from evapdb.storage.runs import Run
from evapdb.storage.saved_inputs import empty_rows
from evapdb.text import listing, rounded, spans

_FLEET = ("sourceTypeYear", "sourceTypeAgeDistribution", "roadTypeDistribution", "monthVMTFraction")
_ALWAYS_GIVEN = ("fuelSupply", "fuelFormulation", "fuelUsageFraction", "avft", "zoneMonthHour")
_PROGRAM = ("polProcessID", "sourceTypeID", "fuelTypeID", "IMProgramID")
_CARS = 21
#: An assumption, for a county with no climate on record. Evaporation does not depend on it.
_SOME_HUMIDITY = 50.0


@dataclass
class CountyYear:
    county: int
    year: int
    is_national: bool  #: it is run at MOVES's default scale, which allocates the nation's figures
    months: tuple[int, ...] = ()  #: those to select
    tables: Inputs = field(default_factory=dict)
    warnings: list[str] = field(default_factory=list)


def _programs(con: Connection, run: Run, place: CountyYear, given: Rows) -> Rows:
    """MOVES keeps a default program unless it is told otherwise, and has one row for each program and vehicle."""
    first, group = group_ids(*(given[name] for name in _PROGRAM))
    is_repeat = first[group] != np.arange(len(given))
    ids = np.where(is_repeat, given["IMProgramID"].max(initial=0) + is_repeat.cumsum(), given["IMProgramID"])
    given = given.with_columns(IMProgramID=ids, useIMyn="Y")
    found = run_file(con, "moves/default_programs", county=place.county, year=place.year, types=list(run.source_types))
    defaults = given.like(Rows(found.fetchnumpy()).columns | {"useIMyn": "N"})
    programs = given.joined(defaults)
    if len(programs):
        return programs.take(group_ids(*(programs[name] for name in _PROGRAM))[0])
    kind = _CARS if _CARS in run.source_types else run.source_types[0]
    none = {"polProcessID": pol_process_id(Pollutant.THC, Process.VENTING), "sourceTypeID": kind}
    none |= {"yearID": place.year, "fuelTypeID": 1, "IMProgramID": 1, "inspectFreq": 1, "testStandardsID": 41}
    return given.like({**none, "begModelYearID": 1950, "endModelYearID": 2060, "useIMyn": "N", "complianceFactor": 0})


def _with_humidity(con: Connection, place: CountyYear, weather: Rows) -> Rows:
    is_blank = np.isnan(weather["relHumidity"])
    if not is_blank.any():
        return weather
    place.warnings.append(
        "MOVES needs a relHumidity, so blanks have an estimate: the county's mean for the month. "
        "It bears on exhaust and on gallons, not on evaporation."
    )
    query = "SELECT monthID, relHumidity FROM estimate.climate WHERE countyID = ?"
    climate = Rows(execute(con, query, place.county).fetchnumpy())
    typical = climate.at("relHumidity", _SOME_HUMIDITY, monthID=weather["monthID"])
    return weather.with_columns(relHumidity=np.where(is_blank, typical, weather["relHumidity"]))


def _on_mean_days(run: Run, year: int, inputs: Inputs) -> tuple[Run, Inputs]:
    """A run of dates as a run of one year's months, each under the mean of its dates."""
    dates = run.selection.dates_of(year)
    months = sorted({day.month for day in dates})
    days_f = (weather_grid(inputs["hourlyWeather"], [day for day in dates if day.month == month]) for month in months)
    mean_f = np.ravel([np.nanmean(day_f, axis=0) for day_f in days_f])
    hours = {"monthID": np.repeat(months, HOURS), "hourID": np.tile(HOUR_IDS, len(months)), "temperature": mean_f}
    tables = {name: rows for name, rows in inputs.items() if name not in OF_DATES}
    return replace(run, dates=(), months=tuple(months)), tables | {"zoneMonthHour": inputs["zoneMonthHour"].like(hours)}


def _say_what_moved(run: Run, place: CountyYear, inputs: Inputs, rewritten: Inputs) -> None:
    """Compute the county from the tables as MOVES will get them."""
    marked = {name: Rows(rows.columns, unstored_marks(len(rows))) for name, rows in rewritten.items()}
    by_type = replace(run.selection, rates=False, step="day", breakdown=("processID", "sourceTypeID"), keep_steps=False)
    before, after = (
        evaluate([CountyInputs(place.county, place.year, tables, by_type, Catalog())])[0].amounts
        for tables in (inputs, inputs | marked)
    )
    if before.shape != after.shape or not np.allclose(after, before, rtol=1e-9, atol=0):
        change = rounded(100 * (after.sum() / before.sum() - 1), 2)
        place.warnings.append(
            f"In the form that MOVES takes, the tables of county {place.county} in {place.year} do not give quite the "
            f"run's results. The total moves by {change} %."
        )


def _left_to_moves(inputs: Inputs, catalog: Catalog, is_moves: set[str]) -> set[str]:
    """What MOVES need not be given at default scale. The tables of the fleet are rewritten together, or not at all."""
    fleet = {*_FLEET, *catalog.having("VMT")}
    keeps_fleet = all(name in is_moves or not len(inputs[name]) for name in (*fleet, "travelChange"))
    return (is_moves - {*fleet, *_ALWAYS_GIVEN}) | (fleet if keeps_fleet else set())


def _controls(con: Connection, catalog: Catalog, run: Run, place: CountyYear, inputs: Inputs) -> Inputs:
    """Having no I/M or Stage II must be said, or MOVES would use its own."""
    tables = {"imCoverage": _programs(con, run, place, inputs.get("imCoverage", empty_rows(catalog["imCoverage"])))}
    if "countyYear" in inputs and not len(inputs["countyYear"]):
        shares = dict.fromkeys(("refuelingVaporProgramAdjust", "refuelingSpillProgramAdjust"), 0)
        tables["countyYear"] = inputs["countyYear"].like({"yearID": place.year, **shares})
    return tables


def _what_was_changed(activity: Activity, fuels: Fuels, written: Collection[str]) -> Iterator[str]:
    if rescaled := [name for name in activity.rescaled + fuels.rescaled if name in written]:
        yield f"MOVES wants shares to sum to 1 to four decimals, so some of {listing(rescaled)} are scaled."
    if fuels.lacks_distillation:
        yield (
            "MOVES needs each gasoline's distillation, so where that is blank, T50 and T90 are assumed. "
            "They bear on exhaust, not on evaporation."
        )
    if fuels.ethers:
        yield f"MOVES5 refuses fuel with ethers, so {listing(fuels.ethers)} is set to 0."
    if fuels.blanks:
        yield (
            f"MOVES needs every fuel property, so blanks are 0 in {listing(fuels.blanks)}. "
            "Fill them in before you use the fuels for exhaust."
        )


def county_year(
    saved: SavedInputs, catalog: Catalog, county: int, year: int, edited: Collection[str], regions: FuelRegions
) -> CountyYear:
    """At county scale it has every table. At default scale, MOVES keeps its own where the run did."""
    con, run, inputs, layers = saved.con, saved.run, saved.of(year, [county])[0].tables, saved.layers(county, year)
    if run.dates:
        run, inputs = _on_mean_days(run, year, inputs)
    own = own_tables(run, inputs, layers, edited)
    refuse_what_moves_lacks(run, county, inputs, own, catalog)
    place = CountyYear(county, year, is_allocated_unevenly(inputs, catalog))
    is_moves = {name for name, rows in inputs.items() if len(rows) and name not in own and layers[name] == [IMPORTED]}

    activity = Activity(inputs, run.selection, county, year, allocates=not place.is_national)
    if not activity.driven_months:
        raise EvapdbError(f"County {county} has no VMT in the run's months of {year}, so MOVES would refuse it.")
    place.months = activity.driven_months
    if parked := set(run.months) - set(place.months):
        place.warnings.append(f"Month {spans(parked)} is left out where it has no VMT, and so no emissions.")
    fuels = Fuels(inputs, run.selection, regions.of(county, inputs))
    if len(run.years) > 1:
        fuels.number_by_year()
    tables = {name: inputs[name] for name in own if name in catalog} | activity.tables | fuels.tables
    tables["zoneMonthHour"] = _with_humidity(con, place, inputs["zoneMonthHour"])
    left_out = _left_to_moves(inputs, catalog, is_moves) if place.is_national else {"zone", "zoneRoadType"}
    left_out |= {"methodSetting"} | ({"regionCounty"} & is_moves)
    _say_what_moved(run, place, inputs, {name: rows for name, rows in tables.items() if name not in left_out})

    tables |= _controls(con, catalog, run, place, inputs)
    place.tables = {name: rows for name, rows in tables.items() if len(rows) and name not in left_out}
    place.warnings += _what_was_changed(activity, fuels, place.tables)
    return place
