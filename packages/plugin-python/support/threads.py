"""Splitting the arrays of one call into chunks, one for each thread."""

import functools
import math
import os
from collections.abc import Callable, Sequence
from itertools import pairwise
from typing import Any

import numpy as np
import numpy.typing as npt
from arrays import _address
from scalars import _integer
from workers import _together

# Stands for a chunk's length among the arguments of a call.
_LENGTH = object()


def _threads(value: Any, where: str) -> int:
    if value is None:
        usable = getattr(os, "sched_getaffinity", None)
        return len(usable(0)) if usable else os.cpu_count() or 1
    if (count := _integer(value, "i64", where)) < 1:
        raise ValueError(f"{where} must be at least 1, but is {count}")
    return count


def _shifted(first: npt.NDArray[Any], second: npt.NDArray[Any]) -> bool:
    """Whether two arrays overlap other than element for element."""
    return np.may_share_memory(first, second) and (
        first.ctypes.data != second.ctypes.data or first.itemsize != second.itemsize
    )


def _cuts(size: int, threads: int, multiples: Sequence[int], least: int) -> list[int]:
    """Where each chunk starts, and where the last one ends. That one takes what is left over."""
    grain = math.lcm(*multiples)
    grains = size // grain
    chunks = max(1, min(threads, grains // -(-least // grain)))
    return [index * grains // chunks * grain for index in range(chunks)] + [size]


def _each_chunk(cuts: Sequence[int], make: Callable[..., Any], *lengths: int) -> dict[int, Any]:
    """A twin's record for each chunk, by where the chunk starts."""
    if len(cuts) == 2:
        return {0: make(*lengths)}
    return {start: make(*[stop - start] * len(lengths)) for start, stop in pairwise(cuts)}


def _call_chunk(function: Any, args: Sequence[Any]) -> Any:
    return function(*[_address(each) if isinstance(each, np.ndarray) else each for each in args])


def _split(function: Any, args: Sequence[Any], cuts: Sequence[int]) -> list[Any]:
    """Call the function exactly once for each chunk of the arrays, and return the results."""

    def cut(arg: Any, start: int, stop: int) -> Any:
        if isinstance(arg, np.ndarray):
            return arg.ravel()[start:stop]
        if isinstance(arg, dict):
            return arg[start]
        return stop - start if arg is _LENGTH else arg

    chunks = [[cut(arg, *bounds) for arg in args] for bounds in pairwise(cuts)]
    return _together([functools.partial(_call_chunk, function, each) for each in chunks])


def _total(parts: Sequence[Any], ctype: Any) -> Any:
    """The sum in the kernel's own type: an integer wraps, and an f32 is rounded."""
    return ctype(sum(parts[1:], parts[0])).value


def _extreme(choose: Callable[[Sequence[float]], float], parts: Sequence[float]) -> float:
    """`min` and `max` would keep a NaN only if it came first."""
    return math.nan if any(math.isnan(part) for part in parts) else choose(parts)
