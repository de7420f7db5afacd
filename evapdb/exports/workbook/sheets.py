"""What goes in the workbook of a study."""

import calendar
from collections.abc import Iterator, Sequence
from pathlib import Path

import numpy as np
import pandas as pd

from evapdb.analysis import answers
from evapdb.analysis.sources import area_sources
from evapdb.analysis.study import MAX_REPLAYED, Study
from evapdb.analysis.summary import estimate_lines, every_message, origins_table, programs_table, title
from evapdb.errors import EvapdbError, warn
from evapdb.exports.workbook.book import Book
from evapdb.files import replacing
from evapdb.ids import PROCESS_NAMES, pollutant_name
from evapdb.request import SCC_COLUMNS
from evapdb.sqltext import Connection
from evapdb.storage.id_names import id_names
from evapdb.storage.loaded_files import loaded_files
from evapdb.storage.runs import Run
from evapdb.version import __version__

Sheet = tuple[str, str, Sequence[str], pd.DataFrame]  #: its name, title, notes and table
_KEYS = {"yearID": "Year", "countyID": "FIPS", "processID": "Process ID", "sourceTypeID": "Source type ID"}
_ACCOUNTS = {
    "Inputs": "Where the main inputs came from",
    "I-M": "The I/M programs",
    "Sources": "The source of every input table",
    "Assumptions": "The assumptions of the projection",
    "Warnings": "Warnings, estimates and notes",
}
_BAND_SHEETS = {
    "bands": "Bands",
    "difference": "Band of the change",
    "breakdown": "Bands broken down",
    "drivers": "Band drivers",
    "methods": "Other methods",
}
_NAMES = {
    "countyID": "County",
    "processID": "Process",
    "sourceTypeID": "Source type",
    "fuelTypeID": "Fuel",
    "roadTypeID": "Road type",
}


def _across(study: Study, tons: pd.DataFrame, periods: dict[str, str] | None = None) -> pd.DataFrame:
    """Every measure of the leading pollutant, then the total of each of the others, beside the keys."""
    periods, wide = periods or study.periods(), tons.unstack("pollutantID")
    chosen = [(measure, study.pollutant) for measure in periods] + [
        ("total", pollutant) for pollutant in study.pollutants[1:]
    ]
    headings = [f"{pollutant_name(item)}, US tons {periods[measure]}" for measure, item in chosen]
    return wide.reindex(columns=chosen).set_axis(headings, axis=1).reset_index()


def _with_names(study: Study, table: pd.DataFrame) -> pd.DataFrame:
    """A name after each ID."""
    at_hand = {"countyID": study.county_names, "processID": PROCESS_NAMES}
    for key in (key for key in _NAMES if key in table):
        names = at_hand.get(key) or id_names(study.con, key)
        table.insert(table.columns.get_loc(key) + 1, _NAMES[key], table[key].map(names))
    return table.rename(columns=_KEYS)


def _by_area(study: Study) -> pd.DataFrame:
    whole = {"The whole run": dict.fromkeys(study.run.counties, 1.0)}
    areas = [*study.areas().items(), *whole.items()]
    tables = [_across(study, study.by(shares=shares)) for _, shares in areas]
    for (name, shares), table in zip(areas, tables, strict=True):
        table.insert(0, "Area", name)
        table.insert(1, "Counties", len(shares))
    return pd.concat(tables).rename(columns=_KEYS)


def _by_county(study: Study) -> pd.DataFrame:
    table = _with_names(study, _across(study, study.by("countyID")))
    if min(study.scope.shares.values()) < 1:
        table.insert(3, "Share in the area", table["FIPS"].map(study.scope.shares))
    return table


def _by_year(study: Study) -> pd.DataFrame:
    headings = {measure: f"US tons {period}" for measure, period in study.periods().items()}
    table = study.by().reindex(study.pollutants, level="pollutantID").rename(columns=headings).reset_index()
    table["pollutantID"] = table["pollutantID"].map(pollutant_name)
    return table.rename(columns=_KEYS | {"pollutantID": "Pollutant"})


def _by_month(study: Study) -> pd.DataFrame:
    months = dict(list(study.daily.groupby("monthID")))
    tons = pd.concat([study.by("monthID", rows=rows, season=[month]) for month, rows in months.items()]).sort_index()
    table = _across(study, tons, study.periods("the month"))
    return table.assign(monthID=table["monthID"].map(calendar.month_name.__getitem__)).rename(
        columns=_KEYS | {"monthID": "Month"}
    )


def _summed(tons: pd.DataFrame, *columns: str) -> pd.DataFrame:
    return tons.groupby(["pollutantID", "yearID", *columns]).sum()


def _by_scc(study: Study, tons: pd.DataFrame) -> pd.DataFrame:
    table = _across(study, _summed(tons, "fuelTypeID", "sourceTypeID", "roadTypeID", "processID"))
    parts = table[["fuelTypeID", "sourceTypeID", "roadTypeID", "processID"]].itertuples(index=False)
    table.insert(1, "SCC", ["22" + "".join(f"{part:02d}" for part in piece) for piece in parts])
    return _with_names(study, table).drop(columns=["fuelTypeID", "roadTypeID", "Source type ID", "Process ID"])


def _by_source_type(study: Study, tons: pd.DataFrame) -> pd.DataFrame:
    return _with_names(study, _across(study, _summed(tons, "sourceTypeID")))


