"""Read the input rows in force for a run's counties, and no more than it can use."""

from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass
from itertools import pairwise

import numpy as np

from evapdb.cache import CACHE
from evapdb.calculators.method import Settings
from evapdb.calculators.selection import Selection
from evapdb.ids import AGES, EVAP_PROCESSES, Pollutant, pol_process_id
from evapdb.inputs.dated import weather_window
from evapdb.rows import MARKS, Columns, Rows, unstored_marks
from evapdb.sqltext import Connection, integers, literals, names, side_by_side
from evapdb.storage.catalog import Catalog, TableSpec
from evapdb.storage.edits import row_hash
from evapdb.storage.layers import BUILT_IN, IMPORTED, Layer, as_if_from, imported_tables, ranks_for, resolve_sql
from evapdb.storage.saved_inputs import empty_rows, select_list

ByCounty = dict[int, Rows]  #: County 0 serves those with no entry.

_ALLOCATION_FACTORS = {"zone": "SHPAllocFactor", "zoneRoadType": "SHOAllocFactor"}


@dataclass(frozen=True)
class Holding:
    """What the run's layers hold of one table."""

    layers: set[str]
    has_shared: bool  #: rows for all counties
    has_own: bool  #: rows for one county
    is_marked: bool  #: some rows have a forCountyID
    #: By layer: a hash of its rows, which any edit changes. There is none for an imported table of counties.
    content: dict[str, int]


def _by_county(columns: Columns) -> ByCounty:
    """Split resolved rows, which are in order of their place."""
    place = np.asarray(columns.pop("place"))
    marks = {mark: np.asarray(columns.pop(mark)) for mark in MARKS}
    rows = Rows(columns, marks)
    starts = np.flatnonzero(np.diff(place, prepend=-1)).tolist()
    found = {int(place[start]): rows.take(slice(start, end)) for start, end in pairwise([*starts, len(place)])}
    return {0: rows.take(slice(0))} | found


def _as_shipped(columns: Columns) -> ByCounty:
    rows = Rows(columns)
    return {0: as_if_from(Rows(rows.columns, unstored_marks(len(rows))), BUILT_IN)}


@dataclass(frozen=True)
class _Query:
    text: str
    split: Callable[[Columns], ByCounty]
    content: tuple[int | None, ...] | None = None  #: the hashes of the rows that it reads. Without, it is not cached

    def rows(self, con: Connection) -> ByCounty:
        def fetch() -> ByCounty:
            return self.split(con.execute(self.text).fetchnumpy())

        return fetch() if self.content is None else CACHE.get(self, fetch)


