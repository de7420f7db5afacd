"""How a report opens: the answer, the totals, the counties and the trend."""

from collections.abc import Sequence

import pandas as pd

from evapdb.analysis import answers
from evapdb.analysis.study import Study
from evapdb.analysis.totals import with_share
from evapdb.exports.report.county_map import CREDIT, county_map, has_outline
from evapdb.exports.report.page import Page
from evapdb.ids import pollutant_name
from evapdb.text import in_a_row

_MAX_COUNTIES, _MAX_YEARS = 300, 5


def _map(page: Page, study: Study, tons: "pd.Series[float]") -> None:
    """``tons`` is by county."""
    drawn = {county: value for county, value in tons.items() if has_outline(county)}
    if len(drawn) < 2:
        return
    names = {county: study.county_names[county] for county in tons.index}
    lacking = [name for county, name in names.items() if county not in drawn]
    small_print = [
        (
            "A county that is partly in the area is drawn whole, and shaded by that part's tons."
            if min(study.scope.shares.values()) < 1
            else ""
        ),
        (
            f"There is no outline of {in_a_row(lacking) if len(lacking) < 6 else f'{len(lacking)} counties'}."
            if lacking
            else ""
        ),
        CREDIT,
    ]
    caption = f"{pollutant_name(study.pollutant)} in {study.run.years[-1]}, US tons {study.periods()['total']}"
    page.county_map(caption, county_map(drawn, names), " ".join(filter(None, small_print)))


def _counties(page: Page, study: Study, whose: str) -> None:
    """The total in each of a few years, and the season in the last."""
    tons, years, periods = study.lead("countyID"), study.run.years, study.periods()
    if len(study.scope.counties) < 2 or tons.empty:
        return
    last = tons.loc[years[-1]].sort_values("total", ascending=False)
    page.text("h2", f"By county{whose}")
    _map(page, study, last["total"])
    name, shown = pollutant_name(study.pollutant), years if len(years) <= _MAX_YEARS else (years[0], years[-1])
    columns = {f"{year}: {name}, US tons {periods['total']}": tons.loc[year, "total"] for year in shown}
    columns[f"{years[-1]}: US tons {periods['weekday']}"] = last["weekday"]
    table = pd.DataFrame(columns).reindex(last.index)
    names = {county: with_share(study.county_names[county], study.scope.shares[county]) for county in table.index}
    largest, rest = table.iloc[:_MAX_COUNTIES].rename(names), table.iloc[_MAX_COUNTIES:]
    sums = {f"The other {len(rest):,} counties": rest.sum()} if len(rest) else {}
    table = pd.concat([largest, pd.DataFrame(sums | {"Total": table.sum()}).T])
    page.table(f"counties-{study.run.id}", table.rename_axis("County").reset_index())


def _trend(page: Page, studies: Sequence[Study]) -> None:
    first, years = studies[0], studies[0].run.years
    if len(years) < 2 or first.run.splits_dates:
        return
    page.text("h2", "The trend")
    name = pollutant_name(first.pollutant)
    for measure in ("total", "weekday"):
        lines = {study.name: (years, study.yearly[measure]) for study in studies}
        caption, ticks = f"{name}, US tons {first.periods()[measure]}", years if len(years) <= 12 else ()
        page.chart(f"trend-{measure}-{first.run.id}", caption, ("Year", "US tons"), lines, ticks=ticks)


def open_report(page: Page, studies: Sequence[Study]) -> None:
    """Two runs of the same selection are set side by side. Otherwise each has its own answer."""
    is_pair = len(studies) == 2 and answers.are_comparable(*studies)
    groups = [studies] if is_pair else [[study] for study in studies]
    for group in groups:
        whose = f"“{group[0].name}”: " if len(groups) > 1 else ""
        messages = answers.difference(*group) if is_pair else whose + answers.answer(group[0])
        page.text("p", messages, "answer")
        if qualified := answers.qualifications(group):
            page.text("p", " ".join(qualified))
        page.table(f"headline-{group[-1].run.id}", answers.headline(group))
    for group in groups:
        _counties(page, group[-1], (f": “{group[-1].name}”" if len(studies) > 1 else ""))
        _trend(page, group)
