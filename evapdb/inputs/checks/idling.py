"""Checks of the tables that say how much vehicles idle."""

from collections.abc import Iterator

import numpy as np

from evapdb.calculators.fleet import model_year
from evapdb.calculators.idling import bin_idle, total_idle
from evapdb.calculators.method import settings
from evapdb.calculators.model.county import CountyModel
from evapdb.ids import EVAP_PROCESSES
from evapdb.inputs.checks.findings import Finding, error, warning
from evapdb.text import spans

_GROUPS = "idleModelYearGrouping"


def _lacking_source_types(model: CountyModel, table: str, remedy: str) -> Iterator[Finding]:
    if missing := set(model.selection.source_types) - set(model[table]["sourceTypeID"].tolist()):
        message = (
            f"There are no rows for source type {spans(missing, 13)} in this county, so its idling cannot be found."
        )
        yield error(table, message, f"{remedy}, or give --no-idling.")


def _own_idling(model: CountyModel) -> Iterator[Finding]:
    """A county's three tables."""
    selection, groups = model.selection, model[_GROUPS]
    listed = sorted(set(selection.source_types) & set(groups["sourceTypeID"].tolist()))
    if missing := set(selection.source_types) - set(listed):
        message = f"This table replaces all of totalIdleFraction, and has no rows for source type {spans(missing, 13)}."
        yield warning(_GROUPS, message, "As in MOVES, they do not idle off the network.")

    for table, column, ids in (
        ("idleMonthAdjust", "monthID", selection.months),
        ("idleDayAdjust", "dayID", selection.days),
    ):
        for source_type in listed:
            if absent := set(ids) - set(model[table].where(sourceTypeID=source_type)[column].tolist()):
                message = f"Source type {source_type} is in {_GROUPS}, but has no row for {column} {spans(absent)}."
                yield error(table, message, "Add it, with 1 for no adjustment.", column)

    for source_type in listed:
        rows, own = groups["sourceTypeID"] == source_type, model[total_idle].where(sourceTypeID=source_type)
        if (own["modelYearGroups"] > 1).any():
            yield error(_GROUPS, "The model years overlap.", "Give each year one row.", "minModelYearID", rows)
        if (own["totalIdle"] >= 1).any():
            message = "Times idleMonthAdjust and idleDayAdjust, the share of idling reaches 1."
            yield error(_GROUPS, message, "Lower one of the three.", "totalIdleFraction", rows)
        years = model[model_year].where(isSelected=1)
        if len(own) and (uncovered := np.isin(years["ageID"], own["ageID"], invert=True)).any():
            message = f"No row of source type {source_type} covers model year {spans(years['modelYearID'][uncovered])}."
            yield error(_GROUPS, message, "Widen the groups to cover 1950 to 2060.", "minModelYearID", rows)


def check_idling(model: CountyModel) -> list[Finding]:
    if not model.selection.idling:
        return []
    bears_on_emissions = model.selection.wants(*EVAP_PROCESSES)
    if model[settings].get("D10") != "program":
        message = "Idling does nothing with D10=report, which has no idling off the network."
        return [warning("", message, "")] * bears_on_emissions
    if not len(model[bin_idle]):
        message = "Idling off the network needs the drive schedules in EPA's database."
        return [error("", message, "Import it with `evapdb import-moves`, or give --no-idling.")] * bears_on_emissions

    findings = list(_lacking_source_types(model, "driveScheduleAssoc", "Add them"))
    if len(model[_GROUPS]):
        return [*findings, *_own_idling(model)]
    findings += _lacking_source_types(
        model, "totalIdleFraction", "Add them, with the state's idleRegionID in the table state"
    )
    unused = [table for table in ("idleMonthAdjust", "idleDayAdjust") if len(model[table])]
    return findings + [
        warning(table, f"As in MOVES, it is not used without {_GROUPS}.", "Load that too.") for table in unused
    ]
