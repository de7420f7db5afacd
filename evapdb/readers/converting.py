"""What the converters of sheets share."""

from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field, replace
from typing import TypeVar

import numpy as np

from evapdb.arrays import Floats
from evapdb.errors import EvapdbError
from evapdb.readers.headers import Line
from evapdb.readers.matching import Match
from evapdb.readers.sheets import Sheet
from evapdb.readers.staging import stage_cells
from evapdb.readers.values import type_cells
from evapdb.sqltext import Connection, column, names, run_file
from evapdb.storage.catalog import ColumnSpec, TableSpec
from evapdb.storage.layers import DEFAULT_LAYERS, lineage
from evapdb.storage.scenarios import kind_of_layer

T = TypeVar("T")


class NotAnInput(EvapdbError):
    """A sheet that holds something else, such as results. It stops a load only if the user named its file."""


class NeedsFlag(NotAnInput):
    """Weather or energy that cannot be read without a flag. A folder of tables may hold it only as their source."""


@dataclass
class Context:
    """Where a load is being staged, and what the user said of it."""

    con: Connection
    energy_units: str | None
    time_zone: str | None
    #: The time zone on record for a county, or for all the scenario's counties.
    zone_of_county: Callable[[int | None], str | None]
    temperature_units: str | None = None
    station: str | None = None
    counties: Sequence[int] = ()  #: those that the load is for
    any_clock_will_do: bool = False  #: times that name no clock are taken as they are
    flags_used: set[str] = field(default_factory=set)


def zone_on_record(con: Connection, scenario: str | None, county: int | None) -> str | None:
    """A county's time zone; or, for no county, the one that the scenario's counties share."""
    own = lineage(con, [scenario], kind_of_layer(con, scenario)) if scenario else []
    layers = [layer.name for layer in ([*DEFAULT_LAYERS, *own] if county else own)]
    zones = column(run_file(con, "load/time_zones", layers=layers, county=county))
    return zones[0] if len(zones) == 1 else None


def quantity(unit: str, *, may_be_blank: bool = False) -> ColumnSpec:
    return ColumnSpec("", "DOUBLE", not may_be_blank, "always", None, None, (), None, True, unit)


def read_numbers(context: Context, sheet: Sheet, lines: Sequence[Line], columns: Mapping[int, ColumnSpec]) -> Floats:
    """Some columns of some of a sheet's rows, read as any table's are: by column and row, with NaN for a blank."""
    specs = {index: replace(column, name=f"number{index}") for index, column in columns.items()}
    spec = TableSpec("numbers", tuple(specs.values()))
    stage_cells(context.con, replace(sheet, rows=iter(lines)))
    type_cells(context.con, sheet, Match(spec, {column.name: index for index, column in specs.items()}), "numbers")
    found = context.con.execute(f"SELECT {names(spec.names)} FROM numbers ORDER BY originRow").fetchnumpy()
    place = np.argsort(np.argsort([number for number, _ in lines]))  # a sorted frame's rows are numbered out of order
    return np.array([np.ma.filled(values, np.nan)[place] for values in found.values()])


def derived(sheet: Sheet, table: str, header: Sequence[str], rows: Iterator[Line] | Sequence[Line]) -> Sheet:
    """A table made from a sheet. Its numbers are in their columns' own units, whatever the sheet's title says."""
    return replace(
        sheet,
        names=[],
        preamble=[],
        remarks=[],
        data_above_header=None,
        header=list(header),
        rows=iter(rows),
        table=table,
        delimiter="",
    )


def the_only(found: Sequence[T], errors: Sequence[str], origin: str, *, several: str, none: str) -> T:
    """What a file must hold exactly one of. ``errors`` are those of opening it, and come first."""
    if errors or len(found) != 1:
        raise EvapdbError("\n".join(errors) or f"{origin} holds {several if found else none}.")
    return found[0]
