"""The study's tables at a year that it did not model."""

import numpy as np

from evapdb.arrays import Floats
from evapdb.rows import Rows

BASE_YEAR = 1990


def geometric(years: Floats, values: Floats, year: int) -> float:
    """Steady growth between the two nearest years, or beyond the first or last two. NaN if one other year is all."""
    if len(years) == 1:
        return float(values[0]) if years[0] == year else np.nan
    index = int(np.clip(np.searchsorted(years, year), 1, len(years) - 1))
    part = (year - years[index - 1]) / (years[index] - years[index - 1])
    return float(values[index - 1] * (values[index] / values[index - 1]) ** part)


def at_year(rows: Rows, key: str, values: list[str], year: int) -> Rows:
    """One row for each key, with ``values`` at the year, and as ``base``, the last of them in 1990 if it is given."""
    _, starts = np.unique(rows[key], return_index=True)
    edges = sorted(starts.tolist())
    parts = [rows.take(slice(a, b)) for a, b in zip(edges, [*edges[1:], len(rows)], strict=False)]
    nearest = [a + int(np.abs(part["yearID"] - year).argmin()) for a, part in zip(edges, parts, strict=True)]
    found = {name: np.array([geometric(part["yearID"], part[name], year) for part in parts]) for name in values}
    base = np.array([np.append(part.where(yearID=BASE_YEAR)[values[-1]], np.nan)[0] for part in parts])
    return rows.take(np.array(nearest, dtype=int)).with_columns(**found, base=base)


def class_shares(rows: Rows, control: int, year: int) -> Rows:
    """Each class's share of VMT: linear between the years given, and level beyond them."""
    rows = rows.where(controlNumber=control if control in rows["controlNumber"] else 0)
    years, classes = np.unique(rows["yearID"]), np.unique(rows["vehicleClass"])
    shares = [
        np.interp(year, years, rows.where(vehicleClass=name).grid("classShare", yearID=years)) for name in classes
    ]
    return Rows({"vehicleClass": classes, "classShare": np.array(shares)})
