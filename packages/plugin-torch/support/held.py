"""A tensor as a stack of rows."""

import math
from collections.abc import Iterator, Sequence
from typing import Any

import torch
from overlaps import _is_dense_from
from rows import _addresses, _Rows
from torch import Tensor


class _Held:
    """The first `depth` axes are the stack's. It is measured as a tensor is, but by one row."""

    def __init__(self, tensor: Tensor, depth: int, role: str) -> None:
        self.tensor, self.depth = tensor, depth
        #: "read", "written" or "made". One that stands for a scalar of each row is "single".
        self.role = role
        self.shape: Sequence[Any] = tensor.shape
        self.row = tensor.shape[depth:]
        #: It has fewer rows than the stack, and each gets the sum of those that it stands for.
        self.is_summed = False
        #: While `tensor` is a stand-in whose lines lie further apart: the one that it stands for.
        self.original: Tensor | None = None

    def numel(self) -> Any:
        return math.prod(self.row)

    def size(self, axis: int) -> Any:
        return self.row[axis]

    def dim(self) -> int:
        return len(self.shape)

    def copy(self) -> None:
        """Take memory of its own. A row that is repeated along an axis is copied once."""
        distinct = self.tensor
        for axis in range(self.depth):
            if distinct.stride(axis) == 0 and distinct.size(axis) > 1:
                distinct = distinct.narrow(axis, 0, 1)
        self.tensor = distinct.clone(memory_format=torch.contiguous_format).expand_as(self.tensor)

    def line_stride(self) -> int:
        """The elements from one line to the next. Negative if a line is not contiguous."""
        if _is_dense_from(self.tensor, self.depth):
            return math.prod(self.row[1:])
        return self.tensor.stride(self.depth) if _is_dense_from(self.tensor, self.depth + 1) else -1

    def space_lines(self, stride: int, padded: bool = False) -> None:
        """Give the kernel a stand-in, if the lines lie otherwise, or if it may touch their gaps."""
        if self.line_stride() != stride or (padded and stride != math.prod(self.row[1:])):
            self.original = self.tensor
            self.tensor = self.original.new_zeros((*self.original.shape[: self.depth + 1], stride))
            if self.role != "made":
                self.lines(self.original).copy_(self.original)

    def lines(self, like: Tensor) -> Tensor:
        return self.tensor.narrow(-1, 0, math.prod(self.row[1:])).view(like.shape)

    def finish(self) -> None:
        if self.original is not None:
            if self.role != "read":
                self.original.copy_(self.lines(self.original))
            self.tensor, self.original = self.original, None

    def steps_along(self, axes: slice) -> list[int]:
        pairs = zip(self.tensor.shape[axes], self.tensor.stride()[axes], strict=True)
        return [0 if size == 1 else stride * self.tensor.itemsize for size, stride in pairs]

    def steps(self, depth: int) -> list[int]:
        """The bytes from row to row along each axis of a stack: none where it is broadcast."""
        return [0] * (depth - self.depth) + self.steps_along(slice(self.depth))

    def steps_in_row(self) -> list[int]:
        return self.steps_along(slice(self.depth, None))

    def addresses(self, stack: Sequence[int], first: int) -> Iterator[int]:
        """Where each row is, from the `first` on."""
        return _addresses(stack, _Rows(self.tensor.data_ptr(), self.steps(len(stack))), first)
