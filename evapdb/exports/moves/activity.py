"""A county's vehicles and travel as MOVES's importers take them: complete, and with shares that sum to 1."""

from collections.abc import Sequence

import numpy as np

from evapdb.arrays import Floats, along, find, ratio
from evapdb.calculators.activity import allocation, given_vmt, type_in_pool
from evapdb.calculators.changes import vmt_factor
from evapdb.calculators.model.county import CountyModel
from evapdb.calculators.selection import Selection
from evapdb.ids import AGES, DAY_TYPES, DRIVEN_ROADS, HOUR_IDS, MONTHS, ROAD_TYPES
from evapdb.rows import Inputs, Rows
from evapdb.storage.catalog import Catalog

#: MOVES wants a sum of shares to be 1 to four decimals.
SUM_TOLERANCE = 4e-5
_SPEED_BINS = range(1, 17)


def as_rows(like: Rows, column: str, values: Floats, constants: dict[str, int], **axes: Sequence[int]) -> Rows:
    """A row for each place in an array."""
    keys = np.meshgrid(*axes.values(), indexing="ij")
    return like.like(
        {**{name: key.ravel() for name, key in zip(axes, keys, strict=True)}, **constants, column: values.ravel()}
    )


def _as_shares(values: Floats, *, may_be_zero: bool = False, tolerance: float = 0.0) -> tuple[Floats, Floats]:
    """Shares over the last axis, and what they were divided by. Unless they may be, zeros become even shares."""
    values = np.nan_to_num(values).clip(0)
    total = values.sum(axis=-1, keepdims=True)
    total = np.where(np.abs(total - 1) <= tolerance, 1, total)
    return ratio(values, total, 0 if may_be_zero else 1 / values.shape[-1]), total.squeeze(-1)


def is_allocated_unevenly(inputs: Inputs, catalog: Catalog) -> bool:
    """Whether parked hours have another share of the nation's than driving, which a county's tables cannot say."""
    if not all(rows["isNational"].all() for name, rows in inputs.items() if catalog.table_of(name).scaled):
        return False
    driving = inputs["zoneRoadType"].where(roadTypeID=DRIVEN_ROADS)["SHOAllocFactor"]
    return not np.allclose(driving, inputs["zone"]["SHPAllocFactor"].sum(), rtol=1e-12, atol=0)


