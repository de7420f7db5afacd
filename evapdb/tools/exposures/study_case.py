"""The study's own counties and printed rates: as a case by themselves, or beside a run."""

from collections.abc import Collection, Iterator, Mapping

import numpy as np

from evapdb.errors import EvapdbError
from evapdb.ids import toxic_name
from evapdb.rows import Rows
from evapdb.text import in_a_row, listing, spans

NATION = "NATION"
#: Each control scenario is the baseline before this year.
FIRST_CONTROLLED_YEAR = 2007
_QUARTERS = ("winterRate", "springRate", "summerRate", "fallRate")
#: The bases of a rate, from the least firm.
_NOT_PRINTED = {"inferred": "inferred from the risk that it prints", "derived": "worked out from its other rates"}


def with_study_counties(inputs: Mapping[str, Rows], wanted: Collection[int] | None = None) -> Rows:
    """``countyArea``, and the study's rows of the counties that it lacks: all of them, or those ``wanted``."""
    own, study = inputs["countyArea"], inputs["studyCounty"]
    study = study if wanted is None else study.where(countyID=list(wanted))
    return own.joined(study.take(~np.isin(study["countyID"], own["countyID"])))


def area_named(areas: Rows, word: str) -> str:
    """The code of an area that is given by its code or its name."""
    if word.upper() in (NATION, "US", "ALL"):
        return NATION
    own = areas.take(~np.isin(areas["areaCode"], ["URBAN", "RURAL"]))
    for area in own.records():
        if word.casefold() in (area["areaCode"].casefold(), area["areaName"].casefold()):
            return str(area["areaCode"])
    raise EvapdbError(f"There is no study area {word!r}. Choose from {listing(own['areaCode'])} and {NATION}.")


def counties_of(inputs: Mapping[str, Rows], area: str) -> Rows:
    counties = with_study_counties(inputs)
    if area == NATION:
        return counties
    (main,) = inputs["studyArea"].where(areaCode=area)["mainCounty"]
    if np.isnan(main) or area in counties["areaCode"]:
        return counties.where(areaCode=area)
    own = counties.where(countyID=int(main))
    return own.with_columns(areaCode=np.full(len(own), area, dtype=object))


def rates_at(rates: Rows, year: int, control: int) -> Rows:
    """Each area's and toxic's rate by quarter, on a straight line between the study's years. None is extrapolated."""
    is_early = rates["yearID"] < FIRST_CONTROLLED_YEAR
    rates, found = rates.take(rates["controlNumber"] == np.where(is_early, 0, control)), []
    for area, pollutant in sorted(set(zip(rates["areaCode"], rates["pollutantID"].tolist(), strict=True))):
        own = rates.where(areaCode=area, pollutantID=pollutant)
        before, after = own["yearID"][own["yearID"] <= year], own["yearID"][own["yearID"] >= year]
        if not (len(before) and len(after)):
            continue
        own = own.where(yearID=[before.max(), after.min()])
        is_seasonal = not np.isnan(own.matrix(*_QUARTERS)).any()
        basis = next((name for name in _NOT_PRINTED if name in own["basis"]), "printed")
        for quarter, name in enumerate(_QUARTERS, 1):
            rate = np.interp(year, own["yearID"], np.where(np.isnan(own[name]), own["annualRate"], own[name]))
            found.append((area, pollutant, quarter, rate, basis, is_seasonal, len(own) > 1))
    kinds = {"areaCode": object, "pollutantID": int, "quarter": int, "rate": float, "basis": object}
    kinds |= {"isSeasonal": bool, "isBetweenYears": bool}
    return Rows(
        {name: np.array([row[index] for row in found], kind) for index, (name, kind) in enumerate(kinds.items())}
    )


def _names(pollutants: Collection[int]) -> str:
    return in_a_row([toxic_name(pollutant) for pollutant in sorted(set(pollutants))])


def _doubts(rates: Rows) -> Iterator[str]:
    for basis, how in _NOT_PRINTED.items():
        if len(own := rates.where(basis=basis)):
            yield f"The study prints no rate of {_names(own['pollutantID'])} for this case. It is {how}."
    if rates["isBetweenYears"].any():
        yield "The study's rates are interpolated between its years, and are projections made in 1999."
    if len(annual := rates.where(isSeasonal=False)):
        yield f"The annual rate of {_names(annual['pollutantID'])} serves each quarter, as the study prints no other."


