"""A table of a sweep's points: a column for each change, and a row for each point."""

import re
from collections.abc import Callable
from dataclasses import replace
from itertools import chain

from evapdb.errors import EvapdbError
from evapdb.files import scratch_folder
from evapdb.readers.converting import Context, quantity, read_numbers, the_only
from evapdb.readers.frames import Source, given_tables
from evapdb.readers.headers import Line
from evapdb.readers.sheets import Sheet, is_blank, is_comment
from evapdb.readers.sources import Sources
from evapdb.readers.staging import whole_rows
from evapdb.readers.text import reading
from evapdb.sqltext import Connection, sql_file

#: A row's number, and its values by the place of their column.
Values = tuple[int, dict[int, str]]
_SUMMARIES = ("total", "totals", "sum", "average", "mean")


def _with_header(sheet: Sheet, is_heading: Callable[[str], bool]) -> Sheet | None:
    """The first row that names a change. No list of names can find it, since a heading may have limits."""
    lines = (line for line in chain(sheet.preamble, sheet.rows) if not is_blank(line[1]) and not is_comment(line[1]))
    header = sheet.header
    while not any(map(is_heading, header)):
        if sheet.header or (line := next(lines, None)) is None:
            return None
        header = [text.strip().removeprefix("'") for text in line[1]]
        if not any(map(is_heading, header)):
            sheet.read_log.passed_over["above the header"].append(line[0])
    return replace(sheet, header=header, preamble=[], rows=lines)


def _column(context: Context, sheet: Sheet, lines: list[Line], index: int) -> list[str]:
    """Bare numbers are read as any table's are, whatever their decimal mark. Other values are left to the change."""
    texts = [cells[index].strip() for _, cells in lines]
    if "" in texts:
        raise sheet.fault(
            lines[texts.index("")][0],
            index,
            "the value is blank. Give every point each change, such as 1 for a factor.",
        )
    if not all(re.fullmatch(r"[-+−]?[\d.,]+([eE][-+]?\d+)?", text) for text in texts):
        return texts
    alone = replace(sheet, header=[sheet.header[index].partition("(")[0]], remarks=[])
    (values,) = read_numbers(context, alone, [(row, [cells[index]]) for row, cells in lines], {0: quantity("")})
    return [repr(value).removesuffix(".0") for value in values.tolist()]


def _points(context: Context, sheet: Sheet, is_heading: Callable[[str], bool]) -> list[Values]:
    with reading(sheet.origin):
        lines = list(whole_rows(sheet))
    for row, cells in lines:
        for index, cell in enumerate(cells):
            if cell.strip().lower() in _SUMMARIES:
                raise sheet.fault(row, index, f"{cell!r} marks a row that is no point. Delete the row.")
    used = [index for index, name in enumerate(sheet.header) if is_heading(name)]
    columns = {index: _column(context, sheet, lines, index) for index in used if lines}
    sheet.leave_out(*used)
    return [(row, {index: column[place] for index, column in columns.items()}) for place, (row, _) in enumerate(lines)]


def read_points(
    con: Connection, source: Source, is_heading: Callable[[str], bool], notes: list[str]
) -> tuple[Sheet, list[Values]]:
    (given,) = given_tables(source)
    con.execute(sql_file("load/numbers"))
    with scratch_folder() as folder:
        context = Context(con, None, None, lambda _: None)
        sources = Sources(folder, {}, lambda _: False)
        sheets = filter(None, (_with_header(sheet, is_heading) for sheet in sources.of(given)))
        found = [(sheet, _points(context, sheet, is_heading)) for sheet in sheets]
    none = "no points. Name each column for a change, such as rvp-="
    sheet, points = the_only(
        found, sources.errors, given.origin, several="several tables of points. Give one", none=none
    )
    if not points:
        raise EvapdbError(f"{given.origin} holds {none}.")
    notes += [f"Ignored {what}: {why}." for what, why in sheet.ignored()]
    return sheet, points
