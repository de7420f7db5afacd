"""An area's counties and their shares, as users give them: in words, by county, or in a table."""

from collections.abc import Iterable, Iterator, Mapping

from evapdb.errors import EvapdbError, warn
from evapdb.keywords import listed, one_county, parse_fraction, parse_ids
from evapdb.readers.frames import Source
from evapdb.readers.matching import Match
from evapdb.readers.measurements import column, read_table, refuse
from evapdb.readers.sheets import Sheet
from evapdb.sqltext import Connection, scalar

#: Such as ``[36061, "Orange, NY=40%"]`` or ``{36061: 1, "Orange, NY": 0.4}``.
Counties = int | str | Iterable[int | str] | Mapping[int, float] | Mapping[str, float] | Mapping[int | str, float]
_HOW = "A share is above 0 and at most 1, or has a % sign, as in 36071=40%."


def _share(given: object, county: object) -> float:
    share = parse_fraction(str(given), signed=False)
    if share is None or not 0 < share <= 1:
        raise EvapdbError(f"The share of {county} cannot be {given!r}. {_HOW}")
    return share


def _pairs(given: Counties) -> Iterator[tuple[int | str, object]]:
    if isinstance(given, Mapping):
        yield from given.items()
        return
    for item in listed(given):
        name, has_share, share = str(item).partition("=")
        yield name, share if has_share else 1


def shares_in_words(given: Counties) -> dict[int, float]:
    shares: dict[int, float] = {}
    for name, share in _pairs(given):
        counties = parse_ids("county", name)
        if len(counties) > 1 and share != 1:
            raise EvapdbError(f"{name}={share} gives one share for several counties. Give each county apart.")
        for county in counties:
            one_county(county)  # which refuses what is no FIPS code
            if county in shares:
                raise EvapdbError(f"County {county} is given twice. Give it once, with its whole share.")
            shares[county] = _share(share, name)
    return shares


def _refuse_unclear_shares(con: Connection, sheet: Sheet, match: Match) -> None:
    """Only an empty share is a whole county. And where there is no column of shares, another may be meant as one."""
    if (index := match.columns.get("share")) is not None:
        query = f"SELECT line, c{index} FROM cells WHERE is_blank(c{index}) AND tidy(c{index}) <> '' ORDER BY line"
        for row, text in con.execute(query).fetchall():
            raise sheet.fault(
                row, index, f"{text!r} is no share. Give one, or leave the cell empty for the whole county."
            )
        return
    for index in (index for index in range(len(sheet.header)) if index not in match.used):
        number = f"to_number(c{index}, if(contains(c{index}, ','), ',', '.'))"
        is_share = f"contains(c{index}, '%') OR {number} BETWEEN 1e-9 AND 0.9999"
        if row := scalar(con, f"SELECT min(line) FROM cells WHERE {is_share}"):
            raise sheet.fault(
                row, index, "this looks like the county's share. If it is, name it share. If not, delete it."
            )


def shares_in_table(source: Source) -> dict[int, float]:
    """The table has ``countyID``, and may have ``share``, which is blank for a whole county."""
    columns = column("countyID", "INTEGER", 1001, 99_999), column("share", high=1, unit="fraction", need="no")
    rows = read_table(source, columns, _refuse_unclear_shares)
    refuse(rows, rows["countyID"].duplicated(), "countyID", "the county is there twice. Give it once.")
    refuse(rows, rows["share"] == 0, "share", "it is 0. Leave the county out, or correct its share.")
    warn(*rows.attrs["warnings"], *rows.attrs["notes"])
    return dict(zip(rows["countyID"].tolist(), rows["share"].fillna(1).tolist(), strict=True))
