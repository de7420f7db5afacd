"""Processes 18 and 19: the gallons dispensed, and the vapor displaced and fuel spilled with each."""

from dataclasses import dataclass

import numpy as np

from evapdb.arrays import HOURS, Bools, Floats, Ints, along, find, is_among
from evapdb.calculators.activity import Travel
from evapdb.calculators.changes import changed, rate_factor
from evapdb.calculators.declare import selects, sql_step, step
from evapdb.calculators.method import Constants, Settings
from evapdb.calculators.rates import Rates, Unit
from evapdb.ids import HOUR_IDS, REFUELING_PROCESSES, ROAD_TYPES, Mode, Process
from evapdb.physics.refueling import DisplacementTerms, dispensed_fuel_f, displaced_vapor, tank_difference_f
from evapdb.rows import Rows

SOURCE = "EPA-420-R-14-014, section 3.6; MOVES5, refueling loss calculator"

cohort_economy = sql_step("refueling/cohort_economy")
metered_fuel = sql_step("refueling/metered_fuel")
refueling_control = sql_step("refueling/refueling_control", when=selects(*REFUELING_PROCESSES))


def refueled(refueling_control: Rows, process: int) -> Ints:
    """The cohorts whose fuel has this process."""
    if process == Process.REFUELING_VAPOR:
        return np.flatnonzero(refueling_control["displacesVapor"])
    return np.flatnonzero(refueling_control["refuelingSpillRate"] > 0)


def emitting_cohorts(process: int, cohort: Rows, refueling_control: Rows | None) -> Rows:
    """The cohorts that have a selected process."""
    if process not in REFUELING_PROCESSES:
        return cohort.where(evaporates=1)
    assert refueling_control is not None
    return cohort.take(refueled(refueling_control, process))


@step(grain="cohort, road type", source=SOURCE, cached=True)
def gallons_per_mile(cohort_economy: Rows, cohort: Rows) -> Floats:
    return cohort_economy.grid("gallonsPerMile", cohortID=cohort["cohortID"], roadTypeID=ROAD_TYPES)


@step(grain="cohort, road type", source=SOURCE)
def cohort_fuel_share(cohort_vmt_share: Floats, gallons_per_mile: Floats) -> Floats:
    """A cohort's gallons for each mile of its source type's pool."""
    return cohort_vmt_share * gallons_per_mile


@step(grain="that of energyConsumption", source="The month's rows of the table")
def month_energy(energyConsumption: Rows, month_id: int) -> Rows:
    return energyConsumption.where(monthID=month_id)


@step(grain="fuelFormulationID", source="The month's rows of supply", cached=True)
def metered_supply(month_supply: Rows, month_energy: Rows) -> Rows:
    """Empty if there is no energy, so that the many counties with none share one empty ``metered_fuel``."""
    return month_supply.take(is_among(month_supply["fuelTypeID"], month_energy["fuelTypeID"]))


@step(grain="source type, day type", source=SOURCE, cached=True)
def is_metered(month_energy: Rows, source_types: tuple[int, ...], day_types: tuple[int, ...]) -> Bools:
    """Whether the gallons come from energy, as in MOVES, and not from miles."""
    return month_energy.count(sourceTypeID=source_types, dayID=day_types) > 0


@step(grain="cohort, road type, day type, hour", source=SOURCE, when=selects(*REFUELING_PROCESSES))
def gallons(
    miles: Travel,
    cohort_fuel_share: Floats,
    is_metered: Bools,
    metered_fuel: Rows,
    cohort: Rows,
    day_types: tuple[int, ...],
) -> Travel:
    unmetered_miles = np.where(along(is_metered, "sd->srdh"), 0, miles.pattern)
    metered = None
    if len(metered_fuel):
        metered = metered_fuel.grid(
            "gallons", cohortID=cohort["cohortID"], roadTypeID=ROAD_TYPES, dayID=day_types, hourID=HOUR_IDS
        )
    return Travel(miles.source_type, cohort_fuel_share, unmetered_miles, metered)


