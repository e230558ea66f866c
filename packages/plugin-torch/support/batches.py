"""Calling an operator on the samples of a batch, for `vmap`."""

from collections.abc import Callable, Sequence
from itertools import combinations
from typing import Any

import torch
from arguments import _certain
from broadcasts import _broadcasts
from layouts import _memory_order
from schemas import _Operator, _several
from torch import Tensor


class _Batches:
    """An operator's rule for `vmap`. `fake` checks a call, and gives its results' shapes."""

    def __init__(self, target: _Operator, fake: Callable[..., Any], elementwise: bool) -> None:
        self.target = target
        self.fake = fake
        self.elementwise = elementwise

    def rule(self, call: Callable[..., Any], written: Sequence[int]) -> Callable[..., Any]:
        """The rule for `call`, which stands for the operator, and writes those arguments."""

        def batched(info: Any, axes: Sequence[int | None], *args: Any) -> tuple[Any, Any]:
            for index in written:
                if axes[index] is None:
                    raise ValueError(
                        f"{self.target.name}: `{self.target.params[index]}` is written, "
                        "so vmap must map over it too"
                    )
            size = info.batch_size
            batches = [
                self.batch(each, axis, size) if isinstance(each, Tensor) else each
                for each, axis in zip(args, axes, strict=True)
            ]
            if stacks := self.as_stack(size, axes, args, batches):
                results = _several(call(*stacks))
            else:
                results = self.results(call, written, size, batches)
            if len(results) == 1:
                return results[0], 0
            return (results, (0,) * len(results)) if results else (None, None)

        return batched

    def batch(self, value: Tensor, axis: int | None, size: int) -> Tensor:
        return value.expand(size, *value.shape) if axis is None else value.movedim(axis, 0)

    def as_stack(
        self, size: int, axes: Sequence[Any], args: Sequence[Any], batches: list[Any]
    ) -> list[Any] | None:
        """The arguments of one call whose stack starts with the batch, if there can be one."""
        target, stacks = self.target, list(args)
        mapped = [index for index in target.tensors if axes[index] is not None]
        if target.is_stacked:
            for index in target.tensors:
                stacks[index] = batches[index] if index in mapped else args[index][None]
            depth, _ = target.depths(args)
            lists = (args[-1][at * depth : (at + 1) * depth] for at in range(target.results + 1))
            return [*stacks[:-1], [axis for each in lists for axis in (size, *each)]]

        ranks = [target.ranks.get(index) for index in mapped]
        if _certain(size == 1) or None in ranks or all(rank == -1 for rank in ranks):
            return None
        samples = self.samples(batches)
        self.fake(*samples)  # An error must be about the shapes of a sample.
        depth, depths = target.depths(samples)
        for index, rank in target.ranks.items():
            if rank == depth == 0:  # Its one element may come in any shape.
                stacks[index] = batches[index].reshape(size)
            elif index in mapped:
                stacks[index] = batches[index][(slice(None), *[None] * (depth - depths[index]))]
        return stacks

    def results(
        self, call: Callable[..., Any], written: Sequence[int], size: int, batches: list[Any]
    ) -> tuple[Tensor, ...]:
        if size == 0:
            return tuple(each.new_empty((0, *each.shape)) for each in self.sample(batches))
        if self.elementwise and not self.target.ranks and self.are_one_array(written, batches):
            return _several(call(*batches))
        samples = [
            _several(call(*(each[at] if isinstance(each, Tensor) else each for each in batches)))
            for at in range(size)
        ]
        columns = list(zip(*samples, strict=True))
        if any(each.shape != column[0].shape for column in columns for each in column):
            raise ValueError(
                f"{self.target.name}: vmap needs results of one shape, "
                "but theirs depend on the data, and differ"
            )
        return tuple(torch.stack(column) for column in columns)

    def are_one_array(self, written: Sequence[int], batches: list[Any]) -> bool:
        """Whether an element-wise kernel can take all the samples at once."""
        self.sample(batches)
        first, *others = (batches[index].numel() for index in self.target.tensors)
        if any(each != first for each in others):
            return False  # A buffer may be longer than its result.
        shapes = [batches[index].shape for index in self.target.tensors]
        if any(_broadcasts(*pair) for pair in combinations(shapes, 2)):
            return False  # A warning must be about the shapes of a sample.
        try:
            self.fake(*batches)
        except ValueError:
            return False  # The batch may be longer than the kernel allows.
        contiguous = all(batches[index].is_contiguous() for index in written)
        return contiguous or _memory_order(self.target, batches) is not None

    def sample(self, batches: list[Any]) -> tuple[Tensor, ...]:
        """What one sample would give, but for the values."""
        return _several(self.fake(*self.samples(batches)))

    def samples(self, batches: list[Any]) -> list[Any]:
        return [
            each.new_empty(each.shape[1:]) if isinstance(each, Tensor) else each for each in batches
        ]
