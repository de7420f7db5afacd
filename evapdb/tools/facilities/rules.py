"""The instructions' validation rules that need no arithmetic: IDs, codes, schedules, controls and exemptions."""

import re
from collections.abc import Iterator, Sequence

from evapdb.inputs.checks.findings import Finding
from evapdb.readers.times import DAY_MINUTES, Moment, Style, parse_moment
from evapdb.tools.facilities.site import Record, Site

Found = Iterator[Finding]
SEASONS = ("decFeb", "marMay", "junAug", "sepNov")
SCHEDULE = ("hoursPerDay", "daysPerWeek", "weeksPerYear", "hoursPerYear", "startTime", "endTime")
_IDS = {"facilityProcess": "processNumber", "facilityControl": "controlID", "facilityStack": "stackID"}
_PUBLIC = {"pollutant", "pounds", "emissions", "releasepounds", "testpoundsperhour", "concentration"}
_GROUPED_BELOW = {"engine": (600, "hp"), "boiler": (10_000_000, "Btu/h")}
_TBAC, _ACETONE, _BENZENE = "540-88-5", "67-64-1", "71-43-2"


def needed(row: Record, *columns: str, why: str = "the form needs it") -> Found:
    return (row.fault(name, f"The value is blank, and {why}.", "Fill it in.") for name in columns if row[name] is None)


def _digits(row: Record, column: str, least: int, most: int) -> Found:
    if row[column] is not None and not re.fullmatch(f"[0-9]{{{least},{most}}}", row[column]):
        count = f"{most}" if least == most else f"{least} to {most}"
        remedy = "Correct it. If Excel dropped a leading zero, format the column as text."
        yield row.fault(column, f"{row[column]!r} does not have {count} digits.", remedy)


def _refers(site: Site, row: Record, table: str) -> Found:
    key = _IDS[table]
    if row[key] is not None and row[key] not in site.live(table, key):
        yield row.fault(key, f"{row[key]!r} is not in {table}, or is marked DELETE.", "Correct it, or add it there.")


def _moment(text: str) -> Moment:
    """The forms write dates with the month first, and times as 0800."""
    try:
        return parse_moment(text, Style(month_first=True, is_hhmm=True))
    except ValueError:
        return Moment()


def _hour(text: str) -> float | None:
    moment = _moment(text)
    return None if moment.minute is None or moment.minute > DAY_MINUTES or moment.zone else moment.minute / 60


def _schedule(row: Record) -> Found:
    if blanks := list(needed(row, *SEASONS, *SCHEDULE)):
        yield from blanks
        return
    if any(row[name] % 1 for name in SEASONS) or sum(row[name] for name in SEASONS) != 100:
        yield row.fault("decFeb", "The seasons are not whole percents that total 100.", "Correct them.")
    if row["junAug"] and not (row["daysPerWeek"] and row["weeksPerYear"]):
        yield row.fault("daysPerWeek", "The process has a summer share but no operating days.", "Correct one.")
    if (hours := row["hoursPerDay"] * row["daysPerWeek"] * row["weeksPerYear"]) != row["hoursPerYear"]:
        yield row.doubt("hoursPerYear", f"The schedule comes to {float(hours):g} hours.", "It is kept as given.")
    start, end = (_hour(row[name]) for name in ("startTime", "endTime"))
    if start is None or end is None:
        yield row.fault("startTime" if start is None else "endTime", "This is not a 24-hour time.", "Write it as 0800.")
    elif abs((span := (end - start) % 24 or 24) - float(row["hoursPerDay"])) > 0.02:
        yield row.doubt("hoursPerDay", f"The clock times span {span:g} hours.", "It is kept as given.")


def _exemption(row: Record) -> str | None:
    """Why a process is not reportable, if it is not."""
    kind, unit, material = row["equipment"], (row["unit"] or "").lower(), (row["material"] or "").lower()
    amount = row["amount"] * {"mgal": 1000, "mcf": 1000, "mmcf": 1_000_000}.get(unit, 1)
    gallons, is_tank = unit in ("gal", "mgal"), kind in ("tank", "underground tank")
    if kind in ("vehicle", "exempt activity"):
        return "Fuel burned in vehicles, welding, remediation, routine pesticides, housekeeping and upkeep are exempt."
    if is_tank and row["rating"] is not None and row["rating"] <= 250:
        return "A tank of 250 gallons or less is exempt."
    if is_tank and re.search("diesel|jet a", material) and (kind != "tank" or (gallons and amount < 4_000_000)):
        return "Diesel or Jet A is exempt underground, or below 4,000,000 gallons a year."
    little_fuel = amount < (200 if gallons else 100_000 if unit in ("cf", "ft3", "mcf", "mmcf") else 0)
    if kind in _GROUPED_BELOW and little_fuel and (row["hoursPerYear"] or 0) < 100:
        return "Equipment run under 100 hours on so little fuel is exempt."
    if row["form"] == "evaporative" and amount < {"gal": 15, "lb": 100}.get(unit, 0):
        return "Use of under 15 gallons or 100 pounds a year is exempt."
    return None


