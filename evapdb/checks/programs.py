"""Checks of I/M programs and idling, and notes on the defaults that a run leans on."""

from collections.abc import Sequence

import numpy as np

from evapdb.arrays import Bools
from evapdb.checks.findings import Finding, error, note, spans, warning
from evapdb.checks.values import blanks
from evapdb.model.selection import EVAP_PROCESSES, REFUELING_PROCESSES
from evapdb.model.tables import Tables
from evapdb.rows import Rows, shared
from evapdb.storage.layers import BUILT_IN, IMPORTED, Layer

_BORROWED = (
    "sourceTypeAgeDistribution",
    "roadTypeDistribution",
    "monthVMTFraction",
    "dayVMTFraction",
    "hourVMTFraction",
    "avgSpeedDistribution",
)


@shared(64)
def _programs(rows: Rows) -> list[Finding]:
    found = blanks(rows, "imCoverage", "inspectFreq") + blanks(rows, "imCoverage", "testStandardsID")
    first, last = rows["begModelYearID"], rows["endModelYearID"]
    if (first > last).any():
        found.append(
            error(
                "imCoverage",
                "The model years run backwards.",
                "Swap the first and last.",
                "endModelYearID",
                first > last,
            )
        )
    same = np.logical_and.reduce(
        [rows[name][:, None] == rows[name] for name in ("polProcessID", "sourceTypeID", "fuelTypeID")]
    )
    for a, b in np.argwhere(np.triu(same & (first[:, None] <= last) & (last[:, None] >= first), 1)):
        message = (
            f"Programs {rows['IMProgramID'][a]} and {rows['IMProgramID'][b]} overlap in model years "
            f"{max(first[a], first[b])}-{min(last[a], last[b])} of source type {rows['sourceTypeID'][a]}."
        )
        found.append(error("imCoverage", message, "Narrow one, or set its useIMyn to N.", "begModelYearID", [a, b]))
    return found


def check_programs(tables: Tables) -> list[Finding]:
    selection, found = tables.selection, []
    if selection.wants(*EVAP_PROCESSES):
        found += _programs(tables["imCoverage"])
    if "totalIdleFraction" in tables.inputs and tables.settings.get("D10") == "program":
        if not len(tables["bin_idle"]):
            message = "Idling off the network is left out, because it needs the drive schedules in EPA's database."
            return [*found, warning("", message, "Import it with `evapdb import-moves`.")]
        for table in ("totalIdleFraction", "driveScheduleAssoc"):
            if missing := set(selection.source_types) - set(tables[table]["sourceTypeID"].tolist()):
                message = (
                    f"There are no rows for source type {spans(missing, 13)} in this county, so its idling "
                    f"cannot be found."
                )
                found.append(
                    error(
                        table,
                        message,
                        "Add them, with the state's idleRegionID in the table state, or give --no-idling.",
                    )
                )
    return found


def check_defaults_used(tables: Tables, layers: Sequence[Layer]) -> list[Finding]:
    """Say where gallons come from, and which stand-ins are in use."""

    def from_layer(table: str, layer: str) -> Bools:
        return tables[table].marks["precedence"] // 2 == [each.name for each in layers].index(layer)

    found = []
    if borrowed := [table for table in _BORROWED if from_layer(table, BUILT_IN).any()]:
        message = f"Built-in stand-ins, mostly the example county's, are used for {', '.join(borrowed)}."
        found.append(warning("", message, "Load the county's own for a real inventory."))
    if tables.selection.wants(*REFUELING_PROCESSES):
        selection = tables.selection
        given = (
            tables["energyConsumption"].grid(
                "hourID", sourceTypeID=selection.source_types, monthID=selection.months, dayID=selection.days
            )
            > 0
        )
        sources = ["energyConsumption"] * bool(given.any()) + ["VMT and fuelEconomy"] * (not given.all())
        found.append(
            note(
                f"Refueling's gallons come from "
                f"{' where it has the source type and day, and otherwise from '.join(sources)}."
            )
        )
        stand_in = from_layer("refuelingControlTechnology", BUILT_IN)
        if stand_in.any() and from_layer("fuelType", IMPORTED).any() and tables.settings.get("D6") == "program":
            types = spans(tables["refuelingControlTechnology"]["sourceTypeID"][stand_in], 13)
            found.append(
                warning(
                    "",
                    f"The imported database has no ORVR rows for some cohorts of source type {types}.",
                    "The built-in ones are used.",
                )
            )
    return found
