"""The rows of the intermediate tables in the schema ``steps``, which show a run's working in MOVES's own layout."""

import numpy as np

from evapdb.arrays import Floats, Ints, along
from evapdb.calculators.activity import Driving, Parked, Vehicles
from evapdb.calculators.cold_soak import Canisters, Tanks
from evapdb.calculators.declare import Condition, step
from evapdb.calculators.output.breakdown import Calendar, Labels, OutputRows
from evapdb.calculators.output.emissions import OFF_NETWORK
from evapdb.calculators.rates import Rates
from evapdb.calculators.refueling import PumpLosses
from evapdb.calculators.selection import Selection
from evapdb.calculators.soaks import Sample
from evapdb.ids import AGES, EVAP_PROCESSES, HOUR_IDS, REFUELING_PROCESSES, ROAD_TYPES, VEHICLE_COLUMNS, Mode, Process
from evapdb.physics.tank_walk import TankHistory, Walk
from evapdb.rows import Columns, Rows, flatten

GRAIN, SOURCE = "see schema/steps.py", "MOVES's intermediate tables"


def _keeping(*processes: int) -> Condition:
    """The condition that the run keeps its working, and has any of these processes."""
    return lambda selection, _: selection.keep_steps and not selection.is_lookup and selection.wants(*processes)


def _part(table: str, axes: str, columns: Labels, *, only_with: str | None = None) -> OutputRows:
    """``only_with`` names a column that is NaN in the rows to leave out."""
    rows = flatten(axes, columns)
    if only_with is not None:
        is_present = ~np.isnan(rows[only_with])
        rows = {name: values[is_present] for name, values in rows.items()}
    return OutputRows(f"steps.{table}", rows)


def _hour_day_ids(day_types: tuple[int, ...]) -> Ints:
    """By day type and hour."""
    return along(HOUR_IDS, "h->dh") * 10 + along(day_types, "d->dh")


def _cohort_labels(cohorts: Rows) -> Labels:
    return {name: ("c", cohorts[name]) for name in VEHICLE_COLUMNS}


@step(grain=GRAIN, source=SOURCE, when=_keeping(*Process))
def source_hour_rows(
    vehicles: Vehicles, driving: Driving, parked: Parked, calendar: Calendar, selection: Selection, county_id: int
) -> list[OutputRows]:
    hours = np.einsum("sa,srdh->rsadh", vehicles.vmt_share, driving.hours)
    hours[OFF_NETWORK] = parked.hours
    miles = np.einsum("sa,srdh->rsadh", vehicles.vmt_share, driving.miles)
    days_in_week = along(calendar.days_in_week, "d->rsadh")
    columns: Labels = {
        "sourceTypeID": ("s", selection.source_types),
        "ageID": ("a", AGES),
        "linkID": ("r", county_id * 100 + np.array(ROAD_TYPES)),
        "hourDayID": ("dh", _hour_day_ids(selection.days)),
        "sourceHours": ("rsadh", hours * days_in_week),
        "distance": ("rsadh", miles * days_in_week),
    }
    return [_part("sourceHours", "sardh", columns)]


@step(grain=GRAIN, source=SOURCE, when=_keeping(*Process))
def cohort_rows(cohort: Rows, venting_im_weight: Floats | None, leak_im_weight: Floats | None) -> list[OutputRows]:
    columns = cohort.only(*VEHICLE_COLUMNS, "builtShare", "burnShare").columns
    for name, weight in (("ventingIM", venting_im_weight), ("leaksIM", leak_im_weight)):
        if weight is not None:
            columns[name] = np.pad(weight, (0, len(cohort) - len(weight)))  # the other cohorts do not evaporate
    return [OutputRows("steps.cohort", columns)]