def _process(site: Site, row: Record) -> Found:
    yield from needed(row, "description", "material", "tierCode", "amount", "unit")
    yield from _digits(row, "tierCode", 6, 6)
    yield from _digits(row, "SCC", 8, 8)
    yield from _refers(site, row, "facilityStack")
    yield from _schedule(row)
    if row["form"] == "general":
        yield from needed(row, "SCC", "basis", why="the general form needs it")
    elif (row["unit"] or "gal").lower() not in ("gal", "lb"):
        yield row.fault("unit", "The evaporative form takes gal or lb.", "Convert the amount.")
    if row["form"] == "evaporative" and row["formNumber"]:
        first = next(
            process for process in site.rows("facilityProcess", row, "form", "formNumber") if not process["status"]
        )
        for name in ("description", "tierCode", *SEASONS, *SCHEDULE):
            if row[name] != first[name]:
                message = f"It differs from process {first['processNumber']}'s, on the same evaporative form."
                yield row.fault(name, message, "Make them agree, or give another formNumber.")
    limit, unit = _GROUPED_BELOW.get(row["equipment"], (None, ""))
    if limit and (row["unitCount"] or 1) > 1 and (row["rating"] is None or row["rating"] >= limit):
        yield row.fault("rating", f"Only units each under {limit:,} {unit} may share an ID.", "Give each its own.")
    if row["amount"] is not None and (why := _exemption(row)):
        yield row.doubt("amount", why, "It is counted as given; remove it if no similar process adds to it.")
    if not site.rows("facilityFactor", row, "processNumber"):
        yield row.fault("processNumber", "facilityFactor has no row for this process.", "Add one, or mark it DELETE.")


def _factor(site: Site, row: Record, process: Record) -> Found:
    same_unit = (row["factorUnit"] or process["unit"] or "").lower() == (process["unit"] or "").lower()
    if process["form"] == "evaporative":
        if row["pollutant"] not in ("VOC", "HAP&NON", "NHx"):
            yield row.fault("pollutant", "The evaporative form takes VOC, HAP&NON and NHx.", "Use the general form.")
        if not same_unit or row["conversion"] not in (None, 1) or row["controlledFactor"] == "Y":
            message = "An evaporative factor is before control, and per the unit of the usage."
            yield row.fault("factorUnit", message, "Convert it, and clear conversion and controlledFactor.")
    elif not same_unit:
        yield from needed(row, "conversion", why="the amount's unit differs from the factor's")
    if any(row[name] is not None for name in ("capturePercent", "controlPercent", "secondControlPercent")) or (
        row["controlID"] or row["efficiencyCode"]
    ):
        yield from needed(
            row, "capturePercent", "controlPercent", "controlID", "efficiencyCode", why="a control needs it"
        )
    yield from _refers(site, row, "facilityControl")
    if row["ownFactor"] == "Y":
        yield from needed(row, "calculations", why="a calculated or changed factor needs them attached")
    number, material = process["CASNumber"], (process["material"] or "").lower()
    if row["pollutant"] == "VOC" and (number == _ACETONE or material == "acetone"):
        yield row.fault("pollutant", "Acetone is not a VOC, and is not reported.", "Remove the line.")
    if row["pollutant"] == "HAP&NON" and (number == _BENZENE or material == "benzene"):
        yield row.fault("pollutant", "A hazardous pollutant that is a VOC is reported as VOC.", "Change it.")


def _control(site: Site, row: Record) -> Found:
    yield from needed(row, "controlType")
    yield from _digits(row, "controlType", 3, 3)
    yield from _refers(site, row, "facilityStack")
    if row["installed"] and not _moment(row["installed"]).day:
        yield row.fault("installed", f"{row['installed']!r} is not a date.", "Write it as mm/dd/yy.")
    elif not row["installed"]:
        yield row.doubt("installed", "The date is blank.", "Give it as mm/dd/yy before filing.")


