"""Changes to a county's I/M programs, and carrying them to another year."""

from collections.abc import Iterable
from itertools import product

import numpy as np

from evapdb.arrays import Bools, Ints, group_ids, is_among
from evapdb.ids import E85, GASOLINE, IM_TESTS, Pollutant, Process, pol_process_id
from evapdb.inputs.changes.syntax import MODEL_YEARS, Change, Limits
from evapdb.inputs.changes.values import changed_values
from evapdb.inputs.checks.findings import Finding, note
from evapdb.rows import Inputs, Rows
from evapdb.text import unbroken

_VENTING = pol_process_id(Pollutant.THC, Process.VENTING)
#: The program behind MOVES's I/M rates, which is Phoenix's. Its tests have the model years that they apply to.
_REFERENCE_TESTS = ((44, 1950, 1995), (45, 1996, 2060))
_REFERENCE_VEHICLES, _REFERENCE_TERMS = (21, 31, 32), {"inspectFreq": 2, "complianceFactor": 100.0}
_FIRST_OBD_YEAR, _FIRST_MODEL_YEAR, _LAST_MODEL_YEAR = 1996, 1950, 2060
#: A program that ends within this many years of today is assumed to exempt new vehicles, and not to have ended.
_LONGEST_GRACE = 10
_TEST_OF_PARTS = {frozenset(parts): test for test, parts in IM_TESTS.items()}


def _new_programs(like: Rows, year: int, cells: Iterable[tuple[int, ...]], terms: dict[str, float]) -> Rows:
    """Each cell is a source type, a fuel type, a test, and the first and last model year."""
    names = ("sourceTypeID", "fuelTypeID", "testStandardsID", "begModelYearID", "endModelYearID")
    columns = dict(zip(names, np.array(list(cells), dtype=int).reshape(-1, len(names)).T, strict=True))
    columns["IMProgramID"] = columns["testStandardsID"]
    return like.like({**columns, **terms, "polProcessID": _VENTING, "yearID": year, "useIMyn": "Y"})


def _reference_program(like: Rows, year: int) -> Rows:
    vehicles = product(_REFERENCE_VEHICLES, (GASOLINE, E85))
    cells = [(*vehicle, *test) for vehicle, test in product(vehicles, _REFERENCE_TESTS)]
    return _new_programs(like, year, cells, _REFERENCE_TERMS)


def _parted(programs: Rows, limits: Limits) -> tuple[Rows, Rows]:
    """The parts of some I/M programs that the limits cover, and the rest."""
    is_covered = is_among(programs["sourceTypeID"], limits.source_type or programs["sourceTypeID"])
    inside, outside = programs.take(is_covered), programs.take(~is_covered)
    if not limits.model_year:
        return inside, outside

    def in_years(years: set[int]) -> Rows:
        pieces = inside.take(slice(0))
        for first, last in unbroken(years):
            piece = inside.take((inside["begModelYearID"] <= last) & (inside["endModelYearID"] >= first))
            pieces = pieces.joined(
                piece.with_columns(
                    begModelYearID=np.maximum(piece["begModelYearID"], first),
                    endModelYearID=np.minimum(piece["endModelYearID"], last),
                )
            )
        return pieces

    chosen = set(limits.model_year)
    return in_years(chosen), outside.joined(in_years(set(MODEL_YEARS) - chosen))


def _with_parts(programs: Rows, added: Iterable[str] = (), dropped: Iterable[str] = ()) -> Rows:
    """A program whose test has no part left is dropped. One whose test is not for evaporation is left as it is."""
    changed = {
        test: _TEST_OF_PARTS.get(frozenset(parts).union(added).difference(dropped), 0)
        for test, parts in IM_TESTS.items()
    }
    tests = np.array([changed.get(test, test) for test in programs["testStandardsID"].tolist()])
    return programs.with_columns(testStandardsID=tests).take(tests != 0)