def _with_source(rates: Rows, sources: Collection[str]) -> Rows:
    return rates.only("areaCode", "pollutantID", "quarter", "rate").with_columns(source=np.array(sources, dtype=object))


def _printed_cases(rates: Rows, area: str) -> str:
    own = rates if area == NATION else rates.where(areaCode=area)
    years = own["yearID"] if area != NATION else own["yearID"][own["yearID"] >= FIRST_CONTROLLED_YEAR]
    if not len(own):
        return "Load its rows of studyRate."
    return f"It has the years {listing(np.unique(years))}, and scenarios {spans(np.unique(own['controlNumber']))}."


def own_case(inputs: Mapping[str, Rows], area: str, counties: Rows, year: int, control: int) -> tuple[Rows, list[str]]:
    """The whole of the printed rates, and what to say of them. The nation has only the toxics that every county has."""
    if control and year < FIRST_CONTROLLED_YEAR:
        raise EvapdbError(f"The study's control scenarios begin in {FIRST_CONTROLLED_YEAR}. Leave out --control.")
    areas = np.unique(counties["areaCode"]) if area == NATION else [area]
    rates = rates_at(inputs["studyRate"].where(areaCode=areas), year, control)
    pollutants, counts = np.unique(rates["pollutantID"], return_counts=True)
    partial = pollutants[counts < len(_QUARTERS) * len(areas)]
    rates = rates.take(~np.isin(rates["pollutantID"], partial))
    if not len(rates):
        raise EvapdbError(
            f"The study prints no rates for {'all the areas' if area == NATION else area} in {year} under scenario "
            f"{control}. {_printed_cases(inputs['studyRate'], area)}"
        )
    messages = list(_doubts(rates))
    if len(partial):
        messages.append(f"Left out, as only some areas have printed rates: {_names(partial)}.")
    if area != NATION:
        messages += _about_city(inputs["studyArea"].where(areaCode=area), counties)
    is_exhaust = inputs["exhaustShare"].at("exhaustShare", 0, pollutantID=rates["pollutantID"]) == 1
    return _with_source(rates, np.where(is_exhaust, "exhaust", "exhaust and evaporative").tolist()), messages


def _about_city(area: Rows, counties: Rows) -> Iterator[str]:
    codes = np.unique(counties["countyID"])
    if donor := area["coAreaCode"][0]:
        yield f"It borrows the CO tables of {donor}. The study's growth in its travel is inferred from Table 8-12."
    if len(codes) == 1:
        yield f"Tons and cases are those of county {codes[0]} alone."
    elif len(codes):
        yield f"Tons and cases are those of the {len(codes):,} counties that take this area's rates, in and beyond it."


def exhaust_beside_run(
    inputs: Mapping[str, Rows], counties: Rows, pollutants: Collection[int], year: int, control: int
) -> tuple[Rows, list[str]]:
    """The exhaust in the printed rates of a run's toxics, whose evaporation is the run's; and what to say of it."""
    areas, shares = np.unique(counties["areaCode"]), inputs["exhaustShare"].where(pollutantID=list(pollutants))
    rates = rates_at(inputs["studyRate"].where(areaCode=areas, pollutantID=shares["pollutantID"]), year, control)
    rates = rates.with_columns(rate=rates["rate"] * shares.at("exhaustShare", 0, pollutantID=rates["pollutantID"]))
    messages = [
        f"The evaporation is the run's. The exhaust is the study's, under its scenario {control}: it is assumed to be "
        f"{100 * share:g} % of its rate of {toxic_name(pollutant)}, and does not follow the run's fuel or fleet."
        for pollutant, share in shares.lookup("pollutantID", "exhaustShare").items()
        if pollutant in rates["pollutantID"]
    ]
    if lacking := set(pollutants) - set(rates["pollutantID"].tolist()):
        messages.append(f"The study has no exhaust of {_names(lacking)} for these counties, year and scenario.")
    return _with_source(rates, ["exhaust"] * len(rates)), [*messages, *_doubts(rates)]
