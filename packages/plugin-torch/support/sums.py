"""The gradient of a broadcast input, which is the sum of those of its rows."""

import math
from collections.abc import Iterable, Sequence
from itertools import islice

import torch
from held import _Held


class _Sum:
    """What one thread has added up of a result. In `float64`, its order hardly matters."""

    def __init__(self, result: _Held, stack: Sequence[int], first: int) -> None:
        self.result = result
        tensor, depth = result.tensor, result.depth
        size = math.prod(tensor.shape[depth:])
        self.block = max(1, 2**16 // max(1, size))
        self.scratch = tensor.new_empty((self.block, size))
        self.totals = tensor.new_zeros((math.prod(tensor.shape[:depth]), size), dtype=torch.float64)
        self.bytes = size * tensor.itemsize
        self.addresses = result.addresses(stack, first)

    def scratch_rows(self, count: int) -> Iterable[int]:
        """Where the kernel writes the shares of the next rows."""
        start = self.scratch.zero_().data_ptr()
        return [start + row * self.bytes for row in range(count)]

    def add(self, count: int) -> None:
        start = self.result.tensor.data_ptr()
        if self.bytes:
            rows = [(each - start) // self.bytes for each in islice(self.addresses, count)]
            index = torch.tensor(rows, device="cpu")
            self.totals.index_add_(0, index, self.scratch[:count].double())
