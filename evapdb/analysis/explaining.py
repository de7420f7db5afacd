"""One stored result, traced from its inputs."""

from dataclasses import dataclass
from datetime import date

import numpy as np
import pandas as pd

from evapdb.analysis.cells import cells_of
from evapdb.analysis.origins import screening_labels
from evapdb.analysis.replay import DATED_KEYS, KEYS
from evapdb.analysis.sources import input_sources
from evapdb.analysis.trace import WEATHER, Line, Trace
from evapdb.calculators.model.county import CountyModel
from evapdb.calculators.model.date_sequence import DATED, DateSequence
from evapdb.calculators.rates import Unit
from evapdb.errors import EvapdbError
from evapdb.ids import MODE_NAMES, PROCESS_NAMES, VEHICLE_COLUMNS, Pollutant, Process, Road, state_of
from evapdb.inputs.saved import SavedInputs
from evapdb.sqltext import Connection, integers, names, sql_template
from evapdb.storage.runs import Run

MAX_UNITS = 24
_PLACE = ("countyID", "monthID", "dayID", "hourID", "processID", *VEHICLE_COLUMNS, "roadTypeID")


@dataclass(frozen=True)
class Explanation:
    """The last of ``steps`` is the stored result. So is the sum of activity × rate × species × weight in ``cells``."""

    title: str
    key: dict[str, int]  #: the row of ``movesOutput``; or of ``datedOutput``, with a date such as 20200714
    steps: pd.DataFrame
    cells: pd.DataFrame
    sources: pd.DataFrame


def _stored(con: Connection, run: Run, wanted: dict[str, list[int]]) -> tuple[dict[str, int], float]:
    """The largest row that matches. A column that the run summed over does not narrow it."""
    if "date" in wanted and not run.dates:
        raise EvapdbError(f"Run {run.id} is of mean days, and has no dates. Leave out --date.")
    keys: tuple[str, ...] = DATED_KEYS if run.dates else KEYS
    dated = f"(SELECT * REPLACE (strftime(date, '%Y%m%d')::INT AS date) FROM {DATED})"
    tests = "".join(f" AND coalesce({name} IN {integers(values)}, true)" for name, values in wanted.items())
    found = con.execute(
        sql_template(
            "analysis/largest_result",
            keys=names(keys),
            results=dated if run.dates else "results.movesOutput",
            run=run.id,
            tests=tests,
            voc=Pollutant.VOC,
        )
    ).fetchone()
    if found is None:
        view = "datedEmissions" if run.dates else "movesOutput"
        raise EvapdbError(f"Run {run.id} has no such row. Give fewer flags, or look in {view}.")
    return {name: value for name, value in zip(keys, found, strict=False) if value is not None}, found[-1]


def _day(model: CountyModel, month: int, key: dict[str, int]) -> CountyModel:
    """The model of a row's date, or of its month's mean day."""
    if "date" not in key:
        return model.on_mean_day(month)
    return DateSequence(model).on(date.fromisoformat(str(key["date"])))


def _described(values: "dict[str, int] | pd.Series[int]") -> str:
    return ", ".join(
        f"date {date.fromisoformat(str(value))}" if name == "date" else f"{name.removesuffix('ID')} {int(value)}"
        for name, value in values.items()
    )


def _steps(
    cells: pd.DataFrame, days: dict[tuple[int, int], CountyModel], wanted: dict[str, list[int]], units: str
) -> tuple[str, list[tuple[str, Line]]]:
    """The largest hour of one cohort in full, and the rest as a sum."""
    choice = cells
    for name in wanted.keys() & set(_PLACE):
        choice = choice[choice[name].isin(wanted[name])]
    if choice.empty:
        raise EvapdbError("No vehicle-hour of this result matches the flags. Give fewer.")
    parked = choice[(choice["processID"] == Process.VENTING) & (choice["roadTypeID"] == Road.OFF_NETWORK)]
    choice = (
        parked if len(parked) and (choice["processID"] == Process.VENTING).all() else choice
    )  # which shows the canister
    place = pd.Series(choice.groupby(list(_PLACE))["emissionQuant"].sum().idxmax(), _PLACE)
    inside = (cells[list(_PLACE)] == place).all(axis=1)
    shown = cells[inside & (cells["activity"] > 0)]
    day = days[place["countyID"], place["monthID"]]
    lines = [("weather", Line("", "Air temperature", day.ambient_f[place["hourID"] - 1], "°F", WEATHER))]
    totals: list[Line] = []
    for cell in shown.itertuples():
        name = PROCESS_NAMES[cell.processID] if cell.activityUnit == Unit.GALLON else MODE_NAMES[cell.opModeID]
        lines += [(name, line) for line in Trace(day, cell).lines()]
        totals.append(Line("+" if totals else "start", f"Emitted, {name}", lines[-1][1].value, "g"))
    totals = totals or [Line("start", "Emitted, with no activity", 0.0, "g")]
    totals += [
        Line(
            "×",
            f"Days in the time step, in {units} per g",
            cells["weight"][inside].iloc[0],
            "",
            "dayOfAnyWeek monthOfAnyYear",
        ),
        Line("+", "Every other cohort, hour and road", cells["emissionQuant"][~inside].sum(), units),
        Line("=", "Result", cells["emissionQuant"].sum(), units),
    ]
    return _described(place), lines + [("total", line) for line in totals]


def explain_row(con: Connection, run: Run, wanted: dict[str, list[int]]) -> Explanation:
    key, stored = _stored(con, run, wanted)
    selection, year = run.selection, key["yearID"]
    counties = [
        county
        for county in run.counties
        if key.get("countyID", county) == county and key.get("stateID", state_of(county)) == state_of(county)
    ]
    months = [month for month in selection.months if key.get("monthID", month) == month]
    if len(counties) * len(months) > MAX_UNITS:
        raise EvapdbError(f"This result sums more than {MAX_UNITS} county-months. Run one county, and explain that.")
    days, frames = {}, []
    with np.errstate(all="ignore"):
        for inputs in SavedInputs(con, run).of(year, counties, selection):
            county, model = inputs.county, inputs.model()
            for month in months:
                days[county, month] = day = _day(model, month, key)
                frames += [
                    cells_of(day, month, process, key)
                    for process, pollutant in selection.outputs
                    if pollutant == key["pollutantID"] and key.get("processID", process) == process
                ]
        cells = pd.concat(frames, ignore_index=True)
        if not np.isclose(total := cells["emissionQuant"].sum(), stored, rtol=1e-9, atol=0):
            raise EvapdbError(
                f"The run's inputs now give {total:g}, not the stored {stored:g}. It was edited, or made by another "
                f"version. Explain a repeat: evapdb run --repeat {run.id}"
            )
        place, lines = _steps(cells, days, wanted, run.mass_units)
    sources = input_sources(con, run, counties[0], year).set_index("table")
    steps = pd.DataFrame([{"part": part, **line._asdict()} for part, line in lines])
    steps["tables"] = [" ".join(name for name in cited.split() if name in sources.index) for cited in steps["tables"]]
    steps["source"] = [", ".join(dict.fromkeys(sources["layers"][cited.split()])) for cited in steps["tables"]]
    sources = sources[sources.index.isin(" ".join(steps["tables"]).split())].reset_index()
    title = f"Run {run.id}: {_described(key)}.\nIts largest part is traced in full: {place}."
    title = "\n".join([title, *screening_labels(con, [run.id])])
    return Explanation(title, key, steps, cells.drop(columns="cohortID"), sources)
