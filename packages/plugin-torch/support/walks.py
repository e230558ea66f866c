"""Calling a kernel on each row of a stack, or on each chunk of its arrays, on torch's threads."""

import functools
import math
import time
from collections.abc import Callable, Iterable, Sequence
from itertools import islice, pairwise, repeat
from typing import Any

import torch
from calls import _Stack
from held import _Held
from overlaps import _rows_overlap
from pool import _on_pool
from sums import _Sum
from threads import _cuts, _extreme, _total
from torch import Tensor
from views import _WORDS

# Of a `@parallel` export: its length, what each chunk starts at a multiple of, the shortest chunk,
# the place of the length among the arguments, and how to combine what the chunks return.
_Split = tuple[int, list[int], int, int, str | None]

# The row at which a guard has stopped a kernel, and the twin's record.
_Fault = tuple[int, Any]

# A thread gets at least so many elements, as in torch's own operators.
_LEAST_PART = 32768

# Between two rows a thread needs the GIL, so threads only slow down rows of fewer seconds.
_LEAST_SECONDS = 20e-6


def _order_matters(stack: _Stack) -> bool:
    """Whether a tensor that is written overlaps another, other than row for row."""
    given = [each for each in stack.held if each.role != "made"]
    return any(
        _rows_overlap(written, other, written.tensor.itemsize == other.tensor.itemsize)
        for written in given
        for other in given
        if written.role == "written" and other is not written
    )


