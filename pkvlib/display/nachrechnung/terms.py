"""Spreadsheet formulas that know their value, so that a workbook shows results before anything has recalculated it."""

import math
import operator
from collections.abc import Callable
from statistics import fmean
from typing import Any

from pkvlib.model import round_half_up

_ATOM, _PRODUCT, _SUM, _COMPARISON = 3, 2, 1, 0


def _infix(
    symbol: str, apply: Callable[[Any, Any], Any], rank: int, swapped: bool = False
) -> Callable[[Any, Any], "Term"]:
    def combine(self: "Term", other: Any) -> "Term":
        left, right = (term(other), self) if swapped else (self, term(other))
        a = left.text if left.rank >= rank else f"({left.text})"
        b = right.text if right.rank > rank else f"({right.text})"
        return Term(f"{a}{symbol}{b}", apply(left.value, right.value), rank)

    return combine


def _divide(a: float, b: float) -> float:
    return a / b if b else math.nan  # in the branch of an IF that is not taken


class Term:
    """A formula's text and its value. A range's value is a list.

    >>> d = (1 - Term("B2", 0.18)) / (1 + Term("Zins", 0.025))
    >>> d.text, round(d.value, 6)
    ('(1-B2)/(1+Zins)', 0.8)
    """

    __slots__ = ("rank", "text", "value")

    def __init__(self, text: str, value: Any, rank: int = _ATOM) -> None:
        self.text, self.value, self.rank = text, value, rank

    __add__, __radd__ = _infix("+", operator.add, _SUM), _infix("+", operator.add, _SUM, True)
    __sub__, __rsub__ = _infix("-", operator.sub, _SUM), _infix("-", operator.sub, _SUM, True)
    __mul__, __rmul__ = _infix("*", operator.mul, _PRODUCT), _infix("*", operator.mul, _PRODUCT, True)
    __truediv__, __rtruediv__ = _infix("/", _divide, _PRODUCT), _infix("/", _divide, _PRODUCT, True)
    __lt__, __le__ = _infix("<", operator.lt, _COMPARISON), _infix("<=", operator.le, _COMPARISON)
    __gt__, __ge__ = _infix(">", operator.gt, _COMPARISON), _infix(">=", operator.ge, _COMPARISON)

    def rounded(self, places: int | None) -> "Term":
        return self if places is None else ROUND(self, places)


def term(value: Any) -> Term:
    """Text is our own wording here, never a user's."""
    if isinstance(value, Term):
        return value
    return Term(f'"{value}"' if isinstance(value, str) else f"{value:.15g}", value)


def _function(name: str, apply: Callable[..., Any]) -> Callable[..., Term]:
    def call(*arguments: Any) -> Term:
        terms = [term(each) for each in arguments]
        return Term(f"{name}({','.join(each.text for each in terms)})", apply(*(each.value for each in terms)))

    return call


ABS = _function("ABS", abs)
AND = _function("AND", lambda *conditions: all(conditions))
AVERAGE = _function("AVERAGE", lambda values: fmean(each for each in values if each != ""))
IF = _function("IF", lambda condition, then, otherwise: then if condition else otherwise)
INDEX = _function("INDEX", lambda values, position: values[int(position) - 1])
ISNUMBER = _function("ISNUMBER", lambda value: not math.isnan(value))  # NaN stands for an empty cell
MATCH = _function("MATCH", lambda wanted, values, exactly: values.index(wanted) + 1)
MAX = _function("MAX", lambda *values: max(values))
MIN = _function("MIN", lambda *values: min(values))
ROUND = _function("ROUND", lambda value, places: float(round_half_up(value, places)))
SUMPRODUCT = _function("SUMPRODUCT", lambda one, other: sum(map(operator.mul, one, other)))
