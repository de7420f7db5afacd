"""A run's bands in a report."""

from evapdb.analysis.uncertainty.bands import BAND, Uncertainty
from evapdb.exports.report.page import Page
from evapdb.ids import pollutant_name


def bands_section(page: Page, found: Uncertainty) -> None:
    sections, run = {section.name: section for section in found.sections()}, found.run
    page.text("h2", "How sure is it?")
    page.text("p", f"{found.answer} {found.notes[0]}")
    drawn = sections.get("difference", sections["bands"]).table
    drawn = drawn[drawn["Year"] == run.years[-1]] if "Year" in drawn else drawn
    what = f"The change in {pollutant_name(found.pollutant)}" if found.against else pollutant_name(found.pollutant)
    ends = (drawn[BAND[name]] for name in ("central", "p05", "p95"))
    page.ranges(f"band-{run.id}", f"{what}, with nine draws in ten", f"US tons {found.period}", drawn["Process"], *ends)
    if "drivers" in sections:
        shares = sections["drivers"].table[::-1]
        by_basis = {
            f"{basis} spread" if basis else "the rest": (rows["Quantity"], rows["Share, %"])
            for basis, rows in shares.groupby("Spread", sort=False)
        }
        page.chart(
            f"drivers-{run.id}",
            "What drives the band",
            ("", "% of the variance"),
            by_basis,
            "relative",
            across=True,
            order=shares["Quantity"],
        )
    for name, heading, table in sections.values():
        if name != "drivers":
            page.text("h3", heading)
            page.table(f"uncertainty-{name}-{run.id}", table)
    page.items(found.notes[1:])
