"""Whether strided tensors share a byte. It gives the answers of the native library."""

import math
from collections.abc import Sequence
from typing import Any

# A step in bytes, and the fewest and the most times that it is taken.
_Term = tuple[int, int, int]


def _can_meet(base: int, terms: Sequence[_Term], size: int, other_size: int) -> bool:
    """Whether `size` bytes at `base` plus some steps can meet `other_size` bytes at 0."""
    merged: dict[int, int] = {}
    for step, least, most in terms:
        base += step * (most if step < 0 else least)
        if step and least != most:
            merged[abs(step)] = merged.get(abs(step), 0) + most - least
    low, high = 1 - size - base, other_size - 1 - base
    # Interleaved tensors miss each other by a remainder, which no search is needed to see.
    if merged and high - high % math.gcd(*merged) < low:
        return False
    steps = sorted(merged.items(), reverse=True)
    effort = iter(range(2**22))

    def search(at: int, reach: int, low: int, high: int) -> bool:
        if high < 0 or low > reach:
            return False
        if low <= 0 or high >= reach or next(effort, None) is None:
            return True
        step, most = steps[at]
        rest = reach - step * most
        times = range(max(0, -((rest - low) // step)), min(most, high // step) + 1)
        return any(search(at + 1, rest, low - each * step, high - each * step) for each in times)

    return search(0, sum(step * most for step, most in steps), low, high)


def _is_dense_from(tensor: Any, first: int) -> bool:
    """Whether the axes from `first` on are contiguous."""
    wanted = 1
    for size, stride in zip(tensor.shape[first:][::-1], tensor.stride()[first:][::-1], strict=True):
        if size != 1 and stride != wanted:
            return bool(tensor.numel() == 0)
        wanted *= size
    return True


def _runs_of(rows: Any, length: float = math.inf) -> tuple[list[_Term], int]:
    """Where the runs of contiguous bytes lie, and their size. A row counts up to `length`."""
    tensor, axes = rows.tensor, rows.depth
    while not _is_dense_from(tensor, axes):
        axes += 1
    size = math.prod(tensor.shape[axes:]) if tensor.numel() else 0
    outer = zip(tensor.stride()[:axes], tensor.shape, strict=False)
    terms = [(stride * tensor.itemsize, 0, count - 1) for stride, count in outer]
    return terms, int(min(size, length) if axes == rows.depth else size) * tensor.itemsize


def _overlaps_itself(rows: Any) -> bool:
    if rows.tensor.is_contiguous():
        return False
    terms, size = _runs_of(rows)
    # Two runs differ first along some axis, and by anything along those after it.
    either_way = [(step, -most, most) for step, _, most in terms]
    return any(
        most > 0 and _can_meet(0, [(step, 1, most), *either_way[axis + 1 :]], size, size)
        for axis, (step, _, most) in enumerate(terms)
    )


def _same_rows(first: Any, second: Any) -> bool:
    """Whether each row starts where the other's does, and meets no other row."""
    depth = max(first.depth, second.depth)
    a, b = first.tensor, second.tensor
    if a.data_ptr() != b.data_ptr() or first.steps(depth) != second.steps(depth):
        return False
    are_dense = _is_dense_from(a, first.depth) and _is_dense_from(b, second.depth)
    are_alike = first.row == second.row and first.steps_in_row() == second.steps_in_row()
    return (are_dense or are_alike) and not _overlaps_itself(first) and not _overlaps_itself(second)


def _rows_overlap(
    first: Any,
    second: Any,
    unless_same: bool = False,
    lengths: tuple[float, float] = (math.inf, math.inf),
) -> bool:
    """Whether two stacks share a byte, in so many elements of each row."""
    ours, size = _runs_of(first, lengths[0])
    theirs, other_size = _runs_of(second, lengths[1])
    terms = ours + [(-step, least, most) for step, least, most in theirs]
    gap = first.tensor.data_ptr() - second.tensor.data_ptr()
    if size <= 0 or other_size <= 0 or not _can_meet(gap, terms, size, other_size):
        return False
    return not (unless_same and _same_rows(first, second))
