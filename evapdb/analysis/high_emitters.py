"""What a run's leaking vehicles emit, and what repairing some of them would save. Each is found by a change."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import partial
from typing import Any

import numpy as np
import pandas as pd

from evapdb.analysis.coverage import only_in_brackets
from evapdb.analysis.measure import Measure, Point
from evapdb.analysis.origins import screening_labels
from evapdb.analysis.replay import add_up, add_up_each, map_saved_inputs
from evapdb.arrays import Floats, between
from evapdb.calculators import activity, fleet, vapor_leaks, venting
from evapdb.calculators.model.county import CountyModel
from evapdb.errors import EvapdbError
from evapdb.ids import VEHICLE_COLUMNS, Process, pollutant_name
from evapdb.inputs.changes.syntax import parse_change
from evapdb.inputs.checks.findings import Report, error
from evapdb.inputs.checks.whole_tables import read_checked
from evapdb.inputs.county_inputs import CountyInputs
from evapdb.inputs.saved import SavedInputs, surviving
from evapdb.rows import Rows
from evapdb.runs.workers import Workers
from evapdb.sqltext import Connection
from evapdb.storage.catalog import read_catalog
from evapdb.storage.runs import Run
from evapdb.text import aligned
from evapdb.units import GRAMS_PER

_ONLY_COLD = ("hot-soak*=0", "running-loss*=0")
#: The largest size has no upper end. It is taken to end at this many times its least, as the one before it does.
_TOP_RATIO = 2
_NOTES = (
    "A leak's own tons are those that a repair would end. A leaking vehicle also emits what a sound one does.",
    "The sizes are those of Table 11 of the MOVES2014 report, which found no leak from 2004 on. It is assumed that "
    "cold soak is the same for every size, and that the rest follows each size's geometric middle.",
    "The savings assume that the leaks found are of every size, and stay mended.",
)


@dataclass(frozen=True)
class HighEmitters:
    """Tons are US tons of one pollutant. ``str()`` gives it as the command prints it."""

    title: str
    leaks: pd.DataFrame  #: by year and kind of leak
    sizes: pd.DataFrame  #: of vapor leaks: by year, model years and size
    notes: list[str]

    def __str__(self) -> str:
        def text(frame: pd.DataFrame) -> str:
            shown = frame if frame["yearID"].nunique() > 1 else frame.drop(columns="yearID")
            rows = shown.astype(object).where(shown.notna(), None).to_numpy().tolist()
            return aligned(list(shown), rows, null="", digits=3)

        parts = [f"{self.title}\n{text(self.leaks)}"]
        if len(self.sizes):
            parts.append(f"Vapor leaks by size, in grams in 15 minutes of hot soak\n{text(self.sizes)}")
        return "\n\n".join([*parts, "\n".join(f"Note: {note}" for note in self.notes)])

    def _repr_pretty_(self, printer: Any, cycle: bool) -> None:
        printer.text(str(self))


def _share_leaking(month: CountyModel) -> Floats:
    without_program, with_program = month[vapor_leaks.leakers].in_cold_soak
    return between(without_program, with_program, month[venting.venting_im_weight])


def _vehicles(measure: Measure, county: CountyInputs) -> pd.DataFrame:
    """The vehicles that evaporate, and those with a vapor leak on the mean day, by year and kind of vehicle."""
    model = county.model()
    cohorts = model[fleet.evaporating]
    vehicles = model[activity.population][cohorts["cohortID"]] * measure.shares[county.county]
    weights = measure.days[measure.days["yearID"] == county.year].groupby("monthID")["weight"].sum()
    shares = [_share_leaking(model.given(month_id=month)) for month in weights.index]
    leaking = vehicles * np.average(shares, axis=0, weights=weights).clip(0, 1)
    table = pd.DataFrame(
        {"yearID": county.year, **cohorts.only(*VEHICLE_COLUMNS).columns, "vehicles": vehicles, "leaking": leaking}
    )
    return table.groupby(["yearID", *VEHICLE_COLUMNS]).sum()


def _compute(measure: Measure, points: Sequence[Point], counties: list[CountyInputs]) -> tuple[pd.DataFrame, ...]:
    """Return some counties' grams at each point, and their vehicles. This is what a worker runs."""
    grams = add_up(measure.at(county, points) for county in counties)
    return grams, add_up(_vehicles(measure, county) for county in counties)


def _by_vehicle(
    con: Connection, run: Run, pollutant: int, repaired: float, workers: Workers
) -> tuple[pd.DataFrame, str]:
    """Tons and vehicles, by year and kind of vehicle; and the period of the tons."""
    measure = Measure.of(con, run, VEHICLE_COLUMNS).of_pollutant(pollutant)
    points = {
        "all": (),
        "noVaporLeaks": ("leaks*=0",),
        "coldSoak": _ONLY_COLD,
        "coldSoakWithoutLeaks": ("leaks*=0", *_ONLY_COLD),
        "vaporRepaired": (f"leaks*={1 - repaired!r}",),
        "noLiquidLeaks": ("liquid-leaks*=0",),
    }
    changes = [list(map(parse_change, texts)) for texts in points.values()]
    counties = [county for county in run.counties if county in measure.shares]
    work = partial(_compute, measure, changes)
    batches = map_saved_inputs(work, SavedInputs(con, run), counties, measure.selection, workers)
    grams, counts = add_up_each(batches)
    tons = grams.set_axis(list(points), axis=1)
    measure.refuse_unless_stored(con, run, tons["all"])
    tons = tons.xs(pollutant, level="pollutantID").groupby(["yearID", *VEHICLE_COLUMNS]).sum() / GRAMS_PER["ton"]
    table = tons.join(counts).fillna(0).reset_index()
    table["ofLeaks"] = table["all"] - table["noVaporLeaks"]
    table["ofLeaksWhenCold"] = table["coldSoak"] - table["coldSoakWithoutLeaks"]
    return table, measure.period


