"""The log of one vehicle's trips and fills."""

from dataclasses import dataclass, field
from datetime import date
from itertools import pairwise

import numpy as np

from evapdb.files import scratch_folder
from evapdb.readers import trip_columns
from evapdb.readers.converting import Context, quantity, read_numbers, the_only
from evapdb.readers.frames import Source, given_tables
from evapdb.readers.headers import Line
from evapdb.readers.matching import refuse_repeated_columns
from evapdb.readers.sheets import Sheet, cell
from evapdb.readers.sources import Sources
from evapdb.readers.staging import whole_rows
from evapdb.readers.text import reading
from evapdb.readers.times import DAY_MINUTES, Moment
from evapdb.readers.weather.records import moment_in, style_of
from evapdb.sqltext import Connection, sql_file

_VOCABULARY = trip_columns.VOCABULARY | {"day": False, "fill": False}


@dataclass
class Log:
    """Times are minutes from the first midnight."""

    trips: list[tuple[int, int]] = field(default_factory=list)  #: in order: each one's start and end
    fills: list[tuple[int, float]] = field(default_factory=list)  #: in order: from when the tank is how full
    notes: list[str] = field(default_factory=list)


class _Rows:
    """Reads one sheet. The vehicle is followed for so many ``days``, from ``first_date`` if they are real ones."""

    def __init__(self, sheet: Sheet, start: int, days: int, first_date: date | None) -> None:
        self.sheet, self.start, self.days, self.first_date = sheet, start, days, first_date
        self.end, self.fill, self.day = sheet.column(*trip_columns.END), sheet.column("fill"), sheet.column("day")
        self.date = sheet.column(*trip_columns.START_DATE)
        used = (start, self.end, self.fill, self.day, self.date)
        refuse_repeated_columns(sheet, used)
        sheet.leave_out(*used)
        self.lines = list(whole_rows(sheet))
        self.style = style_of(sheet, self.lines, start if self.date is None else self.date)

    def _moment(self, line: Line, index: int) -> Moment:
        moment = moment_in(self.sheet, line, index, self.style, needs_day=False)
        if moment.zone is not None or not any(mark in cell(line, index).lower() for mark in ":hm"):
            raise self.sheet.fault(line[0], index, "write the time as 07:30, on the weather's clock, with no zone.")
        return moment

    def _days_of(self, line: Line, own: date | None) -> range:
        """The days that a row is for, from 0. With no date and no day, it is for every one."""
        if own is None and cell(line, self.date):
            own = moment_in(self.sheet, line, self.date or 0, self.style).day
        if own is not None and self.first_date is None:
            raise self.sheet.fault(line[0], self.start, "a cycle has no dates. Number the days in a column named day.")
        if own is not None and self.first_date is not None:
            return range(day := (own - self.first_date).days, day + 1)
        if not (text := cell(line, self.day).removesuffix(".0")):
            return range(self.days)
        if not text.isdecimal() or not int(text):
            raise self.sheet.fault(line[0], self.day or 0, f"{text!r} is no day. Count the days from 1.")
        return range(int(text) - 1, int(text))

    def spans(self, line: Line) -> list[tuple[int, int]]:
        """Each start and end that a row stands for. One that only gives a fill ends as it starts."""
        start = self._moment(line, self.start)
        end = self._moment(line, self.end) if self.end is not None and cell(line, self.end) else start
        minutes = (end.minute or 0) - (start.minute or 0)
        minutes += DAY_MINUTES * ((end.day - start.day).days if end.day and start.day else minutes < 0)
        if minutes < 0 or (minutes > DAY_MINUTES / 2 and (end.minute or 0) < (start.minute or 0) and not end.day):
            raise self.sheet.fault(line[0], self.end or 0, "the trip ends before it starts. Correct one time.")
        if not minutes and not cell(line, self.fill):
            raise self.sheet.fault(line[0], self.start, "the row has no later end, and no fill. Give it one.")
        starts = (day * DAY_MINUTES + (start.minute or 0) for day in self._days_of(line, start.day))
        return [(start, start + minutes) for start in starts]

    def fills(self, context: Context) -> list[float]:
        if self.fill is None:
            return [np.nan] * len(self.lines)
        (fills,) = read_numbers(context, self.sheet, self.lines, {self.fill: quantity("fraction", may_be_blank=True)})
        if (wrong := (fills < 0) | (fills > 1)).any():
            raise self.sheet.fault(self.lines[wrong.argmax()][0], self.fill, "it is a share. Write it as 0.9 or 90%.")
        return fills.tolist()


def _log(rows: _Rows, context: Context) -> Log:
    sheet, log, last = rows.sheet, Log(), rows.days * DAY_MINUTES
    events = sorted(
        (*span, line[0], fill)
        for line, fill in zip(rows.lines, rows.fills(context), strict=True)
        for span in rows.spans(line)
    )
    inside = [(start, end, row, fill) for start, end, row, fill in events if end >= 0 and start < last]
    if outside := {row for _, _, row, _ in events} - {row for _, _, row, _ in inside}:
        sheet.read_log.passed_over["outside the days that are followed"] += sorted(outside)
    trips = [(max(start, 0), min(end, last), row) for start, end, row, _ in inside if end > max(start, 0)]
    for (_, end, earlier), (start, _, row) in pairwise(trips):
        if start < end:
            raise sheet.fault(row, rows.start, f"the trip starts before the one in row {earlier} ends. Correct one.")
    log.trips = [(start, end) for start, end, _ in trips]
    log.fills = sorted((end, fill) for _, end, _, fill in inside if not np.isnan(fill))
    log.notes = [
        *sheet.read_log.notes,
        *sheet.read_log.warnings,
        *(f"Ignored {what}: {why}." for what, why in sheet.ignored()),
    ]
    return log


def read_log(con: Connection, source: Source, days: int, first_date: date | None) -> Log:
    (given,) = given_tables(source)
    con.execute(sql_file("load/numbers"))
    with scratch_folder() as folder:
        context = Context(con, None, None, lambda _: None)
        sources, logs = Sources(folder, _VOCABULARY, lambda _: False), []
        for sheet in sources.of(given):
            if (start := sheet.column(*trip_columns.START)) is not None:
                with reading(sheet.origin):
                    logs.append(_log(_Rows(sheet, start, days, first_date), context))
    several, none = "several logs of trips. Give one", "no trips. Give it the columns start and end"
    return the_only(logs, sources.errors, given.origin, several=several, none=none)
