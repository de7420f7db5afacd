"""What the built-in estimate of a county is made from. An upgrade rewrites these tables, and they have no layers.

A run reads them only where its layers leave a gap, and keeps the weather and fuel that come of them.
"""

from typing import Any

from sqlalchemy import Column, Integer, Table

from .declare import key, metadata, number, text_key, words


def _table(name: str, meaning: str, *columns: Column[Any]) -> None:
    Table(name, metadata, *columns, schema="estimate", comment=meaning)


_table(
    "climate",
    "Each county's mean weather. The view estimatedWeather spreads it over the hours.",
    key("countyID"),
    key("monthID"),
    number("temperature", "Mean air temperature", "°F"),
    number("relHumidity", "Mean relative humidity", "%"),
)
_table(
    "dayShape",
    "How temperature goes through the day.",
    key("monthID"),
    key("hourID"),
    number("shareOfRange", "Distance from the mean, as a share of the day's range", "fraction"),
)
_table(
    "fuelArea",
    "The counties whose summer gasoline is not conventional. The view estimatedFuel has the fuels that follow.",
    key("countyID"),
    Column("firstYearID", Integer, primary_key=True, comment="The row holds from this year until the county's next"),
    words("program", "The rule"),
    number("summerRVP", "RVP in summer; NULL where there is no limit", "psi"),
    Column("hasWaiver", Integer, comment="1 if E10 may be higher by the ethanol waiver"),
    words("list", "opened if the county was seen on an official list, or else recalled"),
)
_table(
    "term",
    "The coefficients of the fitted relations, and the assumptions about fuel.",
    text_key("termName", "Name"),
    number("value", "Value"),
    words("meaning", "Meaning and unit"),
)
_table(
    "accuracy",
    "What a run says of each input that is estimated.",
    text_key("topic", "The way in which an input is estimated"),
    Column("priority", Integer, comment="1 is the most worth replacing"),
    words("inputName", "The input, as a summary names it"),
    words("error", "What it rests on, and how far off it can be"),
    words("remedy", "How to replace it"),
)
_table(
    "retiredCounty",
    "Codes that are no longer a county's.",
    key("countyID"),
    words("countyName", "Name"),
    words("fate", "What became of it"),
)
