"""The venting equations that ``cumTVVCoeffs`` stores as MySQL text, evaluated over arrays.

The text is parsed and each node looked up in a list of allowed ones. It is never executed, as SQL or as Python.
MySQL's NULL is NaN here, and spreads as NULL does.
"""

from collections.abc import Callable, Mapping
from functools import lru_cache, reduce
from typing import Any

import numpy as np

from evapdb.arrays import Floats

NAMES = ("Xn", "TVGdaily")
MAX_LENGTH = 5000
_FUNCTION_NAMES = (
    "abs, case, ceil, coalesce, exp, floor, greatest, if, ifnull, least, ln, log, log10, log2, pow, round, sign, sqrt"
)

Values = Mapping[str, Floats]
Term = Callable[[Values], Any]


class EquationError(ValueError):
    """The text is not an allowed equation."""


def _finite(value: Any) -> Any:
    return np.where(np.isinf(value), np.nan, value)


def _test(compare: Callable[[Any, Any], Any]) -> Callable[[Any, Any], Any]:
    return lambda a, b: np.where(np.isnan(a + b), np.nan, compare(a, b))


def _choose(condition: Any, then: Any, otherwise: Any = np.nan) -> Any:
    return np.where(np.nan_to_num(condition) != 0, then, otherwise)


def _round(value: Any, digits: Any = 0) -> Any:
    return np.sign(value) * np.floor(np.abs(value) * 10.0**digits + 0.5) / 10.0**digits


def _log(base: Any, value: Any = None) -> Any:
    return _finite(np.log(base) if value is None else np.log(value) / np.log(base))


# By sqlglot's name for the node.
_ALLOWED: dict[str, Callable[..., Any]] = {
    "paren": lambda a: a,
    "neg": np.negative,
    "add": np.add,
    "sub": np.subtract,
    "mul": np.multiply,
    "div": lambda a, b: _finite(np.divide(a, b)),
    "pow": np.power,
    "sqrt": np.sqrt,
    "exp": np.exp,
    "ln": _log,
    "log": _log,
    "abs": np.abs,
    "sign": np.sign,
    "floor": np.floor,
    "ceil": np.ceil,
    "round": _round,
    "greatest": lambda *terms: reduce(np.maximum, terms),
    "least": lambda *terms: reduce(np.minimum, terms),
    "coalesce": lambda *terms: reduce(lambda a, b: np.where(np.isnan(a), b, a), terms),
    "if": _choose,
    "gt": _test(np.greater),
    "gte": _test(np.greater_equal),
    "lt": _test(np.less),
    "lte": _test(np.less_equal),
    "eq": _test(np.equal),
    "neq": _test(np.not_equal),
    "and": _test(np.logical_and),
    "or": _test(np.logical_or),
    "not": lambda a: np.where(np.isnan(a), np.nan, a == 0),
    "between": lambda a, low, high: np.where(np.isnan(a), np.nan, (low <= a) & (a <= high)),
}


def _apply(function: Callable[..., Any], terms: list[Term]) -> Term:
    return lambda values: function(*(term(values) for term in terms))


def _compile(node: Any) -> Term:
    if node.key == "literal" and not node.is_string:
        number = np.float64(node.name)
        return lambda _: number
    if node.key == "column" and not node.table and (name := node.name.lower()) in map(str.lower, NAMES):
        return lambda values: values[name]
    if node.key == "case" and node.this is None:
        term = _compile(node.args["default"]) if node.args.get("default") else lambda _: np.nan
        for branch in reversed(node.args["ifs"]):
            term = _apply(_choose, [_compile(branch.this), _compile(branch.args["true"]), term])
        return term
    if node.key == "bitwisexor":
        raise EquationError("^ is exclusive-or in MySQL; write pow(x, y)")
    if node.key not in _ALLOWED:
        raise EquationError(
            f"{node.sql('mysql')[:60]!r} is not allowed; use numbers, {', '.join(NAMES)}, arithmetic, comparisons "
            f"and {_FUNCTION_NAMES}"
        )
    arguments = [node.args.get(name) for name in node.arg_types]
    children = [item for given in arguments for item in (given if isinstance(given, list) else [given])]
    return _apply(_ALLOWED[node.key], [_compile(child) for child in children if hasattr(child, "key")])


@lru_cache(maxsize=512)
def parse_equation(text: str) -> Callable[[Floats, Floats], Floats]:
    """A function of the canister load ``Xn`` and the day's vapor ``TVGdaily``, both in grams."""
    import logging

    import sqlglot

    logging.getLogger("sqlglot").setLevel(logging.ERROR)
    if len(text) > MAX_LENGTH:
        raise EquationError(f"it is longer than {MAX_LENGTH} characters")
    try:
        statements = sqlglot.parse(text, read="mysql")
        if len(statements) != 1 or statements[0] is None:
            raise EquationError("it must be one expression")
        term = _compile(statements[0])

        def equation(load_g: Floats, daily_g: Floats) -> Floats:
            with np.errstate(all="ignore"):
                return np.broadcast_to(term({"xn": load_g, "tvgdaily": daily_g}), load_g.shape)

        equation(np.ones(1), np.ones(1))  # a function with the wrong number of arguments fails here
    except EquationError:
        raise
    except (sqlglot.errors.SqlglotError, RecursionError, TypeError, ValueError) as error:
        raise EquationError("it cannot be read as a MySQL expression") from error
    return equation
