"""Rule effectiveness: from inspections, or from a site's scores in the study's matrix."""

from collections.abc import Iterator, Sequence
from decimal import Decimal

from evapdb.inputs.checks.findings import Finding
from evapdb.rows import Rows
from evapdb.tools.facilities.formulas import ZERO
from evapdb.tools.facilities.site import Record, Site, records

EVERY_SITE, _SCORES = "ALL", (97, 90, 84, 75, 35)


class Effectiveness:
    """Rates in percent: ``of_rule`` by name, and ``of_site`` by permit and year. ``found`` has the faults."""

    def __init__(self, inputs: dict[str, Rows], sites: Sequence[Site]) -> None:
        self.of_rule: dict[str, Decimal] = {}
        self.of_site: dict[tuple[str, int], Decimal] = {}
        self._factors = records("effectivenessFactor", inputs["effectivenessFactor"])
        self.found = [*self._rules(records("ruleEffectiveness", inputs["ruleEffectiveness"])), *self._sites(sites)]

    def _rules(self, rules: list[Record]) -> Iterator[Finding]:
        for row in rules:
            if row["effectiveness"] is not None:
                self.of_rule[row["effectivenessRule"]] = row["effectiveness"]
            elif row["inspected"] and row["violating"] is not None and row["violating"] <= row["inspected"]:
                self.of_rule[row["effectivenessRule"]] = 100 * (1 - row["violating"] / row["inspected"])
            else:
                yield row.fault("effectiveness", "It is blank.", "Give it, or the sites inspected and those violating.")

    def _sites(self, sites: Sequence[Site]) -> Iterator[Finding]:
        weights = {row["scoreFactor"].lower(): row["factorWeight"] or ZERO for row in self._factors}
        if sum(weights.values()) != 100:
            yield self._factors[0].fault("factorWeight", "The weights do not total 100.", "Correct them.")
        shared = {site.year: site.forms["facilityScore"] for site in sites if site.permit.upper() == EVERY_SITE}
        for site in sites:
            own = site.forms["facilityScore"]
            for row in own:
                if row["scoreFactor"].lower() not in weights:
                    yield row.fault(
                        "scoreFactor", "There is no such factor.", "The view effectivenessFactor lists them."
                    )
                if row["score"] not in _SCORES:
                    yield row.fault("score", "This is not a score of the matrix.", "Give 97, 90, 84, 75 or 35.")
            if not own or site.permit.upper() == EVERY_SITE:
                continue
            scores = {row["scoreFactor"].lower(): row["score"] or ZERO for row in (*shared.get(site.year, ()), *own)}
            if lacking := [name for name in weights if name not in scores]:
                yield own[0].fault("scoreFactor", f"No score for {', '.join(lacking)}.", "Add them, here or for ALL.")
            else:
                self.of_site[site.permit, site.year] = sum((weights[n] * scores[n] for n in weights), ZERO) / 100

    def of_process(self, site: Site, process: Record) -> Decimal | None:
        """The rate that applies to a controlled process, if it is known."""
        if process["effectivenessRule"]:
            return self.of_rule.get(process["effectivenessRule"])
        return self.of_site.get(
            (site.permit, site.year), self.of_rule.get("Title V" if site.is_title_v else "non-Title V")
        )

    def table(self) -> list[tuple[str, str, int | None, float]]:
        """Each rule and scored site, and the means of the Title V sites and of the others, as the study takes them."""
        rows: list[tuple[str, str, int | None, float]] = [("rule", k, None, float(v)) for k, v in self.of_rule.items()]
        classes: dict[tuple[str, int], list[float]] = {}
        for (permit, year), rate in self.of_site.items():
            rows.append(("site", permit, year, float(rate)))
            classes.setdefault(("Title V" if permit[0] in "Vv" else "non-Title V", year), []).append(float(rate))
        return rows + [("mean of sites", *key, sum(rates) / len(rates)) for key, rates in classes.items()]
