"""Writing a projected scenario, with the assumptions that it rests on."""

from collections.abc import Iterator, Sequence

import numpy as np

from evapdb.errors import EvapdbError, warn
from evapdb.inputs.changes.syntax import split_limits
from evapdb.rows import Rows
from evapdb.sqltext import Connection, column, execute, insert, insert_row, names, transaction
from evapdb.storage.catalog import TableSpec
from evapdb.storage.layers import BUILT_IN
from evapdb.storage.projections import NOT_CARRIED, PROJECTED, clear_projection, record_projection
from evapdb.storage.scenarios import open_scenario
from evapdb.text import in_a_row, spans
from evapdb.tools.projection.ages import age_fleets
from evapdb.tools.projection.base import AGE_TABLE, POPULATION, Base
from evapdb.tools.projection.carried import carried_tables
from evapdb.tools.projection.electric import LIGHT_DUTY, electric_sales
from evapdb.tools.projection.growth import Trend
from evapdb.tools.projection.nation import nation_in
from evapdb.tools.projection.rates import Growth, SalesPath


def _growth_in_words(rates: Sequence[Growth], changes: dict[int, float]) -> str:
    how = [f"{rate.rate * 100:g} % a year{split_limits(rate.text)[1]}" for rate in rates]
    if all(rate.limits.county or rate.limits.source_type for rate in rates):
        how.insert(0, "as the nation's does, by kind of vehicle")
    totals = in_a_row([f"{change * 100:+.1f} % by {year}" for year, change in changes.items()])
    return f"Grows {'; but '.join(how)}. In all, that is {totals}."


