"""A site's emission lines: the preferred factor, waste credits, controls and rule effectiveness."""

import re
from collections import defaultdict
from collections.abc import Collection, Iterator
from dataclasses import dataclass
from decimal import Decimal

from evapdb.inputs.checks.findings import Finding
from evapdb.tools.facilities import formulas
from evapdb.tools.facilities.effectiveness import Effectiveness
from evapdb.tools.facilities.formulas import ONE, ZERO
from evapdb.tools.facilities.site import Record, Site

BILLED, _STACKED = ("HAP&NON", "VOC", "NOx", "SOx", "PM10"), ("CO", "VOC", "NOx", "PM10", "SOx")
_STACK_POUNDS, _SUMMER_WEEKS = 20_000, 13
#: Monitors, source tests, material balance, then AP-42. The other methods come last, and equal.
_PREFERENCE = {"1": 0, "4": 1, "3": 2, "5": 3}


@dataclass(frozen=True)
class Line:
    """A row of ``facilityEmission``, under its column names."""

    processNumber: str | None
    pollutant: str
    methodCode: str | None
    emissionFactor: Decimal | None
    offSitePounds: Decimal | None
    controlPercent: Decimal | None
    pounds: Decimal
    isBillable: bool
    effectiveness: Decimal | None
    inventoryPounds: Decimal
    summerDayPounds: Decimal
    isRefueling: bool


