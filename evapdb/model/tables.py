"""One county's input tables for one year, and the joins of them in ``sql/model``.

A join is run on first use in a private in-memory database. Its result is kept by the content of the tables that it
reads, so counties and months that agree on those tables share the work.
"""

import re
import threading
from collections.abc import Callable, Mapping
from functools import cache, cached_property
from importlib.resources import files

import duckdb
import numpy as np

from evapdb.arrays import group_ids
from evapdb.model.selection import AGES, VEHICLE_COLUMNS, Selection
from evapdb.rows import Rows, shared
from evapdb.sqltext import SETTINGS, register, sql_file
from evapdb.storage.catalog import VMT_TABLES

_local = threading.local()
#: Joins whose results are small and differ between counties, so that many are worth keeping.
_SMALL = ("mileage", "supply", "im_weight")
#: Inputs that say nothing of what one vehicle emits.
_ACTIVITY_AND_PLACE = (
    *VMT_TABLES,
    *("county", "zone", "zoneRoadType", "zoneMonthHour", "sourceTypeYear", "sourceTypeAgeDistribution", "regionCounty"),
    *("roadTypeDistribution", "monthVMTFraction", "dayVMTFraction", "hourVMTFraction", "avgSpeedDistribution"),
    *("state", "totalIdleFraction", "countyYear"),
)


@cache
def _joins() -> dict[str, str]:
    folders = files("evapdb.sql").joinpath("model").iterdir()
    return {file.name[:-4]: f"model/{folder.name}/{file.name[:-4]}" for folder in folders for file in folder.iterdir()}


@cache
def _join(name: str) -> tuple[list[str], Callable[..., Rows]]:
    """The names that a query reads, and a function of those tables that runs it."""
    query = sql_file(_joins()[name])
    body = re.sub(r"--.*", "", query)
    own = set(re.findall(r"(\w+)(?: \([\w, ]+\))? AS \(", body))
    reads = sorted(set(re.findall(r"(?:FROM|JOIN) (\w+)", body)) - own)

    @shared(128 if name in _SMALL else 16)
    def run(**tables: Rows) -> Rows:
        if not hasattr(_local, "con"):
            # One thread, so that sums are added in the same order everywhere.
            _local.con, _local.digests = (
                duckdb.connect(config=SETTINGS | {"threads": 1, "enable_external_access": False}),
                {},
            )
        for table, rows in tables.items():
            if _local.digests.get(table) != rows.digest:
                register(_local.con, table, rows.columns)
                _local.digests[table] = rows.digest
        return Rows(_local.con.execute(query).fetchnumpy())

    return reads, run


class Tables:
    """Input tables and joins, by name."""

    def __init__(self, inputs: Mapping[str, Rows], selection: Selection, year: int) -> None:
        self.inputs, self.selection, self.year = inputs, selection, year
        self._known = dict(inputs)

    def __getitem__(self, name: str) -> Rows:
        if name not in self._known:
            if name in _joins():
                reads, run = _join(name)
                self._known[name] = run(**{table: self[table] for table in reads})
            else:
                self._known[name] = _GIVEN[name](self)
        return self._known[name]

    @cached_property
    def digest(self) -> tuple[object, ...]:
        """What ``shared`` knows these tables by."""
        return self.selection, self.year, *((name, rows.digest) for name, rows in sorted(self.inputs.items()))

    def of_vehicles(self, *without: str) -> "Tables":
        """Just the tables about vehicles and fuels, which many counties share, as they do the work done on them."""
        left_out = {*_ACTIVITY_AND_PLACE, *without}
        return Tables(
            {name: rows for name, rows in self.inputs.items() if name not in left_out}, self.selection, self.year
        )

    @cached_property
    def constants(self) -> dict[str, float]:
        return self["modelConstant"].lookup("constantName", "value")

    @cached_property
    def settings(self) -> dict[str, str]:
        return self["methodSetting"].lookup("setting", "choice")

    def as_program(self, departure: str) -> bool:
        """Whether the method sides with the MOVES program, not its report, on one of their differences."""
        return self.settings[departure] == "program"

    @cached_property
    def vmt_table(self) -> str:
        """The one of the four forms of VMT that is in force."""
        return next((name for name in VMT_TABLES if len(self[name])), VMT_TABLES[0])

    @cached_property
    def evaporating(self) -> Rows:
        """The cohorts that permeate, vent and leak. They are the first rows of ``cohort``."""
        return self["cohort"].take(slice(int(self["cohort"]["evaporates"].sum())))


def _model_years(tables: Tables) -> Rows:
    return Rows({"modelYearID": tables.year - np.array(AGES), "ageID": np.array(AGES)})


def _selected_model_years(tables: Tables) -> Rows:
    every, chosen = tables["everyModelYear"], tables.selection.model_years
    return every if chosen is None else every.where(modelYearID=chosen)


def _selected_vehicles(tables: Tables) -> Rows:
    source_types, fuels = zip(*tables.selection.vehicles, strict=True)
    return Rows({"sourceTypeID": source_types, "fuelTypeID": fuels})


def _vmt_pools(tables: Tables) -> Rows:
    types = tables["sourceUseType"]
    pool = "HPMSVtypeID" if "HPMSVtypeID" in tables[tables.vmt_table] else "sourceTypeID"
    return Rows({"sourceTypeID": types["sourceTypeID"], "poolID": types[pool]})


def _energy_cohorts(tables: Tables) -> Rows:
    if "energyConsumption" not in tables.inputs:
        return Rows({name: np.zeros(0, dtype=np.int64) for name in VEHICLE_COLUMNS})
    energy = tables["energyConsumption"]
    first, _ = group_ids(*(energy[name] for name in VEHICLE_COLUMNS))
    return Rows({name: energy[name][first] for name in VEHICLE_COLUMNS})


#: Small tables that the joins read and that come from the selection, or need no join to make.
_GIVEN: dict[str, Callable[[Tables], Rows]] = {
    "everyModelYear": _model_years,
    "selectedModelYear": _selected_model_years,
    "selectedVehicle": _selected_vehicles,
    "vmtPool": _vmt_pools,
    "energyCohort": _energy_cohorts,
}
