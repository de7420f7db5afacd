"""Venting curves from measured pairs of vapor generated and vapor vented."""

import numpy as np
import pandas as pd

from evapdb.errors import EvapdbError
from evapdb.readers.measurements import column, refuse
from evapdb.sqltext import Connection, sql_file
from evapdb.tools.deriving.fits import fit_venting, vented_g

COLUMNS = (
    column("firstModelYear", "INTEGER", 1950, 2060),
    column("lastModelYear", "INTEGER", 1950, 2060),
    column("tankSize", low=0.1, high=500, unit="gal"),
    column("canisterCapacity", low=0.1, high=10_000, unit="g"),
    column("generated", high=1e5, unit="g"),
    column("vented", high=1e5, unit="g"),
)


def venting_curves(con: Connection, pairs: pd.DataFrame) -> dict[str, pd.DataFrame]:
    """``cumTVVCoeffs`` for light-duty vehicles: the defaults' rows, with each group's tank, canister and curve."""
    fits, latest = [], 0
    refuse(pairs, pairs["lastModelYear"] < pairs["firstModelYear"], "lastModelYear", "it is before the first.")
    for (first, last), rows in pairs.groupby(["firstModelYear", "lastModelYear"]):
        refuse(rows, [first <= latest] * len(rows), "firstModelYear", "two groups share a model year. Part them.")
        refuse(rows, [rows["generated"].nunique() < 4] * len(rows), "generated", "a curve needs four loads or more.")
        generated, vented, latest = rows["generated"].to_numpy(), rows["vented"].to_numpy(), last
        tank, capacity = rows[["tankSize", "canisterCapacity"]].mean()
        slope, knee, width = fit_venting(generated, vented, capacity)
        miss = np.sqrt(np.mean((vented_g(generated, slope, knee, width) - vented) ** 2))
        root = f"sqrt((Xn - {knee:.9f}) * (Xn - {knee:.9f}) + {width**2:.9f})"
        equation = f"greatest(0, {slope / 2:.9f} * (Xn + {root} - {np.hypot(knee, width):.9f}))"
        fits.append((first, last, tank, capacity, slope, knee, width, miss, equation))
    columns = ["firstModelYear", "lastModelYear", "tank", "capacity", "slope", "knee", "width", "rmsError", "equation"]
    curves = pd.DataFrame(fits, columns=columns)
    con.register("curve", curves)
    table = con.execute(sql_file("derive/cumTVVCoeffs")).df()
    con.unregister("curve")
    if table.empty:
        raise EvapdbError("No model-year group of cumTVVCoeffs lies within these model years. Widen them.")
    return {"fits": curves.drop(columns="equation"), "cumTVVCoeffs": table}