@step(grain="fuelTypeID", source=SOURCE, cached=True)
def pump_fuel(refuelingFactors: Rows, month_supply: Rows) -> Rows:
    """The fuel types that displace vapor, with their terms and their RVP at the pump."""
    fuels = refuelingFactors.take(refuelingFactors["minimumRefuelingVaporLoss"] > -1)
    sold = month_supply.with_columns(weighted=month_supply["marketShare"] * month_supply["RVP"])
    return fuels.with_columns(RVP=sold.grid("weighted", fuelTypeID=fuels["fuelTypeID"]))


def _displaced(
    fuel: dict[str, float], air_f: Floats, terms: DisplacementTerms, least_difference_f: float, constants: Constants
) -> Floats:
    dispensed_f = dispensed_fuel_f(air_f, constants["dispensedTempOffset"], constants["dispensedTempSlope"])
    difference_f = tank_difference_f(
        dispensed_f, fuel["vaporTermE"], fuel["vaporTermF"], least_f=least_difference_f, most_f=fuel["tankTDiffLimit"]
    )
    return displaced_vapor(dispensed_f, difference_f, fuel["RVP"], terms)


def _vapor_as_program(fuel: dict[str, float], ambient_f: Floats, constants: Constants) -> Floats:
    """Exponential, in each hour's temperature."""
    air_f = np.clip(ambient_f, fuel["vaporLowTLimit"], fuel["vaporHighTLimit"])
    terms = DisplacementTerms(fuel["vaporTermA"], fuel["vaporTermB"], fuel["vaporTermC"], fuel["vaporTermD"])
    return np.maximum(np.exp(_displaced(fuel, air_f, terms, 0, constants)), fuel["minimumRefuelingVaporLoss"])


def _vapor_as_report(fuel: dict[str, float], ambient_f: Floats, constants: Constants) -> Floats:
    """Linear, in the day's mean temperature."""
    mean_f = np.full(HOURS, ambient_f.mean())
    air_f = np.clip(mean_f, constants["reportRefuelingLow"], constants["reportRefuelingHigh"])
    terms = DisplacementTerms(
        constants["reportRefuelingA"],
        constants["reportRefuelingB"],
        constants["reportRefuelingC"],
        constants["reportRefuelingD"],
    )
    return np.maximum(_displaced(fuel, air_f, terms, constants["reportRefuelingLeastDifference"], constants), 0)


@dataclass(frozen=True)
class PumpLosses:
    """Grams per gallon of one process. A cohort without the process has 0."""

    kind: Ints  #: by cohort: its row of ``by_kind``
    by_kind: Floats  #: by kind of cohort and hour, before any control. The hour's axis may have a length of 1
    left_by_orvr: Floats  #: by cohort: the share of that which escapes
    from_orvr: Floats  #: by cohort: what working ORVR gives off instead
    left_by_stage_2: Floats  #: by cohort
    excess: Floats  #: by cohort: the share of the uncontrolled loss that Stage II adds, where it is at odds with ORVR

    def uncontrolled(self, cohorts: Ints | slice = slice(None)) -> Floats:
        """By cohort and hour."""
        return self.by_kind[self.kind[cohorts]]

    def controlled(self, cohorts: Ints | slice = slice(None)) -> Floats:
        """By cohort and hour."""
        uncontrolled = self.uncontrolled(cohorts)
        after_orvr = uncontrolled * along(self.left_by_orvr[cohorts], "c->ch")
        after_orvr += along(self.from_orvr[cohorts], "c->ch")
        excess = uncontrolled * along(self.excess[cohorts], "c->ch")
        return after_orvr * along(self.left_by_stage_2[cohorts], "c->ch") + excess


@step(grain="vapor or spillage, cohort", source=SOURCE, cached=True)
def stage_2_cut(countyYear: Rows, control_changes: Rows, cohort: Rows) -> Floats:
    vapor, spillage = np.outer(
        countyYear.matrix("refuelingVaporProgramAdjust", "refuelingSpillProgramAdjust").sum(axis=1),
        np.ones(len(cohort)),
    )
    return np.array(
        [
            changed(vapor, control_changes, cohort, "stage2", "stage2-vapor"),
            changed(spillage, control_changes, cohort, "stage2", "stage2-spillage"),
        ]
    )


