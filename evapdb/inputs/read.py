"""Read the input rows in force for a run's counties, and no more than it can use."""

from collections.abc import Iterable, Sequence
from functools import partial
from typing import NamedTuple

from evapdb.arrays import runs_of
from evapdb.cache import cached_result
from evapdb.calculators.method import Settings
from evapdb.calculators.selection import Selection
from evapdb.ids import AGES, EVAP_PROCESSES, Pollutant, pol_process_id
from evapdb.inputs.dated import weather_window
from evapdb.inputs.layers import as_if_from, resolve
from evapdb.rows import Inputs, Rows, unstored_marks
from evapdb.sqltext import Connection, integers, literals, names, sql_template
from evapdb.storage.catalog import Catalog, TableSpec
from evapdb.storage.edits import row_hash
from evapdb.storage.layers import BUILT_IN, IMPORTED, Layer, imported_tables, ranks_for
from evapdb.storage.saved_inputs import empty_rows, saved_columns, select_list

_ALLOCATION_FACTORS = {"zone": "SHPAllocFactor", "zoneRoadType": "SHOAllocFactor"}


ByCounty = dict[int, Rows]  #: County 0 serves those with no entry.


class TableDigest(NamedTuple):
    """What one layer holds of a table. Any edit in SQL changes its hashes, which is how a run sees one."""

    names_counties: bool
    with_row_ids: int | None  #: None for an imported table of counties, which has too many rows to hash
    of_values: int | None


def _by_county(rows: Rows, columns: Sequence[str]) -> ByCounty:
    """Split resolved rows, which are in order of their place."""
    table = Rows({name: rows[name] for name in columns}, rows.marks)
    return {0: table.take(slice(0))} | {place: table.take(span) for place, span in runs_of(rows["place"])}


class InputReader:
    """Resolves tables for some counties at a time. The rows are cached under their table's digest."""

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
        self.digests: dict[str, dict[str, TableDigest]] = {}  #: by table and layer, even one that an import hides
        self._pooled_types = set(selection.source_types)
        self._fuel_years: set[int] = set()

    def methods(self) -> list[Settings]:
        """Return the settings of each county that has its own, and those of the rest."""
        self.survey(["methodSetting"])
        return [rows.lookup("setting", "choice") for rows in self._read("methodSetting", 0, None).values()]

    def survey(self, inputs: Iterable[str]) -> None:
        """Take the digests of these inputs' tables, in one query."""
        specs = [spec for spec in dict.fromkeys(map(self.catalog.table_of, inputs)) if spec.name not in self.digests]
        if specs:
            self.digests |= {spec.name: {} for spec in specs}
            query = sql_template("runs/table_digests", rows=" UNION ALL ".join(map(self._hashed_rows, specs)))
            for table, layer, *digest in self.con.execute(query).fetchall():
                self.digests[table][layer] = TableDigest(*digest)

    def _hashed_rows(self, spec: TableSpec) -> str:
        content = row_hash(["forCountyID", *spec.names])
        if spec.county_column:
            content = f"if(layer = '{IMPORTED}', NULL, {content})"
        return sql_template(
            "runs/hashed_rows",
            table=spec.name,
            place=spec.place,
            content=content,
            layers=literals(layer.name for layer in self.layers),
        )

    def holders(self, table: str) -> dict[int, Layer]:
        """Return the layers that count for a surveyed table and have rows of it, by rank."""
        ranks = ranks_for(self.catalog[table], self.layers, self.imported)
        return {rank: layer for rank, layer in ranks.items() if layer.name in self.digests[table]}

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
                f"IN {integers(pol_process_id(Pollutant.THC, process) for process in EVAP_PROCESSES)}"
            )
        if spec.name == "hourlyWeather" and selection.dates:
            conditions["date"] = "BETWEEN '{}' AND '{}'".format(*weather_window(selection, year))
        clauses = [f"{name} {condition}" for name, condition in conditions.items() if name in spec.group]
        if spec.name in _ALLOCATION_FACTORS:
            # A county database sets its factors to 1, meaning that its own figures are not to be allocated.
            national = literals(layer.name for layer in self.layers if layer.is_national)
            clauses.append(f"(layer IN {national} OR {_ALLOCATION_FACTORS[spec.name]} IS DISTINCT FROM 1)")
        return " AND ".join(clauses) or "true"

    def _read_as_released(self, spec: TableSpec, where: str) -> ByCounty:
        """Read a table as EPA's database has it, or else as it came with evapdb, before any edit."""
        source = f"shipped.{spec.name} WHERE {where}"
        if spec.name in self.imported:
            source = f"inputs.{spec.name} WHERE layer = '{IMPORTED}' AND {where}"
        query = f"SELECT {select_list(spec, saved_columns(spec))} FROM {source} ORDER BY {names(spec.keys)}"
        rows = Rows(self.con.execute(query).fetchnumpy())
        return {0: as_if_from(rows.with_marks(unstored_marks(len(rows))), BUILT_IN)}

    def _read(self, name: str, year: int, counties: Sequence[int] | None) -> ByCounty:
        spec = self.catalog.table_of(name)
        where, ranks = self._filter(spec, year), self.holders(spec.name)
        if name != spec.name and "relative" in spec.traits:
            key = (name, where, tuple(self.digests[spec.name].items()), spec.name in self.imported)
            return cached_result(key, partial(self._read_as_released, spec, where))
        if name != spec.name:  # the built-in version of the table
            ranks, where = {0: self.layers[0]}, f"{where} AND forCountyID = 0"
        if not ranks:
            return {0: empty_rows(spec)}
        digests = [digest for layer in ranks.values() if (digest := self.digests[spec.name].get(layer.name))]
        if counties is not None and any(digest.names_counties for digest in digests):
            where += f" AND {spec.place} IN {integers([0, *counties])}"

        def read() -> ByCounty:
            rows = resolve(self.con, spec, ranks, [name for name in saved_columns(spec) if name in spec.names], where)
            if {"ageID", "modelYearID"} <= set(spec.keys):  # other ages of a model year belong to other years
                rows = rows.take(rows["ageID"] == year - rows["modelYearID"])
            return _by_county(rows, saved_columns(spec))

        if any(digest.with_row_ids is None for digest in digests):
            return read()
        return cached_result((spec, year if "ageID" in spec.keys else 0, where, *ranks.items(), *digests), read)

    def read(self, year: int, counties: Sequence[int], inputs: Sequence[str]) -> dict[int, Inputs]:
        """Return these inputs of each county."""
        first = ("year", "sourceUseType")  # which say what is needed of the others
        self.survey([*first, *inputs])
        tables = {name: self._read(name, year, counties) for name in first}
        self._fuel_years = {fuel_year for rows in tables["year"].values() for fuel_year in rows["fuelYearID"].tolist()}
        self._pooled_types = set()
        for types in tables["sourceUseType"].values():
            classes = types.where(sourceTypeID=self.selection.source_types)["HPMSVtypeID"]
            self._pooled_types |= set(types.where(HPMSVtypeID=classes)["sourceTypeID"].tolist())
        tables |= {name: self._read(name, year, counties) for name in inputs if name not in tables}
        return {county: {name: tables[name].get(county, tables[name][0]) for name in inputs} for county in counties}
