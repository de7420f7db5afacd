"""What a run's toxics need, and which factors they get."""

from collections.abc import Iterator, Sequence

import numpy as np

from evapdb.arrays import is_among
from evapdb.calculators import fleet, fuel, refueling, species, study_toxics, toxic_ratios
from evapdb.calculators.method import settings
from evapdb.calculators.model.county import CountyModel
from evapdb.ids import GASOLINE, PROCESS_NAMES, REFUELING_PROCESSES, TOXICS, Pollutant, pollutant_name
from evapdb.inputs.checks.findings import Finding, error, note, warning
from evapdb.inputs.checks.fuels import formulations_in
from evapdb.inputs.layers import is_from
from evapdb.physics.equations import EquationError
from evapdb.rows import Rows
from evapdb.storage.layers import IMPORTED, Layer
from evapdb.text import listing, spans

GET_RATIOS = "EPA's database has the ratios: evapdb import-moves --download"
#: How the remarks begin that go with a run's results wherever they are exported.
NOT_AS_MOVES = (_BY_THE_STUDY, _TOO_HIGH) = ("The factors for", "NonHAPTOG is too high")
_EXPRESSIONS, _TEXT = "generalFuelRatioExpression", "fuelEffectRatioExpression"
#: A blank in these means that the fuel has none, or the value is worked out.
_MAY_BE_BLANK = (*toxic_ratios.OXYGENATES, "BioDieselEsterVolume", "volToWtPercentOxy")


def _months(model: CountyModel) -> list[CountyModel]:
    return [model.given(month_id=month_id) for month_id in model.selection.months]


def _emitting(model: CountyModel, process: int) -> Rows:
    control = model[refueling.refueling_control] if process in REFUELING_PROCESSES else None
    return refueling.emitting_cohorts(process, model[fleet.cohort], control)


def _benzene_content(model: CountyModel, sold: Rows) -> Iterator[Finding]:
    blank = sold.take(np.isnan(sold["benzeneContent"]))
    # A lookup has benzene unasked, so the lack of it does not stop one.
    is_needed = (blank["fuelTypeID"] == GASOLINE) & (not model.selection.is_lookup)
    if is_needed.any():
        rows = formulations_in(blank.take(is_needed), model["fuelFormulation"])
        yield error(
            "fuelFormulation", "The value is blank, and benzene needs it.", "Fill it in.", "benzeneContent", rows
        )
    if not is_needed.all():
        message = f"Fuel type {spans(blank['fuelTypeID'][~is_needed])} has no benzene content."
        yield warning("fuelFormulation", message, "It adds no benzene.", "benzeneContent")


def _by_equation(model: CountyModel, process: int, pollutant: int) -> Iterator[Finding]:
    fuels, name = model["fuelFormulation"], pollutant_name(pollutant)
    sold = model[fuel.supply].where(fuelTypeID=np.unique(_emitting(model, process)["fuelTypeID"]))
    could_have_ratio = pollutant == Pollutant.BENZENE and model[settings]["toxics"] != "1999"
    text = f"{_BY_THE_STUDY} {name} are EPA's 1999 equations (EPA420-R-99-029), which are not MOVES5's."
    yield note(f"{text} {GET_RATIOS}" if could_have_ratio else text)
    if pollutant == Pollutant.BENZENE:
        yield from _benzene_content(model, sold)

    negative = np.zeros(len(fuels), dtype=bool)
    for month in _months(model):
        ratios = month[study_toxics.toxic_per_tog].where(processID=process, pollutantID=pollutant)
        negative |= formulations_in(month[fuel.month_supply].take(ratios["blendIndex"][ratios["perTOG"] < 0]), fuels)
    negative &= formulations_in(sold, fuels)
    if negative.any():
        message = f"The equation for {name} goes below 0 on this much RVP or oxygen, and 0 is used."
        remedy = "--set toxicsRVP=capped holds RVP to 8.7 psi in it."
        yield warning("fuelFormulation", message, remedy, "RVP", negative)


def _expressions(model: CountyModel) -> Iterator[Finding]:
    """Each can be read, and has a value on each formulation."""
    table, used = model[_EXPRESSIONS], model[toxic_ratios.ratio_expression]
    for text, fuel_type in sorted(set(zip(used[_TEXT].tolist(), used["fuelTypeID"].tolist(), strict=True))):
        rows = (table[_TEXT] == text) & (table["fuelTypeID"] == fuel_type)
        try:
            reads = toxic_ratios.parse_fuel_expression(text).reads
        except EquationError as fault:
            yield error(_EXPRESSIONS, f"The expression is refused: {fault}.", "Rewrite it.", _TEXT, rows)
            continue
        for month in _months(model):
            fuels = month[toxic_ratios.expression_fuel].where(fuelTypeID=fuel_type)
            for name in reads:
                if name not in _MAY_BE_BLANK and (blank := np.isnan(fuels[name])).any():
                    message = "The value is blank, and the expression of a toxic uses it."
                    index = formulations_in(fuels.take(blank), model["fuelFormulation"])
                    yield warning("fuelFormulation", message, "As in MOVES, it counts as 0.", name, index)
            if (unknown := np.isnan(toxic_ratios.evaluate(text, fuels))).any():
                message = f"The expression has no value on formulation {spans(fuels['fuelFormulationID'][unknown])}."
                yield warning(_EXPRESSIONS, message, "That adds nothing. Look for a division by 0.", _TEXT, rows)