class Calculation:
    """Works out ``lines`` and ``waste`` for a site that has passed ``check_site``. ``found`` has what it meets."""

    def __init__(self, site: Site, effectiveness: Effectiveness, non_billable: Collection[str]) -> None:
        self.site, self.effectiveness, self.non_billable = site, effectiveness, non_billable
        self.processes = site.live("facilityProcess", "processNumber")
        self.found: list[Finding] = []
        self.waste: list[tuple[str, str, Decimal, Decimal, Decimal, str, Decimal]] = []
        chosen = {(row["processNumber"], row["pollutant"]): row for row in self._preferred()}
        self.factors = {key: self._factor(row) for key, row in chosen.items()}
        self.credits: dict[tuple[str, str], Decimal] = defaultdict(Decimal)
        for stream in site.forms["facilityWaste"]:
            self.found += self._credit(stream)
        self.found += (
            row.fault("wasteStreamID", "facilityWaste has no such stream and pollutant.", "Add or correct it.")
            for row in site.forms["facilityWasteShare"]
            if not site.rows("facilityWaste", row, "wasteStreamID", "pollutant")
        )
        self.lines = [self._line(row) for row in chosen.values()]
        for row in site.forms["facilityRelease"]:
            pounds, name = row["releasePounds"], row["pollutant"]
            self.lines.append(
                Line(None, name, None, None, None, None, pounds, name in BILLED, None, pounds, pounds / 365, False)
            )
        large = [p for p in _STACKED if sum(line.pounds for line in self.lines if line.pollutant == p) > _STACK_POUNDS]
        if large and not site.live("facilityStack", "stackID"):
            message = f"The site emits over 10 tons of {', '.join(large)}, so it needs the stack form."
            self.found.append(site.forms["facility"][0].fault("permitNumber", message, "Fill in facilityStack."))

    def _preferred(self) -> Iterator[Record]:
        def rank(row: Record) -> int:
            return _PREFERENCE.get(row["methodCode"], len(_PREFERENCE))

        for row in self.site.forms["facilityFactor"]:
            best = min(self.site.rows("facilityFactor", row, "processNumber", "pollutant"), key=rank)
            if row is best:
                yield row
            elif rank(row) == rank(best):
                message = f"Method {best['methodCode']} is given too, and neither is preferred."
                self.found.append(row.fault("methodCode", message, "Keep one."))
            else:
                message = f"Method {best['methodCode']} is preferred."
                self.found.append(row.fault("methodCode", message, "This line is not used.", "note"))

    def _factor(self, row: Record) -> Decimal:
        process, factor = self.processes[row["processNumber"]], row["emissionFactor"]
        materials = self.site.rows("facilityMaterial", row, "processNumber", "pollutant")
        worked = None
        if row["testPoundsPerHour"] is not None and row["testFlow"]:
            worked = formulas.source_test_factor(row["testPoundsPerHour"], row["testFlow"])
            if (row["factorUnit"] or process["unit"]).upper() != "MMCF":
                self.found.append(row.fault("factorUnit", "A source test gives lb per MMCF.", "Give that unit."))
        elif materials:
            usages = [material["materialUsage"] for material in materials]
            worked = formulas.weighted_factor(usages, [material["materialFactor"] for material in materials])
            if sum(usages) != process["amount"]:
                self.found.append(process.fault("amount", f"Its materials total {sum(usages)}.", "Make them agree."))
        if factor is None and worked is None:
            self.found.append(row.fault("emissionFactor", "It is blank.", "Give it, a source test, or the materials."))
        elif factor is not None and worked is not None and abs(factor - worked) > worked / 100:
            self.found.append(row.doubt("emissionFactor", f"The working gives {worked:.4g}.", "It is used as given."))
        factor = (worked or ZERO) if factor is None else factor
        if process["form"] == "evaporative":
            unit = process["unit"].lower()
            if factor > (most := 14 if unit == "gal" else 1):
                self.found.append(row.fault("emissionFactor", f"It is above {most} lb/{unit}.", "Check its unit."))
            elif factor >= 8:
                self.found.append(row.doubt("emissionFactor", "8 lb/gal or more is rare.", "It is used as given."))
        return factor

    def _credit(self, stream: Record) -> Iterator[Finding]:
        shares = self.site.rows("facilityWasteShare", stream, "wasteStreamID", "pollutant")
        processes = [self.processes[row["processNumber"]] for row in shares]
        if not shares or any(process["form"] != "evaporative" for process in processes):
            message = "A stream comes from evaporative processes."
            yield stream.fault("wasteStreamID", message, "List them, and no others, in facilityWasteShare.")
            return
        keys = [(row["processNumber"], row["pollutant"]) for row in shares]
        usages, factors = [process["amount"] for process in processes], [self.factors[key] for key in keys]
        content = stream["wasteContent"]
        if content is None:
            if stream["wasteStrength"] is None or len({process["unit"].lower() for process in processes}) > 1:
                yield stream.fault("wasteContent", "It is blank.", "Give it, or wasteStrength with usage in one unit.")
                return
            content = formulas.weighted_factor(usages, factors) * stream["wasteStrength"] / 100
            content = formulas.half_up(content, 2 - content.adjusted())  # three digits, as in the instructions
        if stream["wasteStrength"] is not None and not 50 <= stream["wasteStrength"] <= 95:
            yield stream.doubt("wasteStrength", "Waste is typically 50 to 95 % as strong.", "It is used as given.")
        total, pounds = formulas.half_up(stream["wasteQuantity"] * content), [row["sharePounds"] for row in shares]
        if all(amount is None for amount in pounds):
            pounds = formulas.apportioned(
                total, [usage * factor for usage, factor in zip(usages, factors, strict=True)]
            )
        if None in pounds or formulas.half_up(sum(pounds, ZERO)) != total:
            yield shares[0].fault("sharePounds", f"The shares do not add up to {total:f} lb.", "Correct or clear them.")
            return
        for key, credit in zip(keys, pounds, strict=True):
            self.credits[key] += credit
            self.waste.append(
                (stream["wasteStreamID"], key[1], stream["wasteQuantity"], content, total, key[0], credit)
            )

    def _rate(self, row: Record, process: Record, efficiency: Decimal) -> Decimal | None:
        """Rule effectiveness, unless there is no control, a monitor measures the result, or the rule is none."""
        if not efficiency or row["methodCode"] == "1" or (process["effectivenessRule"] or "").lower() == "none":
            return None
        if (rate := self.effectiveness.of_process(self.site, process)) is None:
            self.found.append(
                process.fault("effectivenessRule", "There is no such rule.", "Add it to ruleEffectiveness.")
            )
        elif efficiency == 1 and row["controlledFactor"] == "Y":
            message = "At 100 % control the uncontrolled emissions are unknown."
            self.found.append(row.doubt("controlPercent", message, "Rule effectiveness is not applied."))
            return None
        elif efficiency >= Decimal("0.99"):
            message = "At 99 % or more, rule effectiveness is decided case by case."
            self.found.append(row.doubt("controlPercent", message, "It is applied unless effectivenessRule is none."))
        return rate

    def _line(self, row: Record) -> Line:
        number, pollutant = key = row["processNumber"], row["pollutant"]
        process, factor, credit = self.processes[number], self.factors[key], self.credits.get(key)
        gross = process["amount"] * (ONE if row["conversion"] is None else row["conversion"]) * factor
        if row["offSitePounds"] is not None and row["offSitePounds"] != (credit or 0):
            message = "A credit needs a waste form." if credit is None else f"The waste forms give {credit:f} lb."
            self.found.append(row.fault("offSitePounds", message, "Make it agree with facilityWaste, or clear it."))
        if (credit or 0) > gross:
            self.found.append(row.fault("offSitePounds", "The credit is above usage × factor.", "Correct the waste."))
        control = row["controlPercent"] and formulas.in_series(
            row["controlPercent"], row["secondControlPercent"] or ZERO
        )
        efficiency = (row["capturePercent"] or ZERO) * (control or ZERO) / 10_000
        included, net = row["controlledFactor"] == "Y", gross - (credit or 0)
        exact = net if included else net * (1 - efficiency)
        pounds = formulas.evaporative_pounds(exact) if process["form"] == "evaporative" else formulas.half_up(exact)
        inventory = pounds
        if (rate := self._rate(row, process, efficiency)) is not None:
            inventory = formulas.with_effectiveness(net / (1 - efficiency) if included else net, efficiency, rate / 100)
        days = process["daysPerWeek"] * min(process["weeksPerYear"], _SUMMER_WEEKS)
        summer = inventory * process["junAug"] / 100 / days if days else ZERO
        fugitive = process["billablePM10"] == "N" if process["billablePM10"] else process["SCC"] in self.non_billable
        billable = pollutant in BILLED and not (pollutant == "PM10" and fugitive)
        likely = re.match("40600[46]", process["SCC"] or "") or (
            process["form"] == "evaporative" and re.search("gasoline|e85", process["material"], re.I)
        )
        refueling = process["vehicleRefueling"] == "Y" if process["vehicleRefueling"] else bool(likely)
        method = row["methodCode"]
        return Line(
            number, pollutant, method, factor, credit, control, pounds, billable, rate, inventory, summer, refueling
        )
