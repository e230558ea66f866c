"""Stacks: the axes in front of an array's shape, for each row of which the kernel runs once."""

import ctypes
import functools
import math
import time
from collections.abc import Sequence
from itertools import pairwise
from typing import Any

import numpy.typing as npt
from arrays import _Element
from rows import _Rows, _walk
from views import _WORDS, _data, _steps
from workers import _together


def _broadcast(first: tuple[int, ...], second: tuple[int, ...]) -> tuple[int, ...] | None:
    if first == second or not first or not second:
        return first or second
    more = len(second) - len(first)
    pairs = list(zip((1,) * more + first, (1,) * -more + second, strict=True))
    if any(ours != theirs and 1 not in (ours, theirs) for ours, theirs in pairs):
        return None
    return tuple(theirs if ours == 1 else ours for ours, theirs in pairs)


def _stack(where: str, *arrays: tuple[str, npt.NDArray[Any], int]) -> tuple[int, ...]:
    """What the arrays' stacks broadcast to. Each comes with its name, and the axes of a row."""
    stack: tuple[int, ...] = ()
    stacks = []
    for name, array, rank in arrays:
        stacks.append(own := array.shape[:-rank] if rank else array.shape)
        if (joined := _broadcast(stack, own)) is None:
            other, misfit, _ = arrays[[_broadcast(each, own) for each in stacks].index(None)]
            shapes = {"shape": array.shape, "other_shape": misfit.shape}
            words = _WORDS["mismatch"].format(array=name, other=other, **shapes)
            raise ValueError(f"{where}: {words}")
        stack = joined
    if math.prod(stack) >= 2**63:
        raise OverflowError(f"{where}: a stack must have fewer than 2**63 rows, but is {stack}")
    return stack


def _check_whole(
    where: str, stack: tuple[int, ...], name: str, array: npt.NDArray[Any], depth: int
) -> None:
    """Refuse a written array whose rows would each be written more than once."""
    if array.shape[: max(depth, 0)] != stack:
        words = _WORDS["partial"].format(array=name, stack=stack, shape=array.shape)
        raise ValueError(f"{where}: {words}")


def _row_size(buffer: npt.NDArray[Any], stack: tuple[int, ...]) -> int:
    return math.prod(buffer.shape[len(stack) :]) if stack else buffer.size


def _row_starts(
    array: npt.NDArray[_Element], stack: tuple[int, ...], *axes: int
) -> npt.NDArray[_Element]:
    """The first elements of each contiguous row, in a shape."""
    if array.shape == stack + axes:
        return array
    flat = array.reshape(*stack, _row_size(array, stack))
    return flat[..., : math.prod(axes)].reshape(stack + axes)


def _in_row(where: str, stack: tuple[int, ...], row: int) -> str:
    index = tuple(row // math.prod(stack[axis + 1 :]) % each for axis, each in enumerate(stack))
    return f"{where}: " + _WORDS["row"].format(row=row if len(stack) == 1 else index)


def _run_rows(
    loop: Any,
    function: Any,
    stack: tuple[int, ...],
    args: Sequence[Any],
    returned: npt.NDArray[Any] | None,
    first: int,
    last: int,
    record: Any,
) -> int:
    """Run the rows from `first` up to `last`, and return the first that is not done."""
    if loop:
        address = ctypes.cast(function, ctypes.c_void_p).value
        every = (*args, *([] if returned is None else [(returned, len(stack))]))
        return int(loop(address, stack, every, first, last, record and ctypes.addressof(record)))
    placed = [
        _Rows(_data(arg[0]), _steps(arg[0], arg[1], len(stack))) if type(arg) is tuple else arg
        for arg in args
    ]
    results = _walk(function, stack, placed, first, last, record)
    if returned is not None:
        values = [each & 1 for each in results] if returned.dtype == bool else results
        returned.reshape(-1)[first : first + len(values)] = values
    return first + len(results)


# On ctypes each row takes the GIL, so threads only hold each other up on rows of fewer seconds.
_LIGHT_ROW = 5e-6


def _each_row(
    loop: Any,
    function: Any,
    stack: tuple[int, ...],
    args: Sequence[Any],
    returned: npt.NDArray[Any] | None = None,
    record: Any = None,
    threads: int = 1,
) -> int:
    """Call the function on every row. Returns the first faulty one, whose fault is in `record`.

    `loop` is the extension's, if there is one. An array comes with the axes of its own stack.
    """
    first, last = 0, math.prod(stack)
    if last == 0:
        return last
    if threads == 1:
        return _run_rows(loop, function, stack, args, returned, first, last, record)
    run = functools.partial(_run_rows, loop, function, stack, args, returned)
    if not loop and last >= 256 * threads:
        start, first = time.perf_counter(), 64
        if (row := run(0, first, record)) < first:
            return row
        threads = threads if time.perf_counter() - start > first * _LIGHT_ROW else 1

    parts = min(threads, last - first)
    cuts = list(pairwise(first + (last - first) * part // parts for part in range(parts + 1)))
    records = [record and type(record)(*record) for _ in cuts]
    tasks = [functools.partial(run, *cut, own) for cut, own in zip(cuts, records, strict=True)]
    for row, own in zip(_together(tasks), records, strict=True):
        if own and own[0]:
            record[:] = own
            return int(row)
    return last
