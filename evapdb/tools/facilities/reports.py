"""Checking, computing and storing the reports of a scenario's sites."""

from collections.abc import Sequence
from dataclasses import astuple, dataclass
from decimal import Decimal

from evapdb.inputs.checks.findings import Report
from evapdb.inputs.checks.whole_tables import read_checked
from evapdb.readers.load import LoadReport
from evapdb.sqltext import Connection, execute, literals, scalar
from evapdb.storage.catalog import read_catalog
from evapdb.tools.facilities.effectiveness import Effectiveness
from evapdb.tools.facilities.formulas import ZERO, half_up
from evapdb.tools.facilities.lines import Calculation
from evapdb.tools.facilities.rules import check_site
from evapdb.tools.facilities.site import Site, records, sites_of

_SCORES = "facilityScore"  #: the one form that the agency fills in, and not the site


@dataclass(frozen=True)
class SiteReport:
    site: Site
    calculation: Calculation
    billable_pounds: Decimal
    billable_tons: Decimal
    fee_per_ton: Decimal | None

    @property
    def fee(self) -> Decimal | None:
        return None if self.fee_per_ton is None else half_up(self.billable_tons * self.fee_per_ton, 2)


def compute(con: Connection, scenarios: Sequence[str]) -> tuple[list[SiteReport], Effectiveness, Report]:
    """The reports are whole only if the ``Report`` has no errors."""
    catalog = read_catalog(con)
    report = Report(con, catalog, 1, every_problem=True)
    inputs = read_checked(con, catalog, catalog.about("facility"), scenarios, report)
    every, is_readable = sites_of(inputs, catalog.having("form")), not report.errors
    effectiveness = Effectiveness(inputs, every)
    report.add(effectiveness.found, None, inputs)
    fees = {row["yearID"]: row["feePerTon"] for row in records("titleVFee", inputs["titleVFee"])}
    non_billable = set(inputs["nonBillableSCC"].where(isBillable="N")["SCC"])
    sites = [site for site in every if any(rows for name, rows in site.forms.items() if name != _SCORES)]
    finished = []
    for site in sites:
        found = list(check_site(site, [past for past in sites if past.permit == site.permit and past.year < site.year]))
        report.add(found, None, inputs)
        if not is_readable or any(item.severity == "error" for item in found):
            continue
        calculation = Calculation(site, effectiveness, non_billable)
        report.add(calculation.found, None, inputs)
        if site.is_title_v and site.year not in fees:
            message, remedy = f"titleVFee has no rate for {site.year}.", "Load that table, with yearID and feePerTon."
            report.add([site.forms["facility"][0].fault("yearID", message, remedy)], None, inputs)
        pounds = sum((line.pounds for line in calculation.lines if line.isBillable), ZERO)
        rate = fees.get(site.year) if site.is_title_v else None
        finished.append(SiteReport(site, calculation, pounds, half_up(pounds / 2000), rate))
    return finished, effectiveness, report


def forget_other_forms(con: Connection, scenario: str, loaded: LoadReport) -> list[str]:
    """A report is given whole, so a form that is now empty loses the rows that an earlier load gave it."""

    def is_fresh(form: str) -> str:
        return f"coalesce(origin IN {literals(origin for table, origin, _ in loaded.loaded if table == form)}, false)"

    given = f"SELECT (permitNumber, yearID) FROM inputs.facility WHERE layer = $1 AND {is_fresh('facility')}"
    warnings = []
    for form in read_catalog(con).having("form"):
        stale = f"layer = $1 AND (permitNumber, yearID) IN ({given}) AND NOT {is_fresh(form)}"
        if form != _SCORES and (gone := scalar(con, f"DELETE FROM inputs.{form} WHERE {stale}", scenario)):
            warnings.append(f"{gone} earlier rows of {form} are not in this report, and are removed.")
    return warnings


def store(con: Connection, reports: Sequence[SiteReport], scenario: str) -> None:
    """Replace these sites' results for their years. The caller holds a transaction open."""

    def add(table: str, rows: list[tuple[object, ...]]) -> None:
        if rows:
            plain = [[float(value) if isinstance(value, Decimal) else value for value in row] for row in rows]
            con.executemany(f"INSERT INTO {table} VALUES ({', '.join('?' * len(rows[0]))})", plain)

    for report in reports:
        business = report.site.forms["facility"][0]
        keys = (report.site.permit, report.site.year, business["countyID"])
        for table in ("facilityReport", "facilityEmission"):
            execute(con, f"DELETE FROM {table} WHERE permitNumber = ? AND yearID = ?", *keys[:2])
        add(
            "facilityReport",
            [(*keys, business["businessName"], scenario, report.billable_tons, report.fee_per_ton, report.fee)],
        )
        add("facilityEmission", [(*keys, *astuple(line)) for line in report.calculation.lines])
