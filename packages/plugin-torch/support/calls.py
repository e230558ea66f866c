"""One call over a stack: finding it, taking the tensors and making the results."""

from collections.abc import Sequence
from typing import Any

import torch
from arguments import _certain
from held import _Held
from overlaps import _is_dense_from, _overlaps_itself
from schemas import _Operator
from tensors import _check_tensor, _mutable
from torch import Tensor
from views import _WORDS


def _join(first: Sequence[Any], second: Sequence[Any]) -> list[Any] | None:
    """What two stacks broadcast to. Whether symbols agree is left to the real call."""
    if len(first) < len(second):
        first, second = second, first
    joined = list(first)
    for back in range(1, len(second) + 1):
        ours, theirs = first[-back], second[-back]
        if _certain(theirs == 1):
            continue
        if _certain(ours == 1) or (type(theirs) is int and type(ours) is not int):
            joined[-back] = theirs
        elif _certain(ours != theirs):
            return None
    return joined


class _Stack:
    def __init__(self, target: _Operator, run: bool, args: Sequence[Any]) -> None:
        self.target, self.run = target, run
        self.like = next((each for each in args if isinstance(each, Tensor)), None)
        depth, self.depths = target.depths(args)
        self.held: list[_Held] = []
        #: Of the overload `stacked`: what each result that is yet to be made is summed to.
        self.targets: list[Sequence[Any]] = []
        self.shape = self.given(depth, args) if target.is_stacked else self.found(args)

    def refuse(self, message: str, **details: Any) -> Any:
        raise ValueError(f"{self.target.name}: {message.format(**details)}")

    def found(self, args: Sequence[Any]) -> list[Any]:
        shape: list[Any] = []
        before: dict[int, Sequence[Any]] = {}
        for index, rank in self.target.ranks.items():
            if rank < 0 or not self.depths[index]:
                continue
            own = before[index] = args[index].shape[: self.depths[index]]
            if (joined := _join(shape, own)) is None:
                other = next(at for at, each in before.items() if _join(each, own) is None)
                names = {"array": self.target.params[index], "other": self.target.params[other]}
                shapes = {
                    "shape": tuple(args[index].shape),
                    "other_shape": tuple(args[other].shape),
                }
                self.refuse(_WORDS["mismatch"], **names, **shapes)
            else:
                shape = joined
        return shape

    def given(self, depth: int, args: Sequence[Any]) -> list[Any]:
        """Anyone can call the overload `stacked`, so what autograd passes to it is checked too."""
        stacks, count = args[-1], self.target.results + 1
        shape, *self.targets = (stacks[at * depth : (at + 1) * depth] for at in range(count))
        tensors = [each.shape[:depth] for each in args if isinstance(each, Tensor)]
        if len(stacks) != depth * count or any(
            len(axes) < depth
            or any(
                _certain(own < 0) or (_certain(own != 1) and _certain(own != whole))
                for own, whole in zip(axes, shape, strict=True)
            )
            for axes in (shape, *self.targets, *tensors)
        ):
            self.refuse("its tensors do not fit the stacks {stacks}", stacks=tuple(stacks))
        for index, rank in self.target.ranks.items():
            row = tuple(getattr(args[index], "shape", ())[depth:])
            if len(row) > rank and (rank > 0 or any(_certain(each != 1) for each in row)):
                more = "`{name}` has more axes than its `@shape`: {row}"
                self.refuse(more, name=self.target.params[index], row=row)
        return list(shape)

    def hold(self, value: Tensor, depth: int, role: str) -> _Held:
        rows = _Held(value, depth, role)
        if self.target.is_stacked:
            rows.shape = rows.row
        self.held.append(rows)
        return rows

    def input(self, index: int, value: Any, dtype: torch.dtype, where: str) -> _Held:
        """A tensor that the kernel only reads. It is copied if, and only if, it has to be."""
        _check_tensor(self.run, value, dtype, where)
        rows = self.hold(value, self.depths[index], "read")
        if self.run:
            lies_well = index in self.target.lines or _is_dense_from(value, rows.depth)
            if not lies_well or value.is_neg() or value.data_ptr() % dtype.itemsize:
                rows.copy()
        return rows

    def single(self, index: int, value: Any, dtype: torch.dtype, where: str) -> _Held:
        """A tensor that stands for a scalar of each row."""
        rows = self.input(index, value, dtype, where)
        if _certain(rows.numel() != 1):
            raise ValueError(f"{where} must have 1 element, but has {rows.numel()}")
        rows.role = "single"
        return rows

    def written(self, index: int, value: Any, dtype: torch.dtype, where: str) -> _Held:
        _check_tensor(self.run, value, dtype, where)
        depth = self.depths[index]
        if self.target.is_stacked:
            # A backward may write to what it is given, so each row gets a copy of its own.
            copy = value.new_empty((*self.shape, *value.shape[depth:]))
            return self.hold(copy.copy_(value) if self.run else copy, depth, "written")
        rows = self.hold(value, depth, "written")
        pairs = zip(value.shape, self.shape, strict=False)
        is_partial = depth != len(self.shape) or any(_certain(a != b) for a, b in pairs)
        is_free = bool(self.shape) or index in self.target.lines
        if is_partial or (self.run and is_free and _overlaps_itself(rows)):
            self.refuse(
                _WORDS["partial" if is_partial else "overlapping"],
                array=self.target.params[index],
                shape=tuple(value.shape),
                stack=tuple(self.shape),
                strides=value.stride(),
            )
        _mutable(
            self.run, value, dtype, where, value.dim() if index in self.target.lines else depth
        )
        return rows

    def new(self, shape: Sequence[Any], dtype: torch.dtype) -> Tensor:
        if self.like is None:
            return torch.empty(shape, dtype=dtype, device="cpu")
        return self.like.new_empty(shape, dtype=dtype)

    def empty(self, row: Sequence[Any], dtype: torch.dtype, zeroed: bool = False) -> _Held:
        own = self.targets.pop(0) if self.targets else self.shape
        rows = self.hold(self.new((*own, *row), dtype), len(own), "made")
        rows.is_summed = self.run and list(own) != self.shape
        if self.run and (zeroed or rows.is_summed):
            rows.tensor.zero_()
        return rows

    def line_stride(self, rows: _Held) -> int:
        return rows.line_stride() if self.run else -1

    def extent(self, buffer: _Held, row: Sequence[Any]) -> Tensor:
        """An empty tensor that tells the shape of a buffer's filled part."""
        return self.new((*self.shape, *row, 0), buffer.tensor.dtype)
