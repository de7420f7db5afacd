"""Assessments of exposure in a report."""

from collections.abc import Sequence

import pandas as pd

from evapdb.analysis.answers import without_any_folders
from evapdb.errors import EvapdbError
from evapdb.exports.report.page import Page
from evapdb.ids import toxic_name
from evapdb.sqltext import Connection, column, execute, run_file
from evapdb.text import spans

_MAX_CHARTS = 24


def assessments_of(con: Connection, runs: Sequence[int]) -> list[int]:
    return column(execute(con, "SELECT assessmentID FROM assessment WHERE MOVESRunID IN ? ORDER BY 1", list(runs)))


def chosen_assessments(con: Connection, words: Sequence[str]) -> list[int]:
    """Those that some numbers name, or "all"."""
    stored: list[int] = column(con.execute("SELECT assessmentID FROM assessment ORDER BY 1"))
    known = {str(entry): [entry] for entry in stored} | ({"all": stored} if stored else {})
    if unknown := [word for word in words if word not in known]:
        raise EvapdbError(f"There is no assessment {unknown[0]!r}. Make one with `evapdb exposure`.")
    return sorted({value for word in words for value in known[word]})


def _cases(assessments: pd.DataFrame) -> "pd.Series[str]":
    """A name for each, by its ID. Two of one area are never named alike."""
    of_run = [f", run {run_id:.0f}" * pd.notna(run_id) for run_id in assessments["MOVESRunID"].astype(float)]
    names = assessments["yearID"].astype(str) + ", scenario " + assessments["controlNumber"].astype(str) + of_run
    is_repeated = pd.DataFrame({"name": names, "area": assessments["studyArea"]}).duplicated(keep=False)
    return names.where(~is_repeated, names + " (" + assessments.index.astype(str) + ")")


def exposure_section(page: Page, con: Connection, ids: Sequence[int]) -> None:
    if not ids:
        return
    assessments = execute(con, "FROM assessment WHERE assessmentID IN ?", list(ids)).df().set_index("assessmentID")
    rows = run_file(con, "exposure/by_group", assessments=list(ids)).df()
    rows["Assessment"] = rows["assessmentID"]
    rows["Case"] = rows["assessmentID"].map(_cases(assessments))
    rows["Pollutant"] = rows["pollutantID"].map(toxic_name)
    page.text("h2", "Exposure to toxics")
    page.text("p", "These are screening estimates by EPA's 1999 method. They are not a risk assessment.")
    charts = [group for group in rows.groupby(["Area", "Pollutant"], sort=False) if group[1]["exposure"].any()]
    for index, ((area, pollutant), own) in enumerate(charts[:_MAX_CHARTS]):
        groups = {
            group: (group_rows["Case"], group_rows["exposure"])
            for group, group_rows in own.groupby("populationGroup", sort=False)
        }
        page.chart(f"exposure-{index}", f"{area}: {pollutant}", ("", "µg/m³, annual mean"), groups, "group")
    if len(charts) > _MAX_CHARTS:
        page.text("p", f"The table also has the {len(charts) - _MAX_CHARTS} areas and toxics that are not drawn.")
    if len(rows):
        page.text("h3", "Annual exposure in µg/m³")
        keys = ["Area", "Pollutant", "Case", "Assessment"]
        table = rows.pivot_table("exposure", keys, "populationGroup", sort=False).rename(columns=str.capitalize)
        page.table("exposure", table.reset_index())
    lines = assessments["label"].sort_index().str.split("\n").explode()
    page.items([f"Assessment {spans(own.index)}: {line}" for line, own in lines.groupby(lines, sort=False)])


def exposure_html(con: Connection, ids: Sequence[int]) -> str:
    """A report with no run."""
    page = Page("Toxics from road vehicles", without_any_folders)
    exposure_section(page, con, ids)
    return page.html()
