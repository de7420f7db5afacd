"""Cold-soak venting, in grams per hour of one parked vehicle."""

from dataclasses import dataclass

import numpy as np

from evapdb.arrays import HOURS, Floats, Ints, find, group_ids, ratio
from evapdb.errors import EvapdbError
from evapdb.model.soaks import Soaks
from evapdb.model.tables import Tables
from evapdb.physics import venting
from evapdb.physics.equations import parse_equation
from evapdb.rows import Rows, shared


@dataclass(frozen=True)
class ColdSoak:
    rate: Floats  #: by cohort, day type and hour, with I/M weighed in
    vapor: Floats  #: g/gal since midnight, by fuel type and hour
    canister: Floats | None  #: the day's vapor, load and capacity, by cohort and day parked


def _vapor(tables: Tables, cold_f: Floats, fuel: Rows) -> Floats:
    """Vapor generated, by fuel type, initial hour and hour."""
    c, county, terms = tables.constants, tables["county"], tables["tankVaporGenCoeffs"]
    coefficients = np.array(
        [
            [[terms.where(ethanolLevelID=level, altitude=height)[f"tvgTerm{x}"][0] for x in "ABC"] for height in "LH"]
            for level in (0, 10)
        ]
    )
    low, high = c["lowAltitudePressure"], c["highAltitudePressure"]
    by_pressure = (county["barometricPressure"][0] - low) / (high - low)
    altitude = by_pressure if tables.settings["altitudeFrom"] == "pressure" else float(county["altitude"][0] == "H")
    return np.array(
        [
            venting.running_vapor_g_per_gal(cold_f, rvp, coefficients, altitude=altitude, ethanol=min(volume, 10) / 10)
            for rvp, volume in zip(fuel["RVP"], fuel["ETOHVolume"], strict=True)
        ]
    )


@dataclass(frozen=True)
class _Canisters:
    """The distinct tanks and canisters of a fleet. Many cohorts share one, and differ only in their leaks."""

    distinct: Rows
    of_cohort: Ints
    equations: list[tuple[str, str, Ints]]  #: column, text and distinct rows
    scale: Floats  #: by cohort
    leaking: Floats  #: without and with I/M, by cohort


@shared(8)
def _canisters(cohorts: Rows, terms: Rows, as_program: bool) -> _Canisters:
    """Under departure D4, MOVES scales the tank, the leaks and the result by the cohort's share."""
    share = cohorts["builtShare"][: len(terms)]

    def pooled(name: str) -> Floats:
        total = np.nan_to_num(terms[f"pooled{name[0].upper()}{name[1:]}"])
        if as_program:
            return total
        return np.nan_to_num(np.where(terms["pooledShare"] > 0, ratio(total, terms["pooledShare"]), terms[name]))

    columns = {
        "fuelTypeID": cohorts["fuelTypeID"][: len(terms)],
        "headspace": pooled("tankSize") * (1 - pooled("tankFillFraction")),
        "capacity": pooled("averageCanisterCapacity"),
        "keep": 1 - pooled("backPurgeFactor"),
    }
    texts = {name: np.unique(terms[name], return_inverse=True) for name in ("tvvEquation", "leakEquation")}
    first, of_cohort = group_ids(*columns.values(), *(codes for _, codes in texts.values()))
    equations = [
        (name, text, np.flatnonzero(codes[first] == code))
        for name, (distinct, codes) in texts.items()
        for code, text in enumerate(distinct)
        if text
    ]
    scale = share if as_program else np.ones(len(terms))
    leaking = scale * np.nan_to_num([terms["leakFraction"], terms["leakFractionIM"]])
    return _Canisters(Rows(columns).take(first), of_cohort, equations, scale, leaking)


