"""One tank and canister, minute by minute."""

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from evapdb.arrays import floored
from evapdb.physics.equations import parse_equation
from evapdb.physics.one_tank import Canister, by_minute, follow_canister, follow_tank
from evapdb.physics.tank_walk import TankBehaviour

TANK = TankBehaviour(np.array([24.0]), np.array([0.5]), 95, 1.2, 140, 1.4, 3)
#: One curve that ends steeper than 1, one that ends flatter, and a leak.
EQUATIONS = (
    "greatest(0,(1.21*Xn-187+sqrt((187-1.21*Xn)*(187-1.21*Xn)-4.6*(-0.071*Xn*Xn+3.12*Xn+20)))/2.3)",
    "greatest(0,0.6*(Xn-40))",
    "0.524*TVGdaily",
)


def test_a_trip_warms_the_tank_and_it_cools_in_hot_soak():
    air_f = by_minute(np.full(24, 75.0))
    trace = follow_tank(air_f, air_f, [(60, 96), (106, 112), (600, 1200)], TANK)
    key_off_f = 75 + (24 + 0.5 * 20) * 36 / 72
    assert trace.tank_f[[60, 96, 106]] == pytest.approx([75, key_off_f, 75 + 17 * (1 - 1.4 / 60) ** 10])
    assert trace.is_driven.sum() == 642 and trace.is_hot_soak[96:106].all() and trace.tank_f.max() == 140
    cold_again = 112 + trace.is_hot_soak[112:600].sum()
    assert trace.tank_f[cold_again] <= 78 < trace.tank_f[cold_again - 1] and trace.tank_f[cold_again + 1] == 75


def test_the_air_is_a_line_between_the_hours_and_the_last_is_held():
    assert by_minute(np.array([60.0, 72.0]))[[0, 5, 60, 120]].tolist() == [60, 61, 72, 72]
    assert len(by_minute(np.zeros(2))) == 121


def test_a_canister_by_hand():
    air_f = by_minute(np.tile(np.interp(range(24), [0, 12, 23], [70, 90, 70]), 3))
    generated = np.zeros(3 * 1440)
    generated[[600, 2040, 3480]] = 50, 100, 10
    trace = follow_tank(air_f, air_f, [(3000, 3010)], TANK)
    found = follow_canister(generated, trace, Canister(60, 0.25, parse_equation(EQUATIONS[1])))
    assert found.load[[600, 1439, 2040, 2879, 3000, 3480]] == pytest.approx([50, 37.5, 137.5, 45, 0, 10])
    assert found.vented[[600, 2040]] == pytest.approx([6, 100 + 33 - 60])  # the curve's 58.5 g would overfill it
    assert found.purged[[1439, 2879, 3000, 4319]] == pytest.approx([11, 15, 45, 2.5])
    assert found.held[-2:] == pytest.approx([10, 7.5])


@settings(max_examples=40)
@given(
    st.lists(st.floats(30, 120), min_size=12, max_size=12),
    st.sets(st.integers(0, 4 * 1440), max_size=6).map(sorted),
    st.sampled_from(EQUATIONS),
    st.lists(st.just(0) | st.floats(1, 300), min_size=2, max_size=2).map(sorted),
)
def test_vapor_is_conserved_and_a_smaller_canister_never_vents_less(turns_f, edges, equation, capacities):
    air_f = by_minute(np.interp(np.arange(96) / 8, range(12), turns_f))
    trace = follow_tank(air_f, air_f, list(zip(edges[::2], edges[1::2], strict=False)), TANK)
    generated = 3 * floored(np.diff(trace.tank_f)) * ~trace.is_driven
    usual = Canister(140, 0.238, parse_equation(equation))
    small, large = (follow_canister(generated, trace, usual.resized(each)) for each in capacities)
    for found, capacity in zip((small, large), capacities, strict=True):
        assert np.allclose(generated.cumsum(), found.held + (found.purged + found.vented).cumsum(), rtol=0, atol=1e-8)
        assert min(found.held.min(), found.purged.min(), found.vented.min()) >= -1e-9 and found.held.max() <= capacity
    assert (small.vented.cumsum() >= large.vented.cumsum() - 1e-8).all()
