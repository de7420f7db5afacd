"""Facilities' annual reports, after Maricopa County's instructions for 2011. Codes are text: some begin with 0."""

from functools import partial
from typing import Any

from sqlalchemy import Boolean, Column, Integer, Table

from .declare import ident, idents, input_table, key, metadata, number, text_key, words

POLLUTANTS = ("CO", "NOx", "PM10", "SOx", "VOC", "HAP&NON", "NHx", "lead")
#: No amount on a form comes near this, in any unit.
_MOST = 1e15
_default_table = partial(input_table, origin="evapdb", subject="facility")


def _form(name: str, meaning: str, *columns: Column[Any]) -> None:
    """One site's rows for one year replace an earlier layer's together."""
    permit = text_key("permitNumber", "The site's permit; a Title V permit starts with V")
    _default_table(name, meaning, permit, key("yearID"), *columns, group="permitNumber yearID", traits=["form"])


def _flag(name: str, meaning: str) -> Column[Any]:
    return words(name, f"Y or N: {meaning}", allowed=("Y", "N"))


def _amount(name: str, meaning: str, unit: str = "", high: float = _MOST) -> Column[Any]:
    return number(name, meaning, unit, 0, high, need="no")


def _process() -> Column[Any]:
    return text_key("processNumber", "Process ID, of up to 3 digits")


def _pollutant() -> Column[Any]:
    return text_key("pollutant", "Pollutant", allowed=POLLUTANTS)


def _stream() -> Column[Any]:
    return text_key("wasteStreamID", "Waste stream, of 2 digits from 01")


def _status() -> Column[Any]:
    return words("status", "DELETE if the ID is dropped", allowed=("DELETE",))


