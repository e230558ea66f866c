"""Autograd for operators."""

import math
from collections.abc import Callable
from typing import Any

import torch
from arguments import _certain
from torch import Tensor

# The backward's name, where each of its arguments comes from, and whose gradients it returns.
_Gradient = tuple[str, list[tuple[str, int]], list[int]]


def _untraced(function: Callable[..., Any]) -> Callable[..., Any]:
    """Keep torch.compile out of a kernel that runs at a graph break.

    It would free a tensor whose address is still in use. Unlike `torch.compiler.disable`, this
    costs nothing per call, and does not import the compiler.
    """
    frames: Any = torch._C._dynamo.eval_frame
    skip = frames._FrameAction.SKIP
    frames.set_code_exec_strategy(function.__code__, frames._FrameExecStrategy(skip, skip))
    return function


def _several(value: Any) -> tuple[Any, ...]:
    return value if isinstance(value, tuple) else (value,)


def _save(context: Any, gradient: _Gradient, inputs: Any, results: Any) -> None:
    """Keep what the backward names, and nothing else."""
    _, takes, gives = gradient
    values = [
        inputs[index].numel()
        if kind == "length"
        else (inputs if kind == "input" else results)[index]
        for kind, index in takes
        if kind != "gradient"
    ]
    context.save_for_backward(*(each for each in values if isinstance(each, Tensor)))
    context.numbers = [None if isinstance(each, Tensor) else each for each in values]
    context.shapes = [inputs[index].shape for index in gives]
    unused = [each for index, each in enumerate(results) if ("gradient", index) not in takes]
    context.mark_non_differentiable(*unused)


def _gradients(op: Any, gradient: _Gradient, context: Any, incoming: Any) -> list[Tensor | None]:
    """Call the backward, and return a gradient for each argument of the forward."""
    name, takes, gives = gradient
    params = op._schema.arguments
    for index, param in enumerate(params):
        if context.needs_input_grad[index] and index not in gives:
            raise RuntimeError(
                f"{op._opname}: `{param.name}` requires a gradient, "
                f"but `{name}` has no out `grad_{param.name}`"
            )

    backward = getattr(getattr(torch.ops, op.namespace), name).default
    tensors = iter(context.saved_tensors)
    saved = (next(tensors) if each is None else each for each in context.numbers)
    args = [incoming[index] if kind == "gradient" else next(saved) for kind, index in takes]
    for index, param in enumerate(backward._schema.arguments):
        # It may use a tensor as scratch space, but that must serve another backward pass too.
        if param.is_write:
            args[index] = args[index].clone(memory_format=torch.contiguous_format)

    found: list[Tensor | None] = [None] * len(params)
    for index, shape, result in zip(gives, context.shapes, _several(backward(*args)), strict=True):
        if _certain(result.numel() != math.prod(shape)):
            raise RuntimeError(
                f"{name}: `grad_{params[index].name}` must have {math.prod(shape)} elements, "
                f"as `{params[index].name}` does, but has {result.numel()}"
            )
        found[index] = result.reshape(shape)
    return found


def _recorder(op: Any, gradient: _Gradient | None) -> Callable[..., Any]:
    """A function that calls the operator, and records the call for the backward pass."""
    defaults = [param.default_value for param in op._schema.arguments]

    def forward(context: Any, *args: Any) -> Any:
        with torch._C._AutoDispatchBelowAutograd():
            results = op(*args)
        if gradient:
            _save(context, gradient, args, _several(results))
        return results

    def backward(context: Any, *incoming: Tensor) -> tuple[Tensor | None, ...]:
        if not gradient:
            raise RuntimeError(
                f"{op._opname}: it has no gradient; name a kernel for one with `// @backward`"
            )
        return tuple(_gradients(op, gradient, context, incoming))

    methods = {"forward": staticmethod(forward), "backward": staticmethod(_untraced(backward))}
    function: Any = type(op._opname, (torch.autograd.Function,), methods)
    # The dispatcher leaves out trailing arguments that equal their defaults.
    return lambda *args: function.apply(*args, *defaults[len(args) :])


def _autograd(op: Any, real: Callable[..., Any], gradient: _Gradient | None) -> Callable[..., Any]:
    """The Autograd kernel. torch's own fallback would let a gradient go missing."""
    record = _recorder(op, gradient)
    writes = op._schema.is_mutable
    native: Any = torch._C
    forward_ad: Any = torch.autograd.forward_ad
    plain = native.DispatchKeySet(native.DispatchKey.CPU).add(native.DispatchKey.AutogradCPU)

    def kernel(keys: Any, *args: Any) -> Any:
        if forward_ad._current_level >= 0:
            tensors = [each for each in args if isinstance(each, Tensor)]
            if any(forward_ad.unpack_dual(each).tangent is not None for each in tensors):
                raise RuntimeError(f"{op._opname}: it has no forward-mode derivative")
        if torch.is_grad_enabled() and native._any_requires_grad(*args):
            if writes:
                raise RuntimeError(
                    f"{op._opname}: it writes to an argument, so it has no gradient, "
                    "but an argument requires one; detach it, or use torch.no_grad()"
                )
            return record(*args)
        if keys == plain:
            # Only the CPU kernel is left, and the dispatcher would take longer than it does.
            return real(*args)
        with native._AutoDispatchBelowAutograd():
            return op.redispatch(keys & native._after_autograd_keyset, *args)

    return _untraced(kernel)
