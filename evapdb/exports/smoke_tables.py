"""One of SMOKE's emission-factor files: reading it, adding our rates into it, and writing it."""

import math
from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass, field
from pathlib import Path

from evapdb.errors import EvapdbError
from evapdb.exports.smoke_columns import SPLITS
from evapdb.reading.text import open_text

RPD, RPV, RPP = "rateperdistance", "ratepervehicle", "rateperprofile"
_BY_SPEED = ["MOVESScenarioID", "yearID", "monthID", "FIPS", "agg_scc", "avgSpeedBinID", "temperature", "relHumidity"]
_BY_HOUR = ["MOVESScenarioID", "yearID", "monthID", "dayID", "hourID", "FIPS", "agg_scc", "temperature"]
_KEYS = len(_BY_SPEED)

Row = tuple[Sequence[str], Sequence[float]]  # the eight key cells, and the rates


@dataclass
class SmokeTable:
    kind: str
    pollutants: list[str]
    rows: list[Row] = field(default_factory=list)
    humidity_line: str = ""
    origin: str = ""  #: the file that it was read from

    @property
    def county_and_month(self) -> tuple[int, int]:
        keys = self.rows[0][0]
        return int(keys[3 if self.kind == RPD else 5]), int(keys[2])

    def profile_ranges(self) -> set[tuple[float, float]]:
        """The low and the high of each profile of a rate-per-profile table."""
        days = defaultdict(set)
        for keys, _ in self.rows:
            days[keys[0]].add(keys[7])
        return {(min(map(float, day)), max(map(float, day))) for day in days.values()}

    def order(self, keys: Sequence[str]) -> tuple[float, int, int, int]:
        """Temperature, day, SCC, and speed bin or hour: what identifies and sorts a row, other than a profile's."""
        if self.kind == RPD:
            return float(keys[6]), 0, int(keys[4]), int(keys[5])
        return float(keys[7]), int(keys[3]), int(keys[6]), int(keys[4])

    def write(self, path: Path) -> None:
        slot = {RPD: 6, RPV: 7, RPP: 0}[self.kind]
        slots = {keys[slot] for keys, _ in self.rows}
        bins = slots if self.kind == RPP else set(map(float, slots))
        rates_format = ",%.10g" * len(self.pollutants) + "\n"
        with path.open("w", encoding="utf-8", newline="\n") as file:
            file.write(f"NUM_TEMP_BIN {len(bins)}\n{self.humidity_line}")
            file.write(",".join([*(_BY_SPEED if self.kind == RPD else _BY_HOUR), *self.pollutants]) + "\n")
            file.writelines(",".join(keys) + rates_format % tuple(rates) for keys, rates in self.rows)


def read_table(path: Path) -> SmokeTable:
    """A rate-per-distance or rate-per-vehicle file, by position, as Movesmrg reads it."""
    table, humidity_line = None, ""
    with open_text(path, str(path)) as file:
        for number, line in enumerate(file, 1):
            cells = [cell.strip(' \t\n"') for cell in line.split(",")]
            if not any(cells) or cells[0].startswith(("#", "NUM_TEMP_BIN")):
                continue
            if cells[0].startswith("HUMIDITY_ADJUSTED_NOX"):
                humidity_line = cells[0] + "\n"
            elif table is None:
                if cells[0] != "MOVESScenarioID" or len(cells) <= _KEYS:
                    raise EvapdbError(
                        f"{path}, row {number}: expected SMOKE's header, which starts MOVESScenarioID and has commas. "
                        f"Give the file as SMOKE-MOVES wrote it."
                    )
                kind = RPD if "avgspeedbinid" in map(str.lower, cells) else RPV
                table = SmokeTable(kind, cells[_KEYS:], [], humidity_line, str(path))
            else:
                if len(cells) != _KEYS + len(table.pollutants):
                    raise EvapdbError(
                        f"{path}, row {number}: "
                        f"there are {len(cells)} values for {_KEYS + len(table.pollutants)} columns. Correct the row."
                    )
                header = [*(_BY_SPEED if table.kind == RPD else _BY_HOUR), *table.pollutants]
                for name, cell in zip(header[1:], cells[1:], strict=True):
                    if not (cell.isdecimal() or (not name.endswith(("ID", "FIPS", "scc")) and _is_number(cell))):
                        raise EvapdbError(
                            f"{path}, row {number}, column {name}: {cell!r} is not a plain number. Correct it."
                        )
                table.rows.append((cells[:_KEYS], [float(cell) for cell in cells[_KEYS:]]))
    if table is None or not table.rows:
        raise EvapdbError(f"{path} has no rates. Give a rateperdistance or ratepervehicle file from SMOKE-MOVES.")
    if table.rows[0][0][0].startswith("RP_"):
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
    columns = {at: ours.pollutants.index(each) for at, each in enumerate(theirs.pollutants) if each in ours.pollutants}
    for column in (at for at, each in enumerate(theirs.pollutants) if each in SPLITS):
        if any(rates[column] for _, rates in theirs.rows) and any(rates[columns[column]] for _, rates in ours.rows):
            raise EvapdbError(
                f"{name}, column {theirs.pollutants[column]}: "
                f"it has these emissions already, and they would count twice. Give a table of exhaust only."
            )
    merged = {theirs.order(keys): (keys, list(rates)) for keys, rates in theirs.rows}
    if len(merged) < len(theirs.rows):
        raise EvapdbError(f"{name} has two rows for one temperature, SCC and speed bin or hour. Remove the repeats.")
    temperatures, vehicles = {key[0] for key in merged}, {key[2] // 100 for key in merged}
    if lacking := sorted(temperatures - {ours.order(keys)[0] for keys, _ in ours.rows}):
        raise EvapdbError(
            f"{name} has temperatures that the run lacks: {', '.join(f'{each:g}' for each in lacking[:8])}. "
            f"Make a lookup with the same ones."
        )
    added = 0
    for keys, rates in ours.rows:
        key = ours.order(keys)
        if key[0] in temperatures and key[2] // 100 in vehicles:
            added += 1
            total = merged.setdefault(key, (keys, [0.0] * len(theirs.pollutants)))[1]
            for column, at in columns.items():
                total[column] += rates[at]
    if not added:
        raise EvapdbError(
            f"{name} has no SCC of the run's fuels, source types and road types. "
            f"evapdb cannot add to a table that groups them."
        )
    warnings.append(
        f"{name}: rates were added to {', '.join(theirs.pollutants[at] for at in columns)}, for the vehicles, roads "
        f"and temperatures that it has. Other columns, such as PAR and other lumped species, still hold exhaust only."
    )
    return SmokeTable(theirs.kind, theirs.pollutants, [merged[key] for key in sorted(merged)], theirs.humidity_line)
