"""From hot-soak tests to leak prevalence and hot-soak rates."""

import re

import numpy as np
import pandas as pd

from evapdb.arrays import between
from evapdb.errors import EvapdbError, warn
from evapdb.physics.hot_soak import on_base_fuel, sea_level_rvp_psi, vapor_at_altitude
from evapdb.physics.vapor import VaporTerms
from evapdb.readers.measurements import column, refuse
from evapdb.sqltext import Connection, run_file, sql_file
from evapdb.text import spans
from evapdb.tools.deriving import formulas
from evapdb.units import ANY

COLUMNS = (
    column("modelYear", "INTEGER", 1950, 2060),
    column("age", "INTEGER", 0, 99, unit="years"),
    column("grams", high=1e5, unit="g"),
    column("minutes", "INTEGER", allowed=("15", "60"), unit="minutes"),
    column("RVP", low=4, high=20, unit="psi"),
    column("altitude", low=-300, high=15_000, unit="ft"),
    column("weight", low=1e-9, high=1e12, need="no", unit=ANY),
)
#: The groups of EPA-420-R-14-014, Table 11, extended to every model year, and its sizes of leak in g per 15 minutes.
GROUPS, SIZES = "1950-1970,1971-1980,1981-1995,1996-2003,2004-2060", (0.3, 1, 2, 5, 10, 20)
_CELL = ["firstModelYear", "lastModelYear", "ageGroupID"]


def normalized(con: Connection, tests: pd.DataFrame) -> dict[str, pd.DataFrame]:
    """Each test as grams in an hour and in 15 minutes, on 9 psi fuel at sea level."""
    sea_level, denver = (VaporTerms(*row) for row in con.execute(sql_file("derive/e10_vapor_terms")).fetchall())
    tests = tests.copy()
    vapor = vapor_at_altitude(tests["RVP"].to_numpy(float), tests["altitude"].to_numpy(float), sea_level, denver)
    tests["seaLevelRVP"] = rvp_psi = sea_level_rvp_psi(vapor, sea_level)
    measured_per_hour = tests["grams"] * np.where(tests["minutes"] == 15, formulas.HOUR_PER_QUARTER, 1)
    tests["gramsPerHour"] = on_base_fuel(measured_per_hour, rvp_psi, sea_level)
    tests["gramsPer15Minutes"] = tests["gramsPerHour"] / formulas.HOUR_PER_QUARTER
    return {"normalizedTests": tests.dropna(axis=1, how="all")}


def _groups(text: str) -> pd.IntervalIndex:
    found = [re.fullmatch(r"(\d{4})-(\d{4})", word.strip()) for word in text.split(",")]
    ends = [(int(span[1]), int(span[2])) for span in found if span and span[1] <= span[2]]
    if len(ends) < len(found) or (groups := pd.IntervalIndex.from_tuples(ends, closed="both")).is_overlapping:
        raise EvapdbError(f"--groups cannot be {text!r}. Give model years that do not overlap, such as {GROUPS}.")
    return groups


def _cell_means(tests: pd.DataFrame, values: dict[str, "pd.Series[float]"]) -> pd.DataFrame:
    """Each cell's mean of each value, over the tests that have it, by the tests' weights."""
    given, cells = pd.DataFrame(values).astype(float), [tests[name] for name in _CELL]
    totals = given.mul(tests["weight"], axis=0).groupby(cells).sum()
    weights = given.notna().mul(tests["weight"], axis=0).groupby(cells).sum()
    return (totals / weights).assign(vehicles=tests.groupby(_CELL).size()).reset_index()


def hot_soak_tables(con: Connection, tests: pd.DataFrame, program: str, groups: str | None) -> dict[str, pd.DataFrame]:
    """Prevalence by size, and the rates and prevalence with and without I/M, for the cells that were sampled.

    The user's own ``groups`` are taken whole. The report's are cut down to the model years that were measured.
    """
    if program not in formulas.IM_PREVALENCE:
        raise EvapdbError(f"--im cannot be {program!r}. Choose from {', '.join(formulas.IM_PREVALENCE)}.")
    refuse(tests, tests["weight"].isna() & tests["weight"].notna().any(), "weight", "it is blank. Weigh every test.")
    tests, intervals = normalized(con, tests.fillna({"weight": 1.0}))["normalizedTests"], _groups(groups or GROUPS)
    index = intervals.get_indexer(tests["modelYear"].astype(int))
    refuse(tests, index < 0, "modelYear", "it is in no group of model years. Add one with --groups.")
    ages = dict(con.execute("SELECT ageID, ageGroupID FROM ageCategory").fetchall())
    tests = tests.assign(
        firstModelYear=intervals.left[index],
        lastModelYear=intervals.right[index],
        ageGroupID=tests["age"].clip(0, 30).map(ages),
    )
    gross = tests["gramsPer15Minutes"] > formulas.MAX_G_PER_QUARTER
    if gross.any():
        warn(
            f"Rows {', '.join(map(str, tests.index[gross]))} are above {formulas.MAX_G_PER_QUARTER:g} g "
            f"in 15 minutes. "
            "As in the report, they are taken for liquid leaks and left out."
        )
    tests = tests[~gross]
    if groups is None:
        measured = tests.groupby("firstModelYear")["modelYear"]
        tests = tests.assign(firstModelYear=measured.transform("min"), lastModelYear=measured.transform("max"))
    leaks = tests["gramsPer15Minutes"] > formulas.LEAK_G_PER_QUARTER
    shares = {f"above{size:g}g": tests["gramsPer15Minutes"] > size for size in SIZES}
    parts = {"sampled": leaks, "leakerRate": tests["gramsPerHour"].where(leaks)}
    parts["soundRate"] = tests["gramsPerHour"].where(~leaks)
    cells = _cell_means(tests, shares | parts)
    # A cell where every vehicle leaks takes its group's rate for those that I/M repairs, or else the whole sample's.
    of_group = cells.groupby("firstModelYear")["soundRate"].transform("mean").fillna(cells["soundRate"].mean())
    if of_group.isna().any() or cells.empty:
        raise EvapdbError(f"{tests.attrs['origin']} has no vehicle without a leak. Give a sample of the whole fleet.")
    cells["soundRate"] = cells["soundRate"].fillna(of_group)
    without_im, with_im = formulas.im_prevalence(cells["sampled"], program)
    leaker_rate = np.nan_to_num(cells["leakerRate"])
    cells = cells.assign(
        leakFraction=without_im,
        rate=between(cells["soundRate"], leaker_rate, without_im),
        leakFractionIM=with_im,
        rateIM=between(cells["soundRate"], leaker_rate, with_im),
    )
    con.register("cell", cells)
    made = {name: con.execute(sql_file(f"derive/{name}")).df() for name in ("leakPrevalence", "emissionRateByAge")}
    if split := [year for (year,) in con.execute(sql_file("derive/unrated_years")).fetchall()]:
        warn(
            f"The hot-soak rates of model years {spans(split)} are not changed, since each shares its rate with "
            "a model year that was not sampled. --groups can widen what the sample stands for."
        )
    con.register("prevalence", made["leakPrevalence"])
    made["leakerVentingRate"] = run_file(con, "derive/leakerVentingRate", unrated=[0, *split]).df()
    con.unregister("cell")
    return {"sample": cells.drop(columns="sampled"), **made}
