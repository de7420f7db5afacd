"""What a study's documents say in words: the answer, what qualifies it, and what the run ran on."""

import re
from collections.abc import Callable, Sequence

import pandas as pd

from evapdb.analysis.coverage import only, only_in_brackets, selected_parts
from evapdb.analysis.origins import files_behind, is_screening
from evapdb.analysis.scope import scope_of
from evapdb.analysis.study import Study
from evapdb.analysis.uncertainty.bands import Uncertainty, read_uncertainty
from evapdb.ids import pollutant_name
from evapdb.runs.workers import Workers
from evapdb.sqltext import Connection, execute
from evapdb.storage.runs import Run, main_pollutant
from evapdb.text import rounded
from evapdb.units import GRAMS_PER

_ROOT = r"(?:[A-Za-z]:[\\/]|\\\\|~?/)"
_FOLDERS = re.compile(rf"(?<![^\s('\"]){_ROOT}(?:[^\s\\/,]+[\\/])+")


def studies_of(
    con: Connection,
    runs: Sequence[Run],
    area: str | None,
    season: Sequence[int],
    pollutant: int | None,
    workers: Workers,
) -> list[Study]:
    """Two runs of the same counties and months go by the same area and season, and never by the same name."""
    if (runs[0].counties, runs[0].months) == (runs[-1].counties, runs[-1].months):
        area = (runs[0].area or runs[-1].area) if area is None else area
        season = season or runs[0].season or runs[-1].season
    lead = main_pollutant(runs, pollutant)
    studies = [Study(con, run, scope_of(con, run, area, season), lead, workers) for run in runs]
    if len({study.name for study in studies}) < len(studies):
        for study in studies:
            study.name += f" (run {study.run.id})"
    return studies


def are_comparable(first: Study, second: Study) -> bool:
    """Whether their totals are of the same vehicles, places and times."""

    def selected(study: Study) -> tuple[object, ...]:
        run, own = study.run, study.run.selection
        processes = [process for process, pollutant in own.outputs if pollutant == study.pollutant]
        times = run.years, run.months, run.dates, run.days, run.hours, study.scope.season
        return times, study.scope.shares, own.vehicles, own.model_years, own.roads, processes

    return selected(first) == selected(second)


def _more(after: float, before: float) -> str:
    """Such as "12.3 % less"."""
    return f"{rounded(abs(100 * (after / before - 1)), 2)} % {'more' if after > before else 'less'}"


def _amounts(study: Study, tons: "pd.Series[float]") -> str:
    periods = study.periods()
    return (
        f"{rounded(tons['total'])} US tons of {pollutant_name(study.pollutant)} {periods['total']}, "
        f"and {rounded(tons['weekday'])} {periods['weekday']}"
    )


def _processes(run: Run) -> str | None:
    return selected_parts(run).get("processID")


def _vehicles(run: Run) -> str:
    return only_in_brackets(run, but=("processID", "dayID", "hourID"))


def heading(studies: Sequence[Study]) -> str:
    """The title of a document."""
    run, places = studies[0].run, " and ".join(dict.fromkeys(study.place for study in studies))
    if only(run) != only(studies[-1].run):
        return f"Evaporative emissions of road vehicles in {places}"
    return f"{(_processes(run) or 'evaporative emissions').capitalize()} of road vehicles{_vehicles(run)} in {places}"


def answer(study: Study) -> str:
    tons, first, last = study.yearly, study.run.years[0], study.run.years[-1]
    amounts = _amounts(study, tons.loc[last])
    what, vehicles = _processes(study.run) or "evaporation", f"road vehicles{_vehicles(study.run)}"
    text = f"In {last}, {what} from {vehicles} in {study.place} come{'s' if ' and ' not in what else ''} to {amounts}."
    before, after = tons.loc[first, "total"], tons.loc[last, "total"]
    if study.run.dates:
        totals = study.date_totals
        (day,) = totals.worst(1)
        return f"{text} The worst day is {totals.label(day)}, with {rounded(totals.daily[day] / GRAMS_PER['ton'])}."
    return f"{text} The total is {_more(after, before)} than in {first}." if before and after != before else text


