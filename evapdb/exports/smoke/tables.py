"""One of SMOKE's emission-factor files: reading it, adding our rates into it, and writing it."""

import math
from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Self

import numpy as np

from evapdb.arrays import Floats
from evapdb.errors import EvapdbError
from evapdb.exports.smoke.columns import SPLITS
from evapdb.readers.text import open_text

RPD, RPV, RPP = "rateperdistance", "ratepervehicle", "rateperprofile"
_BY_SPEED = ["MOVESScenarioID", "yearID", "monthID", "FIPS", "agg_scc", "avgSpeedBinID", "temperature", "relHumidity"]
_BY_HOUR = ["MOVESScenarioID", "yearID", "monthID", "dayID", "hourID", "FIPS", "agg_scc", "temperature"]
_KEYS = len(_BY_SPEED)

Row = tuple[Sequence[str], Sequence[float]]  # the eight key cells, and the rates


@dataclass
class SmokeTable:
    """It is held by column, since it can have hundreds of thousands of rows."""

    kind: str
    pollutants: list[str]
    keys: Sequence[Sequence[str]]  #: by column and row
    rates: Floats  #: by pollutant and row
    humidity_line: str = ""
    origin: str = ""  #: the file that it was read from

    @classmethod
    def of_rows(cls, kind: str, pollutants: list[str], rows: Sequence[Row], humidity_line: str, origin: str) -> Self:
        keys, rates = zip(*rows, strict=True)
        return cls(kind, pollutants, list(zip(*keys, strict=True)), np.array(rates).T, humidity_line, origin)

    def rows(self) -> Iterator[Row]:
        rates = (column.tolist() for column in self.rates)
        return zip(zip(*self.keys, strict=True), zip(*rates, strict=True), strict=True)

    def column(self, name: str) -> Sequence[str]:
        """One of the key columns."""
        return self.keys[_key_names(self.kind).index(name)]

    @property
    def county_and_month(self) -> tuple[int, int]:
        return int(self.column("FIPS")[0]), int(self.column("monthID")[0])

    @property
    def temperatures(self) -> set[float]:
        return set(map(float, set(self.column("temperature"))))

    def profile_ranges(self) -> set[tuple[float, float]]:
        """The low and the high of each profile of a rate-per-profile table."""
        days = defaultdict(list)
        for label, temperature in set(zip(self.column("MOVESScenarioID"), self.column("temperature"), strict=True)):
            days[label].append(float(temperature))
        return {(min(day), max(day)) for day in days.values()}

    def order(self, keys: Sequence[str]) -> tuple[float, int, int, int]:
        """Temperature, day, SCC, and speed bin or hour: what identifies and sorts a row, other than a profile's."""
        if self.kind == RPD:
            return float(keys[6]), 0, int(keys[4]), int(keys[5])
        return float(keys[7]), int(keys[3]), int(keys[6]), int(keys[4])

    def _line_ends(self) -> list[str]:
        """Each row's rates as text. Most rows have those of the one before, and share its text."""
        is_new = np.append(True, (self.rates[:, 1:] != self.rates[:, :-1]).any(axis=0))
        line_end = ",".join(["%.10g"] * len(self.pollutants)) + "\n"
        worded = [line_end % rates for rates in zip(*self.rates[:, is_new].tolist(), strict=True)]
        return np.array(worded, dtype=object)[is_new.cumsum() - 1].tolist()

    def write(self, path: Path) -> None:
        bins = set(self.column("MOVESScenarioID")) if self.kind == RPP else self.temperatures
        with path.open("w", encoding="utf-8", newline="\n") as file:
            file.write(f"NUM_TEMP_BIN {len(bins)}\n{self.humidity_line}")
            file.write(",".join([*_key_names(self.kind), *self.pollutants]) + "\n")
            file.writelines(map(",".join, zip(*self.keys, self._line_ends(), strict=True)))


def _key_names(kind: str) -> list[str]:
    return _BY_SPEED if kind == RPD else _BY_HOUR


def _read_row(cells: list[str], header: list[str], where: str) -> Row:
    if len(cells) != len(header):
        raise EvapdbError(f"{where}: there are {len(cells)} values for {len(header)} columns. Correct the row.")
    for name, cell in zip(header[1:], cells[1:], strict=True):
        if not (cell.isdecimal() or (not name.endswith(("ID", "FIPS", "scc")) and _is_number(cell))):
            raise EvapdbError(f"{where}, column {name}: {cell!r} is not a plain number. Correct it.")
    return cells[:_KEYS], [float(cell) for cell in cells[_KEYS:]]