def _tables(model: CountyModel, layers: Sequence[Layer]) -> Iterator[Finding]:
    """No two rows of a table cover one cohort, and a user hears of rows of theirs that give way to an expression."""
    ratios = model[toxic_ratios.table_ratio]
    for name in ("ATRatioNonGas", "minorHAPRatio", "pahGasRatio"):
        table, own = model[name], ratios.where(tableName=name)
        is_users = is_from(table, layers, "scenario")
        for key in np.unique(own["polProcessID"][(own["modelYearGroups"] > 1) & (own["isReplaced"] == 0)]).tolist():
            message = f"The model years of polProcessID {key} overlap."
            if is_from(table.where(polProcessID=key), layers, IMPORTED).all():
                yield warning(name, message, "As in MOVES, both rows count.")
            else:
                yield error(name, message, "Give each year one row.")
        if (replaced := is_users & is_among(table["polProcessID"], own.where(isReplaced=1)["polProcessID"])).any():
            message = f"As in MOVES, {_EXPRESSIONS} wins over this table for the fuels and model years that it covers."
            remedy = "To use your ratio there, load it as that table's expression, which may be a plain number."
            yield warning(name, message, remedy, "polProcessID", replaced)


def _coverage(model: CountyModel, process: int, pollutant: int, key: int) -> Iterator[Finding]:
    """Each cohort has a ratio on each subtype of its fuel, and their sum is not below 0."""
    what, cohorts = f"{pollutant_name(pollutant)} from {PROCESS_NAMES[process]}", _emitting(model, process)
    per_voc = [month[toxic_ratios.toxic_per_voc].where(polProcessID=key) for month in _months(model)]
    if any((ratios["perVOC"] < 0).any() for ratios in per_voc):
        yield warning(_EXPRESSIONS, f"The ratio of {what} goes below 0 on these fuels, and 0 is used.", "")

    ratios = model[toxic_ratios.table_ratio].where(polProcessID=key, isReplaced=0)
    by_expression = per_voc[0].where(byExpression=1)["cohortID"]
    lacking = []
    for subtype, fuel_type in model[species.sold_subtype].lookup("fuelSubtypeID", "fuelTypeID").items():
        covered = np.union1d(by_expression, ratios.where(fuelSubtypeID=(0, subtype))["cohortID"])
        if not is_among(cohorts.where(fuelTypeID=fuel_type)["cohortID"], covered).all():
            lacking.append(subtype)
    if lacking:
        message = (
            f"There is no ratio of {what} (polProcessID {key}) for some vehicles on fuel subtype {spans(lacking)}."
        )
        yield warning("", message, "As in MOVES, they add nothing to it.")


def _left_in_nonhaptog(model: CountyModel) -> Iterator[Finding]:
    """The toxics that should come out of NonHAPTOG, and have no factor in any process."""
    computed = [model[step]["pollutantID"] for step in (study_toxics.study_output, toxic_ratios.ratio_output)]
    integrated = model[species.needed_toxic].where(isIntegrated=1, pollutantID=TOXICS)["pollutantID"]
    if left := np.setdiff1d(integrated, np.concatenate(computed)).tolist():
        message = f"{_TOO_HIGH}: it still holds {listing(map(pollutant_name, left))}, with no ratio to VOC."
        yield warning("", message, GET_RATIOS)


def check_toxics(model: CountyModel, layers: Sequence[Layer]) -> list[Finding]:
    if not model.applies(species.toxic_per_thc):
        return []
    findings = list(_expressions(model))
    if any(item.severity == "error" for item in findings):
        return findings
    for toxic in model[study_toxics.study_output].records():
        findings += _by_equation(model, toxic["processID"], toxic["pollutantID"])
    by_ratio = model[toxic_ratios.ratio_output]
    for toxic in by_ratio.records():
        findings += _coverage(model, toxic["processID"], toxic["pollutantID"], toxic["polProcessID"])
    if len(by_ratio):
        names = listing(map(pollutant_name, np.unique(by_ratio["pollutantID"]).tolist()))
        findings.append(note(f"As in MOVES, these are VOC times a ratio: {names}."))
    return list(dict.fromkeys([*findings, *_tables(model, layers), *_left_in_nonhaptog(model)]))