@step(grain=GRAIN, source=SOURCE, when=_keeping(*EVAP_PROCESSES))
def trip_rows(
    sample: Sample,
    sample_trip: Rows,
    tank_group: Rows,
    walk: Walk,
    tank_history: TankHistory,
    selection: Selection,
    month_id: int,
) -> list[OutputRows]:
    stretches = sample.stretches

    def keys(piece: Ints) -> Columns:
        trip = stretches.trip[piece]
        hour_day = (stretches.hour[piece] + 1) * 10 + sample_trip["dayID"][trip]
        return {"vehID": sample_trip["vehID"][trip], "tripID": sample_trip["tripID"][trip], "hourDayID": hour_day}

    temperatures = {
        "tankTemperatureGroupID": tank_group["tankTemperatureGroupID"][sample.group_of_tank[walk.tank]],
        "keyOnTemp": tank_history.start_f,
        "keyOffTemp": tank_history.end_f,
    }
    parts = [OutputRows("steps.operatingTemperature", keys(walk.pieces.items) | temperatures)]
    if month_id == selection.months[0]:
        piece = np.flatnonzero(stretches.is_piece)
        times = {
            "dayID": sample_trip["dayID"][stretches.trip[piece]],
            "hourID": stretches.hour[piece] + 1,
            "keyOnTime": stretches.begin[piece],
            "keyOffTime": stretches.begin[piece] + stretches.minutes[piece],
        }
        parts.append(OutputRows("steps.sampleVehicleTripByHour", keys(piece) | times))
    return parts


@step(grain=GRAIN, source=SOURCE, when=_keeping(*EVAP_PROCESSES))
def tank_rows(
    cold_soak_f: Floats, mean_tank_f: dict[Mode, Floats], tank_group: Rows, tank_fuel: Rows, day_types: tuple[int, ...]
) -> list[OutputRows]:
    parked: Labels = {"hourID": ("h", HOUR_IDS), "coldSoakTankTemperature": ("h", cold_soak_f)}
    by_mode: Labels = {
        "opModeID": ("m", list(mean_tank_f)),
        "sourceTypeID": ("g", tank_group["sourceTypeID"]),
        "tankTemperatureGroupID": ("g", tank_group["tankTemperatureGroupID"]),
        "hourDayID": ("dh", _hour_day_ids(day_types)),
        "averageTankTemperature": ("mgdh", list(mean_tank_f.values())),
    }
    return [
        _part("coldSoakTankTemperature", "h", parked),
        _part("averageTankTemperature", "mgdh", by_mode, only_with="averageTankTemperature"),
        OutputRows("steps.averageTankGasoline", tank_fuel.columns),
    ]


@step(grain=GRAIN, source=SOURCE, when=_keeping(*EVAP_PROCESSES))
def soak_rows(
    hot_soak_share: Floats,
    initial_hour_share: Floats,
    not_yet_driven: Floats,
    soak_day_share: Floats,
    idle_share: Floats | None,
    selection: Selection,
) -> list[OutputRows]:
    hour_day = _hour_day_ids(selection.days)
    of_type: Labels = {"sourceTypeID": ("s", selection.source_types)}
    in_hour: Labels = of_type | {"hourDayID": ("dh", hour_day)}
    by_mode: Labels = {
        "opModeID": ("m", [Mode.HOT_SOAK, Mode.COLD_SOAK]),
        "soakActivityFraction": ("msdh", [hot_soak_share, 1 - hot_soak_share]),
    }
    by_start: Labels = {
        "initialHourDayID": ("di", hour_day),
        "coldSoakInitialHourFraction": ("sdih", np.where(initial_hour_share > 0, initial_hour_share, np.nan)),
    }
    from_day_0 = [not_yet_driven, *along(soak_day_share, "sdnh->nsdh")]
    by_day: Labels = {
        "dayID": ("d", selection.days),
        "hourID": ("h", HOUR_IDS),
        "soakDayID": ("n", np.arange(len(from_day_0))),
        "soakFraction": ("nsdh", from_day_0),
    }
    parts = [
        _part("soakActivityFraction", "msdh", in_hour | by_mode),
        _part("coldSoakInitialHourFraction", "sdih", in_hour | by_start, only_with="coldSoakInitialHourFraction"),
        _part("sampleVehicleSoaking", "sdnh", of_type | by_day),
    ]
    if idle_share is not None:
        parts.append(_part("offNetworkIdleFraction", "sdh", in_hour | {"idleFraction": ("sdh", idle_share)}))
    return parts


