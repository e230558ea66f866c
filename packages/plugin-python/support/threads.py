"""Splitting one call among threads. ctypes releases the GIL, so the chunks run side by side."""

import contextlib
import math
import os
import threading
from collections.abc import Callable, Sequence
from concurrent.futures import ThreadPoolExecutor
from itertools import pairwise
from typing import Any

import numpy as np
import numpy.typing as npt
from arrays import _address
from scalars import _integer

# Stands for a chunk's length among the arguments of a call.
_LENGTH = object()


_POOLS: dict[None, ThreadPoolExecutor] = {}


def _pool() -> ThreadPoolExecutor:
    if not _POOLS:
        # A forked child inherits the pool but none of its threads.
        os.register_at_fork(after_in_child=_POOLS.clear)
        _POOLS.setdefault(None, ThreadPoolExecutor(os.cpu_count(), "ea"))
    return _POOLS[None]


def _threads(value: Any, where: str) -> int:
    if value is None:
        return len(os.sched_getaffinity(0))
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

    waiting = dict(enumerate([cut(arg, *bounds) for arg in args] for bounds in pairwise(cuts)))
    if len(waiting) == 1:
        return [_call_chunk(function, waiting[0])]
    results: list[Any] = [None] * len(waiting)
    locks = [threading.Lock() for _ in results]

    def run(index: int) -> None:
        with locks[index]:
            if index in waiting:
                results[index] = _call_chunk(function, waiting.pop(index))

    try:
        # The pool refuses work as Python exits, and may fail to start a thread.
        with contextlib.suppress(RuntimeError):
            for index in range(1, len(locks)):
                _pool().submit(run, index)
        # This thread takes whatever the pool has not begun, from the other end.
        for index in [0, *range(len(locks) - 1, 0, -1)]:
            run(index)
    finally:
        # Even after a KeyboardInterrupt, no thread goes on writing to the caller's arrays.
        for index, lock in enumerate(locks):
            with lock:
                waiting.pop(index, None)
    return results


def _total(parts: Sequence[Any], ctype: Any) -> Any:
    """The sum in the kernel's own type: an integer wraps, and an f32 is rounded."""
    return ctype(sum(parts[1:], parts[0])).value


def _extreme(choose: Callable[[Sequence[float]], float], parts: Sequence[float]) -> float:
    """`min` and `max` would keep a NaN only if it came first."""
    return math.nan if any(math.isnan(part) for part in parts) else choose(parts)
