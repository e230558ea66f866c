"""Checks on scalars, which ctypes would wrap or truncate without a word."""

import math
import numbers
import operator
from typing import Any

import numpy as np

_RANGES = {
    **{f"i{bits}": (-(2 ** (bits - 1)), 2 ** (bits - 1) - 1) for bits in (8, 16, 32, 64)},
    **{f"u{bits}": (0, 2**bits - 1) for bits in (8, 16, 32, 64)},
}

# The least magnitudes that round to infinity.
_OVERFLOWS = {"f16": 65520.0, "f32": 2.0**128 - 2.0**103, "f64": math.inf}


def _describe(value: object) -> str:
    if value is ...:
        return "missing"
    kind = f"of type {type(value).__name__}"
    return f"{value!r}, {kind}" if isinstance(value, float) else kind


def _show(number: Any) -> str:
    # Python refuses to print an integer of thousands of digits.
    return str(number) if abs(number) < 10**400 else "larger than 10**400 in size"


def _integer(value: Any, kind: str, where: str) -> int:
    try:
        number = operator.index(value)
    except TypeError:
        raise TypeError(f"{where} must be an integer, but is {_describe(value)}") from None
    low, high = _RANGES[kind]
    if not low <= number <= high:
        raise OverflowError(f"{where} must fit {kind} ({low} to {high}), but is {_show(number)}")
    return number


def _real(value: Any, kind: str, where: str) -> float:
    limit = _OVERFLOWS[kind]
    if type(value) is float and -limit < value < limit:
        return value
    if type(value) is np.ndarray and value.ndim == 0:
        value = value[()]
    if not isinstance(value, numbers.Real):
        raise TypeError(f"{where} must be a real number, but is {_describe(value)}")
    try:
        number = float(value)
    except OverflowError:
        number = math.inf
    if abs(number) >= limit and value not in (math.inf, -math.inf):
        raise OverflowError(f"{where} must fit {kind}, but is {_show(value)}")
    return number


def _boolean(value: Any, where: str) -> bool:
    if not isinstance(value, bool | np.bool_):
        raise TypeError(f"{where} must be a bool, but is {_describe(value)}")
    return bool(value)


def _quotient(dividend: int, divisor: int) -> int:
    """Division that truncates, as the kernel's does."""
    quotient = abs(dividend) // abs(divisor)
    return quotient if (dividend < 0) == (divisor < 0) else -quotient


def _remainder(dividend: int, divisor: int) -> int:
    return dividend - _quotient(dividend, divisor) * divisor