def _untested(programs: Rows, change: Change, year: int) -> tuple[Rows, list[Finding]]:
    """New programs for the vehicles that a change names and no program covers. Light-duty ones need no naming.

    Each source type goes by its own programs alone, since a run has only those of the types that it selects.
    """
    limits, tested, new = change.limits, programs.where(polProcessID=_VENTING), programs.take(slice(0))
    for kind in limits.source_type or sorted({*_REFERENCE_VEHICLES, *tested["sourceTypeID"].tolist()}):
        own, cells = tested.where(sourceTypeID=kind), []
        named = limits.model_year or (() if len(own) else range(_FIRST_MODEL_YEAR, _LAST_MODEL_YEAR + 1))
        for fuel in (GASOLINE, E85):
            years = set(named)
            for program in own.where(fuelTypeID=fuel).records():
                years -= set(range(program["begModelYearID"], program["endModelYearID"] + 1))
            cells += [(kind, fuel, int(change.value), *span) for span in unbroken(years)]
        terms = {name: own[name][0] for name in _REFERENCE_TERMS} if len(own) else _REFERENCE_TERMS
        new = new.joined(_new_programs(programs, year, cells, terms))
    findings = note(
        f"{change.text} covers vehicles that had no program. They get the frequency and compliance of their source "
        "type's first program, or else of MOVES's reference program (biennial, 100 %)."
    )
    return new, ([findings] if len(new) else [])


def _of_same_vehicles(programs: Rows, extreme: np.ufunc, column: str) -> Ints:
    """For each program, the least or greatest of a column among the programs for its process and vehicles."""
    first, group = group_ids(*(programs[name] for name in ("polProcessID", "sourceTypeID", "fuelTypeID")))
    found = programs[column][first]
    extreme.at(found, group, programs[column])
    return found[group]


def _takes_new_vehicles(programs: Rows, year: int) -> Bools:
    last = programs["endModelYearID"]
    is_newest = last == _of_same_vehicles(programs, np.maximum, "endModelYearID")
    return is_newest & (last >= year - _LONGEST_GRACE) & (last != _FIRST_OBD_YEAR - 1)


def _exempting(programs: Rows, newest: int, year: int) -> Rows:
    last = np.where(_takes_new_vehicles(programs, year), year, programs["endModelYearID"])
    last = np.minimum(last, year - newest)
    return programs.with_columns(endModelYearID=last).take(last >= programs["begModelYearID"])


def change_programs(inputs: Inputs, change: Change, year: int) -> list[Finding]:
    if "imCoverage" not in inputs:
        return []
    programs, findings = inputs["imCoverage"], list[Finding]()
    inside, outside = _parted(programs, change.limits)
    if change.value == "on":
        inside, _ = _parted(_reference_program(programs, year), change.limits)
    elif change.value == "off":
        inside = inside.take(slice(0))
    elif change.name == "im-drop":
        inside = _with_parts(inside, dropped=IM_TESTS[int(change.value)])
    elif change.name == "im-add":
        new, findings = _untested(programs, change, year)
        inside = _with_parts(inside, added=IM_TESTS[int(change.value)]).joined(new)
    elif change.name == "im-frequency":
        inside = inside.with_columns(inspectFreq=np.array(change.value).astype(inside["inspectFreq"].dtype))
    elif change.name == "im-exempt":
        inside = _exempting(inside, int(change.value), year)
    else:
        inside = changed_values(inside, change)
    inputs["imCoverage"] = outside.joined(inside)
    return findings


def roll_programs(programs: Rows, base_year: int, year: int) -> Rows:
    """The programs of one year as they would be in another. They keep their newest and oldest age.

    The model years at which one test gives way to another stay, and so does a start with OBD, in 1996. A program that
    is left with no vehicles is kept, but out of force, so that the defaults' programs do not take its place.
    """
    in_force = programs["useIMyn"] != "N"
    rolled, shift = programs.take(in_force), year - base_year
    first, last = rolled["begModelYearID"], rolled["endModelYearID"]
    oldest = _of_same_vehicles(rolled, np.minimum, "begModelYearID")
    limit = np.where(oldest == _FIRST_OBD_YEAR, oldest, oldest + shift)
    first = np.where(first == oldest, limit, np.maximum(first, limit))
    moved = np.minimum(last + shift, np.maximum(last, _LAST_MODEL_YEAR))
    last = np.where(_takes_new_vehicles(rolled, base_year), moved, last)

    has_vehicles = first <= last
    in_years = rolled.with_columns(begModelYearID=np.maximum(first, MODEL_YEARS[0]), endModelYearID=last)
    lapsed = rolled.take(~has_vehicles).with_columns(useIMyn="N")
    return in_years.take(has_vehicles).joined(lapsed).joined(programs.take(~in_force)).with_columns(yearID=year)
