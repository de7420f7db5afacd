"""The stored draws of a run, as the tables and sentences that the command, the report and the workbook show."""

from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any, NamedTuple

import pandas as pd

from evapdb.analysis.coverage import only_in_brackets
from evapdb.analysis.origins import screening_labels
from evapdb.analysis.totals import county_names
from evapdb.ids import DAY_NAMES, PROCESS_NAMES, Process, pollutant_name
from evapdb.sqltext import Connection, execute, record, run_file, sql_file
from evapdb.storage.id_names import id_names
from evapdb.storage.runs import Run, main_pollutant
from evapdb.text import aligned, rounded
from evapdb.units import GRAMS_PER

BAND = {"central": "The run", "p05": "5 %", "p50": "Median", "p95": "95 %"}
_KEYS = {
    **{"MOVESRunID": "Run", "yearID": "Year", "monthID": "Month", "dayID": "Day", "hourID": "Hour"},
    **{
        "countyID": "CountyInputs",
        "sourceTypeID": "Source type",
        "regClassID": "Regulatory class",
        "fuelTypeID": "Fuel",
    },
    **{"modelYearID": "Model year", "roadTypeID": "Road type", "processID": "Process"},
}
_HEADINGS = _KEYS | BAND | {"chanceOfSaving": "Chance of saving, %", "method": "Method", "emissionQuant": "Total"}
_MAX_DRIVERS, _MIN_SHARE, _MAX_PRINTED = 10, 0.005, 60


class Section(NamedTuple):
    name: str
    heading: str
    table: pd.DataFrame


@dataclass(frozen=True)
class Uncertainty:
    """The frames are in the run's mass units, for every pollutant. ``str()`` gives it as the command prints it."""

    run: Run
    against: int | None  #: the run that had the same draws, and that this one is set against
    pollutant: int  #: the one that is shown
    period: str
    bands: pd.DataFrame  #: the rows of ``uncertaintyBands``, of both runs
    difference: pd.DataFrame
    breakdown: pd.DataFrame
    shares: pd.DataFrame  #: of the variance of the difference, if there is one
    methods: pd.DataFrame
    caveats: list[str]
    names: dict[str, dict[int, str]]  #: of the values of some identifiers

    def _shown(self, frame: pd.DataFrame, *amounts: str) -> pd.DataFrame:
        """The one pollutant in US tons, with names for IDs and no column that says nothing."""
        rows, in_tons = frame[frame["pollutantID"] == self.pollutant], GRAMS_PER[self.run.mass_units] / GRAMS_PER["ton"]
        rows = rows.assign(**{name: rows[name] * in_tons for name in amounts})
        if "chanceOfSaving" in rows:
            rows["chanceOfSaving"] *= 100
        unsaid = ["pollutantID", "pollutant", "process", "massUnits", "period", "againstRunID"]
        unsaid += [name for name in ("yearID", "MOVESRunID") if name in rows and rows[name].nunique() < 2]
        if "processID" in rows:
            rows["processID"] = rows["processID"].map(PROCESS_NAMES).fillna("total")
        rows = rows.drop(columns=unsaid, errors="ignore").dropna(axis=1, how="all")
        for key in self.names.keys() & set(rows):
            rows[key] = [self.names[key].get(value, str(value)) for value in rows[key]]
        keys = [name for name in _KEYS if name in rows]
        return rows[[*keys, *rows.columns.drop(keys)]].rename(columns=_HEADINGS)

    def _last(self, frame: pd.DataFrame) -> pd.DataFrame:
        return frame[(frame["pollutantID"] == self.pollutant) & (frame["yearID"] == self.run.years[-1])]

    @property
    def answer(self) -> str:
        is_pair, name = self.against is not None, pollutant_name(self.pollutant)
        rows = self._last(self.difference if is_pair else self.bands)
        (total,) = self._shown(rows[rows["processID"].isna()], *BAND).to_dict("records")
        central, low, high = (rounded(total[BAND[name]]) for name in ("central", "p05", "p95"))
        what = f"In {self.run.years[-1]}, run {self.run.id}" + (f" less run {self.against}" if is_pair else "")
        part = only_in_brackets(self.run, but=["hourID"])
        text = f"{what} is {central} US tons of {name} {self.period}{part}."
        text += f" Nine draws in ten lie between {low} and {high}."
        return f"{text} It saves something in {total['Chance of saving, %']:.4g} % of them." if is_pair else text

    @property
    def notes(self) -> list[str]:
        shares = self._last(self.shares).dropna(subset="basis")
        if shares.empty:
            return ["Nothing varies, or the draws are too few to say what drives the band. Try 1,000.", *self.caveats]
        assumed = shares["share"][shares["basis"] == "assumed"].sum() / shares["share"].sum()
        return [
            f"Assumed spreads make {100 * assumed:.0f} % of the variance that single quantities account for.",
            *self.caveats,
        ]

    def _drivers(self) -> pd.DataFrame:
        shares = self._last(self.shares)
        named = shares.dropna(subset="quantityName")
        top = named[named["share"] >= _MIN_SHARE].head(_MAX_DRIVERS)
        rows = [*zip(top["quantityName"], top["basis"], top["share"], strict=True)]
        rows.append(("the other quantities", "", named["share"].sum() - top["share"].sum()))
        rows.append(("several together", "", shares["share"].sum() - named["share"].sum()))
        return pd.DataFrame(
            [(*row[:2], round(100 * row[2], 1)) for row in rows], columns=["Quantity", "Spread", "Share, %"]
        )

    def sections(self) -> Iterator[Section]:
        tons = f"{pollutant_name(self.pollutant)} in US tons {self.period}"
        yield Section("bands", f"Bands: {tons}", self._shown(self.bands, *BAND))
        pair = f"Run {self.run.id} less run {self.against}"
        if self.against:
            yield Section("difference", f"{pair}: {tons}", self._shown(self.difference, *BAND))
        if len(self.breakdown):
            totals = self.breakdown[self.breakdown["processID"].isna()].drop(columns="processID")
            what = f"{pair}, broken down" if self.against else "Broken down"
            yield Section("breakdown", f"{what}: {tons}", self._shown(totals, *BAND))
        if len(self._last(self.shares)):
            what = "the band of the difference" if self.against else "the band"
            yield Section("drivers", f"What drives {what}: shares of its variance", self._drivers())
        methods = self._shown(self.methods.sort_values(["MOVESRunID", "yearID", "method"]), "emissionQuant")
        yield Section("methods", f"Other methods, which the band leaves out: {tons}", methods)

    def __str__(self) -> str:
        tables = []
        for _, heading, table in self.sections():
            rows = table.head(_MAX_PRINTED).astype(object).to_numpy().tolist()
            more = f"\n...and {len(table) - len(rows):,} more rows." if len(table) > len(rows) else ""
            tables.append(f"{heading}\n{aligned(list(table), rows, digits=4)}{more}")
        return "\n\n".join([self.answer, *tables, "\n".join(f"Note: {note}" for note in self.notes)])

    def _repr_pretty_(self, printer: Any, cycle: bool) -> None:
        printer.text(str(self))