@step(grain=GRAIN, source=SOURCE, when=_keeping(Process.VENTING))
def vapor_rows(
    vapor_per_gallon: Floats, canisters: Canisters | None, tanks: Tanks, tank_fuel: Rows, evaporating: Rows
) -> list[OutputRows]:
    since_midnight = along(vapor_per_gallon, "uih->iuh")[0]
    generated: Labels = {
        "fuelTypeID": ("u", tank_fuel["fuelTypeID"]),
        "hourID": ("h", HOUR_IDS),
        "tankVaporGenerated": ("uh", since_midnight),
    }
    parts = [_part("tankVaporGenerated", "uh", generated)]
    if canisters is not None:
        loads: Labels = {
            "soakDayID": ("n", np.arange(len(canisters.peak_load)) + 1),
            "TVGdaily": ("c", canisters.generated_in_day[tanks.of_cohort]),
            "Xn": ("nc", canisters.peak_load[:, tanks.of_cohort]),
            "capacity": ("c", canisters.capacity[tanks.of_cohort]),
        }
        parts.append(_part("canisterLoad", "cn", _cohort_labels(evaporating) | loads))
    return parts


@step(grain=GRAIN, source=SOURCE, when=_keeping(*EVAP_PROCESSES))
def cohort_rate_rows(
    process_rates: dict[int, Rates], evaporating: Rows, day_types: tuple[int, ...]
) -> list[OutputRows]:
    labels = _cohort_labels(evaporating) | {"hourDayID": ("dh", _hour_day_ids(day_types))}
    parts = []
    for process, rates in process_rates.items():
        if per_hour := rates.per_hour:
            by_mode: Labels = {
                "hotSoakRate": ("cdh", np.maximum(per_hour[Mode.HOT_SOAK], 0)),
                "coldSoakRate": ("cdh", np.maximum(per_hour[Mode.COLD_SOAK], 0)),
                "operatingRate": ("cdh", np.maximum(per_hour[Mode.OPERATING], 0)),
            }
            parts.append(OutputRows("steps.cohortRate", flatten("cdh", labels | by_mode), {"processID": process}))
    return parts


@step(grain=GRAIN, source=SOURCE, when=_keeping(*REFUELING_PROCESSES))
def refueling_rate_rows(
    displacement_losses: PumpLosses | None, spill_losses: PumpLosses | None, cohort: Rows
) -> list[OutputRows]:
    """A process that is not selected is NULL."""
    columns = _cohort_labels(cohort) | {"hourID": ("h", HOUR_IDS)}
    for name, losses in (("vaporRate", displacement_losses), ("spillRate", spill_losses)):
        if losses is not None:
            columns[name] = ("ch", losses.controlled())
    return [_part("refuelingRate", "ch", columns)]


@step(grain=GRAIN, source="M6.EVP.009, Table 3-5", when=_keeping(Process.LEAKS))
def gross_leaker_rows(
    gross_leaker_share: dict[str, Floats] | None, population: Floats, evaporating: Rows
) -> list[OutputRows]:
    if gross_leaker_share is None:
        return []
    vehicles = population[evaporating["cohortID"]]
    counts = {
        "vehicles": vehicles,
        "diurnalLeakers": vehicles * gross_leaker_share["diurnal"],
        "runningLeakers": vehicles * gross_leaker_share["running"],
        "hotSoakLeakers": vehicles * gross_leaker_share["hot soak"],
    }
    return [OutputRows("steps.grossLeakerCount", evaporating.only(*VEHICLE_COLUMNS, "ageID").columns | counts)]