def _leaks(year: int, rows: pd.DataFrame, repaired: float, run: Run) -> list[dict[str, object]]:
    total, sums = rows["all"].sum(), rows.sum()
    as_if_sound = (rows["noVaporLeaks"] * rows["leaking"] / rows["vehicles"].where(rows["vehicles"] > 0)).sum()
    vapor, liquid = sums["ofLeaks"], total - sums["noLiquidLeaks"]
    kinds = [("vapor", sums["leaking"] / sums["vehicles"], vapor + as_if_sound, vapor, total - sums["vaporRepaired"])]
    if run.selection.wants(Process.LEAKS):  # whose rates hold no count of leakers
        kinds.append(("liquid", np.nan, np.nan, liquid, repaired * liquid))
    return [
        {
            "yearID": year,
            "leak": kind,
            "percentOfVehicles": 100 * vehicles,
            "percentOfTonsFromThem": 100 * theirs / total,
            "tonsOfLeaks": own,
            "percentOfTons": 100 * own / total,
            "tonsSaved": saved,
        }
        for kind, vehicles, theirs, own, saved in kinds
    ]


def _size_shares(group: Rows) -> tuple[Floats, Floats]:
    """Each size's share of a group's leakers, and of their hot soak."""
    least, of_leakers = group["leastGrams"], -np.diff(group["prevalence"], append=0) / group["prevalence"][0]
    grams = of_leakers * np.sqrt(least * np.append(least[1:], _TOP_RATIO * least[-1]))
    return of_leakers, grams / grams.sum()


def _sizes(year: int, rows: pd.DataFrame, sizes: Rows) -> list[dict[str, object]]:
    result: list[dict[str, object]] = []
    for first in np.unique(sizes["beginModelYearID"]):
        group = sizes.where(beginModelYearID=first)
        own = rows[rows["modelYearID"].between(first, group["endModelYearID"][0])].sum()
        if not own["leaking"]:
            continue
        labels = {
            "yearID": year,
            "modelYears": f"{first}-{group['endModelYearID'][0]}",
            "leakersTested": int(np.nan_to_num(group["leakersTested"][0])),
        }
        parts: Sequence[tuple[str, float, float]] = [("not known", 1, 1)]
        if group["prevalence"][0]:
            ends = [f" to {next_least:g}" for next_least in group["leastGrams"][1:]] + [" or more"]
            names = [f"{least:g}{end}" for least, end in zip(group["leastGrams"], ends, strict=True)]
            parts = [part for part in zip(names, *_size_shares(group), strict=True) if part[1]]
        for name, of_leakers, of_hot_soak in parts:
            tons = of_leakers * own["ofLeaksWhenCold"] + of_hot_soak * (own["ofLeaks"] - own["ofLeaksWhenCold"])
            amounts = {
                "vehicles": of_leakers * own["leaking"],
                "tonsOfLeaks": tons,
                "percentOfTons": 100 * tons / rows["all"].sum(),
            }
            result.append(labels | {"size": name} | amounts)
    return result


def _read_sizes(con: Connection, run: Run) -> Rows:
    catalog = read_catalog(con)
    report = Report(con, catalog, 1)
    found = read_checked(con, catalog, ["leakSize"], surviving(con, run.scenarios), report)
    sizes = found["leakSize"]
    is_next = np.append(False, np.diff(sizes["beginModelYearID"]) == 0)
    is_commoner = np.diff(sizes["prevalence"], prepend=0) > 0
    is_no_larger = np.diff(sizes["leastGrams"], prepend=0) <= 0
    if (is_unordered := is_next & (is_commoner | is_no_larger)).any():
        message = "Each size must be larger than the one before, and no more common."
        remedy = "prevalence counts every leak of a size or more."
        report.add([error("leakSize", message, remedy, "prevalence", is_unordered)], None, found)
    report.stop_on_errors()
    return sizes


def high_emitters_of(con: Connection, run: Run, pollutant: int, repaired: float, workers: Workers) -> HighEmitters:
    """``repaired`` is the share of the leaks that are found and mended."""
    if (Process.VENTING, pollutant) not in run.selection.outputs:
        raise EvapdbError(
            f"Run {run.id} has no vapor venting of {pollutant_name(pollutant)}. Run again with process 12."
        )
    sizes = _read_sizes(con, run)
    table, period = _by_vehicle(con, run, pollutant, repaired, workers)
    years = [(year, rows) for year, rows in table.groupby("yearID") if rows["all"].sum() and rows["vehicles"].sum()]
    if not years:
        raise EvapdbError(f"Run {run.id} has no vehicle that evaporates. Select gasoline vehicles.")
    part = only_in_brackets(run, but=["hourID"])
    title = (
        f"Run {run.id}: {pollutant_name(pollutant)} from leaks, in US tons {period}{part}. "
        f"tonsSaved is by repairing {100 * repaired:g} % of them."
    )
    return HighEmitters(
        title,
        pd.DataFrame([row for year, rows in years for row in _leaks(year, rows, repaired, run)]),
        pd.DataFrame([row for year, rows in years for row in _sizes(year, rows, sizes)]),
        [*_NOTES, *screening_labels(con, [run.id])],
    )
