"""Curves and distributions fitted with scipy."""

from collections.abc import Callable, Iterable, Sequence

import numpy as np
from numpy.typing import ArrayLike
from scipy import optimize, special, stats

from evapdb.arrays import Floats
from evapdb.errors import EvapdbError


def log_moments(values: ArrayLike) -> tuple[float, float]:
    """The mean and the sample deviation of the logarithms."""
    logs = np.log(np.asarray(values, dtype=float))
    return float(logs.mean()), float(logs.std(ddof=1))


def truncated_lognormal_mean(log_mean: float, log_deviation: float, low: float, high: float) -> float:
    """The mean of the part of a lognormal distribution between two bounds."""
    a, b = (np.log([low, high]) - log_mean) / log_deviation
    logs = stats.truncnorm(a, b, loc=log_mean, scale=log_deviation)
    return float(logs.expect(np.exp))


def _best(
    residuals: Callable[[Floats], Floats], starts: Iterable[Sequence[float]], low: list[float], high: list[float]
) -> Floats:
    fits = [
        optimize.least_squares(residuals, start, bounds=(low, high), x_scale="jac", ftol=1e-14, xtol=1e-14, gtol=1e-14)
        for start in starts
    ]
    if not (settled := [fit for fit in fits if fit.success]):
        raise EvapdbError("The curve does not settle on these measurements. Add some across a wider range.")
    return min(settled, key=lambda fit: fit.cost).x


def fit_logistic(age: Floats, frequency: Floats, vehicles: Floats) -> tuple[float, float, float]:
    """Ceiling, scale and growth of a rising logistic curve, by least squares weighted by sample size."""
    ceiling, log_scale, growth = _best(
        lambda x: np.sqrt(vehicles) * (x[0] * special.expit(x[2] * age - x[1]) - frequency),
        ([min(frequency.max() * 1.2, 0.99), middle * 0.3, 0.3] for middle in np.quantile(age, [0.2, 0.5, 0.8])),
        [0, -20, 0],
        [1, 40, 3],
    )
    return float(ceiling), float(np.exp(log_scale)), float(growth)


def vented_g(load_g: Floats, slope: float, knee_g: float, width_g: float) -> Floats:
    """A hyperbola through the origin, like the report's: flat while the canister has room, then of this slope."""
    return slope / 2 * (load_g + np.hypot(load_g - knee_g, width_g) - np.hypot(knee_g, width_g))


def fit_venting(generated_g: Floats, measured_g: Floats, capacity_g: float) -> tuple[float, float, float]:
    """Slope, knee and width of ``vented_g``. The search begins with the knee near the canister's capacity."""
    slope, knee, width = _best(
        lambda x: vented_g(generated_g, *x) - measured_g,
        ([0.9, share * capacity_g, 0.3 * capacity_g] for share in (0.5, 1, 1.5)),
        [0, 0, 0],
        [1, np.inf, np.inf],
    )
    return float(slope), float(knee), float(width)
