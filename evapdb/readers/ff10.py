"""SMOKE's FF10 activity files, read by position or by header: VMT and vehicle population by county and SCC."""

import re
from collections import defaultdict
from dataclasses import replace
from itertools import chain, compress

import numpy as np

from evapdb.arrays import Bools, Floats
from evapdb.readers.converting import Context, NotAnInput, derived, quantity, read_numbers
from evapdb.readers.headers import Line
from evapdb.readers.sheets import Sheet, cell, is_blank, is_comment
from evapdb.readers.staging import COMMAS_IN_NUMBERS
from evapdb.readers.times import MONTH_NAMES

_COLUMNS = (
    "country_cd region_cd tribal_code census_tract_cd shape_id scc CD MSR activity_type ann_parm_value calc_year "
    "date_updated data_set_id"
)
_HEADER = [*_COLUMNS.split(), *(f"{month}_value" for month in MONTH_NAMES)]
_COUNTY, _SCC, _TYPE, _ANNUAL, _YEAR, _JANUARY = 1, 5, 8, 9, 10, 13
#: Those by which its header is known.
FF10_COLUMNS = ("region_cd", "activity_type", "ann_parm_value")
_IS_POPULATION = {"VPOP": True, "POP": True, "VMT": False}
Key = tuple[str, str, str]  # county, year and source type


def _in_standard_order(sheet: Sheet, has_format: bool) -> list[Line]:
    """Every row of activity, with FF10's columns in FF10's order."""
    is_by_name = sheet.column("ann_parm_value") is not None
    if is_by_name and sheet.column("activity_type") is None:
        raise NotAnInput(f"{sheet.origin} has FF10's columns but no activity_type, so it does not say what it counts.")
    order = [sheet.column(name) for name in _HEADER] if is_by_name else range(len(_HEADER))
    lines = sheet.rows if is_by_name else chain(sheet.preamble, sheet.rows)
    if has_format:  # whose comments are read
        sheet.read_log.passed_over.pop("above the header", None)
    rows = (line for line in lines if not is_blank(line[1]) and not is_comment(line[1]))
    return [(line[0], [cell(line, index) for index in order]) for line in rows if cell(line, 0).lower() != "country_cd"]


def _activity(sheet: Sheet, lines: list[Line]) -> list[Line]:
    """The rows of VMT and population, once their codes have been checked."""
    kept = []
    for line in lines:
        activity, scc = cell(line, _TYPE).upper(), re.fullmatch(r"22\d{4}0([0-5])\d\d(\.0)?", cell(line, _SCC))
        if not activity:
            raise sheet.fault(line[0], _TYPE, "the value is blank. It must be VMT or VPOP.")
        if activity not in _IS_POPULATION:
            sheet.read_log.passed_over[f"evapdb does not use the activity {activity}"].append(line[0])
            continue
        if not scc or (activity == "VMT" and scc[1] == "1"):
            remedy = "It must be 22 and two digits each of fuel, source type, road type (02 to 05 for VMT) and process."
            remedy += (
                " If Excel has made a number of it, format the column as text."
                if not cell(line, _SCC).isdecimal()
                else ""
            )
            raise sheet.fault(line[0], _SCC, f"{cell(line, _SCC)!r} is not an on-road SCC. {remedy}")
        if not re.fullmatch(r"(\d{4}(\.0)?)?", cell(line, _YEAR)):
            raise sheet.fault(line[0], _YEAR, f"{cell(line, _YEAR)!r} is not a year. {COMMAS_IN_NUMBERS}")
        kept.append(line)
    return kept


def _of_one_process(sheet: Sheet, lines: list[Line], values: Floats) -> Bools:
    """Which rows to count. SMOKE's files repeat a vehicle's activity under the SCC of each process."""
    by_process: dict[tuple[str, ...], dict[str, list[int]]] = defaultdict(lambda: defaultdict(list))
    for index, line in enumerate(lines):
        scc, is_population = cell(line, _SCC), _IS_POPULATION[cell(line, _TYPE).upper()]
        key = (cell(line, _COUNTY).lstrip("0"), cell(line, _YEAR), scc[:8], str(is_population))
        by_process[key][scc[8:10]].append(index)

    counted, amounts = np.ones(len(lines), dtype=bool), np.nan_to_num(values)
    for first, *others in (groups.values() for groups in by_process.values()):
        for other in others:
            if not np.allclose(amounts[:, other].sum(axis=1), amounts[:, first].sum(axis=1), rtol=1e-6, atol=0):
                raise sheet.fault(
                    lines[other[0]][0],
                    _ANNUAL,
                    f"row {lines[first[0]][0]} has other activity for the same vehicles and road, under another "
                    "process. Make them agree, or keep one.",
                )
            counted[other] = False
    for index in np.flatnonzero(~counted).tolist():
        sheet.read_log.passed_over["the same activity again, under the SCC of another process"].append(lines[index][0])
    return counted


