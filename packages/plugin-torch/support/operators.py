"""Defining operators."""

import functools
from collections.abc import Callable, Sequence
from typing import Any

import torch
from batches import _Batches
from caches import _key_caches
from gradients import _autograd, _Derivative
from internals import _before_transforms, _untraced
from layouts import _in_any_layout
from scalars import _describe
from schemas import _Gradient, _Operator, _several
from tensors import _deliver
from torch import Tensor
from transforms import _autocast, _cast, _transform, _transformable


class _Operators:
    """Defines a namespace's operators. If a native library has, it adds what only Python can."""

    def __init__(self, namespace: str, native: bool, digest: str) -> None:
        self.namespace = namespace
        self.native = native
        make: Any = torch.library.Library
        self.library = make(namespace, "FRAGMENT")
        self.kernels: dict[str, _Operator] = {}
        self.functions: dict[str, Any] = {}
        self.key_caches = functools.partial(_key_caches, namespace, digest)
        self.key_caches()

    def kernel(
        self,
        schema: str,
        function: Callable[..., Any],
        out: str | None = None,
        casts: dict[int, torch.dtype] | None = None,
        gradient: _Gradient | None = None,
        elementwise: bool = False,
    ) -> None:
        target = self.define(schema)
        self.kernels[target.name] = target
        function = _untraced(function)

        def fake(*args: Any) -> Any:
            # The tag may have been set anew since the import, or be another thread's own.
            self.key_caches()
            devices = {str(each.device) for each in args if isinstance(each, Tensor)}
            if len(devices) > 1:
                found = " and ".join(sorted(devices))
                raise ValueError(
                    f"{target.name}: its tensors must be on the CPU, but are on {found}"
                )
            return function(False, *args)

        torch.library.register_fake(target.op, fake, lib=self.library)
        derivative = _Derivative(target, gradient) if gradient else None
        if not self.native:
            real: Callable[..., Any] = functools.partial(function, True)
            if elementwise and target.written:
                real = _in_any_layout(target, function)
            self.implement(target, real, derivative)
        batches = _Batches(target, functools.partial(function, False), elementwise)
        self.transforms(target, derivative, batches, casts or {})
        self.overload(target, out)

    def dispatching(
        self, schema: str, by: int, variants: dict[torch.dtype, str], out: str | None = None
    ) -> None:
        target = self.define(schema)
        where = f"{target.name}: `{target.params[by]}`"
        ops = {dtype: self.kernels[name].op for dtype, name in variants.items()}
        reals = [each for each in (torch.float32, torch.float64, torch.float16) if each in ops]

        def cast(args: Sequence[Any]) -> Sequence[Any]:
            kept = not reals or by in target.written or getattr(args[by], "dtype", None) in ops
            return args if kept else _cast(args, {by: reals[0]})

        def choose(*args: Any) -> Any:
            if not isinstance(args[by], Tensor):
                raise TypeError(f"{where} must be a tensor, but is {_describe(args[by])}")
            if args[by].dtype not in ops:
                wanted = " or ".join(str(each) for each in ops)
                raise TypeError(f"{where} must have dtype {wanted}, but has {args[by].dtype}")
            return ops[args[by].dtype](*args)

        if not self.native:
            self.library.impl(target.op, _untraced(choose), "CompositeImplicitAutograd")
        self.before_transforms(target, cast, choose)
        self.autocast(target, cast)
        self.overload(target, out)

    def faults(self, raise_fault: Callable[..., None]) -> None:
        """Let the native library raise what a guard has stopped as Python's own error."""
        if self.native:
            self.library.define("__ea_fault(str where, str[] arrays, int[] record) -> ()")
            self.library.impl("__ea_fault", _untraced(raise_fault), "CompositeImplicitAutograd")

    def warnings(self, warn: Callable[[str], None]) -> None:
        """Let the native library give its warnings as Python's own."""
        if self.native:
            self.library.define("__ea_warn(str message) -> ()")
            self.library.impl("__ea_warn", _untraced(warn), "CompositeImplicitAutograd")

    def define(self, schema: str) -> _Operator:
        if not self.native:
            self.library.define(schema, tags=[torch.Tag.pt2_compliant_tag])
        return _Operator(self.namespace, schema)

    def implement(
        self, target: _Operator, real: Callable[..., Any], derivative: _Derivative | None
    ) -> None:
        op = target.op
        # This serves an operator that takes no tensor, and refuses tensors of other back ends.
        self.library.impl(op, real, "CompositeExplicitAutograd")
        if target.tensors:
            self.library.impl(op, real, "CPU")
            autograd = _autograd(target, real, derivative, self.kernels)
            self.library.impl(op, autograd, "Autograd", with_keyset=True)
            # torch's own handling of lazy views assumes that what is written is returned.
            for key in ("Negative", "Conjugate"):
                self.library.impl(op, torch.library.fallthrough_kernel, key)

    def overload(self, target: _Operator, schema: str | None) -> None:
        def write(*args: Any, **outs: Tensor) -> Any:
            _deliver(_several(target.op(*args)), outs, target.name)
            return next(iter(outs.values())) if len(outs) == 1 else tuple(outs.values())

        if schema:
            op = self.define(schema).op
            _before_transforms(self.library, op, write)
            # With the tag `out`, inductor would call this in place of the functional form.
            if not self.native:
                self.library.impl(op, _untraced(write), "CompositeImplicitAutograd")

    def transforms(
        self,
        target: _Operator,
        derivative: _Derivative | None,
        batches: _Batches,
        casts: dict[int, torch.dtype],
    ) -> None:
        function = _transformable(target, derivative, batches, self.functions)
        self.functions[target.name] = function
        if not target.tensors:
            return
        rule = batches.rule(target.op, target.written)
        register_vmap: Any = torch.library.register_vmap
        register_vmap(target.op, _untraced(rule), lib=self.library)
        cast = functools.partial(_cast, casts=casts)
        if not target.written:
            self.before_transforms(target, cast, lambda *args: _transform(target, function, args))
        if casts:
            self.autocast(target, cast)

    def before_transforms(
        self,
        target: _Operator,
        cast: Callable[[Sequence[Any]], Sequence[Any]],
        call: Callable[..., Any],
    ) -> None:
        # The casts come first, so that they are differentiated too.
        def kernel(*args: Any) -> Any:
            return call(*(cast(args) if torch.is_autocast_enabled("cpu") else args))

        _before_transforms(self.library, target.op, kernel)

    def autocast(self, target: _Operator, cast: Callable[[Sequence[Any]], Sequence[Any]]) -> None:
        kernel = _untraced(_autocast(target.op, cast))
        self.library.impl(target.op, kernel, "AutocastCPU", with_keyset=True)
