"""Exhaust toxics from the TOG rates that a user supplies."""

from collections.abc import Iterable

import numpy as np

from evapdb.inputs.changes.fuels import study_fuels
from evapdb.inputs.checks.findings import Finding, error
from evapdb.physics.toxics import aggressive_factor, sulfur_factor, toxic_on_curve
from evapdb.rows import Rows, stack
from evapdb.sqltext import Connection, register, sql_file

_FIRST_ADJUSTED_MODEL_YEAR = 1981


def check_exhaust(inputs: dict[str, Rows]) -> list[Finding]:
    """Names that join to nothing, and curves that run backwards."""
    areas, curves, rates = inputs["studyArea"]["areaCode"], inputs["toxicTOGCurve"], inputs["exhaustTOGRate"]
    by_area = ("countyArea", "exhaustToxicRate", "exhaustTOGRate", "toxicTOGCurve", "coExposure", "coEmissionFactor")
    technologies = ["curve", *inputs["exhaustToxicFraction"]["technology"]]
    parents: list[tuple[str, str, Iterable[str], str]] = [
        *((table, "areaCode", areas, "studyArea") for table in (*by_area, "areaVMT", "studyCounty", "studyRate")),
        ("studyArea", "coAreaCode", ["", *areas], "studyArea"),
        ("exhaustTOGRate", "technology", technologies, "exhaustToxicFraction"),
        ("exhaustTOGRate", "sulfurClass", ["", *inputs["sulfurEffect"]["sulfurClass"]], "sulfurEffect"),
    ]
    findings = []
    for table, column, known, parent in parents:
        if (wrong := ~np.isin(inputs[table][column], list(known))).any():
            message = f"{inputs[table][column][wrong][0]!r} joins to nothing."
            findings.append(error(table, message, f"Correct it, or add it to {parent}.", column, wrong))
    if (wrong := curves["highTOG"] <= curves["normalTOG"]).any():
        findings.append(error("toxicTOGCurve", "It is not above normalTOG.", "Correct one of them.", "highTOG", wrong))
    keys = ("areaCode", "yearID", "quarter", "vehicleClass", "modelYearID")
    have = set(zip(*(curves[name].tolist() for name in keys), strict=True))
    lacks = np.array([key not in have for key in zip(*(rates[name].tolist() for name in keys), strict=True)], bool)
    if (wrong := lacks & (rates["technology"] == "curve")).any():
        message, remedy = "toxicTOGCurve has no curve for this row.", "Load one, or name another technology."
        findings.append(error("exhaustTOGRate", message, remedy, "technology", wrong))
    for table, by in (("coExposure", ("areaCode", "populationGroup")), ("coEmissionFactor", ("areaCode",))):
        groups = list(zip(*(inputs[table][name].tolist() for name in by), strict=True))
        if (wrong := np.array([groups.count(group) != 4 for group in groups])).any():
            findings.append(error(table, "A quarter is missing.", "Give all four.", "quarter", wrong))
    return findings


def exhaust_rates(work: Connection, inputs: dict[str, Rows], year: int, control: int) -> Rows:
    """Each row of ``exhaustTOGRate`` for the year, with each toxic's rate in mg/mi."""
    fuels = [
        study_fuels(inputs["studyFuel"], inputs["controlScenario"], area, year, control).columns
        for area in np.unique(inputs["exhaustTOGRate"].where(yearID=year)["areaCode"])
    ]
    register(work, "area_fuel", stack(fuels or [inputs["studyFuel"].take(slice(0)).columns]))
    rows = Rows(work.execute(sql_file("exposure/curve_points"), {"year": year}).fetchnumpy())
    tog, scale = rows["TOGRate"], rows["standardScale"]
    normal = rows["normalToxic"] * sulfur_factor(rows["sulfurLevel"], rows["normalPower"], rows["normalSlope"])
    high = rows["highToxic"] * sulfur_factor(rows["sulfurLevel"], rows["highPower"], rows["highSlope"])
    toxic = toxic_on_curve(tog, (rows["normalTOG"] * scale, normal * scale), (rows["highTOG"], high))
    shift = aggressive_factor(rows["HCRate"], rows["normalFactor"], rows["highFactor"])
    aggressive = (tog + rows["aggressiveOffset"]) / np.maximum(tog, 1e-12)
    aggressive *= np.where(rows["modelYearID"] < _FIRST_ADJUSTED_MODEL_YEAR, 1, shift)
    return rows.with_columns(toxicRate=toxic * np.nan_to_num(aggressive, nan=1))
