"""Checks of I/M programs, and notes on the defaults that a run leans on."""

from collections.abc import Sequence

import numpy as np

from evapdb.cache import cached
from evapdb.calculators.method import settings
from evapdb.calculators.model.county import CountyModel
from evapdb.ids import PROCESS_NAMES, REFUELING_PROCESSES
from evapdb.inputs.checks.findings import Finding, error, note, warning
from evapdb.inputs.checks.values import blanks
from evapdb.inputs.layers import is_from
from evapdb.rows import Rows
from evapdb.storage.catalog import Catalog
from evapdb.storage.layers import BUILT_IN, IMPORTED, Layer
from evapdb.text import listing, spans


@cached
def _programs(rows: Rows, is_epas: bool) -> list[Finding]:
    """``is_epas`` says that the rows are the imported database's, whose faults are not the user's to mend."""
    findings = blanks(rows, "imCoverage", "inspectFreq") + blanks(rows, "imCoverage", "testStandardsID")
    first, last = rows["begModelYearID"], rows["endModelYearID"]
    if (first > last).any():
        findings.append(
            error(
                "imCoverage",
                "The model years run backwards.",
                "Swap the first and last.",
                "endModelYearID",
                first > last,
            )
        )
    same = np.logical_and.reduce(
        [np.equal.outer(rows[name], rows[name]) for name in ("polProcessID", "sourceTypeID", "fuelTypeID")]
    )
    for a, b in np.argwhere(np.triu(same & np.less_equal.outer(first, last) & np.greater_equal.outer(last, first), 1)):
        message = (
            f"Programs {rows['IMProgramID'][a]} and {rows['IMProgramID'][b]} overlap in model years "
            f"{max(first[a], first[b])}-{min(last[a], last[b])} of source type {rows['sourceTypeID'][a]}, "
            f"fuel type {rows['fuelTypeID'][a]} and polProcessID {rows['polProcessID'][a]} "
            f"({PROCESS_NAMES[rows['polProcessID'][a] % 100]})."
        )
        if is_epas:
            findings.append(warning("imCoverage", message, "As in MOVES, both count.", "begModelYearID", [a, b]))
        else:
            findings.append(
                error("imCoverage", message, "Narrow one, or set its useIMyn to N.", "begModelYearID", [a, b])
            )
    return findings


def check_programs(model: CountyModel, layers: Sequence[Layer]) -> list[Finding]:
    if "imCoverage" not in model:
        return []
    return _programs(model["imCoverage"], bool(is_from(model["imCoverage"], layers, IMPORTED).all()))


def _source_of_gallons(model: CountyModel) -> Finding:
    selection = model.selection
    axes = {"sourceTypeID": selection.source_types, "monthID": selection.months, "dayID": selection.days}
    is_metered = model["energyConsumption"].count(**axes) > 0
    if is_metered.all():
        source = "energyConsumption"
    elif is_metered.any():
        source = "energyConsumption where it has the source type and day, and otherwise from VMT and fuelEconomy"
    else:
        source = "VMT and fuelEconomy"
    message = f"Refueling's gallons come from {source}."
    if not is_metered.all() and not (model["fuelEconomy"]["offNetworkShare"] > 0).any():
        message += " That table has no offNetworkShare, so no fuel is added for starts and idling."
    return note(message)


def check_defaults_used(model: CountyModel, catalog: Catalog, layers: Sequence[Layer]) -> list[Finding]:
    """Say where gallons come from, and which stand-ins are in use."""
    findings = []
    if own_cursor := [name for name in catalog.having("stand-in") if is_from(model[name], layers, BUILT_IN).any()]:
        message = f"Built-in stand-ins are used for {listing(own_cursor)}. They are the nation's"
        message += ", but the shares of roads are Maricopa County's." if "roadTypeDistribution" in own_cursor else "."
        findings.append(warning("", message, "Load the county's own for a real inventory."))
    if not model.selection.wants(*REFUELING_PROCESSES):
        return findings

    findings.append(_source_of_gallons(model))
    orvr = model["refuelingControlTechnology"]
    is_built_in, has_import = is_from(orvr, layers, BUILT_IN), is_from(model["fuelType"], layers, IMPORTED).any()
    if is_built_in.any() and has_import and model[settings].get("D6") == "program":
        types = spans(orvr["sourceTypeID"][is_built_in], 13)
        message = f"The imported database has no ORVR rows for some cohorts of source type {types}."
        findings.append(warning("", message, "The built-in ones are used."))
    return findings