class Projection:
    def __init__(
        self, base: Base, name: str, years: Sequence[int], population: Sequence[Growth], vmt: Sequence[Growth]
    ) -> None:
        base.refuse_unknown(years)
        self.base, self.name, self.years = base, name, years
        self.rates = {"Population": population, "VMT": vmt}
        self.figures = {"Population": {POPULATION: base.population}, "VMT": base.vmt}
        self.changes: dict[str, dict[int, float]] = {"Population": {}, "VMT": {}}
        self.written: set[str] = set()
        self.sources: set[str] = set()
        self.has_own_rows = False  #: it is being made again, and the scenario may have rows that were loaded into it

    def _without_own_groups(self, spec: TableSpec, rows: Rows) -> Rows:
        """The groups that were loaded into an earlier projection of this name stand."""
        columns = spec.group_within_county
        query = f"SELECT DISTINCT {spec.place}, {names(columns)} FROM inputs.{spec.name} WHERE layer = ?"
        own = set(execute(self.base.con, query, self.name).fetchall())
        groups = zip(*(rows[name].tolist() for name in ("place", *columns)), strict=True)
        return rows.take(np.array([group not in own for group in groups], dtype=bool))

    def _write(self, table: str, rows: Rows, year: int | None = None) -> None:
        if not len(rows):
            return
        spec = self.base.catalog[table]
        rows = rows.with_columns(**self.base.year_in(table, year)) if year else rows
        if self.has_own_rows:
            rows = self._without_own_groups(spec, rows)
        names_county = rows[spec.county_column] > 0 if spec.county_column else False
        columns = rows.only(*spec.names).columns | {"forCountyID": np.where(names_county, 0, rows["place"])}
        insert(self.base.con, f"inputs.{table}", columns, layer=self.name, origin=f"{PROJECTED}{self.base.year}")
        self.written.add(table)

    def _grow(self, topic: str, trend: Trend, year: int) -> None:
        before = after = 0.0
        for table, rows in self.figures[topic].items():
            column = {POPULATION: "sourceTypePopulation", "HPMSVtypeYear": "HPMSBaseYearVMT"}.get(table, "VMT")
            grown = trend.grown(rows, column)
            self._write(table, grown, year)
            before, after = before + np.nansum(rows[column]), after + np.nansum(grown[column])
        if before:
            self.changes[topic][year] = after / before - 1
        for rate in trend.rates:
            if not any(trend.covered_by(rate, rows).any() for rows in self.figures[topic].values()):
                raise EvapdbError(f"{self.base.name!r} has no {topic} that {rate.text!r} applies to. Leave it out.")

    def _write_year(self, year: int) -> None:
        before, after, source = nation_in(self.base, year)
        years, vehicles = year - self.base.year, (before.vehicles.sum(axis=1), after.vehicles.sum(axis=1))
        self.sources.add(source)
        self._grow("Population", Trend(self.rates["Population"], years, *vehicles, before.classes), year)
        self._grow("VMT", Trend(self.rates["VMT"], years, before.miles, after.miles, before.classes), year)
        self._write(AGE_TABLE, age_fleets(self.base.ages, before, after, years), year)
        for table, rows in carried_tables(self.base, year):
            self._write(table, rows, year)

    def _assumptions(self, paths: Sequence[SalesPath]) -> Iterator[tuple[str, str]]:
        base, defaults = self.base, "The base has none to carry, so each year has its own, or else the defaults'."

        def if_written(table: str, text: str) -> str:
            return text if table in self.written else defaults

        yield (
            "Base",
            f"{base.name} in {base.year}, carried to {spans(self.years, len(self.years))}. "
            f"The nation's trends are those of the {in_a_row(sorted(self.sources))} defaults.",
        )
        for topic, changes in self.changes.items():
            yield topic, _growth_in_words(self.rates[topic], changes) if changes else defaults
        yield (
            "Ages",
            if_written(AGE_TABLE, "Each model year survives as the nation's does, and new ones sell as its do."),
        )
        for path in paths:
            points = in_a_row([f"{share * 100:g} % in {year}" for year, share in path.shares.items()])
            kinds = spans(path.limits.source_type or LIGHT_DUTY, 13)
            yield "Electric sales", f"Source type {kinds}: a straight path from {base.year} to {points}, then level."
        if not paths:
            yield "Electric sales", "As the base or the defaults have them for each model year."
        yield "I/M", if_written("imCoverage", "The programs keep their tests, and the ages that they cover.")
        yield "Fuel", if_written("fuelSupply", f"As in {base.year}.")
        yield "Stage II", if_written("countyYear", f"As in {base.year}.")
        if base.own and len(base.of(NOT_CARRIED, base.own, base.year)):
            yield "Refueling", f"{NOT_CARRIED} is not carried over, so the gallons follow fuelEconomy."
        yield "The rest", "Weather, speeds and the patterns of travel do not change."

    def _arguments(self, paths: Sequence[SalesPath]) -> list[str]:
        """Those of ``evapdb scenario project`` that make it."""
        flags = {"--population-growth": self.rates["Population"], "--vmt-growth": self.rates["VMT"]}
        arguments = ["--from-year", str(self.base.year), "--year", ",".join(map(str, self.years))]
        arguments += [word for flag, rates in flags.items() for rate in rates for word in (flag, rate.text)]
        return arguments + [word for path in paths for word in ("--electric", path.text)]

    def write(self, paths: Sequence[SalesPath]) -> None:
        base, con = self.base, self.base.con
        with transaction(con):
            self.has_own_rows = _clear_earlier(con, self.name, base)
            open_scenario(con, self.name, over=base.name if base.own else None, scale=base.scale())
            for year in self.years:
                self._write_year(year)
            if paths and max(self.years) <= base.year:
                raise EvapdbError(f"--electric is for the model years after {base.year}. Give a later --year.")
            if paths:
                self._write("avft", electric_sales(base, paths, max(self.years)))
            for topic, text in self._assumptions(paths):
                insert_row(con, "projectionAssumption", {"layer": self.name, "topic": topic, "assumption": text})
            record_projection(con, self.name, [base.year, *self.years], self._arguments(paths))
        if base.own and len(base.of(NOT_CARRIED, base.own, base.year)):
            warn(f"{NOT_CARRIED} is not carried over, so the other years' refueling follows fuelEconomy.")


def _clear_earlier(con: Connection, name: str, base: Base) -> bool:
    """Whether there was an earlier projection of this name from this base. No other scenario is replaced."""
    parents = column(execute(con, "SELECT coalesce(parent, ?) FROM layer WHERE layer = ?", BUILT_IN, name))
    if parents and not (parents == [base.name] and clear_projection(con, name)):
        raise EvapdbError(f"{name!r} already exists. Choose another name, or delete it with `evapdb scenario delete`.")
    return bool(parents)