class InputReader:
    """Resolves tables for one chunk of counties at a time. Rows that serve every county are read once a year.

    A later run in the same process gets the same rows from the cache, unless their table has changed.
    """

    def __init__(
        self,
        con: Connection,
        catalog: Catalog,
        layers: Sequence[Layer],
        selection: Selection,
        *,
        whole_fleet: bool = False,
    ) -> None:
        """With ``whole_fleet``, the population and VMT of every source type are read."""
        self.whole_fleet = whole_fleet
        self.con, self.catalog, self.layers, self.selection = con, catalog, layers, selection
        self.imported = imported_tables(con)
        self.holdings: dict[str, Holding] = {}
        #: By layer and table, even where an import hides it: a hash of the rows, which shows if they were edited.
        self.hashes: dict[tuple[str, str], int] = {}
        self._last_query: dict[str, _Query] = {}
        self._last_rows: dict[str, ByCounty] = {}
        self._pooled_types = set(selection.source_types)
        self._fuel_years: set[int] = set()

    def methods(self) -> list[Settings]:
        """The settings of each county that has its own, and those of the rest."""
        self.survey(["methodSetting"])
        resolved = self._resolve(["methodSetting"], 0, None)["methodSetting"].values()
        return [rows.lookup("setting", "choice") for rows in resolved]

    def survey(self, inputs: Iterable[str]) -> None:
        """Find what the layers hold of these inputs' tables, with one query for all that are new."""
        specs = {self.catalog.table_of(name) for name in inputs} - {self.catalog[name] for name in self.holdings}
        if not specs:
            return
        rows = " UNION ALL ".join(map(self._surveyed_rows, specs))
        # A row's hash is hashed again, or else two rows could trade the values of their last column unseen.
        facts = "min(place), max(place), max(forCountyID), bit_xor(hash(hash(content, rowid))), bit_xor(hash(content))"
        found = self.con.execute(f"SELECT name, layer, {facts} FROM ({rows}) GROUP BY name, layer").fetchall()
        self.hashes |= {(layer, name): quick_hash for name, layer, *_, quick_hash in found}
        for spec in specs:
            counting = {layer.name for layer in ranks_for(spec, self.layers, self.imported).values()}
            held = {layer: facts for name, layer, *facts, _ in found if name == spec.name and layer in counting}
            self.holdings[spec.name] = Holding(
                layers=set(held),
                has_shared=any(least <= 0 for least, _, _, _ in held.values()),
                has_own=any(most > 0 for _, most, _, _ in held.values()),
                is_marked=any(marked > 0 for _, _, marked, _ in held.values()),
                content={layer: content for layer, (*_, content) in held.items()},
            )

    def _surveyed_rows(self, spec: TableSpec) -> str:
        content = row_hash(["forCountyID", *spec.names])
        if spec.county_column:  # these have millions of rows in EPA's database, of which a run reads few
            content = f"if(layer = '{IMPORTED}', NULL, {content})"
        return f"""
            SELECT '{spec.name}' AS name, layer, {spec.place} AS place, forCountyID, rowid, {content} AS content
            FROM inputs.{spec.name}
            WHERE layer IN {literals(layer.name for layer in self.layers)}"""

    def _filter(self, spec: TableSpec, year: int) -> str:
        """The condition that a group of rows can matter to the selection."""
        selection = self.selection
        source_types = sorted(self._pooled_types) if "pooled" in spec.traits else selection.source_types
        conditions = {
            "yearID": f"= {year}",
            "fuelYearID": f"IN {integers(sorted(self._fuel_years))}",
            "monthID": f"IN {integers(selection.months)}",
            "monthGroupID": f"IN {integers(selection.months)}",
            "dayID": f"IN {integers(selection.days)}",
            "hourDayID": f"% 10 IN {integers(selection.days)}",
            "sourceTypeID": f"IN {integers(source_types)}",
            "modelYearID": f"BETWEEN {year - AGES[-1]} AND {year}",
            "polProcessID": f"% 100 IN {integers(selection.processes)}",
            "processID": f"IN {integers(selection.processes)}",
            "regionCodeID": "= 1",
        }
        sums_the_fleet = self.whole_fleet and {"pooled", "VMT"} & set(spec.traits)
        if sums_the_fleet or spec.name == "sourceUseType":  # which says what the other types of each pool are
            del conditions["sourceTypeID"]
        if spec.name == "pollutantProcessModelYear":
            conditions["polProcessID"] = (
                f"IN {integers(pol_process_id(Pollutant.THC, each) for each in EVAP_PROCESSES)}"
            )
        if spec.name == "hourlyWeather" and selection.dates:
            conditions["date"] = "BETWEEN '{}' AND '{}'".format(*weather_window(selection, year))
        clauses = [f"{name} {condition}" for name, condition in conditions.items() if name in spec.group]
        if spec.name in _ALLOCATION_FACTORS:
            # A county database sets its factors to 1, meaning that its own figures are not to be allocated.
            clauses.append(f"(isNational OR {_ALLOCATION_FACTORS[spec.name]} IS DISTINCT FROM 1)")
        return " AND ".join(clauses) or "true"

    def _query(self, name: str, year: int, counties: Sequence[int] | None) -> _Query | None:
        """The query for an input's rows, unless no layer has any."""
        spec = self.catalog.table_of(name)
        holding = self.holdings[spec.name]
        if name == spec.name and not holding.layers:
            return None
        where = self._filter(spec, year)
        if name != spec.name and "relative" in spec.traits:
            layer = IMPORTED if spec.name in self.imported else BUILT_IN
            if layer == IMPORTED:
                where += f" AND layer = '{IMPORTED}'"
            rows = f"{'inputs' if layer == IMPORTED else 'shipped'}.{spec.name} WHERE {where}"
            text = f"SELECT {select_list(spec)} FROM {rows} ORDER BY {names(spec.keys)}"
            return _Query(text, _as_shipped, (holding.content[layer],) if layer in holding.content else None)
        if name == spec.name:
            counting = ranks_for(spec, self.layers, self.imported)
            ranks = {rank: layer for rank, layer in counting.items() if layer.name in holding.layers}
            by_county = holding.has_own
            contested = len(ranks) > 1 or (holding.has_shared and holding.has_own)
            contested |= holding.is_marked and spec.county_column is not None
        else:  # the built-in version of the table
            ranks, by_county, contested = {0: self.layers[0]}, False, False
            where += " AND forCountyID = 0"
        if by_county and counties is not None:
            where += f" AND {spec.place} IN {integers([0, *counties])}"

        keys = [column.name for column in spec.columns if column.is_key and column.is_kept]
        # Other ages of a model year belong to other calendar years.
        of_this_year = f"ageID = {year} - modelYearID" if {"ageID", "modelYearID"} <= set(spec.keys) else "true"
        text = f"""
            SELECT {select_list(spec)}, place, {names(MARKS)}
            FROM ({resolve_sql(spec, ranks, where, contested=contested)})
            WHERE {of_this_year}
            ORDER BY {names(["place", *keys, "rowID"])}"""

        is_unhashed = spec.county_column and any(layer.name == IMPORTED for layer in ranks.values())
        if is_unhashed or (by_county and len(counties or ()) > 1):  # a long run's would flood the cache
            return _Query(text, _by_county)
        return _Query(text, _by_county, tuple(holding.content.get(layer.name) for layer in ranks.values()))

    def _resolve(self, inputs: Sequence[str], year: int, counties: Sequence[int] | None) -> dict[str, ByCounty]:
        """Some inputs' rows. One whose query is the same as last time keeps the rows that it had."""
        queries = {name: query for name in inputs if (query := self._query(name, year, counties))}
        new = {name: query for name, query in queries.items() if query != self._last_query.get(name)}
        unknown = [name for name, query in new.items() if query not in CACHE]
        self._last_rows |= {name: query.rows(self.con) for name, query in new.items() if name not in unknown}
        self._last_rows |= side_by_side(self.con, lambda con, name: new[name].rows(con), unknown)
        self._last_query |= new
        return {
            name: self._last_rows[name] if name in queries else {0: empty_rows(self.catalog.table_of(name))}
            for name in inputs
        }

    def read(self, year: int, counties: Sequence[int], inputs: Sequence[str]) -> dict[int, dict[str, Rows]]:
        """These inputs of each county."""
        first = ("year", "sourceUseType")  # which say what is needed of the others
        self.survey([*first, *inputs])
        resolved = self._resolve(first, year, counties)
        self._fuel_years = {each for rows in resolved["year"].values() for each in rows["fuelYearID"].tolist()}
        self._pooled_types = set()
        for types in resolved["sourceUseType"].values():
            classes = types.where(sourceTypeID=self.selection.source_types)["HPMSVtypeID"]
            self._pooled_types |= set(types.where(HPMSVtypeID=classes)["sourceTypeID"].tolist())

        resolved |= self._resolve([name for name in inputs if name not in resolved], year, counties)
        return {county: {name: resolved[name].get(county, resolved[name][0]) for name in inputs} for county in counties}
