"""The equations that MOVES's tables store as MySQL text, evaluated over arrays.

Each word and sign is looked up in a list of allowed ones and respelled in Python's grammar, which ``ast`` then parses.
The tree is walked; nothing is ever executed, as SQL or as Python. MySQL's NULL is NaN here, and spreads as NULL does.
"""

import ast
import re
from collections.abc import Callable, Mapping
from dataclasses import dataclass
from functools import cached_property, lru_cache, reduce
from typing import Any

import numpy as np

from evapdb.arrays import Floats

MAX_LENGTH = 8183  #: that of MOVES's longest such column


class EquationError(ValueError):
    """The text is not an allowed equation."""


def _finite(value: Any) -> Any:
    """Replace infinities by NULL, as MySQL does."""
    is_infinite = np.isinf(value)
    return np.where(is_infinite, np.nan, value) if is_infinite.any() else value


def _test(compare: Callable[[Any, Any], Any]) -> Callable[[Any, Any], Any]:
    """Make a comparison that gives NULL if either side is NULL."""
    return lambda a, b: np.where(np.isnan(a + b), np.nan, compare(a, b))


def _choose(condition: Any, then: Any, otherwise: Any = np.nan) -> Any:
    """Evaluate MySQL's IF, for which a NULL condition is false."""
    return np.where(np.nan_to_num(condition) != 0, then, otherwise)


def _round(value: Any, digits: Any = 0) -> Any:
    """Evaluate MySQL's ROUND, which takes halves away from zero."""
    return np.sign(value) * np.floor(np.abs(value) * 10.0**digits + 0.5) / 10.0**digits


def _log(base: Any, value: Any = None) -> Any:
    """Evaluate MySQL's LOG, which is the natural logarithm if it has one argument."""
    return _finite(np.log(base) if value is None else np.log(value) / np.log(base))


def _greater(a: Any, b: Any) -> Any:
    """``np.maximum``, which is slow to hold an array to one number, as in ``greatest(0, ...)``."""
    return b.clip(a, np.inf) if np.ndim(a) == 0 and np.ndim(b) and not np.isnan(a) else np.maximum(a, b)


def _case(*terms: Any) -> Any:
    """Conditions and values in turn, then perhaps the value otherwise."""
    return _choose(terms[0], terms[1], _case(*terms[2:])) if len(terms) > 1 else terms[0] if terms else np.nan


def _first_known(*terms: Any) -> Any:
    """Evaluate MySQL's COALESCE."""
    return reduce(lambda a, b: np.where(np.isnan(a), b, a), terms)


def _of_one(function: Callable[[Any], Any]) -> Callable[[Any], Any]:
    """Wrap a function of one argument so that it gives NULL in place of infinity."""
    return lambda a: _finite(function(a))


_FUNCTIONS: dict[str, Callable[..., Any]] = {
    **{name: _of_one(getattr(np, name)) for name in ("abs", "ceil", "exp", "floor", "log2", "log10", "sign", "sqrt")},
    **dict.fromkeys(("pow", "power"), lambda a, b: _finite(np.power(a, b))),
    **dict.fromkeys(("coalesce", "ifnull"), _first_known),
    "ceiling": _of_one(np.ceil),
    "ln": _of_one(np.log),
    "log": _log,
    "round": _round,
    "greatest": lambda *terms: reduce(_greater, terms),
    "least": lambda *terms: reduce(np.minimum, terms),
    "if": lambda condition, then, otherwise: _choose(condition, then, otherwise),
    "case": _case,
}
_OPERATORS: dict[type, Callable[..., Any]] = {
    ast.USub: np.negative,
    ast.UAdd: np.positive,
    ast.Add: np.add,
    ast.Sub: np.subtract,
    ast.Mult: np.multiply,
    ast.Div: lambda a, b: _finite(np.divide(a, b)),
    ast.Gt: _test(np.greater),
    ast.GtE: _test(np.greater_equal),
    ast.Lt: _test(np.less),
    ast.LtE: _test(np.less_equal),
    ast.Eq: _test(np.equal),
    ast.NotEq: _test(np.not_equal),
    ast.And: lambda *terms: reduce(_test(np.logical_and), terms),
    ast.Or: lambda *terms: reduce(_test(np.logical_or), terms),
    ast.Not: lambda a: np.where(np.isnan(a), np.nan, a == 0),
}
_ARITHMETIC = (np.add, np.subtract, np.multiply, np.negative)
_RESPELLED = {
    **{sign: sign for sign in ("+", "-", "*", "/", "(", ")", ",", "<", ">", "<=", ">=", "!=", "and", "or", "not")},
    **{name: f"_{name}" for name in _FUNCTIONS},
    **{"=": "==", "<>": "!=", "case when": "_case(", "when": ",", "then": ",", "else": ",", "end": ")"},
}
_NUMBER = r"(?:[0-9]+\.?[0-9]*|\.[0-9]+)(?:e[-+]?[0-9]+)?"
_TOKEN = re.compile(rf"{_NUMBER}|case when\b|`?\w+`?|<=|>=|<>|!=|-- |/\*|\S")