def _ids(site: Site, earlier: Sequence[Site]) -> Found:
    for table, key in _IDS.items():
        seen: set[str] = set()
        dropped = {row[key] for past in earlier for row in past.forms[table] if row["status"]}
        for row in site.forms[table]:
            yield from _digits(row, key, 1, 3) if key != "stackID" else ()
            if row[key].lstrip("0") in seen:
                yield row.fault(key, f"{row[key]!r} is another row's ID, but for a leading zero.", "Give each its own.")
            seen.add(row[key].lstrip("0"))
            if row[key] in dropped and not row["status"]:
                yield row.fault(key, f"{row[key]!r} was marked DELETE in an earlier year.", "Use a new ID.")
        lost = set(earlier[-1].live(table, key)) - {row[key] for row in site.forms[table]} if earlier else set()
        if lost and site.forms["facility"][0]["operated"] != "N":
            message = f"{key} {', '.join(sorted(lost))} of the {earlier[-1].year} report is missing."
            yield site.forms["facility"][0].fault("yearID", message, f"Keep it in {table}, or mark it DELETE there.")
    streams = sorted({row["wasteStreamID"] for row in site.forms["facilityWaste"]})
    for row in site.forms["facilityWaste"]:
        yield from _digits(row, "wasteStreamID", 2, 2)
        if row["wasteStreamID"] == streams[0] and streams[0].lstrip("0") != "1":
            yield row.fault("wasteStreamID", "Waste streams start at 01.", "Number them from there.")


def _business(site: Site, row: Record) -> Found:
    if twice := site.forms["facility"][1:]:
        yield twice[0].fault("countyID", "The permit is also in another county.", "Keep one row.")
    yield from _digits(row, "NAICS", 5, 6)
    yield from _digits(row, "secondaryNAICS", 5, 6)
    yield from needed(row, "certifiedBy", why="a responsible official must sign")
    operates = bool(site.live("facilityProcess", "processNumber"))
    if row["operated"] == "N":
        yield from needed(row, "letter", why="a site that did not operate files one")
    if operates == (row["operated"] == "N"):
        message = "The site did not operate, but has processes." if operates else "The site has no process."
        yield row.fault("operated", message, "Correct this, or facilityProcess.")
    if row["HAPLimits"] == "Y" and not any(factor["pollutant"] == "HAP&NON" for factor in site.forms["facilityFactor"]):
        yield row.doubt("HAPLimits", "Such a site must report HAP&NON, and no line has it.", "Add any that it emits.")
    for claim in site.forms["facilityConfidential"]:
        yield from needed(claim, "justification", why="a claim of confidentiality needs one")
        if claim["claimedField"].lower() in _PUBLIC:
            yield claim.fault("claimedField", "What is emitted, and how much, is always public.", "Remove the claim.")


def check_site(site: Site, earlier: Sequence[Site]) -> Found:
    """``earlier`` is the same permit's reports of earlier years, in order."""
    if not site.forms["facility"]:
        row = next(rows[0] for rows in site.forms.values() if rows)
        yield row.fault(
            "permitNumber", f"facility has no row for {site.permit!r} in {site.year}.", "Add or correct it."
        )
        return
    yield from _business(site, site.forms["facility"][0])
    yield from _ids(site, earlier)
    processes = site.live("facilityProcess", "processNumber")
    for row in site.live("facilityControl", "controlID").values():
        yield from _control(site, row)
    for row in processes.values():
        yield from _process(site, row)
    for row in (*site.forms["facilityFactor"], *site.forms["facilityMaterial"], *site.forms["facilityWasteShare"]):
        yield from _refers(site, row, "facilityProcess")
        if row.table == "facilityFactor" and row["processNumber"] in processes:
            yield from _factor(site, row, processes[row["processNumber"]])
        elif row.table != "facilityFactor" and not site.rows("facilityFactor", row, "processNumber", "pollutant"):
            yield row.fault("pollutant", "facilityFactor has no such line.", "Add it, or remove this row.")
        if row.get("CASNumber") == _TBAC and len(site.rows(row.table, row, "processNumber", "pollutant")) > 1:
            yield row.fault("CASNumber", "t-Butyl acetate may not be grouped.", "Give it a process of its own.")
