"""Liquid leaks: MOVES's rates from frequency and size, and MOBILE6's fitted sizes and frequencies."""

import pandas as pd

from evapdb.errors import warn
from evapdb.physics.leakers import logistic
from evapdb.readers.measurements import column, refuse
from evapdb.sqltext import Connection, sql_file
from evapdb.tools.deriving.fits import fit_logistic, log_moments, truncated_lognormal_mean
from evapdb.tools.deriving.formulas import frequency_interval

#: The least and the most that a gross liquid leaker emits on each test: M6.EVP.009, section 2.
BOUNDS = {"diurnal": (25, 1000), "resting": (2, 50), "hot soak": (10, 300), "running": (7, 200)}
SYSTEMS = ("carbureted", "TBI", "PFI")
_STEEPEST = 2  # growth per year; the report's curves have 0.26 to 0.48

RATE_COLUMNS = (
    column("firstAge", "INTEGER", 0, 99, unit="years"),
    column("lastAge", "INTEGER", 0, 99, unit="years"),
    column("leakerFraction", high=1),
    *(column(name, high=10_000, unit="g/h") for name in ("coldSoak", "hotSoak", "operating")),
)
SIZE_COLUMNS = (
    column("test", "VARCHAR", allowed=tuple(BOUNDS)),
    column("fuelSystem", "VARCHAR", allowed=SYSTEMS, need="no"),
    column("grams", low=1e-6, high=1e5, unit="g"),
)
FREQUENCY_COLUMNS = (
    column("test", "VARCHAR", allowed=("diurnal", "running")),
    column("age", high=99, unit="years"),
    column("vehicles", low=1, high=1e9, unit="vehicles"),
    column("frequency", high=1),
)


def liquid_leak_rates(con: Connection, found: pd.DataFrame) -> dict[str, pd.DataFrame]:
    """``liquidLeakRate`` for the age groups given, and the fleet's mean rates."""
    spans = con.execute("SELECT DISTINCT ageGroupID // 100, ageGroupID % 100 FROM ageCategory ORDER BY 1").fetchall()
    remedy = f"ages must be whole age groups: {', '.join(f'{a}-{b}' for a, b in spans)}."
    refuse(found, ~found["firstAge"].isin([first for first, _ in spans]), "firstAge", remedy)
    ends = found["lastAge"].isin([last for _, last in spans]) | (found["lastAge"] >= 30)
    refuse(found, ~ends | (found["lastAge"] < found["firstAge"]), "lastAge", remedy)
    ordered = found.sort_values("firstAge")
    refuse(
        ordered, ordered["firstAge"] <= ordered["lastAge"].shift(), "firstAge", "another row has this age. Keep one."
    )
    modes = ["coldSoak", "hotSoak", "operating"]
    fleet = found[["firstAge", "lastAge"]].join(found[modes].mul(found["leakerFraction"], axis=0))
    con.register("found", found)
    table = con.execute(sql_file("derive/liquidLeakRate")).df()
    con.unregister("found")
    return {"fleetRates": fleet, "liquidLeakRate": table}


def leaker_sizes(_: Connection, tests: pd.DataFrame) -> dict[str, pd.DataFrame]:
    """``grossLeakerRate``. Tests with no fuel system serve all three; a hot soak's TBI, if untested, is half PFI."""
    fits, rates = [], dict[tuple[str, str], float]()
    for (test, system), rows in tests.fillna({"fuelSystem": ""}).groupby(["test", "fuelSystem"]):
        refuse(rows, [rows["grams"].nunique() < 2] * len(rows), "grams", "a fit needs two different results or more.")
        moments, (low, high) = log_moments(rows["grams"]), BOUNDS[test]
        mean = truncated_lognormal_mean(*moments, low, high)
        fits.append((test, system or "all", len(rows), *moments, low, high, mean))
        rates |= {(test, name): mean for name in ([system] if system else SYSTEMS)}
        if (test, system) == ("hot soak", "PFI"):  # a later TBI fit replaces this
            rates[test, "TBI"] = truncated_lognormal_mean(*moments, 2 * low, 2 * high) / 2
    return {
        "fits": pd.DataFrame(
            fits, columns=["tested", "system", "tests", "logMean", "logDeviation", "low", "high", "mean"]
        ),
        "grossLeakerRate": pd.DataFrame(
            [(*key, mean) for key, mean in rates.items()], columns=["test", "fuelSystem", "leakerRate"]
        ),
    }


def leaker_frequencies(_: Connection, samples: pd.DataFrame) -> dict[str, pd.DataFrame]:
    """``grossLeakerFrequency``, for the setting liquidLeaks=mobile6."""
    samples, curves = samples.copy(), []
    samples["deviation"], samples["low90"], samples["high90"] = frequency_interval(
        samples["frequency"], samples["vehicles"]
    )
    for test, rows in samples.groupby("test"):
        too_few = rows["age"].nunique() < 3 or not rows["frequency"].any()
        refuse(rows, [too_few] * len(rows), "age", "a curve needs three ages or more, and some leakers.")
        curve = fit_logistic(*(rows[name].to_numpy(float) for name in ("age", "frequency", "vehicles")))
        if curve[2] > _STEEPEST:
            message = f"The {test} frequencies do not rise steadily with age, so their best curve is nearly a step."
            warn(f"{message} Look at the column fitted before you use it.")
        samples.loc[rows.index, "fitted"] = logistic(rows["age"], *curve)
        curves.append(("mobile6", test, *curve))
    table = pd.DataFrame(curves, columns=["approach", "test", "ceiling", "scale", "growth"])
    return {"fits": samples, "grossLeakerFrequency": table}