def _vehicle_sheets(study: Study, within: str) -> Iterator[Sheet]:
    by_scc = study.by_any(*SCC_COLUMNS)
    by_type = study.by_any("sourceTypeID") if by_scc is None else by_scc
    why = f"The run does not keep them apart by day, and has over {MAX_REPLAYED:,} county-months to compute again."
    if by_type is not None and not study.repeats(by_type):
        by_type, by_scc, why = None, None, "This version of evapdb does not give the run's stored totals."
    for name, noun, tons, table in (
        ("Source type", "source type", by_type, _by_source_type),
        ("SCC", "SCC", by_scc, _by_scc),
    ):
        if tons is None:
            warn(left_out := f"There are no tons by {noun}. {why} Run it again with --by SCC --step day.")
        yield (
            name,
            f"By {noun}{within}",
            [],
            pd.DataFrame({"Left out": [left_out]}) if tons is None else table(study, tons),
        )


def _tons_sheets(study: Study) -> Iterator[Sheet]:
    within = f", in {study.place}: “{study.name}”"
    yield "Area", f"By area: “{study.name}”", ["Areas can overlap, so do not add them."], _by_area(study)
    yield "County", f"By county{within}", [], _by_county(study)
    yield "Year", f"By year{within}", [], _by_year(study)
    yield "Month", f"By month{within}", [], _by_month(study)
    if study.run.dates:
        header, rows = study.date_totals.table(list(range(len(study.date_totals.days))), "ton")
        yield "Date", f"By date{within}", [], pd.DataFrame(rows, columns=header)
    yield "Process", f"By process{within}", [], _with_names(study, _across(study, study.by("processID")))
    yield from _vehicle_sheets(study, within)


def _change_sheet(first: Study, second: Study) -> Sheet:
    before, after = first.lead("processID").align(second.lead("processID"), fill_value=0.0)
    name = pollutant_name(first.pollutant)
    headings = {measure: f"Change in {name}, US tons {period}" for measure, period in first.periods().items()}
    table = _with_names(first, (after - before).rename(columns=headings).reset_index())
    return "Change", f"From “{first.name}” to “{second.name}”, in {first.place}", [], table


def _band_sheets(studies: Sequence[Study]) -> Iterator[Sheet]:
    """Those of the last run that has any."""
    for found in answers.bands_of(studies)[-1:]:
        for name, heading, table in found.sections():
            yield _BAND_SHEETS[name], heading, [found.answer, *found.notes], table


def _told(con: Connection, run: Run) -> pd.DataFrame:
    estimates = [("estimate", line) for line in estimate_lines(con, run)]
    return pd.DataFrame([*every_message(con, run.id), *estimates], columns=["Kind", "Message"])


def _account_of(study: Study) -> dict[str, pd.DataFrame]:
    con, run = study.con, study.run
    (origin_headings, origins), (program_headings, programs) = origins_table(con, run), programs_table(con, run)
    return {
        "Inputs": pd.DataFrame(origins, columns=origin_headings),
        "I-M": pd.DataFrame(programs, columns=program_headings),
        "Sources": area_sources(con, run, study.scope.counties).rename(columns=str.capitalize),
        "Assumptions": pd.DataFrame(answers.assumptions(con, run), columns=["Scenario", "Topic", "Assumption"]),
        "Warnings": _told(con, run),
    }


def _account_sheets(studies: Sequence[Study]) -> Iterator[Sheet]:
    """What the runs ran on. Where there are two, each row names its run, or both."""
    accounts = [_account_of(study) for study in studies]
    for name, heading in _ACCOUNTS.items():
        table = accounts[0][name]
        if len(studies) > 1:
            both = pd.concat(
                [account[name].assign(Run=study.name) for study, account in zip(studies, accounts, strict=True)]
            )
            both = both.fillna({"For": "all"})
            columns = [column for column in both if column != "Run"]
            table = both.assign(Run=np.where(both.duplicated(columns, keep=False), "Both", both["Run"]))
            table = table.drop_duplicates(columns)[["Run", *columns]]
        if len(table) or name == "Warnings":
            yield name, heading, [], table


def write_study(studies: Sequence[Study], path: Path) -> dict[str, int]:
    """The last study is the subject. One before it is what it is set against. Returns the rows of each sheet."""
    subject, con, runs = studies[-1], studies[-1].con, [study.run for study in studies]
    if len(studies) > 1 and not answers.are_comparable(*studies):
        raise EvapdbError(
            f"Runs {runs[0].id} and {runs[1].id} differ in their places, times, vehicles or processes. "
            "Give --against a run of the same selection, or use `evapdb compare`."
        )
    notes = [
        answers.difference(*studies) if len(studies) > 1 else answers.answer(subject),
        *answers.qualifications(studies),
        *(f"“{study.name}” is run {study.run.id}: {title(con, study.run)}." for study in studies),
        f"Made by evapdb {__version__}, which is not EPA's approved model for regulatory submissions.",
    ]
    qualified = answers.qualifications([subject])
    tons = [(name, heading, [*qualified, *more], table) for name, heading, more, table in _tons_sheets(subject)]
    sheets = [*([_change_sheet(*studies)] if len(studies) > 1 else []), *tons]
    sheets += [*_band_sheets(studies), *_account_sheets(studies)]
    with replacing(loaded_files(con)) as spare_for:
        spare, book = spare_for(path), Book(answers.without_folders(con, runs))
        book.sheet("Summary", answers.heading(studies), notes, answers.headline(studies), filters=False)
        for sheet in sheets:
            book.sheet(*sheet)
        book.save(spare)
    return book.counts