@step(grain="cohort", source="The run's changes; there is no default", cached=True)
def stage_2_excess(control_changes: Rows, cohort: Rows) -> Floats:
    """What the station vents as it fills a vehicle with ORVR, as a share of the vapor that the fuel displaces."""
    return changed(np.zeros(len(cohort)), control_changes, cohort, "stage2-excess")


@step(grain="cohort, hour", source=SOURCE, when=selects(Process.REFUELING_VAPOR))
def displacement_losses(
    pump_fuel: Rows,
    refueling_control: Rows,
    stage_2_cut: Floats,
    stage_2_excess: Floats,
    constants: Constants,
    settings: Settings,
    ambient_f: Floats,
) -> PumpLosses:
    """Departure D6 chooses the equation, and whether ORVR fails with age."""
    vapor_cut, _ = stage_2_cut
    as_program = settings["D6"] == "program"
    equation = _vapor_as_program if as_program else _vapor_as_report
    by_fuel = [equation(fuel, ambient_f, constants) for fuel in pump_fuel.records()]
    if as_program:
        orvr_cut = with_orvr = refueling_control["workingShare"] * refueling_control["displacesVapor"]
        from_orvr = orvr_cut * refueling_control["controlledRefuelingRate"]
    else:
        with_orvr = refueling_control["equippedFraction"]
        orvr_cut = constants["reportORVRVapor"] * with_orvr
        from_orvr = np.zeros(len(orvr_cut))
    return PumpLosses(
        kind=find(pump_fuel["fuelTypeID"], refueling_control["fuelTypeID"]),
        by_kind=np.array([*by_fuel, np.zeros(HOURS)]),  # the last is for the fuels that displace no vapor
        left_by_orvr=1 - orvr_cut,
        from_orvr=from_orvr,
        left_by_stage_2=1 - vapor_cut,
        excess=stage_2_excess * with_orvr * (vapor_cut > 0),
    )


@step(grain="cohort, hour", source=SOURCE, when=selects(Process.SPILLAGE))
def spill_losses(refueling_control: Rows, stage_2_cut: Floats, constants: Constants, settings: Settings) -> PumpLosses:
    """Stage II, and in the report's terms ORVR, cover only the fuels that displace vapor."""
    _, spill_cut = stage_2_cut
    is_covered = refueling_control["displacesVapor"]
    if settings["D6"] == "program":
        orvr_cut = refueling_control["spillCut"]
    else:
        orvr_cut = constants["reportORVRSpill"] * refueling_control["equippedFraction"] * is_covered
    return PumpLosses(
        kind=refueling_control["cohortID"],
        by_kind=along(refueling_control["refuelingSpillRate"], "c->ch"),
        left_by_orvr=1 - orvr_cut,
        from_orvr=np.zeros(len(orvr_cut)),
        left_by_stage_2=1 - spill_cut * is_covered,
        excess=np.zeros(len(orvr_cut)),
    )


def _per_gallon(losses: PumpLosses, cohorts: Ints, factor: Floats, day_types: tuple[int, ...]) -> Rates:
    grams_per = {(Unit.GALLON, Mode.OPERATING): along(losses.controlled(cohorts), "ch->cdh")}
    return Rates(cohorts, len(day_types), grams_per).times(factor[cohorts])


@step(grain="cohort, mode, day type, hour", source=SOURCE, when=selects(Process.REFUELING_VAPOR))
def displacement_rates(
    displacement_losses: PumpLosses,
    refueling_control: Rows,
    fleet_changes: Rows,
    cohort: Rows,
    day_types: tuple[int, ...],
) -> Rates:
    factor = rate_factor(Process.REFUELING_VAPOR, fleet_changes, cohort)
    return _per_gallon(displacement_losses, refueled(refueling_control, Process.REFUELING_VAPOR), factor, day_types)


@step(grain="cohort, mode, day type, hour", source=SOURCE, when=selects(Process.SPILLAGE))
def spillage_rates(
    spill_losses: PumpLosses, refueling_control: Rows, fleet_changes: Rows, cohort: Rows, day_types: tuple[int, ...]
) -> Rates:
    factor = rate_factor(Process.SPILLAGE, fleet_changes, cohort)
    return _per_gallon(spill_losses, refueled(refueling_control, Process.SPILLAGE), factor, day_types)
