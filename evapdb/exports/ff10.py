"""An inventory run as an FF10 file, in the 45 columns that SMOKE reads as an area source."""

from pathlib import Path

from evapdb.errors import EvapdbError
from evapdb.exports.smoke import Written, labels_of, latest_run
from evapdb.files import replacing
from evapdb.ids import DAY_TYPES, HOUR_IDS, pollutant_name
from evapdb.reading.times import MONTH_NAMES
from evapdb.runs.records import read_run
from evapdb.sqltext import Connection, run_file, sql_file
from evapdb.text import listing, records, spans
from evapdb.version import __version__

_FIRST = (
    "country_cd region_cd tribal_code census_tract_cd shape_id scc emis_type poll ann_value ann_pct_red control_ids "
    "control_measures current_cost cumulative_cost projection_factor reg_codes calc_method calc_year "
    "date_updated data_set_id"
)
COLUMNS = [*_FIRST.split(), *(f"{month}_{kind}" for kind in ("value", "pctred") for month in MONTH_NAMES), "comment"]


def write_ff10(con: Connection, path: Path, run_id: int | None) -> Written:
    """Short tons for the year and each month, by county, SCC and pollutant."""
    run = read_run(con, run_id or latest_run(con, "inventory"))
    run_id, year = run.id, run.years[0]
    is_by_county = run.scale == "inventory" and run.geography == "county"
    if not (is_by_county and len(run.years) == 1 and run.days == DAY_TYPES and run.hours == HOUR_IDS):
        raise EvapdbError(
            f"For FF10, run {run_id} must be an inventory by county, of one year, with both day types and all hours. "
            f"Run again with --step month --by SCC."
        )
    labels = labels_of(con, [run_id])
    warnings = list(labels)
    if len(run.months) < 12:
        warnings.append(f"Run {run_id} has only month {spans(run.months)}, so ann_value is not a whole year.")
    if summed := [
        name
        for name in ("fuelTypeID", "sourceTypeID", "roadTypeID", "processID")
        if name not in run.selection.breakdown
    ]:
        warnings.append(
            f"Run {run_id} is summed over {', '.join(summed)}, so its SCCs have 00 there. "
            f"For whole SCCs, run with --by SCC."
        )
    codes = dict(run_file(con, "smoke/nei_codes").fetchall())
    if uncoded := [each for each in run.pollutants if each not in codes]:
        warnings.append(
            f"There is no NEI code for {listing(map(pollutant_name, uncoded))}, so MOVES's ID is written. "
            "Give it one in the column NEIPollutantCode of inputs.pollutant."
        )
    with replacing() as spare_for, spare_for(path).open("w", encoding="utf-8", newline="\n") as file:
        file.write(
            f"#FORMAT FF10_ONROAD\n#COUNTRY US\n#YEAR {year}\n#DESC Evaporative emissions in short tons, from evapdb "
            f"{__version__}\n"
        )
        file.writelines(f"#DESC {label}\n" for label in labels)
        file.write(",".join(COLUMNS) + "\n")
        for county, scc, pollutant, tons, months, monthly in records(
            con.execute(sql_file("smoke/ff10"), {"run": run_id})
        ):
            cells = {
                "country_cd": "US",
                "region_cd": f"{county:05}",
                "scc": scc,
                "poll": codes.get(pollutant, pollutant),
            }
            cells |= {"ann_value": f"{tons:.12g}", "calc_year": year, "data_set_id": f"evapdb_run_{run_id}"}
            cells |= {
                f"{MONTH_NAMES[month - 1]}_value": f"{value:.12g}"
                for month, value in zip(months, monthly, strict=True)
                if month
            }
            file.write(",".join(str(cells.get(name, "")) for name in COLUMNS) + "\n")
    return Written([path], warnings)
