"""The rows that a projection starts from. Each has a ``place``: the county that it is for, or 0 for all."""

from collections.abc import Collection, Sequence
from functools import cached_property

import numpy as np

from evapdb.arrays import is_among
from evapdb.errors import EvapdbError
from evapdb.inputs.layers import in_force_sql
from evapdb.inputs.places import Scenarios
from evapdb.rows import Rows
from evapdb.sqltext import Connection, names, sql_template
from evapdb.storage.catalog import TableSpec, read_catalog
from evapdb.storage.layers import BUILT_IN, DEFAULT_LAYERS, Layer, imported_tables, lineage, ranks_for
from evapdb.storage.projections import refuse_outdated_projections
from evapdb.text import spans

POPULATION, AGE_TABLE = "sourceTypeYear", "sourceTypeAgeDistribution"


def in_force(
    con: Connection, spec: TableSpec, layers: Sequence[Layer], where: str = "true", imported: Collection[str] = ()
) -> Rows:
    """Read a table's rows in order of place. A county has only the groups in which it differs from place 0."""
    resolved = in_force_sql(con, spec, ranks_for(spec, layers, imported), where)
    query = sql_template(
        "storage/projection_base", columns=names(spec.names), resolved=resolved, order=names(["place", *spec.keys])
    )
    return Rows(con.execute(query).fetchnumpy())


def _one_year(years: Sequence[int], name: str) -> int:
    if len(years) != 1:
        has = f"has the years {spans(years)}" if years else "names no year"
        raise EvapdbError(f"{name!r} {has}. Say which to start from with --from-year.")
    return years[0]


class Base:
    """A scenario in one year, with those under it. If it has no population or VMT, its fleet is the nation's."""

    def __init__(self, con: Connection, name: str, year: int | None) -> None:
        self.con, self.name, self.catalog, self.imported = con, name, read_catalog(con), imported_tables(con)
        chosen = [] if name == BUILT_IN else [name]
        self.own, scenarios = lineage(con, chosen, "scenario"), Scenarios(con, self.catalog, chosen)
        refuse_outdated_projections(con, self.own)
        self.year = year or _one_year(scenarios.years(), name)
        self.every = [*DEFAULT_LAYERS, *self.own]
        self._fuel_years = self.of("year", self.every).lookup("yearID", "fuelYearID")
        self.refuse_unknown([self.year])

        fleet_years = scenarios.years_in(POPULATION, *self.catalog.having("VMT"))
        if fleet_years and self.year not in fleet_years:
            raise EvapdbError(f"{name!r} has no population or VMT in {self.year}. It has {spans(fleet_years)}.")
        self.fleet_layers = self.own if fleet_years else self.every

    def refuse_unknown(self, years: Sequence[int]) -> None:
        if unknown := set(years) - set(self._fuel_years):
            raise EvapdbError(f"The defaults have no year {spans(unknown)}. Choose from {spans(self._fuel_years)}.")

    def year_in(self, table: str, year: int) -> dict[str, int]:
        """How a table names a calendar year."""
        column = self.catalog[table].year_column
        return {column: int(self._fuel_years[year]) if column == "fuelYearID" else year} if column else {}

    def of(self, table: str, layers: Sequence[Layer], year: int | None = None) -> Rows:
        conditions = [f"{name} = {value:d}" for name, value in self.year_in(table, year).items()] if year else []
        return in_force(self.con, self.catalog[table], layers, " AND ".join(conditions) or "true", self.imported)

    def _fleet(self, table: str) -> Rows:
        return self.of(table, self.fleet_layers, self.year)

    @cached_property
    def population(self) -> Rows:
        return self._fleet(POPULATION)

    @cached_property
    def ages(self) -> Rows:
        return self._fleet(AGE_TABLE)

    @cached_property
    def vmt(self) -> dict[str, Rows]:
        """The forms of VMT that it has, less the rows that a later layer's other form replaces."""
        forms = {name: rows for name in self.catalog.having("VMT") if len(rows := self._fleet(name))}

        def still_in_force(name: str) -> Rows:
            rows = forms[name]
            for rival in (other for other in forms if other != name):
                for rank in np.unique(forms[rival]["layerRank"]):
                    places = forms[rival].where(layerRank=rank)["place"]
                    rows = rows.take(~((rows["layerRank"] < rank) & (is_among(rows["place"], places) | (0 in places))))
            return rows

        return {name: rows for name in forms if len(rows := still_in_force(name))}

    def scale(self) -> str:
        """Whose its population and VMT are, in the words of ``--scale``."""
        ranks = {rank for rows in (self.population, *self.vmt.values()) for rank in rows["layerRank"].tolist()}
        holders = [self.fleet_layers[rank] for rank in ranks]
        if all(layer.is_national for layer in holders):
            return "national"
        if any(layer.is_national for layer in holders):
            raise EvapdbError(
                f"Some of the population and VMT of {self.name!r} are the nation's and some the county's, and a "
                "projection has one scale. Project each of its scenarios apart."
            )
        scales = dict(self.con.execute("SELECT layer, scale FROM layer").fetchall())
        return "county" if any(scales[layer.name] for layer in holders) else "run"
