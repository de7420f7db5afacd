"""SMOKE's FF10 activity files, which are read by position: VMT and vehicle population by county and SCC."""

import re
from collections import Counter, defaultdict
from dataclasses import replace
from itertools import chain

import numpy as np

from evapdb.arrays import Floats
from evapdb.errors import EvapdbError
from evapdb.reading.converting import Context, cell, derived, number
from evapdb.reading.sheets import Line, Sheet

MONTHS = ("jan", "feb", "mar", "apr", "may", "jun", "jul", "aug", "sep", "oct", "nov", "dec")
_COLUMNS = (
    "country_cd region_cd tribal_code census_tract_cd shape_id scc CD MSR activity_type ann_parm_value calc_year "
    "date_updated data_set_id"
)
_HEADER = [*_COLUMNS.split(), *(f"{month}_value" for month in MONTHS)]
_COUNTY, _SCC, _TYPE, _ANNUAL, _YEAR, _JANUARY = 1, 5, 8, 9, 10, 13
Key = tuple[str, str, str]  # county, year and source type


def ff10_activity(sheet: Sheet, context: Context) -> list[Sheet] | None:
    """Make the tables of population, annual VMT, road shares and, where every row has them, month shares."""
    head = "\n".join(" ".join(cells) for _, cells in sheet.preamble if cells and cells[0].startswith("#"))
    if not (kind := re.search(r"^#FORMAT[\s=]+(FF10_\w+)", head, re.I | re.M)):
        return None
    if kind[1].upper() != "FF10_ACTIVITY":
        raise EvapdbError(f"{sheet.origin} is {kind[1]}, which holds emissions. Only FF10_ACTIVITY can be loaded.")
    stated = re.search(r"^#YEAR[\s=]+(\d{4})", head, re.I | re.M)
    lines, sheet = chain(sheet.preamble, sheet.rows), replace(sheet, header=_HEADER)

    first: dict[Key, int] = {}
    vehicles: dict[Key, float] = defaultdict(float)
    roads: dict[Key, Floats] = defaultdict(lambda: np.zeros(6))  # by road type; 0 is any
    months: dict[Key, Floats] = defaultdict(lambda: np.zeros(12))
    others: Counter[str] = Counter()
    for line in lines:
        if not "".join(line[1]).strip() or cell(line, 0).startswith("#") or cell(line, 0).lower() == "country_cd":
            continue
        activity, scc = cell(line, _TYPE).upper(), re.fullmatch(r"22\d\d(\d\d)0([0-5])\d\d", cell(line, _SCC))
        if activity not in ("VMT", "VPOP"):
            others[activity or "blank"] += 1
            continue
        if not scc or (activity == "VMT" and scc[2] == "1"):
            raise EvapdbError(
                f"{sheet.origin}, row {line[0]}, column scc: {cell(line, _SCC)!r} is not an on-road SCC. "
                "It must be 22 and two digits each of fuel, source type, road type (02 to 05 for VMT) and process."
            )
        key = (cell(line, _COUNTY), stated[1] if stated else cell(line, _YEAR), scc[1])
        first.setdefault(key, line[0])
        given = [at for at in range(_JANUARY, _JANUARY + 12) if cell(line, at)]
        monthly = np.array([number(sheet, line, at) if at in given else 0 for at in range(_JANUARY, _JANUARY + 12)])
        annual = (
            monthly.sum() if given and activity == "VMT" and not cell(line, _ANNUAL) else number(sheet, line, _ANNUAL)
        )
        if annual < 0 or (monthly < 0).any():
            raise EvapdbError(
                f"{sheet.origin}, row {line[0]}, column ann_parm_value: activity cannot be negative. Correct it."
            )
        if activity == "VPOP":
            vehicles[key] += annual
        else:
            roads[key][int(scc[2])] += annual
            months[key] += monthly if monthly.any() or not annual else np.nan

    def shares(by_key: dict[Key, Floats], start: int) -> list[Line]:
        usable = {
            key: values[start:]
            for key, values in by_key.items()
            if values[start:].sum() > 0 and not values[:start].any()
        }
        return [
            (first[key], [key[0], key[2], str(at), repr(share)])
            for key, values in usable.items()
            for at, share in enumerate((values / values.sum()).tolist(), 1)
        ]

    context.remarks.append(
        f"{sheet.origin}: fuels are added together; the fleet mix or an avft table divides them again."
    )
    if others:
        context.remarks.append(
            f"{sheet.origin}: not used: {', '.join(f'{count} rows of {name}' for name, count in others.items())}."
        )
    if uneven := [
        key for key, values in months.items() if values.sum() > 0 and abs(values.sum() / roads[key].sum() - 1) > 0.001
    ]:
        message = (
            f"{sheet.origin}, row {first[uneven[0]]}: monthly VMT does not add up to the annual, in {len(uneven)} "
            f"source types of a county. The annual is used, in the months' proportions."
        )
        context.notes.append(("monthVMTFraction", sheet.origin, message))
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
    return [
        derived(sheet, table, ["FIPS", *columns.split()], rows) for table, (columns, rows) in tables.items() if rows
    ] or [
        replace(sheet, rows=iter(()), table="sourceTypeYear", header=["yearID", "sourceTypeID", "sourceTypePopulation"])
    ]
