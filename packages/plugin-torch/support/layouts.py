"""Tensors that are dense but not contiguous, such as those in `channels_last`."""

from collections.abc import Callable, Sequence
from typing import Any

import torch
from internals import _untraced
from schemas import _Operator, _several
from torch import Tensor


def _memory_order(target: _Operator, args: Sequence[Any]) -> list[int] | None:
    """The axes from the slowest to the fastest, if all that is written is dense in that order."""
    model = args[target.written[0]]
    if model is None or model.layout is not torch.strided or model.is_contiguous():
        return None
    for each in (args[index] for index in target.tensors):
        if each is None or each.layout is not torch.strided or each.shape != model.shape:
            return None
    order = sorted(range(model.dim()), key=lambda axis: -model.stride(axis))
    alike = all(args[index].permute(order).is_contiguous() for index in target.written)
    return order if alike else None


def _in_any_layout(target: _Operator, function: Callable[..., Any]) -> Callable[..., Any]:
    """The CPU kernel of an element-wise operator that writes, to which the order is all one."""

    def kernel(*args: Any) -> Any:
        order = _memory_order(target, args)
        if order is None or target.depths(args)[0]:
            return function(True, *args)
        views = (each.permute(order) if isinstance(each, Tensor) else each for each in args)
        found = _several(function(True, *views))
        for index in target.written:
            torch.autograd.graph.increment_version(args[index])
        # A traced graph expects what the fake kernel gives, which is contiguous.
        results = function(False, *args)
        for result, values in zip(_several(results), found, strict=True):
            if result.numel():
                result.permute(order).copy_(values)
        return results

    return _untraced(kernel)
