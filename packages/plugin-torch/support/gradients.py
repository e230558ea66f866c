"""Autograd for operators."""

import math
from collections.abc import Callable, Mapping, Sequence
from typing import Any

import torch
from arguments import _certain
from internals import _tangent_test, _untraced
from schemas import _Gradient, _Operator, _several
from torch import Tensor


def _function_class(name: str, **members: Any) -> Any:
    """An autograd function that is called after its operator in graphs and errors."""
    methods = {key: staticmethod(_untraced(each)) for key, each in members.items()}
    return type(name, (torch.autograd.Function,), methods)


def _refusing(message: str) -> Callable[..., Any]:
    def refuse(*_: Any) -> Any:
        raise RuntimeError(message)

    return refuse


def _with_scratch(target: _Operator, *args: Any) -> Any:
    """Call a backward. It may write to a tensor, but that must serve another backward pass too."""
    layout = torch.contiguous_format
    return target.op(
        *(
            each.clone(memory_format=layout) if index in target.written else each
            for index, each in enumerate(args)
        )
    )


class _Derivative:
    """What autograd keeps of an operator's call, and how it then calls the backward."""

    def __init__(self, target: _Operator, gradient: _Gradient, keeps_rows: bool) -> None:
        self.target = target
        #: The backward's own backward takes one of its results, and needs that for each row.
        self.keeps_rows = keeps_rows
        self.backward, self.takes, self.gives = gradient
        self.barrier: Any = None

    def save(self, context: Any, inputs: Sequence[Any], results: Sequence[Tensor]) -> None:
        """Keep what the backward names, and nothing else."""
        depth, depths = self.target.depths(inputs)
        values = []
        for kind, index, axis in self.takes:
            if kind in ("length", "axis"):
                row = inputs[index].shape[depths[index] :]
                values.append(row[axis] if kind == "axis" else math.prod(row))
            elif kind != "gradient":
                values.append((inputs if kind == "input" else results)[index])
        context.save_for_backward(*(each for each in values if isinstance(each, Tensor)))
        context.numbers = [None if isinstance(each, Tensor) else each for each in values]
        context.shapes = [inputs[index].shape for index in self.gives]
        context.stack = list(inputs[-1] if self.target.is_stacked else results[0].shape)[:depth]
        context.depths = depths
        unused = [at for at in range(len(results)) if ("gradient", at, 0) not in self.takes]
        context.mark_non_differentiable(*(results[at] for at in unused))
        buffers = [results[at] for at in unused if ("result", at, 0) in self.takes]
        barred = any(each.is_floating_point() for each in buffers)
        context.barrier = self.bar([inputs[at] for at in self.target.tensors]) if barred else None

    def bar(self, inputs: list[Tensor]) -> Any:
        """A zero that depends on the inputs, and raises if it is differentiated.

        How a buffer depends on them is not known, so a second derivative would lack a term.
        """
        self.barrier = self.barrier or _function_class(
            self.target.name,
            forward=lambda *tensors: tensors[0].new_zeros(()),
            setup_context=lambda *_: None,
            vmap=lambda _, __, *tensors: (self.barrier.apply(*tensors), None),
            backward=_refusing(
                f"{self.target.name}: it has no second derivative, as `{self.backward}` "
                "takes one of its outs, but not that out's gradient"
            ),
        )
        with torch.enable_grad():
            return self.barrier.apply(*inputs)

    def over_stack(
        self, context: Any, args: list[Any], call: Callable[..., Any]
    ) -> Sequence[Tensor]:
        """Call the backward's `stacked`, which sums the gradient of an input that was broadcast."""
        stack, depths = context.stack, context.depths
        for at, (kind, index, _) in enumerate(self.takes):
            if kind == "input" and isinstance(args[at], Tensor) and depths[index] < len(stack):
                args[at] = args[at][(None,) * (len(stack) - depths[index])]
        targets = [
            [1] * (len(stack) - depths[index]) + list(shape[: depths[index]])
            for index, shape in zip(self.gives, context.shapes, strict=True)
        ]
        if not (self.keeps_rows and torch.is_grad_enabled()):
            return _several(call(*args, stack + [size for each in targets for size in each]))
        results = zip(_several(call(*args, stack * (len(targets) + 1))), targets, strict=True)
        return [each.sum_to_size((*own, *each.shape[len(own) :])) for each, own in results]

    def gradients(
        self, context: Any, incoming: Sequence[Tensor], calls: Mapping[str, Callable[..., Any]]
    ) -> tuple[Tensor | None, ...]:
        """Call the backward, and return a gradient for each argument of the forward."""
        params = self.target.params
        for index, param in enumerate(params):
            if context.needs_input_grad[index] and index not in self.gives:
                raise RuntimeError(
                    f"{self.target.name}: `{param}` requires a gradient, "
                    f"but `{self.backward}` has no out `grad_{param}`"
                )

        tensors = iter(context.saved_tensors)
        saved = (next(tensors) if each is None else each for each in context.numbers)
        args = [incoming[at] if kind == "gradient" else next(saved) for kind, at, _ in self.takes]
        if stacked := calls.get(f"{self.backward}.stacked"):
            results = self.over_stack(context, args, stacked)
        elif context.stack:
            raise RuntimeError(
                f"{self.target.name}: it has no gradient over a stack, "
                f"as `{self.backward}` has a count"
            )
        else:
            results = _several(calls[self.backward](*args))
        found: list[Tensor | None] = [None] * len(params)
        barred = context.barrier is not None and torch.is_grad_enabled()
        for index, shape, result in zip(self.gives, context.shapes, results, strict=True):
            if _certain(result.numel() != math.prod(shape)):
                raise RuntimeError(
                    f"{self.backward}: `grad_{params[index]}` must have {math.prod(shape)} "
                    f"elements, as `{params[index]}` does, but has {result.numel()}"
                )
            found[index] = (result - context.barrier if barred else result).reshape(shape)
        return tuple(found)


