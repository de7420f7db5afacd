"""An inventory run as an FF10 file, in the columns that SMOKE reads for an area source: annual, daily or hourly."""

import calendar
import math
from collections.abc import Collection, Iterable, Iterator, Mapping, Sequence
from datetime import date
from pathlib import Path

from evapdb.analysis.coverage import coverage_labels
from evapdb.analysis.scope import scope_of
from evapdb.dates import dates_in_words
from evapdb.errors import EvapdbError
from evapdb.exports.smoke.ff10_setup import (
    ANNUAL_FILE,
    SETTINGS_FILE,
    dated_setup_files,
    last_summer_dates,
    summer_dates,
)
from evapdb.exports.smoke.rates import Written, labels_of, latest_run
from evapdb.files import replacing
from evapdb.ids import DAY_TYPES, HOUR_IDS, pollutant_name
from evapdb.readers.times import MONTH_NAMES
from evapdb.sqltext import Connection, run_file
from evapdb.storage.loaded_files import loaded_files
from evapdb.storage.runs import Run, read_run
from evapdb.text import listing, records, spans
from evapdb.units import GRAMS_PER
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
_CLOCKS = {
    "day": "Dates are in each county's local standard time.",
    "hour": "Dates and hours are in each county's clock time, with daylight saving.",
}

Row = Mapping[str, object]


def _refuse_unfit(run: Run, step: str) -> None:
    if step not in _FORMATS:
        raise EvapdbError(f"FF10 cannot be by {step!r}. Choose from {listing(_FORMATS)}.")
    if step != "year" and (not run.dates or (step == "hour" and run.time_step != "hour")):
        raise EvapdbError(f"Run {run.id} has no results by date and {step}. Run again with --dates and --step {step}.")
    is_by_county = run.scale == "inventory" and run.geography == "county"
    has_one_year = len(run.years) == 1 and len({day.year for day in run.real_dates}) <= 1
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
    if uncoded := [pollutant for pollutant in run.pollutants if pollutant not in codes]:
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


def _dated_rows(
    con: Connection, run: Run, step: str, codes: Mapping[int, str], summer: Mapping[int, Collection[date]]
) -> Iterator[Row]:
    period_column, total_column, columns = _DATED_COLUMNS[step]
    in_tons = GRAMS_PER[run.mass_units] / GRAMS_PER["ton"]
    pairs = [(county, day) for county, dates in summer.items() for day in dates]
    con.execute(
        "CREATE OR REPLACE TEMP TABLE summer_time AS SELECT unnest(?::INT[]) AS countyID, unnest(?::DATE[]) AS date",
        [[county for county, _ in pairs], [value for _, value in pairs]],
    )
    rows = run_file(con, "smoke/dated_ff10", run=run.id, by_hour=step == "hour", tons_per_unit=in_tons)
    for period, county, scc, pollutant, places, tons in records(rows):
        cells = dict.fromkeys(columns, 0.0) | {
            columns[place - 1]: amount for place, amount in zip(places, tons, strict=True)
        }
        yield _source(county, scc, pollutant, codes) | {period_column: period, total_column: math.fsum(tons), **cells}


def _lines(columns: list[str], rows: Iterable[Row]) -> Iterator[str]:
    yield ",".join(columns) + "\n"
    for row in rows:
        cells = (row.get(name, "") for name in columns)
        yield ",".join(f"{cell:.12g}" if isinstance(cell, float) else str(cell) for cell in cells) + "\n"


def _file_lines(run: Run, step: str, labels: Sequence[str], rows: Iterable[Row]) -> Iterator[str]:
    described, columns = [f"Evaporative emissions in short tons, from evapdb {__version__}", *labels], COLUMNS
    if step != "year":
        period_column, total_column, values = _DATED_COLUMNS[step]
        columns = [*_DATED.split(), period_column, total_column, *values, "comment"]
        described.append(f"{_CLOCKS[step]} The vehicles are of {run.years[0]}.")
    yield f"#FORMAT {_FORMATS[step]}\n#COUNTRY US\n#YEAR {_year_of(run)}\n"
    yield from (f"#DESC {line}\n" for line in described)
    yield from _lines(columns, rows)


def _year_of(run: Run) -> int:
    """SMOKE wants the same in an annual file as in the dated ones."""
    return run.real_dates[0].year if run.dates else run.years[0]


def _lost_hours(run: Run, summer: Mapping[int, Collection[date]]) -> Iterator[str]:
    for last in {day for dates in summer.values() for day in last_summer_dates(dates, run.real_dates)}:
        yield f"The clocks go back after {last}, so SMOKE has no place for its 23:00 standard time. That is left out."


def write_ff10(con: Connection, path: Path, run_id: int | None, step: str) -> Written:
    """Short tons by county, SCC and pollutant: for the year and each month, or for each date, or for each hour.

    A file of dates comes with a folder of what SMOKE needs to read it.
    """
    run = read_run(con, run_id or latest_run(con, "inventory"))
    _refuse_unfit(run, step)
    codes, summer = dict(run_file(con, "smoke/nei_codes").fetchall()), summer_dates(con, run) if step == "hour" else {}

    def labels(of_step: str) -> list[str]:
        return [
            *labels_of(con, [run.id]),
            *_coverage(con, run, of_step),
            *_lost_hours(run, summer if of_step == "hour" else {}),
        ]

    annual = _file_lines(run, "year", labels("year"), _annual_rows(con, run, codes))
    contents: dict[Path, Iterable[str]] = {path: annual}
    folder, notes = None, []
    if step != "year":
        folder = path.with_name(f"{path.stem}-smoke")
        pollutants = {str(codes.get(pollutant, pollutant)): pollutant_name(pollutant) for pollutant in run.pollutants}
        setup = dated_setup_files(path.name, step, run.real_dates, pollutants)
        contents = {path: _file_lines(run, step, labels(step), _dated_rows(con, run, step, codes, summer))}
        contents |= {folder / ANNUAL_FILE: annual} | {folder / name: [text] for name, text in setup.items()}
        notes.append(f"{folder / SETTINGS_FILE} has the settings that Smkinven needs for it.")
    with replacing(loaded_files(con), folder=folder) as spare_for:
        for target, lines in contents.items():
            with spare_for(target).open("w", encoding="utf-8", newline="\n") as file:
                file.writelines(lines)
    return Written(list(contents), [*labels(step), *_warnings(run, codes)], notes)