_form(
    "facility",
    "The business and certification forms: one row for each site and year.",
    ident("countyID"),
    words("businessName", "Name", need="always"),
    words("NAICS", "Industry code, of 5 or 6 digits", need="always"),
    _flag("operated", "the site operated in the year; blank is Y"),
    words("letter", "For a site that did not operate, the letter that says so"),
    _flag("HAPLimits", "the site is under a MACT standard or has numeric HAP limits"),
    words("certifiedBy", "The responsible official who signs"),
    words("secondaryNAICS", "A second industry code, if known"),
    _amount("employees", "Full-time equivalents at this site, as the year's mean", "people", 1e7),
    words("preparer", "Who prepared the report, and answers technical questions"),
    words("preparerEmail", "The preparer's business address"),
    words("nextRecipient", "The employee, and not a consultant, who gets next year's forms"),
)
_form(
    "facilityStack",
    "The stack form.",
    text_key("stackID", "Stack"),
    _amount("stackHeight", "Height", "ft"),
    _amount("stackDiameter", "Diameter", "ft"),
    _status(),
)
_form(
    "facilityControl",
    "The control device form.",
    text_key("controlID", "Device, of up to 3 digits"),
    words("controlType", "Type code, of 3 digits", need="if used"),
    words("description", "What it is"),
    words("installed", "Date of installation or reconstruction, as mm/dd/yy"),
    _amount("capacity", "Capacity", "ft³/min"),
    words("stackID", "The stack that it vents through"),
    _status(),
)
_form(
    "facilityProcess",
    "Each process, with its one material and one schedule.",
    _process(),
    words("form", "The form that it goes on", allowed=("general", "evaporative"), need="always"),
    words("formNumber", "Evaporative processes with the same number go on one page"),
    words("description", "What the process is"),
    words("material", "What it uses or makes"),
    words("CASNumber", "The material's CAS number"),
    words("tierCode", "Tier code, of 6 digits"),
    words("SCC", "Source classification code, of 8 digits; needed on the general form"),
    words("stackID", "The stack that it vents through"),
    number("amount", "The year's use or output", "in unit", 0, _MOST, need="if used"),
    words("unit", "Unit of the amount; gal or lb on the evaporative form"),
    words("basis", "General form: what the amount is", allowed=("used", "produced", "existing")),
    _amount("fuelSulfur", "Sulfur in oil or diesel; recorded only", "%", 100),
    *(
        _amount(name, f"Share of the year's amount in {name}", "whole %", 100)
        for name in ("decFeb", "marMay", "junAug", "sepNov")
    ),
    _amount("hoursPerDay", "Schedule", "h", 24),
    _amount("daysPerWeek", "Schedule", "days", 7),
    _amount("weeksPerYear", "Schedule", "weeks", 53),
    _amount("hoursPerYear", "Schedule", "h", 8784),
    words("startTime", "24-hour time, such as 0800"),
    words("endTime", "24-hour time"),
    words(
        "equipment",
        "For the rules on exemption and grouping",
        allowed=("engine", "boiler", "tank", "underground tank", "vehicle", "exempt activity"),
    ),
    _amount("unitCount", "Pieces of equipment under this ID"),
    _amount("rating", "Size of the largest", "hp for an engine, Btu/h for a boiler or heater, gal for a tank"),
    _flag("billablePM10", "its PM10 is billed; blank goes by nonBillableSCC"),
    _flag("vehicleRefueling", "it includes refueling road vehicles; blank goes by its SCC and material"),
    words("effectivenessRule", "A rule in ruleEffectiveness, or none; blank goes by the site's score or permit"),
    _status(),
)
_form(
    "facilityFactor",
    "Each process's emission factors and controls. Of several methods for a pollutant, the preferred one is used.",
    _process(),
    _pollutant(),
    text_key("methodCode", "Calculation method, 1 to 10", allowed=tuple(map(str, range(1, 11)))),
    number(
        "emissionFactor",
        "Blank if from a source test or facilityMaterial",
        "lb per factorUnit",
        0,
        _MOST,
        need="if used",
    ),
    words("factorUnit", "Unit that the factor is per; blank is the process's"),
    _amount("conversion", "The factor's units in one of the amount's"),
    _flag("controlledFactor", "the factor already includes control; general form only"),
    _amount("testPoundsPerHour", "Source test: emissions", "lb/h"),
    _amount("testFlow", "Source test: fuel flow", "ft³/min"),
    _amount("offSitePounds", "Credit for waste sent off site; blank is worked out from the waste forms", "lb"),
    _amount("capturePercent", "Capture efficiency", "%", 100),
    _amount("controlPercent", "Control efficiency", "%", 100),
    _amount("secondControlPercent", "Efficiency of a second device in series", "%", 100),
    words("controlID", "The control device"),
    words("efficiencyCode", "Source of the efficiencies, 1 to 6", allowed=tuple("123456")),
    _flag("ownFactor", "the site calculated or changed the factor"),
    words("calculations", "The attachment that shows how"),
)
_form(
    "facilityMaterial",
    "Similar materials grouped under one evaporative process, for its weighted factor.",
    _process(),
    _pollutant(),
    text_key("material", "Material"),
    words("CASNumber", "Its CAS number"),
    number("materialUsage", "The year's use", "the process's unit", 0, _MOST),
    number("materialFactor", "Emission factor", "lb per that unit", 0, _MOST),
)
_form(
    "facilityWaste",
    "The off-site recycling and disposal form.",
    _stream(),
    _pollutant(),
    number("wasteQuantity", "Waste generated in the year", "the processes' unit", 0, _MOST),
    _amount("wasteContent", "Pollutant in the waste; blank is worked out from wasteStrength", "lb per that unit"),
    _amount("wasteStrength", "Content as a share of the fresh materials' weighted factor", "%", 100),
)
_form(
    "facilityWasteShare",
    "The processes that each waste stream comes from.",
    _stream(),
    _pollutant(),
    _process(),
    _amount("sharePounds", "Its part of the stream; if all are blank, they go by usage × factor", "lb"),
)
_form(
    "facilityRelease",
    "Accidental releases, with reported excess emissions.",
    _pollutant(),
    number("releasePounds", "Released", "lb", 0, _MOST),
)
_form(
    "facilityConfidential",
    "Claims of confidentiality.",
    text_key("claimedField", "The column claimed"),
    words("justification", "Why", need="if used"),
)
_form(
    "facilityScore",
    "Rule effectiveness scores. The permit ALL gives those that every scored site shares.",
    text_key("scoreFactor", "A row of effectivenessFactor"),
    number("score", "97, 90, 84, 75 or 35", "%", 35, 97),
)
_default_table(
    "effectivenessFactor",
    "The factors of the rule effectiveness matrix.",
    text_key("scoreFactor", "Factor"),
    number("factorWeight", "Weight", "%", 0, 100),
    group="",
)
_default_table(
    "ruleEffectiveness",
    "Rule effectiveness: as given, or else the share of inspected sites with no violation.",
    text_key("effectivenessRule", "Rule or class of site"),
    _amount("effectiveness", "As given", "%", 100),
    _amount("inspected", "Sites inspected"),
    _amount("violating", "Those in violation"),
)
_default_table("titleVFee", "The Title V fee.", key("yearID"), number("feePerTon", "Fee", "$/ton", 0, 1e5))
_default_table(
    "nonBillableSCC",
    "Processes whose PM10 is fugitive.",
    text_key("SCC", "Source classification code"),
    words("isBillable", "N, or Y to lift a default", allowed=("Y", "N"), need="always"),
)


def _result(name: str, meaning: str, *columns: Column[Any]) -> None:
    Table(
        name,
        metadata,
        words("permitNumber", "The site's permit"),
        *idents("yearID countyID"),
        *columns,
        comment=meaning,
    )


_result(
    "facilityReport",
    "Each finished report. Computing a site's year again replaces it.",
    words("businessName", "Name"),
    words("scenario", "The scenario that it came from"),
    Column("billableTons", Integer, comment="Billable emissions, rounded [US tons]"),
    number("feePerTon", "Fee rate; NULL unless the permit is Title V", "$/ton"),
    number("fee", "Title V fee", "$"),
)
_result(
    "facilityEmission",
    "Each line of the finished reports.",
    words("processNumber", "Process ID; NULL for accidental releases"),
    words("pollutant", "Pollutant"),
    words("methodCode", "The calculation method used"),
    number("emissionFactor", "The factor used", "lb per its unit"),
    number("offSitePounds", "Credit for waste", "lb"),
    number("controlPercent", "Efficiency of the devices together", "%"),
    number("pounds", "Emissions as reported, rounded", "lb/year"),
    Column("isBillable", Boolean, comment="Counts towards the Title V fee"),
    number("effectiveness", "Rule effectiveness, where it applies", "%"),
    number("inventoryPounds", "Emissions with rule effectiveness", "lb/year"),
    number("summerDayPounds", "The same on an operating day of June to August", "lb/day"),
    Column("isRefueling", Boolean, comment="May include the refueling of road vehicles"),
)