def ff10_activity(sheet: Sheet, context: Context) -> list[Sheet] | None:
    """Make the tables of population, annual VMT, road shares and, where every row has them, month shares."""
    head = "\n".join(" ".join(cells) for _, cells in sheet.preamble if is_comment(cells))
    kind = re.search(r"^#(?:FORMAT[\s=]+)?(FF10_\w+)", head, re.I | re.M)
    if not kind and sheet.column("ann_parm_value") is None:
        return None
    if kind and kind[1].upper() != "FF10_ACTIVITY":
        raise NotAnInput(f"{sheet.origin} is {kind[1]}, which holds emissions. Only FF10_ACTIVITY can be loaded.")
    stated = re.search(r"^#YEAR[\s=]+(\d{4})", head, re.I | re.M)
    lines, sheet = _in_standard_order(sheet, bool(kind)), replace(sheet, header=_HEADER, remarks=[])
    lines = _activity(sheet, lines)
    if not lines:
        others = ", ".join(reason.split()[-1] for reason in sheet.read_log.passed_over if "activity" in reason)
        raise NotAnInput(f"{sheet.origin} has no rows of VMT or VPOP{f', only of {others}' * bool(others)}.")
    columns = dict.fromkeys((_ANNUAL, *range(_JANUARY, _JANUARY + 12)), quantity("", may_be_blank=True))
    values = read_numbers(context, sheet, lines, columns)
    counted = _of_one_process(sheet, lines, values)
    lines, values = list(compress(lines, counted)), values[:, counted]

    first: dict[Key, int] = {}
    vehicles: dict[Key, float] = defaultdict(float)
    roads: dict[Key, Floats] = defaultdict(lambda: np.zeros(6))  # by road type; 0 is any
    months: dict[Key, Floats] = defaultdict(lambda: np.zeros(12))
    for line, annual, given in zip(lines, values[0].tolist(), values[1:].T, strict=True):
        scc, is_population = cell(line, _SCC), _IS_POPULATION[cell(line, _TYPE).upper()]
        key = (cell(line, _COUNTY), stated[1] if stated else cell(line, _YEAR), scc[4:6])
        first.setdefault(key, line[0])
        monthly = np.nan_to_num(given)
        if np.isnan(annual) and (is_population or np.isnan(given).all()):
            raise sheet.fault(line[0], _ANNUAL, "the value is blank. It must be a number.")
        annual = monthly.sum() if np.isnan(annual) else annual
        if annual < 0 or (monthly < 0).any():
            raise sheet.fault(line[0], _ANNUAL, "activity cannot be negative. Correct it.")
        if is_population:
            vehicles[key] += annual
        else:
            roads[key][int(scc[7])] += annual
            months[key] += monthly if monthly.any() or not annual else np.nan

    def shares(by_key: dict[Key, Floats], start: int) -> list[Line]:
        usable = {
            key: values[start:]
            for key, values in by_key.items()
            if values[start:].sum() > 0 and not values[:start].any()
        }
        return [
            (first[key], [key[0], key[2], str(index), repr(share)])
            for key, values in usable.items()
            for index, share in enumerate((values / values.sum()).tolist(), 1)
        ]

    sheet.read_log.note(f"{sheet.origin}: fuels are added together; the fleet mix or an avft table divides them again.")
    if uneven := [
        key for key, values in months.items() if values.sum() > 0 and abs(values.sum() / roads[key].sum() - 1) > 0.001
    ]:
        message = (
            f"{sheet.origin}, row {first[uneven[0]]}: monthly VMT does not add up to the annual, in {len(uneven)} "
            f"source types of a county. The annual is used, in the months' proportions."
        )
        sheet.read_log.warn(message)
    tables = {
        "sourceTypeYear": (
            "yearID sourceTypeID sourceTypePopulation",
            [(first[key], [*key, repr(float(total))]) for key, total in vehicles.items()],
        ),
        "sourceTypeYearVMT": (
            "yearID sourceTypeID VMT",
            [(first[key], [*key, repr(float(total.sum()))]) for key, total in roads.items()],
        ),
        "roadTypeDistribution": ("sourceTypeID roadTypeID roadTypeVMTFraction", shares(roads, 1)),
        "monthVMTFraction": ("sourceTypeID monthID monthVMTFraction", shares(months, 0)),
    }
    sheets = (derived(sheet, table, ["FIPS", *names.split()], rows) for table, (names, rows) in tables.items() if rows)
    return [
        replace(sheet, absent_types_are_zero=sheet.table in ("sourceTypeYear", "sourceTypeYearVMT")) for sheet in sheets
    ]