def _caveats(con: Connection, run: Run, facts: dict[str, Any]) -> Iterator[str]:
    counts = sql_file("analysis/assumed_quantities")
    ((quantities, assumed),) = execute(con, counts, run.id).fetchall()
    yield (
        f"There are {facts['draws']:,} draws, from seed {facts['seed']}. Of the {quantities} spreads, {assumed} are "
        "assumed. The table results.uncertainQuantity has their sources."
    )
    yield "The band leaves out the choice of method, and any of your own inputs that inputDistribution has no row for."
    if run.selection.wants(Process.REFUELING_VAPOR):
        yield "No spread is known for the equation of refueling vapor, so its band is too narrow."
    yield from screening_labels(con, [run.id])


def read_uncertainty(
    con: Connection, run: Run, pollutant: int | None = None, against: int | None = None
) -> Uncertainty | None:
    """None if the run has not been drawn. It is set ``against`` a run only if the two were drawn together."""
    facts = record(execute(con, "FROM results.uncertainty WHERE MOVESRunID = ?", run.id))
    if facts is None:
        return None
    against = against if against == facts["againstRunID"] else None
    which = {"run": run.id, "against": against}

    def rows(view: str, where: str) -> pd.DataFrame:
        frame = execute(con, f"FROM {view} WHERE {where} ORDER BY yearID, pollutantID, COLUMNS('.ID$')", **which).df()
        return frame.astype({name: "Int64" for name in frame if name.endswith("ID")})

    of_pair = "MOVESRunID = $run AND againstRunID IS NOT DISTINCT FROM $against"
    return Uncertainty(
        run,
        against,
        main_pollutant([run], pollutant),
        facts["period"],
        bands=rows("uncertaintyBands", "MOVESRunID IN ($run, $against)"),
        difference=rows("uncertaintyDifference", of_pair),
        breakdown=rows("uncertaintyBreakdown", of_pair),
        shares=run_file(con, "analysis/variance_shares", **which).df(),
        methods=rows("results.otherMethod", "MOVESRunID IN ($run, $against)"),
        caveats=list(_caveats(con, run, facts)),
        names={
            **{key: id_names(con, key) for key in ("sourceTypeID", "fuelTypeID", "roadTypeID")},
            "countyID": county_names(con, run),
            "dayID": DAY_NAMES,
        },
    )
