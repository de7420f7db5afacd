"""The values that are drawn of an uncertain quantity."""

import numpy as np
import pytest
from helpers import same
from hypothesis import given, settings
from hypothesis import strategies as st

from evapdb.analysis.uncertainty.distributions import Quantity, draw
from evapdb.inputs.changes.syntax import parse_change

CHANCES = (np.arange(3000) + 0.5) / 3000


def quantity(distribution, spread=1, change="leaks*=1", levels=np.nan, **row):
    return Quantity({"distribution": distribution, "spread": spread, "levels": levels, **row}, parse_change(change))


@pytest.mark.parametrize(
    ("drawn", "mean", "deviation"),
    [
        (quantity("lognormal", 0.3), 1, np.sqrt(np.expm1(0.09))),
        (quantity("normal", 2, "temperature+=0"), 0, 2),
        (quantity("normal", 2, "temperature+=0", levels=3), 0, 2),
        (quantity("uniform", low=0.5, high=2), 1.25, 1.5 / np.sqrt(12)),
        (quantity("uniform", 0.5, low=0.5, high=2), 1.125, 0.75 / np.sqrt(12)),
        (quantity("triangular", low=0, high=3), 4 / 3, np.sqrt(7 / 18)),
        (quantity("beta", estimate=0.39, tests=85), 1, np.sqrt(52.35 / 33.65 / 87)),
    ],
)
def test_each_distribution_has_the_moments_of_its_formula(drawn, mean, deviation):
    values = drawn.values(CHANCES)
    assert (values.mean(), values.std()) == (pytest.approx(mean, abs=1e-3), same(deviation, 2e-3))


@settings(max_examples=20)
@given(st.integers(0, 2**32), st.integers(2, 100), st.floats(0, 3))
def test_more_draws_begin_with_the_same_ones_and_no_factor_is_negative(seed, count, spread):
    quantities = [quantity("normal", spread), quantity("lognormal", spread, levels=4)]
    few = draw(quantities, count, seed)
    assert (few >= 0).all()
    assert len(set(few[:, 1])) <= 4
    assert draw(quantities, 3 * count, seed)[:count].tolist() == few.tolist()
