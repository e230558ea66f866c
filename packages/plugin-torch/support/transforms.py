"""Operators under `torch.func` and `torch.autocast`. It is the same code for both back ends."""

from collections.abc import Callable, Sequence
from typing import Any

import torch
from batches import _Batches
from gradients import _backward, _Derivative, _function_class, _no_tangent, _with_scratch
from internals import _functionalizer
from schemas import _Operator, _several
from torch import Tensor


def _transformable(
    target: _Operator, derivative: _Derivative | None, batches: _Batches, calls: dict[str, Any]
) -> Any:
    """The operator as an autograd function, which is the one thing that torch.func differentiates.

    It writes nothing, so it also serves for a backward that wants scratch space.
    """

    def setup_context(context: Any, inputs: Any, results: Any) -> None:
        if derivative:
            derivative.save(context, inputs, _several(results))

    pure: Any = _function_class(
        target.name,
        forward=lambda *args: _with_scratch(target, *args),
        setup_context=setup_context,
        backward=_backward(target, derivative, calls),
        jvp=_no_tangent(target),
        vmap=batches.rule(lambda *args: (pure.apply if target.written else target.op)(*args), ()),
    )
    return pure


def _transform(target: _Operator, function: Any, args: Sequence[Any]) -> Any:
    """Call an operator that writes nothing, under torch.func."""
    if way := _functionalizer():
        unwrapped = way.unwrap_tensors(tuple(args))
        with way.redispatch_to_next():
            results = target.op(*unwrapped)
        return way.wrap_tensors(results)
    try:
        return function.apply(*target.complete(args))
    except RuntimeError as error:
        if "Functionalize rule" not in str(error):
            raise
        raise RuntimeError(f"{target.name}: its gradient cannot be functionalized") from error


def _cast(args: Sequence[Any], casts: dict[int, torch.dtype]) -> list[Any]:
    """Give inputs the kernel's precision. As with torch's own operators, `float64` is kept."""
    found = list(args)
    for index, dtype in casts.items():
        value = args[index]
        if isinstance(value, Tensor) and value.is_cpu and value.is_floating_point():
            found[index] = value if value.dtype is torch.float64 else value.to(dtype)
    return found


def _autocast(op: Any, cast: Callable[[Sequence[Any]], Sequence[Any]]) -> Callable[..., Any]:
    """The kernel for `torch.autocast("cpu")`."""
    return lambda keys, *args: op.redispatch(keys.remove(keys.highestPriorityTypeId()), *cast(args))