class _Walk:
    """The calls of one kernel. `record` is that of a twin, and gets the first row's fault."""

    def __init__(
        self, stack: _Stack, function: Any, args: list[Any], returned: _Held | None, record: Any
    ) -> None:
        self.stack, self.function, self.args = stack, function, args
        self.returned, self.record = returned, record
        self.rows = math.prod(stack.shape)
        self.summed = [each for each in stack.held if each.is_summed]

    def calls(self, function: Any, rows: Iterable[Any], first: int, values: Any) -> _Fault | None:
        """Call the function with each list of arguments, and put what it returns in `values`."""
        for row, args in enumerate(rows, first):
            if self.record is None:
                value = function(*args)
            else:
                record = type(self.record).from_buffer_copy(self.record)
                value = function(*args, record)
                if record[0]:
                    return row, record
            if values is not None:
                values[row] = value
        return None

    def column(self, arg: Any, first: int) -> Iterable[Any]:
        if not isinstance(arg, _Held):
            return repeat(arg)
        addresses = arg.addresses(self.stack.shape, first)
        if arg.role != "single":
            return addresses
        kind = self.function.argtypes[self.args.index(arg)]
        return (kind.from_address(each).value for each in addresses)

    def part(
        self, first: int, last: int, function: Any = None
    ) -> tuple[_Fault | None, list[Tensor]]:
        """Do some of the rows. Returns their fault, and their share of each sum."""
        columns = [self.column(each, first) for each in self.args]
        values = self.returned and (self.function.restype * self.rows).from_address(
            self.returned.tensor.data_ptr()
        )
        sums = [_Sum(each, self.stack.shape, first) for each in self.summed]
        block = min((each.block for each in sums), default=last - first)
        for start in range(first, last, block):
            count = min(block, last - start)
            for each in sums:
                columns[self.args.index(each.result)] = each.scratch_rows(count)
            rows = zip(*(islice(each, count) for each in columns), strict=True)
            if fault := self.calls(function or self.function, rows, start, values):
                return fault, []
            for each in sums:
                each.add(count)
        return None, [each.totals for each in sums]

    def over_stack(self) -> _Fault | None:
        work = 1 + sum(math.prod(each.tensor.shape[each.depth :]) for each in self.stack.held)
        # Each thread has totals of its own, which must not come to more than all the rows.
        most = [self.rows // math.prod(each.tensor.shape[: each.depth]) for each in self.summed]
        count = min(torch.get_num_threads(), self.rows // -(-_LEAST_PART // work), *most)
        if count < 2 or _order_matters(self.stack):
            return self.combine([self.part(0, self.rows)])

        seconds = [math.inf]

        def timed(*args: Any) -> Any:
            start = time.perf_counter()
            value = self.function(*args)
            seconds.append(time.perf_counter() - start)
            return value

        # The parts are the same however long a row takes, and so are the sums.
        first = 0 if work >= _LEAST_PART else min(3, self.rows // 2)
        done = [self.part(0, first, timed)] if first else []
        cuts = [first + at * (self.rows - first) // count for at in range(count + 1)]
        tasks = [functools.partial(self.part, a, b) for a, b in pairwise(cuts) if a < b]
        rest = _on_pool(tasks) if min(seconds) >= _LEAST_SECONDS else [task() for task in tasks]
        return self.combine(done + rest)

    def combine(self, parts: Sequence[tuple[_Fault | None, list[Tensor]]]) -> _Fault | None:
        if fault := next((fault for fault, _ in parts if fault), None):
            return fault
        for at, each in enumerate(self.summed):
            total = functools.reduce(torch.add, (totals[at] for _, totals in parts))
            each.tensor.copy_(total.view_as(each.tensor))
        return None

    def cuts(self, split: _Split) -> list[int]:
        length, multiples, least, _, _ = split
        arrays = (each for each in self.stack.held if each is not self.returned)
        is_even = all(
            each.numel() == length if each.role == "read" else each.numel() >= length
            for each in arrays
        )
        threads = torch.get_num_threads() if is_even and not _order_matters(self.stack) else 1
        return _cuts(length, threads, multiples, least)

    def over_chunks(self, split: _Split, cuts: Sequence[int]) -> _Fault | None:
        *_, place, reduction = split
        arrays = sum(isinstance(each, _Held) for each in self.args)
        values: list[Any] = [None] * (len(cuts) - 1)

        def chunk(index: int, start: int, stop: int) -> _Fault | None:
            args = [
                each.tensor.data_ptr() + start * each.tensor.itemsize
                if isinstance(each, _Held)
                else each
                for each in self.args
            ]
            args[place] = stop - start
            if self.record is None:
                values[index] = self.function(*args)
                return None
            record = type(self.record).from_buffer_copy(self.record)
            record[-arrays:] = [stop - start] * arrays
            values[index] = self.function(*args, record)
            return (0, record) if record[0] else None

        tasks = [functools.partial(chunk, at, *bounds) for at, bounds in enumerate(pairwise(cuts))]
        fault = next((each for each in _on_pool(tasks) if each), None)
        if self.returned:
            kind, tensor = self.function.restype, self.returned.tensor
            if tensor.dtype is torch.bool:
                values = [each & 1 for each in values]
            choose: Callable[..., Any] = min if reduction == "min" else max
            value = _total(values, kind) if reduction == "sum" else _extreme(choose, values)
            kind.from_address(tensor.data_ptr()).value = value
        return fault


def _each_row(
    stack: _Stack,
    function: Any,
    args: list[Any],
    returned: _Held | None = None,
    record: Any = None,
    split: _Split | None = None,
) -> str:
    """Call a kernel for each row. Returns the words for the row of any fault in `record`."""
    walk = _Walk(stack, function, args, returned, record)
    cuts = walk.cuts(split) if split and walk.rows == 1 else []
    fault = None
    if split and len(cuts) > 2:
        fault = walk.over_chunks(split, cuts)
    elif walk.rows > 0:
        fault = walk.over_stack()
    for each in stack.held:
        each.finish()
    if returned and returned.tensor.dtype is torch.bool:
        returned.tensor.view(torch.uint8).bitwise_and_(1)
    if not fault:
        return ""
    row, record[:] = fault
    index = [row // math.prod(stack.shape[at + 1 :]) % size for at, size in enumerate(stack.shape)]
    place = tuple(index) if len(index) > 1 else row
    return ": " + _WORDS["row"].format(row=place) if index else ""
