"""Input checks. They are strict about what changes the answer, and only that."""

from collections.abc import Sequence

from evapdb.checks.coefficients import check_coefficients, check_method
from evapdb.checks.findings import Finding
from evapdb.checks.fleet import check_fleet, check_scale
from evapdb.checks.fuels import check_fuel_needs, check_fuels
from evapdb.checks.programs import check_defaults_used, check_programs
from evapdb.checks.toxics import check_toxics
from evapdb.checks.travel import TRAVEL_TABLES, check_travel
from evapdb.checks.trips import check_trips
from evapdb.checks.values import check_shares, check_values
from evapdb.checks.weather import check_weather
from evapdb.model.tables import Tables
from evapdb.storage.catalog import Catalog
from evapdb.storage.layers import Layer

#: Tables of which only some rows matter to a run. The checks that know which rows take care of them.
_IN_PART = (*TRAVEL_TABLES, "avft", "sampleVehiclePopulation")
#: The joins behind the last checks cannot be trusted while one of these tables has an error.
_JOINED = ("year", "methodSetting", "modelConstant", "sampleVehiclePopulation", "fuelUsageFraction")


def check_county(tables: Tables, catalog: Catalog, layers: Sequence[Layer]) -> list[Finding]:
    """Everything wrong with one county's inputs for one year."""
    found = check_method(tables)
    if not len(tables["year"]):
        return found
    for name, rows in tables.inputs.items():
        if name in catalog and name not in _IN_PART:
            found += check_values(rows, catalog[name]) + check_shares(rows, catalog[name])
    found += check_weather(tables) + check_fleet(tables, catalog) + check_scale(tables) + check_travel(tables, catalog)
    found += check_fuels(tables) + check_programs(tables) + check_trips(tables) + check_defaults_used(tables, layers)
    if not any(finding.severity == "error" and finding.table in _JOINED for finding in found):
        found += check_fuel_needs(tables.of_vehicles("imCoverage")) + check_coefficients(tables.of_vehicles())
        if "evapToxicTerm" in tables.inputs and not any(finding.severity == "error" for finding in found):
            found += check_toxics(tables.of_vehicles("imCoverage"))
    return found