def difference(first: Study, second: Study) -> str:
    """For two studies that are comparable."""
    year, name = first.run.years[-1], pollutant_name(first.pollutant)
    before, after = first.yearly.loc[year], second.yearly.loc[year]
    what = f"{processes} ({name})" if (processes := _processes(first.run)) else f"evaporative {name}"
    opening = f"In {first.place} in {year}{_vehicles(first.run)}, “{second.name}” gives"
    if not before["total"] or abs(after["total"] / before["total"] - 1) < 1e-9:
        of_what = f", from {processes}" if processes else ""
        return f"{opening} {_amounts(second, after)}{of_what}; “{first.name}” gives {rounded(before['total'])}."
    change, periods = after - before, first.periods()
    return (
        f"{opening} {_more(after['total'], before['total'])} {what} than “{first.name}”: a change of "
        f"{_signed(change['total'])} US tons {periods['total']}, and {_signed(change['weekday'])} {periods['weekday']}."
    )


def _signed(value: float) -> str:
    return ("+" if value > 0 else "") + rounded(value)


def headline(studies: Sequence[Study]) -> pd.DataFrame:
    """The leading pollutant in each year: of one study, or of two that are comparable, with their difference."""
    first, name = studies[0], pollutant_name(studies[0].pollutant)
    if len(studies) == 1:
        headings = {measure: f"{name}, US tons {period}" for measure, period in first.periods().items()}
        return first.yearly.rename(columns=headings).rename_axis("Year").reset_index()
    second, parts = studies[1], []
    for measure, period in first.periods().items():
        before, after = first.yearly[measure], second.yearly[measure]
        figures = {f"“{first.name}”": before, f"“{second.name}”": after, "Change": after - before}
        figures["Change, %"] = 100 * (after / before.where(before != 0) - 1)
        parts.append(pd.DataFrame({f"{name} in US tons": period, "Year": before.index, **figures}))
    return pd.concat(parts, ignore_index=True)


def bands_of(studies: Sequence[Study]) -> list[Uncertainty]:
    """Those of the runs that have been drawn: as one, if two were drawn together."""
    others = [None] if len(studies) == 1 else [study.run.id for study in studies[::-1]]
    found = (
        read_uncertainty(study.con, study.run, study.pollutant, other)
        for study, other in zip(studies, others, strict=True)
    )
    drawn = [item for item in found if item]
    return [result for result in drawn if result.against] or drawn


def assumptions(con: Connection, run: Run) -> list[tuple[str, str, str]]:
    """Each projected scenario, a topic, and what was assumed."""
    query = "SELECT layer, topic, assumption FROM runAssumption WHERE MOVESRunID = ? ORDER BY rowid"
    return execute(con, query, run.id).fetchall()


def qualifications(studies: Sequence[Study]) -> list[str]:
    """What a reader must know before quoting the answer."""
    found, are_alike = [], len({only(study.run) for study in studies}) == 1
    for study in studies:
        con, run = study.con, study.run
        if is_screening(con, run.id):
            found.append("This is a screening estimate, not an inventory: some of its main inputs are estimated.")
        if assumptions(con, run):
            found.append("Some years are projections, which rest on the assumptions that are listed.")
        if limited := only(run):
            found.append(f"{'This' if are_alike else f'“{study.name}”'} covers {limited}.")
    return list(dict.fromkeys(found))


def without_any_folders(text: str) -> str:
    return _FOLDERS.sub("", text)


def without_folders(con: Connection, runs: Sequence[Run]) -> Callable[[str], str]:
    """A function that leaves only the names of files in a text, since a document goes to other people."""
    paths = [file for run in runs for files in files_behind(con, run).values() for file in files]
    paths += [path for run in runs for path in (run.runspec_file, run.default_database)]
    shorter: dict[str, str] = {}
    for found in filter(None, (re.fullmatch(r"(.*[\\/])(.+)", path) for path in paths)):
        folder, name = found.groups()
        shorter |= {folder: ""} if re.match(rf"{_ROOT}.", folder) else {folder + name: name}

    def shortened(text: str) -> str:
        for path in sorted(shorter, key=len, reverse=True):
            text = text.replace(path, shorter[path])
        return without_any_folders(text)

    return shortened
