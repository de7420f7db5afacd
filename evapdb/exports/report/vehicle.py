"""The page of one vehicle through time."""

from evapdb.analysis.answers import without_any_folders
from evapdb.analysis.vehicle.hours import VehicleHours
from evapdb.arrays import HOURS
from evapdb.exports.report.page import Page

_PANELS = {
    "°F": {"airTemperature": "air", "tankTemperature": "tank"},
    "Vapor, g/h": {"generated": "generated"},
    "Canister, g": {"canisterLoad": "load", "held": "held"},
    "Emitted, g/h": {"vented": "vented", "permeation": "permeation"},
}
_OF_TRIPS = {"hotSoak": "hot soak", "runningLoss": "running loss"}
_HEADINGS = {"low": "Low, °F", "high": "High, °F", "peakLoad": "Peak load", "held": "Held at midnight"}


def vehicle_html(found: VehicleHours) -> str:
    page, hours = Page("One vehicle's evaporation, hour by hour", without_any_folders), found.hours
    page.text("p", found.answer, "answer")
    page.text("p", f"{found.title} {found.notes[0]}")
    if "date" in hours:
        x, x_title = (
            [f"{day:%Y-%m-%d} {hour - 1:02}:00" for day, hour in zip(hours["date"], hours["hourID"], strict=True)],
            "",
        )
    else:
        x, x_title = list(hours.index / HOURS), "Days from the start"
    panels = {unit: {label: (x, hours[name]) for name, label in lines.items()} for unit, lines in _PANELS.items()}
    panels["Emitted, g/h"] |= {label: (x, hours[name]) for name, label in _OF_TRIPS.items() if hours[name].any()}
    page.panels("vehicle", "Tank, canister and emissions", panels, x_title)
    page.text("h2", "By day, in grams")
    days = found.days.astype({"date": str}) if "date" in hours else found.days
    page.table(
        "days", days.rename(columns=_HEADINGS | _OF_TRIPS).rename(columns=lambda name: name[0].upper() + name[1:])
    )
    page.items(found.notes[1:])
    return page.html()
