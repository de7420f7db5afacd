"""The column that says which county each row is for: a FIPS code, a state's code and a county's, or a name."""

import re
from collections.abc import Iterator
from dataclasses import replace
from functools import cache
from itertools import chain, islice

from evapdb.county_names import county_label, find_county, find_state, is_named, is_state, states_having
from evapdb.errors import EvapdbError
from evapdb.ids import state_of
from evapdb.readers.headers import Line, plain
from evapdb.readers.sheets import Sheet, cell

_OF_CODES = (
    *("FIPS", "FIP", "countyID", "countyFIPS", "forCountyID", "FIPSCode", "countyCode", "geoid"),
    *("countyFIPSCode", "FIPSCounty", "FIPSCountyCode", "stateCountyFIPS", "stateCountyFIPSCode", "countyGeoid"),
    *("STCOFIPS", "STCNTYFIPS", "CNTYFIPS", "COFIPS", "countyFP", "FIPS5"),
)
_OF_NAMES = ("county", "countyName", "parish", "parishName")
#: The headings that such a column can have. If a sheet has several, the first is read.
COUNTY_COLUMNS = (*_OF_CODES, *_OF_NAMES)
STATE_COLUMNS = ("stateID", "state", "stateFIPS", "stateCode", "stateFIPSCode", "stateFP", "stateAbbr", "stateName")
_CODE = re.compile(r"[\d.]*|ALL|NA|NULL|#.*", re.I)  # or else a blank or an error, which is reported with the others


def _state(text: str) -> int | None:
    text = text.removesuffix(".0")
    return int(text) if text.isdecimal() else find_state(text) if is_state(text) else None


class _Counties:
    """Gives each row of one sheet a whole FIPS code."""

    def __init__(self, sheet: Sheet, index: int) -> None:
        self.sheet, self.at, self.state_at = sheet, index, sheet.column(*STATE_COLUMNS)
        self.name_at = next((each for name in _OF_NAMES if (each := sheet.column(name)) not in (None, index)), None)
        self.default_state = sheet.county and state_of(sheet.county)
        self.is_one_name = False
        self.code_of = cache(self._code_of)

    def _look_at_names(self, lines: list[Line]) -> None:
        """Names with no state are in the one state that has them all, if there is one."""
        names = {name for line in lines if not _CODE.fullmatch(name := cell(line, self.at))}
        self.is_one_name = len(names) == 1
        if self.state_at is None and not self.default_state and len(names) > 1:
            states = set.intersection(*map(states_having, names))
            self.default_state = states.pop() if len(states) == 1 else None

    def _of_name(self, name: str, state: int | None) -> int:
        try:
            county = find_county(name, default_state=state or self.default_state, may_be_city=False)
        except EvapdbError as error:
            if self.sheet.county and self.is_one_name and not states_having(name.partition(",")[0]):
                return self.sheet.county  # it is the user's own name for the county that they gave
            raise EvapdbError(f"{error.message} For rows that serve every county, write ALL.") from error
        self.sheet.read_log.note(f"{self.sheet.origin}: the counties are found by their names.")
        return county

    def _refuse_other_name(self, county: int, name: str) -> None:
        if not name or is_named(county, name) or state_of(county) not in states_having(name.partition(",")[0]):
            return
        raise EvapdbError(f"this is {county_label(county)}, but the row names {name!r}. Correct one of them.")

    def _code_of(self, text: str, state_text: str, name: str) -> str:
        state = _state(state_text)
        if not _CODE.fullmatch(text):
            return str(self._of_name(text, state))
        if not (digits := text.removesuffix(".0")).isdecimal():
            return text
        county = int(digits)
        if state and 0 < county < 1000:
            self.sheet.read_log.note(
                f"{self.sheet.origin}: the codes of state and county are joined to make FIPS codes."
            )
            county += state * 1000
        self._refuse_other_name(county, name)
        return str(county)

    def rows(self) -> Iterator[Line]:
        sheet, index = self.sheet, self.at
        first = list(islice(sheet.rows, 1))
        lines = chain(first, sheet.rows)
        if first and not _CODE.fullmatch(cell(first[0], index)):
            self._look_at_names(every := list(lines))
            lines = chain(every)
        sheet.read_log.used_columns |= {
            sheet.header[position] for position in (self.state_at, self.name_at) if position is not None
        }
        for line in lines:
            try:
                code = self.code_of(cell(line, index), cell(line, self.state_at), cell(line, self.name_at))
            except EvapdbError as error:
                raise sheet.fault(line[0], index, error.message) from error
            if index < len(line[1]):
                line[1][index] = code
            yield line


def _with_codes_of_county_table(sheet: Sheet, index: int) -> Sheet:
    """The table county keeps its names. A single one that does not say its state may be a place with no FIPS code."""
    lines = list(sheet.rows)
    if len(lines) < 2 and sheet.column(*STATE_COLUMNS) is None:
        name = cell(lines[0], index) if lines else ""
        if not (is_state(name.rpartition(",")[2]) and "," in name) and not name.lower().endswith(" county"):
            return replace(sheet, rows=iter(lines))
    rows = ((line[0], [cell(line, index), *line[1]]) for line in lines)
    return with_county_codes(replace(sheet, header=["FIPS", *sheet.header], rows=rows))


def with_county_codes(sheet: Sheet) -> Sheet:
    """The sheet with a FIPS code in its county column, however that was written."""
    index = sheet.column(*COUNTY_COLUMNS)
    if index is None:
        return sheet
    if (
        plain(sheet.header[index]) == "countyname"
        and sheet.column("barometricPressure", "pressure", "altitude") is not None
    ):
        return _with_codes_of_county_table(sheet, index)
    return replace(sheet, rows=_Counties(sheet, index).rows())
