"""The rows of the intermediate tables."""

import numpy as np

from evapdb.arrays import Ints, find
from evapdb.model.breakdown import Breakdown
from evapdb.model.day import Day
from evapdb.model.evap import Evap, im_weights
from evapdb.model.inventory import Part
from evapdb.model.selection import AGES, HOUR_IDS, LEAKS, MODES, REFUELING_VAPOR, SPILLAGE, VEHICLE_COLUMNS, VENTING
from evapdb.rows import Columns, Rows, spread

_HOUR_ID = np.array(HOUR_IDS)


def _axis(values: object, trailing_axes: int) -> Ints:
    return np.reshape(np.asarray(values), (-1, *[1] * trailing_axes))


def _cohort_labels(cohorts: Rows, trailing_axes: int) -> Columns:
    return {name: _axis(cohorts[name], trailing_axes) for name in VEHICLE_COLUMNS}


def _where_present(columns: Columns, value: str) -> Columns:
    return Rows(columns).take(~np.isnan(columns[value])).columns


def _trip_tables(day: Day, evap: Evap) -> dict[str, Columns]:
    sample, history, selection = evap.soaks.sample, evap.soaks.history, day.month.selection
    segments, trips = sample.walk.segments, sample.trips

    def pieces(at: Ints) -> Columns:
        trip = segments.trip[at]
        hour_day = (segments.hour[at] + 1) * 10 + trips["dayID"][trip]
        return {"vehID": trips["vehID"][trip], "tripID": trips["tripID"][trip], "hourDayID": hour_day}

    lane, at = np.divmod(history.piece, max(len(segments.hour), 1))
    source_type = sample.parking.fleet[sample.parking.cell[at] // len(HOUR_IDS)] // len(selection.days)
    temperatures = {"keyOnTemp": history.key_on_f, "keyOffTemp": history.key_off_f}
    tables = {
        "operatingTemperature": pieces(at) | temperatures | {"tankTemperatureGroupID": sample.groups[lane, source_type]}
    }
    if day.month.month == selection.months[0]:
        at = np.flatnonzero(segments.is_piece)
        rows = pieces(at) | {"keyOnTime": segments.begin[at], "keyOffTime": (segments.begin + segments.minutes)[at]}
        tables["sampleVehicleTripByHour"] = rows | {"dayID": rows["hourDayID"] % 10, "hourID": rows["hourDayID"] // 10}
    return tables


def _soak_tables(day: Day, evap: Evap) -> dict[str, Columns]:
    soaks, types, days = evap.soaks, day.month.selection.source_types, day.month.selection.days
    hour_day = _HOUR_ID * 10 + _axis(days, 1)
    by_type = (len(types), len(days), -1, len(HOUR_IDS))
    tank = spread(
        opModeID=_axis(MODES, 4),
        tankTemperatureGroupID=soaks.sample.groups[:, :, None, None],
        sourceTypeID=_axis(types, 2),
        hourDayID=hour_day,
        averageTankTemperature=np.where(soaks.sample.groups[:, :, None, None] < 0, np.nan, soaks.tank_f),
    )
    began = spread(
        sourceTypeID=_axis(types, 3),
        initialHourDayID=hour_day[:, :, None],
        hourDayID=hour_day[:, None],
        coldSoakInitialHourFraction=np.where(soaks.initial_hour > 0, soaks.initial_hour, np.nan).reshape(by_type),
    )
    parked = np.concatenate([soaks.sample.parking.not_yet_driven[:, None], soaks.sample.soak_day], axis=1)
    return {
        "coldSoakTankTemperature": {"hourID": _HOUR_ID, "coldSoakTankTemperature": soaks.cold_f},
        "averageTankTemperature": _where_present(tank, "averageTankTemperature"),
        "coldSoakInitialHourFraction": _where_present(began, "coldSoakInitialHourFraction"),
        "soakActivityFraction": spread(
            opModeID=_axis(MODES[:2], 3),
            sourceTypeID=_axis(types, 2),
            hourDayID=hour_day,
            soakActivityFraction=[soaks.hot_share, 1 - soaks.hot_share],
        ),
        "sampleVehicleSoaking": spread(
            sourceTypeID=_axis(types, 3),
            dayID=_axis(days, 2),
            soakDayID=_axis(range(parked.shape[1]), 1),
            hourID=_HOUR_ID,
            soakFraction=parked.reshape(by_type),
        ),
    }


def _rate_tables(day: Day, evap: Evap) -> dict[str, Columns]:
    cohorts = day.month.tables.evaporating
    hot, cold, operating = np.maximum([rates.per_hour for rates in evap.rates.values()], 0).swapaxes(0, 1)
    tables = {
        "averageTankGasoline": evap.fuel.columns,
        "cohortRate": spread(
            processID=_axis(list(evap.rates), 3),
            **_cohort_labels(cohorts, 2),
            hourDayID=_HOUR_ID * 10 + _axis(day.month.selection.days, 1),
            hotSoakRate=hot,
            coldSoakRate=cold,
            operatingRate=operating,
        ),
    }
    if evap.cold_soak is not None:
        fuels = _axis(evap.fuel["fuelTypeID"], 1)
        tables["tankVaporGenerated"] = spread(
            fuelTypeID=fuels, hourID=_HOUR_ID, tankVaporGenerated=evap.cold_soak.vapor
        )
        if evap.cold_soak.canister is not None:
            daily, load, capacity = evap.cold_soak.canister
            days = np.arange(load.shape[1]) + 1
            tables["canisterLoad"] = spread(
                **_cohort_labels(cohorts, 1), soakDayID=days, TVGdaily=daily, Xn=load, capacity=capacity
            )
    return tables


def step_rows(day: Day, breakdown: Breakdown) -> list[Part]:
    """Every intermediate table that the selected processes have."""
    month, selection, activity = day.month, day.month.selection, day.month.activity
    hour_day, week = _HOUR_ID * 10 + _axis(selection.days, 1), breakdown.days_in_week[:, None]
    parked = activity.parked[:, :, None]
    cohort = {name: month.cohorts[name] for name in (*VEHICLE_COLUMNS, "builtShare", "burnShare")}
    tables = {
        "sourceHours": spread(
            sourceTypeID=_axis(selection.source_types, 4),
            ageID=_axis(AGES, 3),
            linkID=month.county * 100 + _axis(range(1, 6), 2),
            hourDayID=hour_day,
            sourceHours=np.concatenate([parked, activity.operating], axis=2) * week,
            distance=np.concatenate([0 * parked, activity.miles], axis=2) * week,
        ),
        "cohort": cohort,
    }
    if selection.idling:
        types = _axis(selection.source_types, 2)
        tables["offNetworkIdleFraction"] = spread(sourceTypeID=types, hourDayID=hour_day, idleFraction=activity.idling)
    if day.evap is not None:
        at = find(month.tables.evaporating["cohortID"], month.cohorts["cohortID"])
        for name, process in (("ventingIM", VENTING), ("leaksIM", LEAKS)):
            if selection.wants(process):
                cohort[name] = np.append(im_weights(month.tables, process), 0)[at]
        tables |= _trip_tables(day, day.evap) | _soak_tables(day, day.evap) | _rate_tables(day, day.evap)
    if day.per_gallon:
        vapor, spill = day.per_gallon[REFUELING_VAPOR], day.per_gallon[SPILLAGE]
        tables["refuelingRate"] = spread(
            **_cohort_labels(month.cohorts, 1), hourID=_HOUR_ID, vaporRate=vapor, spillRate=spill
        )
    return [(f"steps.{name}", columns, {}) for name, columns in tables.items()]
