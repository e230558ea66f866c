"""Calling a ctypes function on each row of a stack. It knows only addresses, and not NumPy."""

import itertools
from collections.abc import Iterator, Sequence
from itertools import islice, product, repeat
from typing import Any, NamedTuple


class _Rows(NamedTuple):
    """An array's address, and the bytes from one row to the next along each axis of the stack."""

    address: int
    steps: Sequence[int]


def _addresses(stack: Sequence[int], rows: _Rows, first: int) -> Iterator[int]:
    """Those of the rows from `first` on, in C's order."""
    if len(stack) == 1:
        return itertools.count(rows.address + first * rows.steps[0], rows.steps[0])
    axes = [axis for axis in zip(stack, rows.steps, strict=True) if axis[0] != 1] or [(1, 0)]
    length, step = axes.pop()
    while axes and axes[-1][1] == length * step:
        length *= axes.pop()[0]
    if not axes:
        return _addresses([length], _Rows(rows.address, [step]), first)
    offsets = [islice(itertools.count(0, each), many) for many, each in [*axes, (length, step)]]
    return map(sum, islice(product([rows.address], *offsets), first, None))


def _walk(
    function: Any, stack: Sequence[int], args: Sequence[Any], first: int, last: int, record: Any
) -> list[Any]:
    """What the rows from `first` up to `last` return, or those before a fault in `record`."""
    # A number is converted once, and `map` makes the calls with no Python between them.
    columns = [
        _addresses(stack, arg, first) if isinstance(arg, _Rows) else repeat(kind(arg))
        for arg, kind in zip(args, function.argtypes, strict=False)
    ]
    if record is None:
        return list(islice(map(function, *columns), last - first))
    results, blank = [], bytes(record)
    memory = memoryview(record).cast("B")
    for result in islice(map(function, *columns, repeat(record)), last - first):
        if record[0]:
            break
        results.append(result)
        # A twin that recurses leaves something there.
        memory[:] = blank
    return results
