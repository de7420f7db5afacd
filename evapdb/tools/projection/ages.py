"""Ageing a fleet. Each model year survives, and each new one sells, as the nation's does."""

import numpy as np

from evapdb.arrays import Floats, group_ids, ratio, sum_by
from evapdb.ids import AGES, SOURCE_TYPES
from evapdb.rows import Rows, stack
from evapdb.tools.projection.nation import Nation

#: Before MOVES5, this age stood for all older ones too.
_EARLIER_OLDEST = 30


def _pooled(by_age: Floats, oldest: int) -> Floats:
    return np.append(by_age[:oldest], by_age[oldest:].sum())


def aged(own: Floats, before: Floats, after: Floats, years: int) -> Floats:
    """A fleet's vehicles by age, so many years on or back. The last age stands for all older ones too.

    ``before`` and ``after`` are the nation's vehicles in the two years.
    """
    ages = np.arange(len(own))
    was, becomes = np.minimum(ages - years, ages[-1]), np.minimum(ages + years, ages[-1])
    is_same_vehicles = np.equal.outer(was, ages) | np.equal.outer(ages, becomes)  # by age after, and age before
    is_new, nations = ~is_same_vehicles.any(axis=1), is_same_vehicles @ before
    of_all = float(ratio(after[~is_new].sum(), nations.sum()))  # for a model year that the nation has none of
    survivors = (is_same_vehicles @ own) * ratio(after, nations, of_all)
    return np.where(is_new, after * own.sum() / before.sum(), survivors)


def age_fleets(rows: Rows, before: Nation, after: Nation, years: int) -> Rows:
    """Each distribution keeps its sum, so that a fault in the base still shows."""
    if years == 0 or not len(rows):
        return rows
    first, fleet = group_ids(rows["place"], rows["sourceTypeID"])
    fractions = sum_by(rows["ageFraction"], fleet, rows["ageID"], shape=(len(first), len(AGES)))
    has_age = sum_by(1, fleet, rows["ageID"], shape=fractions.shape) > 0
    parts = []
    for index, row in enumerate(first):
        kind = SOURCE_TYPES.index(rows["sourceTypeID"][row])
        is_earlier = np.flatnonzero(has_age[index])[-1] == _EARLIER_OLDEST
        oldest = min(_EARLIER_OLDEST if is_earlier else AGES[-1], before.oldest)
        own, was, becomes = (
            _pooled(values, oldest) for values in (fractions[index], before.vehicles[kind], after.vehicles[kind])
        )
        vehicles = aged(own, was, becomes, years)
        shares = ratio(vehicles, vehicles.sum()) * own.sum()
        parts.append(rows.take([row] * len(own)).with_columns(ageID=np.arange(len(own)), ageFraction=shares).columns)
    return Rows(stack(parts))
