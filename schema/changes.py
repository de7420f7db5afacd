"""Changes to some vehicles in some months. ``--set`` writes them, for what MOVES's tables cannot hold."""

from evapdb.ids import COMMON_FACTORS, FLEET_FACTORS

from .declare import Subject, ident, input_table, key, number, words

_FLEET = ("leaks", *FLEET_FACTORS, *COMMON_FACTORS)


def _changes(name: str, subject: Subject, quantities: tuple[str, ...], operators: tuple[str, ...]) -> None:
    input_table(
        name,
        "Changes as --set makes them, applied in order to the months and vehicles that each covers.",
        key("changeID"),
        words("quantity", "What is changed", allowed=quantities, need="always"),
        words("operator", "How, as in --set", allowed=operators, need="always"),
        number("value", "The operand", "", -1e6, 1e6),
        ident("firstMonthID", default=1),
        ident("lastMonthID", default=12),
        ident("onlySourceTypeID", default=0),
        ident("beginModelYearID", default=1900),
        ident("endModelYearID", default=2100),
        origin="evapdb",
        subject=subject,
    )


_OPERATORS = ("=", "+=", "-=", "*=", "cap=")
_changes("fleetChange", "fleet", _FLEET, _OPERATORS)
_changes("controlChange", "controls", ("stage2", "stage2-vapor", "stage2-spillage", "stage2-excess"), _OPERATORS)
input_table(
    "travelChange",
    "Factors on the VMT of some source types in some months. All that cover one are applied.",
    key("changeID"),
    number("value", "Factor", "ratio", 0, 1e6),
    ident("firstMonthID", default=1),
    ident("lastMonthID", default=12),
    ident("onlySourceTypeID", default=0),
    origin="evapdb",
    subject="activity",
)