def read_table(path: Path) -> SmokeTable:
    """A rate-per-distance or rate-per-vehicle file, by position, as Movesmrg reads it."""
    kind, humidity_line, pollutants, rows = None, "", [], []
    with open_text(path, str(path)) as file:
        for number, line in enumerate(file, 1):
            cells = [cell.strip(' \t\n"') for cell in line.split(",")]
            if not any(cells) or cells[0].startswith(("#", "NUM_TEMP_BIN")):
                continue
            if cells[0].startswith("HUMIDITY_ADJUSTED_NOX"):
                humidity_line = cells[0] + "\n"
            elif kind is None:
                if cells[0] != "MOVESScenarioID" or len(cells) <= _KEYS:
                    raise EvapdbError(
                        f"{path}, row {number}: expected SMOKE's header, which starts MOVESScenarioID and has commas. "
                        f"Give the file as SMOKE-MOVES wrote it."
                    )
                kind = RPD if "avgspeedbinid" in map(str.lower, cells) else RPV
                pollutants = cells[_KEYS:]
            else:
                rows.append(_read_row(cells, _key_names(kind) + pollutants, f"{path}, row {number}"))
    if kind is None or not rows:
        raise EvapdbError(f"{path} has no rates. Give a rateperdistance or ratepervehicle file from SMOKE-MOVES.")
    table = SmokeTable.of_rows(kind, pollutants, rows, humidity_line, str(path))
    if table.column("MOVESScenarioID")[0].startswith("RP_"):
        raise EvapdbError(f"{path} is a rateperprofile table, which holds no exhaust. Use evapdb's in its place.")
    if not {"TOG", "NONHAPTOG"} & set(table.pollutants):
        raise EvapdbError(
            f"{path} has no column TOG or NONHAPTOG, so Movesmrg would not read it. Give a table that it reads."
        )
    return table


def _is_number(text: str) -> bool:
    try:
        return math.isfinite(float(text))
    except ValueError:
        return False


def add_rates(theirs: SmokeTable, ours: SmokeTable, warnings: list[str]) -> SmokeTable:
    """An exhaust table with our rates added, in the columns and at the temperatures that it has."""
    name = theirs.origin
    columns = {
        index: ours.pollutants.index(pollutant)
        for index, pollutant in enumerate(theirs.pollutants)
        if pollutant in ours.pollutants
    }
    for column in (index for index, pollutant in enumerate(theirs.pollutants) if pollutant in SPLITS):
        if theirs.rates[column].any() and ours.rates[columns[column]].any():
            raise EvapdbError(
                f"{name}, column {theirs.pollutants[column]}: "
                f"it has these emissions already, and they would count twice. Give a table of exhaust only."
            )
    merged = {theirs.order(keys): (keys, list(rates)) for keys, rates in theirs.rows()}
    if len(merged) < len(theirs.keys[0]):
        raise EvapdbError(f"{name} has two rows for one temperature, SCC and speed bin or hour. Remove the repeats.")
    temperatures, vehicles = theirs.temperatures, {key[2] // 100 for key in merged}
    if lacking := sorted(temperatures - ours.temperatures):
        raise EvapdbError(
            f"{name} has temperatures that the run lacks: {', '.join(f'{degrees:g}' for degrees in lacking[:8])}. "
            f"Make a lookup with the same ones."
        )
    added = 0
    for keys, rates in ours.rows():
        key = ours.order(keys)
        if key[0] in temperatures and key[2] // 100 in vehicles:
            added += 1
            total = merged.setdefault(key, (keys, [0.0] * len(theirs.pollutants)))[1]
            for column, index in columns.items():
                total[column] += rates[index]
    if not added:
        raise EvapdbError(
            f"{name} has no SCC of the run's fuels, source types and road types. "
            f"evapdb cannot add to a table that groups them."
        )
    warnings.append(
        f"{name}: rates were added to {', '.join(theirs.pollutants[index] for index in columns)}, "
        "for the vehicles, roads "
        f"and temperatures that it has. Other columns, such as PAR and other lumped species, still hold exhaust only."
    )
    rows = [merged[key] for key in sorted(merged)]
    return SmokeTable.of_rows(theirs.kind, theirs.pollutants, rows, theirs.humidity_line, name)
