"""Arrays that are passed as they lie, with any strides in front of their rows or lines."""

import math
from collections.abc import Callable
from typing import Any

import numpy as np
import numpy.typing as npt
from arrays import _address, _Element, _readable, _unwritable, _writable
from foreign import _note_write

# The printer fills in the words that every language has for a stack.
_WORDS: dict[str, str] = {}


def _is_dense(array: npt.NDArray[Any], depth: int) -> bool:
    """Whether the axes after the first `depth` are C-contiguous."""
    if array.flags.c_contiguous or depth >= array.ndim:
        return True
    return depth > 0 and array[(0,) * depth].flags.c_contiguous


_MOST_WORK: Any = 1 << 22


def _shares(first: npt.NDArray[Any], second: npt.NDArray[Any]) -> bool:
    """Whether two arrays share a byte. Where that is too hard to tell, they are taken to."""
    return np.may_share_memory(first, second, max_work=_MOST_WORK)


def _overlaps_itself(array: npt.NDArray[Any]) -> bool:
    if array.flags.c_contiguous:
        return False
    # Two elements differ first along some axis, and where along it and the earlier ones is all one.
    parts = (array[(0,) * axis] for axis in range(array.ndim))
    return any(_shares(part[:1], part[1:]) for part in parts)


def _data(array: npt.NDArray[Any]) -> int:
    """The address of its first element."""
    return getattr(_address(array), "value", None) or array.ctypes.data


def _steps(array: npt.NDArray[Any], depth: int, stack_depth: int) -> list[int]:
    """The bytes from one row to the next along each axis of a stack: none where it is broadcast."""
    if depth == 0:
        return [0] * stack_depth
    own = zip(array.shape[:depth], array.strides, strict=False)
    return [0] * (stack_depth - depth) + [0 if length == 1 else step for length, step in own]


def _same_rows(
    first: npt.NDArray[Any], depth: int, second: npt.NDArray[Any], other_depth: int
) -> bool:
    """Whether each row starts where the other array's does, and meets no other row."""
    most = max(depth, other_depth)
    if _data(first) != _data(second):
        return False
    if _steps(first, depth, most) != _steps(second, other_depth, most):
        return False
    ours, theirs = (
        _is_dense(array, axes) or (array.shape[axes:], array.strides[axes:])
        for array, axes in ((first, depth), (second, other_depth))
    )
    return ours == theirs and not (_overlaps_itself(first) or _overlaps_itself(second))


def _crosses(
    first: npt.NDArray[Any], depth: int, second: npt.NDArray[Any], other_depth: int
) -> bool:
    """Whether two arrays overlap other than row for row."""
    return _shares(first, second) and not _same_rows(first, depth, second, other_depth)


def _read_rows(
    value: Any, dtype: np.dtype[_Element], rank: int, where: str
) -> npt.NDArray[_Element]:
    """An array that the kernel reads, and whose last `rank` axes must be contiguous."""
    if type(value) is np.ndarray and value.dtype is dtype:
        flags = value.flags
        if flags.c_contiguous and flags.aligned:
            return value
    array = _readable(value, dtype, where)
    return array if _is_dense(array, array.ndim - rank) else array.copy()


def _write_view(
    value: Any, dtype: np.dtype[_Element], where: str, depth: Callable[[int], int]
) -> npt.NDArray[_Element]:
    """An array that the kernel writes. `depth` says how many of its axes may have any strides."""
    array = _writable(value, dtype, where)
    if not _is_dense(array, depth(array.ndim)):
        wanted = "C-contiguous in each row" if depth(array.ndim) > 0 else "C-contiguous"
        raise _unwritable(where, wanted, f"strided by {array.strides}")
    if _overlaps_itself(array):
        words = _WORDS["overlapping"].removeprefix("`{array}`")
        raise ValueError(where + words.format(shape=array.shape, strides=array.strides))
    _note_write(value)
    return array


def _write_rows(
    value: Any, dtype: np.dtype[_Element], rank: int, where: str
) -> npt.NDArray[_Element]:
    """One whose last `rank` axes must be contiguous."""
    if type(value) is np.ndarray and value.dtype is dtype and value.flags.carray:
        return value
    return _write_view(value, dtype, where, lambda ndim: ndim - rank)


def _write_after(
    value: Any, dtype: np.dtype[_Element], stack: tuple[int, ...], where: str
) -> npt.NDArray[_Element]:
    """A buffer that has no shape: its row is whatever axes follow the stack's."""
    if type(value) is np.ndarray and value.dtype is dtype and value.flags.carray:
        return value
    return _write_view(value, dtype, where, lambda _: len(stack))


def _stride(array: npt.NDArray[Any], rank: int) -> int:
    """The elements from one line to the next, or -1 if a line is not contiguous."""
    depth = array.ndim - rank
    if _is_dense(array, depth):
        return math.prod(array.shape[depth + 1 :])
    elements, rest = divmod(array.strides[depth], array.itemsize)
    return elements if rest == 0 and _is_dense(array, depth + 1) else -1


def _with_stride(
    array: npt.NDArray[_Element], rank: int, stride: int, padded: bool = False
) -> npt.NDArray[_Element]:
    """The array itself if its lines are so far apart, and else a copy whose lines are.

    If it is `padded`, the kernel may touch the gaps, which must then be the copy's own.
    """
    lines = array.ndim - rank + 1
    line = math.prod(array.shape[lines:])
    if _stride(array, rank) == stride and not (padded and stride != line):
        return array
    memory = np.zeros((*array.shape[:lines], stride), array.dtype)
    within = [math.prod(array.shape[axis + 1 :]) for axis in range(lines, array.ndim)]
    strides = [*memory.strides[:lines], *(each * array.itemsize for each in within)]
    copy: npt.NDArray[_Element] = np.ndarray(array.shape, array.dtype, memory, 0, strides)
    copy[...] = array
    return copy


def _copy_back(stand_in: npt.NDArray[_Element], array: npt.NDArray[_Element]) -> None:
    if stand_in is not array:
        array[...] = stand_in