def _respell(token: str, names: tuple[str, ...]) -> str:
    """Return a token of MySQL in Python's spelling, or refuse one that is not allowed."""
    if re.fullmatch(_NUMBER, token):
        return repr(float(token))
    for name in map(str.lower, names):
        if token in (name, f"`{name}`"):
            return name
    if token == "^":
        raise EquationError("^ is exclusive-or in MySQL; write pow(x, y)")
    if token not in _RESPELLED:
        raise EquationError(
            f"{token[:60]!r} is not allowed; use numbers, {', '.join(names)}, arithmetic, comparisons "
            f"and {', '.join(sorted(_FUNCTIONS))}"
        )
    return _RESPELLED[token]


@dataclass(eq=False)
class _Term:
    """A function of other terms, of numbers, and of the names that stand for arrays."""

    function: Callable[..., Any]
    parts: tuple["_Part", ...]
    is_repeated: bool = False

    @cached_property
    def spare(self) -> int | None:
        """Which part's array the result can be written over, since nothing else will read it."""
        is_spare = [
            isinstance(part, _Term) and part.function in _ARITHMETIC and not part.is_repeated for part in self.parts
        ]
        return is_spare.index(True) if self.function in _ARITHMETIC and any(is_spare) else None


_Part = _Term | np.float64 | str


def _value(part: _Part, known: dict[_Part, Any]) -> Any:
    """``known`` has the arrays by name, and gains the terms that will be needed again."""
    if part in known or not isinstance(part, _Term):
        return known.get(part, part)
    values = [_value(operand, known) for operand in part.parts]
    value = part.function(*values) if part.spare is None else part.function(*values, out=values[part.spare])
    if part.is_repeated:
        known[part] = value
    return value


def _compile(node: ast.expr, terms: dict[object, _Term]) -> _Part:
    """Numbers are worked out here, once. Equal ``terms`` become one."""
    match node:
        case ast.Constant(float() as number):
            return np.float64(number)
        case ast.Name(name) if not name.startswith("_"):
            return name
        case ast.UnaryOp(operator, operand):
            function, operands = _OPERATORS[type(operator)], [operand]
        case ast.BinOp(left, operator, right) | ast.Compare(left, [operator], [right]):
            function, operands = _OPERATORS[type(operator)], [left, right]
        case ast.BoolOp(operator, operands):
            function = _OPERATORS[type(operator)]
        case ast.Call(ast.Name(name), operands, []):
            function = _FUNCTIONS[name[1:]]
        case _:
            raise SyntaxError
    parts = tuple(_compile(operand, terms) for operand in operands)
    if all(isinstance(part, np.float64) for part in parts):
        return np.float64(function(*parts))
    term = _Term(function, parts)
    earlier = terms.setdefault((function, *(part if isinstance(part, _Term) else repr(part) for part in parts)), term)
    earlier.is_repeated = earlier is not term
    return earlier


@dataclass(frozen=True)
class Expression:
    reads: tuple[str, ...]  #: the names that the text uses
    _whole: _Part

    def __call__(self, arrays: Mapping[str, Floats]) -> Floats:
        """``arrays`` are by name, and all of one shape."""
        with np.errstate(all="ignore"):
            value = _value(self._whole, {name.lower(): arrays[name] for name in self.reads})
        return np.broadcast_to(value, next(iter(arrays.values())).shape)


@lru_cache(maxsize=512)
def parse_expression(text: str, names: tuple[str, ...]) -> Expression:
    """Parse an expression that one of MOVES's tables holds as MySQL text.

    Parameters
    ----------
    text : str
        The expression.
    names : tuple[str, ...]
        The variables that it may use, in any case.

    Returns
    -------
    Expression
        A function of arrays by name. Its units are those of the table that holds the text.
    """
    if len(text) > MAX_LENGTH:
        raise EquationError(f"it is longer than {MAX_LENGTH} characters")
    words = [_respell(token, names) for token in _TOKEN.findall(" ".join(text.lower().split()))]
    try:
        with np.errstate(all="ignore"):
            whole = _compile(ast.parse(" ".join(words), mode="eval").body, {})
        expression = Expression(tuple(name for name in names if name.lower() in words), whole)
        expression(dict.fromkeys(names, np.ones(1)))  # a function with the wrong number of arguments fails here
    except (SyntaxError, KeyError, TypeError, RecursionError, MemoryError) as error:
        raise EquationError("it cannot be read as a MySQL expression") from error
    return expression


def parse_equation(text: str) -> Callable[[Floats, Floats], Floats]:
    """Parse a venting equation of the table ``cumTVVCoeffs``.

    Parameters
    ----------
    text : str
        An expression in ``Xn``, the canister's load [g], and ``TVGdaily``, the vapor generated so far that day [g].

    Returns
    -------
    Callable[[numpy.ndarray, numpy.ndarray], numpy.ndarray]
        A function of those two, which gives the vapor vented so far that day [g].

    References
    ----------
    EPA-420-R-14-014, section 3.3.2.
    """
    expression = parse_expression(text, ("Xn", "TVGdaily"))
    return lambda load_g, daily_g: expression({"Xn": load_g, "TVGdaily": daily_g})
