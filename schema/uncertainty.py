"""How uncertain the inputs are, the sizes of vapor leaks, and the draws that were made of a run."""

from typing import Any

from sqlalchemy import BigInteger, Column, Integer, Table

from .declare import ident, idents, input_table, key, metadata, number, share, text_key, words

_DISTRIBUTIONS = ("lognormal", "normal", "uniform", "triangular", "beta")
_TOPICS = ("share", "share of a large county", "population", "VMT", "weather", "pressure")


def _distribution() -> list[Column[Any]]:
    return [
        words(
            "change", "What a draw does: a change of --set with no value, such as leaks*= where age=0-9", need="always"
        ),
        words("distribution", "Its distribution", allowed=_DISTRIBUTIONS, need="always"),
        number(
            "spread",
            "Lognormal: the log deviation. Normal: the deviation. Others: a factor on their width. 0 holds it still",
            low=0,
            high=1e6,
        ),
        number("low", "Uniform and triangular: the least operand", "", -1e6, 1e6, need="no"),
        number("high", "The greatest", "", -1e6, 1e6, need="no"),
        share("estimate", "Beta: the share that was measured", need="no"),
        number("tests", "Beta: the vehicles that it was measured on", "vehicles", 0, 1e9, need="no"),
        number("levels", "Draw only so many values, which is quicker for what moves the tanks", "", 2, 100, need="no"),
        words(
            "basis",
            "Whether the spread is printed, derived or assumed",
            allowed=("printed", "derived", "assumed"),
            need="always",
        ),
        words("source", "Where the spread comes from", need="always"),
        words("estimateTopic", "If given, it is drawn only where the built-in estimate gives this", allowed=_TOPICS),
    ]


input_table(
    "inputDistribution",
    "The quantities that `evapdb uncertainty` draws. A factor is drawn about 1, and a shift about 0.",
    text_key("quantityName", "Name"),
    *_distribution(),
    origin="evapdb",
    subject="uncertainty",
)
input_table(
    "leakSize",
    "Vapor leaks by their size in a hot soak.",
    key("beginModelYearID"),
    key("sizeID"),
    ident("endModelYearID"),
    number("leastGrams", "Least of this size in 15 minutes, at sea level", "g", 0, 1000),
    share("prevalence", "Vehicles with a leak of this size or more"),
    number(
        "leakersTested",
        "Leaking vehicles of these model years whose hot soaks were measured",
        "vehicles",
        0,
        1e9,
        need="no",
    ),
    group="",
    origin="evapdb",
    subject="uncertainty",
)


def _result(name: str, meaning: str, *columns: Column[Any]) -> None:
    Table(name, metadata, ident("MOVESRunID"), *columns, schema="results", comment=meaning)


_result(
    "uncertainty",
    "The runs that have been drawn. Drawing one again replaces its draws.",
    ident("againstRunID", need="no"),
    Column("draws", Integer, comment="How many"),
    Column("seed", BigInteger, comment="Their seed"),
    words("period", "What the amounts are of, such as: on a mean day"),
    words("breakdown", "The columns that are kept apart, beside year, pollutant and process"),
)
_result(
    "uncertainQuantity",
    "The rows of inputDistribution that were drawn.",
    words("quantityName", "Name"),
    *_distribution(),
)
_result(
    "draw",
    "The value of each quantity in each draw.",
    ident("drawID"),
    words("quantityName", "Name"),
    number("value", "The change's operand"),
    words("change", "The change, as --set takes it"),
)
_result(
    "drawOutput",
    "Emissions in each draw. A column that was summed over is NULL.",
    *idents("drawID yearID monthID dayID hourID countyID pollutantID processID"),
    *idents("sourceTypeID regClassID fuelTypeID modelYearID roadTypeID"),
    number("emissionQuant", "Emissions over the period. A draw's rows add up", "the run's mass units"),
    number("dayShare", "The part of a mean day that is of this month and day type; else 1", "fraction"),
)
_result(
    "varianceShare",
    "Each quantity's share of the variance of the total, or with againstRunID of the difference.",
    *idents("againstRunID yearID pollutantID"),
    words("quantityName", "Name; NULL for what the quantities do together"),
    number("share", "Share", "fraction"),
)
_result(
    "otherMethod",
    "The run's total under other methods, which its band leaves out.",
    words("method", "Method"),
    *idents("yearID pollutantID"),
    number("emissionQuant", "Emissions over the period", "the run's mass units"),
)
