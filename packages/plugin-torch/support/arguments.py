"""Checks on scalars, and arithmetic on sizes that are symbols while torch.compile traces."""

import math
import numbers
import operator
from typing import Any

import torch
from internals import _extremes_are_symbolic, _symbol
from scalars import _OVERFLOWS, _RANGES, _describe, _show


def _check_integer(value: Any, kind: str, where: str) -> None:
    if type(value) is int:
        low, high = _RANGES[kind]
        if not low <= value <= high:
            raise ValueError(f"{where} must fit {kind} ({low} to {high}), but is {_show(value)}")
    elif not isinstance(value, torch.SymInt):
        raise TypeError(f"{where} must be an integer, but is {_describe(value)}")


def _check_f32(value: float, where: str) -> None:
    if type(value) is float and _OVERFLOWS["f32"] <= abs(value) < math.inf:
        raise ValueError(f"{where} must fit f32, but is {value}")


def _carries_u64() -> bool:
    """Whether the dispatcher takes a `Scalar` of 2**63 or more, as that of torch 2.6 does not."""
    try:
        torch.ops.aten.scalar_tensor.default(2**63, dtype=torch.uint64, device="cpu")
    except RuntimeError:
        return False
    return True


def _as_integer(value: Any, kind: str, where: str) -> Any:
    """An integer that the dispatcher can carry. The kernel checks the range of its own type."""
    if type(value) is int and (torch.compiler.is_compiling() or -(2**63) <= value < 2**63):
        return value
    if isinstance(value, (torch.SymInt, torch.fx.Proxy)):
        return value
    try:
        number = operator.index(value)
    except TypeError:
        number = value
    _check_integer(number, kind, where)
    if number >= 2**63 and not _carries_u64():
        raise ValueError(f"{where} must fit i64 in torch {torch.__version__}, but is {number}")
    return number


def _as_number(value: Any, where: str) -> Any:
    if type(value) is float:
        return value
    if isinstance(value, (numbers.Real, torch.SymFloat, torch.SymInt, torch.fx.Proxy)):
        return value
    raise TypeError(f"{where} must be a real number, but is {_describe(value)}")


def _as_bool(value: Any, where: str) -> Any:
    if isinstance(value, (bool, torch.SymBool, torch.fx.Proxy)):
        return value
    raise TypeError(f"{where} must be a bool, but is {_describe(value)}")


def _has_symbols(*values: Any) -> bool:
    sizes = (each.shape if isinstance(each, torch.Tensor) else [each] for each in values)
    return any(isinstance(size, torch.SymInt) for shape in sizes for size in shape)


def _certain(condition: Any) -> bool:
    """False for a condition on symbols, which is left to the real call: a test would fix them."""
    return condition is True


def _least(left: Any, right: Any) -> Any:
    if type(left) is type(right) is int or not _extremes_are_symbolic():
        return (left + right - abs(left - right)) // 2
    symbolic: Any = torch.sym_min
    return symbolic(left, right)


def _greatest(left: Any, right: Any) -> Any:
    if type(left) is type(right) is int or not _extremes_are_symbolic():
        return (left + right + abs(left - right)) // 2
    symbolic: Any = torch.sym_max
    return symbolic(left, right)


def _choose(condition: Any, then: Any, otherwise: Any) -> Any:
    if type(condition) is bool:
        return then if condition else otherwise
    symbolic: Any = torch.sym_ite
    return symbolic(condition, _symbol(then, condition), _symbol(otherwise, condition))


def _sign(value: Any) -> Any:
    """1 or -1, by arithmetic alone: a test would fix the sign of a symbol."""
    return 1 + 2 * (value // (abs(value) + 1))


def _quotient(dividend: Any, divisor: Any) -> Any:
    """Division that truncates, as the kernel's does."""
    return _sign(dividend) * _sign(divisor) * (abs(dividend) // abs(divisor))


def _remainder(dividend: Any, divisor: Any) -> Any:
    return dividend - _quotient(dividend, divisor) * divisor
