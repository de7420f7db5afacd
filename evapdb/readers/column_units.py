"""The unit that each column of ``cells`` is written in: by its heading, its cells, or the sheet's title."""

import re
from collections.abc import Collection, Sequence

from evapdb.errors import EvapdbError
from evapdb.readers.headers import plain, unit_of
from evapdb.readers.sheets import Sheet
from evapdb.readers.unit_remarks import notes_in_cells, units_from_remarks
from evapdb.sqltext import Connection, column, scalar
from evapdb.storage.catalog import ColumnSpec
from evapdb.units import SAME, Conversion, conversion, is_unit

_NOT_A_REMARK = re.compile(r"\b(utc|gmt|z|zulu|months|weeks|0\s*(-|to)\s*(23|11))\b", re.I)
_WITH_UNIT = r"^\s*([-+−]?[\d.,]*\d)\s*([^\d\s.,%eE+-][^%]*)$"


def _unit_in_cells(con: Connection, index: int) -> str:
    """The unit that all of a column's numbers are written with, such as 21 °C. It is taken off them."""
    unit = f"trim(regexp_extract(tidy(c{index}), '{_WITH_UNIT}', 2))"
    found = column(con.execute(f"SELECT DISTINCT {unit} FROM cells WHERE NOT is_blank(c{index}) LIMIT 2"))
    if len(found) != 1 or not found[0] or not is_unit(found[0]):
        return ""
    con.execute(f"UPDATE cells SET c{index} = regexp_extract(tidy(c{index}), '{_WITH_UNIT}', 1)")
    return str(found[0])


def _is_remark(text: str, column_name: str) -> bool:
    """Whether what is in brackets after an ID or a name leaves its meaning as it is, as FIPS or 1-12 does."""
    if column_name.startswith(text.lower().rstrip("s")) or re.fullmatch(r"0-1|number|hours?|years?|days?", text):
        return True
    return not _NOT_A_REMARK.search(text) and not is_unit(text)


def _conversion(sheet: Sheet, spec: ColumnSpec, index: int, units: Sequence[str]) -> Conversion:
    """From the unit that a column is written in to its own. Each of ``units`` is said to be that unit."""
    heading = sheet.header[index]
    if not units:
        return SAME
    if not _is_quantity(spec):
        if not _is_remark(units[0], spec.name):
            raise EvapdbError(
                f"{sheet.origin}, column {heading}: {spec.name} cannot be given in {units[0]}. It must be "
                f"{spec.limits}, as the data dictionary describes it. Convert the column, and take that out of its "
                "heading."
            )
        return SAME
    found = {conversion(unit, spec.unit) for unit in units}
    how = found.pop()
    if found or how is None or (spec.is_whole and how != SAME):
        raise EvapdbError(
            f"{sheet.origin}, column {heading}: evapdb cannot turn {' and '.join(units)!r} "
            f"into this column's unit, which is {spec.unit or 'a plain number'}. "
            "Convert the values; or, if that is no unit, take it out of the heading."
        )
    if how != SAME:
        sheet.read_log.note(f"{sheet.origin}, column {heading}: converted from {units[0]} to {spec.unit or 'a ratio'}.")
    return how


def _is_quantity(spec: ColumnSpec) -> bool:
    return spec.type == "DOUBLE" or bool(spec.unit)


def unit_conversions(
    con: Connection, sheet: Sheet, used: dict[int, ColumnSpec], bare: Collection[str], *, checks_sums: bool
) -> dict[int, Conversion]:
    """For each column that is read. Those named in ``bare`` hold only numbers.

    ``checks_sums`` says that the table's shares must sum to 1, which shows a wrong unit more surely than a remark does.
    """
    units = {}
    for index, spec in used.items():
        shown = _unit_in_cells(con, index) if _is_quantity(spec) and spec.name not in bare else ""
        units[index] = [unit for unit in (unit_of(sheet.header[index]), shown) if unit]
    stated = {
        index: (own or ["%" if _has_percent_signs(con, index, used[index], bare) else ""])[0]
        for index, own in units.items()
    }
    if not checks_sums:
        for index, unit in units_from_remarks(sheet, used, stated, notes_in_cells(con, sheet, used)).items():
            units[index].append(unit)
    return {index: _conversion(sheet, spec, index, units[index]) for index, spec in used.items()}


def _has_percent_signs(con: Connection, index: int, spec: ColumnSpec, bare: Collection[str]) -> bool:
    if not _is_quantity(spec) or spec.name in bare:
        return False
    return bool(scalar(con, f"SELECT bool_or(contains(c{index}, '%')) FROM cells"))


def refuse_unit_columns(con: Connection, sheet: Sheet, used: dict[int, ColumnSpec]) -> None:
    """A column of units that says anything but a column's own would otherwise be passed over."""
    for index, heading in enumerate(sheet.header):
        if index in used or not re.fullmatch(r".*units?|uom", plain(heading)):
            continue
        for unit in column(
            con.execute(f"SELECT DISTINCT tidy(c{index}) FROM cells WHERE NOT is_blank(c{index}) LIMIT 20")
        ):
            own = (unit_of(sheet.header[position]) or spec.unit for position, spec in used.items() if spec.unit)
            if {conversion(unit, entry) for entry in own} - {None, SAME}:
                line = scalar(con, f"SELECT min(line) FROM cells WHERE tidy(c{index}) = ?", unit)
                remedy = f"Give all the rows in one unit, and put it in their heading, in brackets: ({unit})."
                raise sheet.fault(line, index, f"a column of units is not read. {remedy}")