def _through_canister(
    tables: Tables, cells: venting.SoakCells, vapor: Floats, fuel: Rows, with_im: Ints
) -> tuple[list[Floats], Floats]:
    """Cumulative grams vented by cohort and cell, for all cohorts without I/M and for those covered with it."""
    fleet = _canisters(tables["cohort"], tables["canister"], tables.as_program("D4"))
    tanks = fleet.distinct
    generated = vapor[find(fuel["fuelTypeID"], tanks["fuelTypeID"])] * tanks["headspace"][:, None]
    load = venting.canister_load_g(cells, generated, tanks["capacity"], tanks["keep"])
    vented = {"tvvEquation": np.zeros_like(load), "leakEquation": np.zeros_like(load)}
    for name, text, rows in fleet.equations:
        grams = parse_equation(text)(load[rows], generated[rows])
        if not np.isfinite(grams).all():
            raise EvapdbError(
                f"cumTVVCoeffs, column {name}: "
                f"{text[:80]!r} has no value at Xn = {load[rows][~np.isfinite(grams)][0]:g} g. "
                "Guard its roots, logarithms and divisions, for example with greatest(0, ...)."
            )
        vented[name][rows] = grams
    sound = vented["tvvEquation"][fleet.of_cohort]
    extra = (vented["leakEquation"] - vented["tvvEquation"])[fleet.of_cohort]
    cumulative = [
        fleet.scale[who, None] * np.maximum(sound[who] + leaking[who, None] * extra[who], 0)
        for leaking, who in zip(fleet.leaking, (np.arange(len(sound)), with_im), strict=True)
    ]
    peaks = (cells.initial == 0) & (cells.hour == cells.peak)
    state = np.broadcast_arrays(generated[:, peaks], load[:, peaks], tanks["capacity"][:, None])
    return cumulative, np.array(state)[:, fleet.of_cohort]


def _quadratic(
    tables: Tables, cells: venting.SoakCells, vapor: Floats, fuel: Rows, with_im: Ints
) -> tuple[list[Floats], None]:
    """The same by MOVES2010's Equation 7, which knows one day and no canister."""
    terms = tables["canister"]
    per_gallon = (vapor * (cells.day == 0))[find(fuel["fuelTypeID"], tables.evaporating["fuelTypeID"])]
    return [
        (
            np.nan_to_num(terms[f"tvvTermB{im}"])[:, None] * per_gallon
            + np.nan_to_num(terms[f"tvvTermC{im}"])[:, None] * per_gallon**2
        )[who]
        for im, who in (("", slice(None)), ("IM", with_im))
    ], None


def cold_soak_venting(tables: Tables, soaks: Soaks, fuel: Rows, im_weight: Floats) -> ColdSoak:
    """Generate vapor, pass it through the canister, and weigh the soaks of each length."""
    cells, vapor = venting.soak_cells(soaks.cold_f), _vapor(tables, soaks.cold_f, fuel)
    multi_day = tables.settings["coldSoak"] == "canister"
    covered = np.flatnonzero(im_weight)
    model = _through_canister if multi_day else _quadratic
    (plain, with_im), canister = model(tables, cells, vapor[:, cells.initial, cells.hour], fuel, covered)
    hourly = venting.hourly_venting_g(cells, plain, soaks.cold_f)
    hourly[covered] += im_weight[covered, None] * (
        venting.hourly_venting_g(cells, with_im, soaks.cold_f) - hourly[covered]
    )

    initial_hour, soak_day = soaks.initial_hour, soaks.sample.soak_day
    if multi_day and not tables.as_program("D5"):
        initial_hour = initial_hour.copy()
        initial_hour[:, 0] = np.maximum(initial_hour[:, 0] - soak_day[:, 1:].sum(axis=1), 0)
    tail = np.array([tables.constants[f"afterPeak{n}"] for n in (1, 2, 3, 4)])
    types, days = tables.selection.source_types, len(tables.selection.days)
    weights = venting.cell_weights(cells, initial_hour, soak_day, tail).reshape(len(types), days, -1, HOURS)
    rate = np.empty((len(hourly), days, HOURS))
    edges = np.searchsorted(tables.evaporating["sourceTypeID"], [*types, types[-1] + 1])
    for matrix, start, stop in zip(weights, edges, edges[1:], strict=False):
        rate[start:stop] = (hourly[start:stop] @ matrix).swapaxes(0, 1)
    return ColdSoak(rate, vapor[:, 0], canister)
