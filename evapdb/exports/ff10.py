"""An inventory run as an FF10 file, in the columns that SMOKE reads for an area source: annual, daily or hourly."""

import calendar
import math
from collections.abc import Iterable, Iterator, Mapping
from pathlib import Path

from evapdb.dates import dates_in_words
from evapdb.errors import EvapdbError
from evapdb.exports.smoke import Written, labels_of, latest_run
from evapdb.files import replacing
from evapdb.ids import DAY_TYPES, GRAMS_PER, HOUR_IDS, pollutant_name
from evapdb.reading.times import MONTH_NAMES
from evapdb.runs.coverage import coverage_labels
from evapdb.runs.records import Run, read_run
from evapdb.runs.scope import scope_of
from evapdb.sqltext import Connection, run_file
from evapdb.storage.loaded_files import loaded_files
from evapdb.text import listing, records, spans
from evapdb.version import __version__

_FIRST = (
    "country_cd region_cd tribal_code census_tract_cd shape_id scc emis_type poll ann_value ann_pct_red control_ids "
    "control_measures current_cost cumulative_cost projection_factor reg_codes calc_method calc_year "
    "date_updated data_set_id"
)
COLUMNS = [*_FIRST.split(), *(f"{month}_{kind}" for kind in ("value", "pctred") for month in MONTH_NAMES), "comment"]
_DATED = (
    "country_cd region_cd tribal_code census_tract_cd shape_id tbd emis_type scc poll op_type_cd calc_method "
    "date_updated"
)
#: By time step: the columns of the period, of its total, and of its days or hours.
_DATED_COLUMNS = {
    "day": ("monthnum", "monthtot", [f"dayval{day}" for day in range(1, 32)]),
    "hour": ("date", "daytot", [f"hrval{hour}" for hour in range(24)]),
}
_FORMATS = {"year": "FF10_ONROAD", "day": "FF10_DAILY_ONROAD", "hour": "FF10_HOURLY_ONROAD"}
Row = Mapping[str, object]


def _refuse_unfit(run: Run, step: str) -> None:
    if step not in _FORMATS:
        raise EvapdbError(f"FF10 cannot be by {step!r}. Choose from {listing(_FORMATS)}.")
    if step != "year" and (not run.dates or (step == "hour" and run.time_step != "hour")):
        raise EvapdbError(f"Run {run.id} has no results by date and {step}. Run again with --dates and --step {step}.")
    is_by_county = run.scale == "inventory" and run.geography == "county"
    has_one_year = len(run.years) == 1 and len({each.year for each in run.real_dates}) <= 1
    if not (is_by_county and has_one_year and run.days == DAY_TYPES and run.hours == HOUR_IDS):
        raise EvapdbError(
            f"For FF10, run {run.id} must be an inventory by county, of one year, with both day types and all hours. "
            f"Run again with {'--step month ' * (not run.dates)}--by SCC."
        )


def _coverage(con: Connection, run: Run, step: str) -> Iterator[str]:
    """Where the file is not the whole of its counties and period, or is more than the run's area."""
    yield from coverage_labels(run)
    shares, dates = scope_of(con, run).shares, run.real_dates
    if partial := [f"{county:05} ({100 * share:.4g} %)" for county, share in shares.items() if share < 1]:
        yield f"The run's area has only part of county {listing(partial)}. This file has the whole county."
    if step == "year" and 0 < len(dates) < 365 + calendar.isleap(dates[0].year if dates else 1):
        yield f"Run {run.id} has only {dates_in_words(dates)}, so ann_value and the months hold just those dates."
    elif step == "year" and len(run.months) < 12:
        yield f"Run {run.id} has only month {spans(run.months)}, so ann_value is not a whole year."
    if step == "day" and len(dates) < sum(calendar.monthrange(dates[0].year, month)[1] for month in run.months):
        yield f"Run {run.id} has only {dates_in_words(dates)}. The other days of its months are written as 0."


