"""The forms' arithmetic, in decimals."""

from collections.abc import Sequence
from decimal import ROUND_DOWN, ROUND_HALF_UP, Decimal

ZERO, ONE = Decimal(0), Decimal(1)


def half_up(value: Decimal, places: int = 0) -> Decimal:
    return value.scaleb(places).to_integral_value(ROUND_HALF_UP).scaleb(-places)


def evaporative_pounds(value: Decimal) -> Decimal:
    """To the pound, or to the first significant digit if that would be 0."""
    return half_up(value) or half_up(value, -value.adjusted())


def weighted_factor(usages: Sequence[Decimal], factors: Sequence[Decimal]) -> Decimal:
    total = sum(usages, ZERO)
    return sum((usage * factor for usage, factor in zip(usages, factors, strict=True)), ZERO) / total if total else ZERO


def source_test_factor(pounds_per_hour: Decimal, cubic_feet_per_minute: Decimal) -> Decimal:
    """Pounds per million cubic feet of fuel."""
    return pounds_per_hour / 60 / cubic_feet_per_minute * 1_000_000


def in_series(first: Decimal, second: Decimal) -> Decimal:
    """Two devices' efficiency together. All are percents."""
    return first + second - first * second / 100


def apportioned(total: Decimal, weights: Sequence[Decimal]) -> list[Decimal]:
    """Whole pounds in proportion to the weights, which add up to the total by largest remainder."""
    exact = [total * weight / sum(weights, ZERO) if any(weights) else ZERO for weight in weights]
    shares = [entry.to_integral_value(ROUND_DOWN) for entry in exact]
    by_remainder = sorted(range(len(exact)), key=lambda index: shares[index] - exact[index])
    for index in by_remainder[: int(total - sum(shares, ZERO)) if any(weights) else 0]:
        shares[index] += 1
    return shares


def with_effectiveness(uncontrolled: Decimal, efficiency: Decimal, effectiveness: Decimal) -> Decimal:
    """Emissions when a control works only part of the time. Both rates are fractions."""
    return uncontrolled * (1 - efficiency * effectiveness)
