"""Defining operators."""

import functools
from collections.abc import Callable, Sequence
from typing import Any

import torch
from batches import _Batches
from caches import _key_caches
from calls import _Stack
from gradients import _autograd, _Derivative, _with_scratch
from internals import _before_transforms, _untraced
from layouts import _in_any_layout
from scalars import _describe
from schemas import _Gradient, _Operator, _several
from tensors import _deliver
from torch import Tensor
from transforms import _autocast, _cast, _transform, _transformable

# No call of a `@parallel` export is split if an array is shorter.
_LEAST_SPLIT = 2**16


def _either(
    target: _Operator, plain: Any, by_rows: Callable[..., Any] | None, splits: bool
) -> Callable[..., Any]:
    """The kernel that takes every call, and spares one with no stack the work of finding that."""
    if not by_rows:
        return _untraced(plain)
    shaped = [(index, rank) for index, rank in target.ranks.items() if rank >= 0]
    is_plain = plain is not None and not target.is_stacked

    def kernel(run: bool, *args: Any) -> Any:
        for index, rank in shaped:
            if args[index] is not None and args[index].dim() > rank:
                break
        else:
            first = args[target.tensors[0]] if run and splits else None
            if is_plain and (first is None or first.numel() < _LEAST_SPLIT):
                return plain(run, *args)
        return by_rows(_Stack(target, run, args), *args[: -1 if target.is_stacked else None])

    return _untraced(kernel)


class _Operators:
    """Defines a namespace's operators. If a native library has, it adds what only Python can."""

    def __init__(self, namespace: str, native: bool, digest: str) -> None:
        self.namespace = namespace
        self.native = native
        make: Any = torch.library.Library
        self.library = make(namespace, "FRAGMENT")
        self.kernels: dict[str, _Operator] = {}
        #: How a backward is called: by autograd, and under torch.func.
        self.calls: dict[str, Any] = {}
        self.functions: dict[str, Any] = {}
        self.key_caches = functools.partial(_key_caches, namespace, digest)
        self.key_caches()

    def kernel(
        self,
        schema: str,
        function: Callable[..., Any] | None,
        out: str | None = None,
        renamed: str | None = None,
        stacked: str | None = None,
        by_rows: Callable[..., Any] | None = None,
        ranks: dict[int, int] | None = None,
        lines: Sequence[int] = (),
        splits: bool = False,
        **rest: Any,
    ) -> None:
        """Define an operator. `by_rows` takes every call, and `function` one with no stack."""
        own = self.define(schema)
        # If torch cannot compile a call by the operator's own names, an overload does the work.
        target = self.define(renamed) if renamed else own
        if renamed:
            if not self.native:
                self.library.impl(
                    own.op, _untraced(lambda *args: target.op(*args)), "CompositeImplicitAutograd"
                )
            _before_transforms(self.library, own.op, lambda *args: target.op(*args))
        self.kernels[own.name] = target
        for each in (target, self.define(stacked)) if stacked else (target,):
            each.ranks, each.lines = ranks or {}, lines
            self.runs(each, _either(each, function, by_rows, splits), **rest)
        self.overload(own, out)

    def runs(
        self,
        target: _Operator,
        function: Callable[..., Any],
        casts: dict[int, torch.dtype] | None = None,
        gradient: _Gradient | None = None,
        keeps_rows: bool = False,
        elementwise: bool = False,
    ) -> None:
        """Register all that an overload with a kernel needs."""
        self.calls[target.key] = functools.partial(_with_scratch, target)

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
        derivative = _Derivative(target, gradient, keeps_rows) if gradient else None
        if not self.native:
            real: Callable[..., Any] = functools.partial(function, True)
            if elementwise and target.written:
                real = _in_any_layout(target, function)
            self.implement(target, real, derivative)
        batches = _Batches(target, functools.partial(function, False), elementwise)
        self.transforms(target, derivative, batches, casts or {})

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
            autograd = _autograd(target, real, derivative, self.calls)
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
        self.functions[target.key] = function.apply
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