class Activity:
    """Rewrites one county-year's ``tables``. What a sum of shares had over or under 1 goes to its vehicles or miles.

    With ``allocates``, the nation's figures become the county's. ``rescaled`` names the tables whose shares could
    not be made to sum to 1 in that way.
    """

    def __init__(self, inputs: Inputs, selection: Selection, county: int, year: int, *, allocates: bool) -> None:
        self.inputs, self.selection, self.year, self.allocates = inputs, selection, year, allocates
        self.model, self.types = CountyModel.of(inputs, selection, county, year), selection.source_types
        self.tables: Inputs = {}
        self.rescaled: list[str] = []
        self.driven_months = selection.months  #: MOVES refuses any other, and would give it no emissions
        self._vehicles()
        self._miles()
        self._patterns()
        self._sales()

    def _put(self, table: str, column: str, values: Floats, **axes: Sequence[int]) -> None:
        constants = {"yearID": self.year, "isNational": int(not self.allocates)}
        self.tables[table] = as_rows(self.inputs[table], column, values, constants, sourceTypeID=self.types, **axes)

    def _grid(self, table: str, column: str, **axes: Sequence[int]) -> Floats:
        return self.inputs[table].grid(column, sourceTypeID=self.types, **axes)

    def _vehicles(self) -> None:
        fractions, total = _as_shares(self._grid("sourceTypeAgeDistribution", "ageFraction", ageID=AGES))
        given, in_county, is_national = (
            self.model[allocation].at(column, 0, sourceTypeID=self.types)
            for column in ("givenVehicles", "countyVehicles", "isNational")
        )
        # Where VMT is the nation's too, the vehicles that park are allocated by a factor of their own.
        all_national = is_national * self._of_pool(self.model[given_vmt].rows, "isNational") > 0
        in_county = np.where(all_national, given * self.inputs["zone"]["SHPAllocFactor"].sum(), in_county)
        vehicles = in_county if self.allocates else given
        self._put("sourceTypeYear", "sourceTypePopulation", vehicles * total)
        self._put("sourceTypeAgeDistribution", "ageFraction", fractions, ageID=AGES)

    def _of_pool(self, rows: Rows, column: str) -> Floats:
        """By source type: a column of its pool's row of VMT."""
        pools = self.model[type_in_pool].at("poolID", -1, sourceTypeID=self.types)
        return rows.at(column, 0, **{self.model[given_vmt].pool_column: pools})

    def _miles(self) -> None:
        vmt, fleet, months = self.model[given_vmt], self.model[allocation], self.selection.months
        weight = fleet.at("weighedVehicles", 0, sourceTypeID=self.types)
        weight = weight * self.model[type_in_pool].at("meanMAR", 0, sourceTypeID=self.types)
        share = ratio(weight, fleet.at("poolWeight", 0, sourceTypeID=self.types))

        on_road = self._grid("roadTypeDistribution", "roadTypeVMTFraction", roadTypeID=DRIVEN_ROADS)
        is_allocated = along(self._of_pool(vmt.rows, "isNational") * self.allocates > 0, "s->sr")
        of_nation = self.inputs["zoneRoadType"].grid("SHOAllocFactor", roadTypeID=DRIVEN_ROADS)
        on_road, in_county = _as_shares(on_road * np.where(is_allocated, of_nation, 1))
        with_parked = np.insert(on_road, 0, 0, axis=1)
        self._put("roadTypeDistribution", "roadTypeVMTFraction", with_parked, roadTypeID=ROAD_TYPES)

        changed = along([self.model.given(month_id=month)[vmt_factor] for month in MONTHS], "ms->sm")
        self.tables |= {name: self.inputs[name].take(slice(0)) for name in (vmt.table, "travelChange")}
        if vmt.is_daily:
            days = self.selection.days
            pooled = [
                [self._of_pool(vmt.rows.where(monthID=month, dayID=day), vmt.miles_column) for day in days]
                for month in months
            ]
            miles = np.einsum("mds,s,sm->smd", pooled, share * in_county, changed[:, find(MONTHS, months)])
            self._put("sourceTypeDayVMT", "VMT", miles, monthID=months, dayID=days)
            return
        by_month = self._grid("monthVMTFraction", "monthVMTFraction", monthID=MONTHS)
        by_month, of_year = _as_shares(by_month * changed)
        self.driven_months = tuple(month for month in months if by_month[:, month - 1].any())
        self._put("monthVMTFraction", "monthVMTFraction", by_month, monthID=MONTHS)
        self._put("sourceTypeYearVMT", "VMT", self._of_pool(vmt.rows, vmt.miles_column) * share * in_county * of_year)

    def _pattern(self, table: str, column: str, *, may_be_zero: bool, **axes: Sequence[int]) -> None:
        shares, total = _as_shares(self._grid(table, column, **axes), may_be_zero=may_be_zero, tolerance=SUM_TOLERANCE)
        self._put(table, column, shares, **axes)
        if ((total != 1) & (total != 0)).any():
            self.rescaled.append(table)

    def _patterns(self) -> None:
        months, days = self.selection.months, self.selection.days
        if not self.model[given_vmt].is_daily:
            axes = {"monthID": months, "roadTypeID": ROAD_TYPES, "dayID": DAY_TYPES}
            self._pattern("dayVMTFraction", "dayVMTFraction", may_be_zero=True, **axes)
        axes = {"roadTypeID": ROAD_TYPES, "dayID": days, "hourID": HOUR_IDS}
        self._pattern("hourVMTFraction", "hourVMTFraction", may_be_zero=False, **axes)
        hour_days = tuple(hour * 10 + day for hour in HOUR_IDS for day in days)
        axes = {"roadTypeID": DRIVEN_ROADS, "hourDayID": hour_days, "avgSpeedBinID": tuple(_SPEED_BINS)}
        self._pattern("avgSpeedDistribution", "avgSpeedFraction", may_be_zero=False, **axes)

    def _sales(self) -> None:
        """MOVES wants an AVFT row for every model year, so those that the run had none for get the default mix."""
        given, sample = self.inputs["avft"], self.inputs["sampleVehiclePopulation"]
        keys = ("sourceTypeID", "modelYearID", "fuelTypeID", "engTechID")
        has_own = {(row["sourceTypeID"], row["modelYearID"]) for row in given.records()}
        mixes: dict[tuple[int, ...], dict[tuple[int, ...], float]] = {}
        for row in (*sample.records(), *given.records()):
            vehicle, engine = tuple(row[key] for key in keys[:2]), tuple(row[key] for key in keys[2:])
            share = (
                row["fuelEngFraction"] if "fuelEngFraction" in row else row["stmyFraction"] * (vehicle not in has_own)
            )
            mix = mixes.setdefault(vehicle, {})
            mix[engine] = mix.get(engine, 0) + float(np.nan_to_num(share))
        rows = []
        for vehicle, mix in sorted(mixes.items()):
            shares, total = _as_shares(np.array(list(mix.values())), may_be_zero=True, tolerance=SUM_TOLERANCE)
            rows += [(*vehicle, *engine, share) for engine, share in zip(mix, shares, strict=True)]
            if total not in (0, 1) and "avft" not in self.rescaled:
                self.rescaled.append("avft")
        self.tables["avft"] = given.like(dict(zip((*keys, "fuelEngFraction"), np.array(rows).T, strict=True)))