def _warnings(run: Run, codes: Mapping[int, str]) -> Iterator[str]:
    parts = ("fuelTypeID", "sourceTypeID", "roadTypeID", "processID")
    if summed := [name for name in parts if name not in run.selection.breakdown]:
        yield (
            f"Run {run.id} is summed over {', '.join(summed)}, so its SCCs have 00 there. "
            f"For whole SCCs, run with --by SCC."
        )
    if uncoded := [each for each in run.pollutants if each not in codes]:
        yield (
            f"There is no NEI code for {listing(map(pollutant_name, uncoded))}, so MOVES's ID is written. "
            "Give it one in the column NEIPollutantCode of inputs.pollutant."
        )


def _source(county: int, scc: int, pollutant: int, codes: Mapping[int, str]) -> dict[str, object]:
    return {"country_cd": "US", "region_cd": f"{county:05}", "scc": scc, "poll": codes.get(pollutant, pollutant)}


def _annual_rows(con: Connection, run: Run, codes: Mapping[int, str]) -> Iterator[Row]:
    for county, scc, pollutant, tons, months, monthly in records(run_file(con, "smoke/ff10", run=run.id)):
        cells = {"ann_value": tons, "calc_year": run.years[0], "data_set_id": f"evapdb_run_{run.id}"}
        cells |= {
            f"{MONTH_NAMES[month - 1]}_value": value for month, value in zip(months, monthly, strict=True) if month
        }
        yield _source(county, scc, pollutant, codes) | cells


def _dated_rows(con: Connection, run: Run, step: str, codes: Mapping[int, str]) -> Iterator[Row]:
    period_column, total_column, columns = _DATED_COLUMNS[step]
    in_tons = GRAMS_PER[run.mass_units] / GRAMS_PER["ton"]
    rows = run_file(con, "smoke/dated_ff10", run=run.id, by_hour=step == "hour", tons_per_unit=in_tons)
    for period, county, scc, pollutant, places, tons in records(rows):
        cells = dict.fromkeys(columns, 0.0) | {
            columns[place - 1]: each for place, each in zip(places, tons, strict=True)
        }
        yield _source(county, scc, pollutant, codes) | {period_column: period, total_column: math.fsum(tons), **cells}


def _lines(columns: list[str], rows: Iterable[Row]) -> Iterator[str]:
    yield ",".join(columns) + "\n"
    for row in rows:
        cells = (row.get(name, "") for name in columns)
        yield ",".join(f"{each:.12g}" if isinstance(each, float) else str(each) for each in cells) + "\n"


def write_ff10(con: Connection, path: Path, run_id: int | None, step: str) -> Written:
    """Short tons by county, SCC and pollutant: for the year and each month, or for each date, or for each hour."""
    run = read_run(con, run_id or latest_run(con, "inventory"))
    _refuse_unfit(run, step)
    labels = [*labels_of(con, [run.id]), *_coverage(con, run, step)]
    codes = dict(run_file(con, "smoke/nei_codes").fetchall())
    described = [f"Evaporative emissions in short tons, from evapdb {__version__}", *labels]
    if step == "year":
        year, lines = run.years[0], _lines(COLUMNS, _annual_rows(con, run, codes))
    else:
        period_column, total_column, values = _DATED_COLUMNS[step]
        columns = [*_DATED.split(), period_column, total_column, *values, "comment"]
        year, lines = run.real_dates[0].year, _lines(columns, _dated_rows(con, run, step, codes))
        described.append(
            f"Dates and hours are in each county's local standard time. The vehicles are of {run.years[0]}."
        )
    with replacing(loaded_files(con)) as spare_for, spare_for(path).open("w", encoding="utf-8", newline="\n") as file:
        file.write(f"#FORMAT {_FORMATS[step]}\n#COUNTRY US\n#YEAR {year}\n")
        file.writelines(f"#DESC {each}\n" for each in described)
        file.writelines(lines)
    return Written([path], [*labels, *_warnings(run, codes)])