def _backward(
    target: _Operator, derivative: _Derivative | None, calls: Mapping[str, Callable[..., Any]]
) -> Callable[..., Any]:
    """The `backward` of an autograd function. `calls` has each operator, by its name."""
    if not derivative:
        return _refusing(
            f"{target.name}: it has no gradient; name a kernel for one with `// @backward`"
        )
    return lambda context, *incoming: derivative.gradients(context, incoming, calls)


def _no_tangent(target: _Operator) -> Callable[..., Any]:
    return _refusing(f"{target.name}: it has no forward-mode derivative")


def _autograd(
    target: _Operator,
    real: Callable[..., Any],
    derivative: _Derivative | None,
    calls: Mapping[str, Callable[..., Any]],
) -> Callable[..., Any]:
    """The Autograd kernel. torch's own fallback would let a gradient go missing."""
    op, tensors = target.op, target.tensors

    def forward(context: Any, *args: Any) -> Any:
        results = op(*args)
        if derivative:
            derivative.save(context, args, _several(results))
        return results

    backward = _backward(target, derivative, calls)
    function = _function_class(target.name, forward=forward, backward=backward)
    dispatch: Any = torch
    plain = dispatch.DispatchKeySet(dispatch.DispatchKey.CPU).add(dispatch.DispatchKey.AutogradCPU)
    tangents_are_possible = _tangent_test()
    unpack: Any = torch.autograd.forward_ad.unpack_dual

    def kernel(keys: Any, *args: Any) -> Any:
        if tangents_are_possible() and any(
            unpack(each).tangent is not None for each in args if isinstance(each, Tensor)
        ):
            _no_tangent(target)()
        for index in tensors:
            if args[index] is not None and args[index].requires_grad and torch.is_grad_enabled():
                if target.written:
                    raise RuntimeError(
                        f"{target.name}: it writes to an argument, so it has no gradient, "
                        "but an argument requires one; detach it, or use torch.no_grad()"
                    )
                return function.apply(*target.complete(args))
        if keys == plain:
            # Only the CPU kernel is left, and the dispatcher would take longer than it does.
            return real(*args)
        return op.redispatch(keys.remove(keys.highestPriorityTypeId()), *args)

    return _untraced(kernel)
