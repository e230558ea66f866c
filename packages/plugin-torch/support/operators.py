"""Defining operators."""

import functools
import warnings
from collections.abc import Callable
from typing import Any

import torch
from gradients import _autograd, _Gradient, _several, _untraced
from scalars import _describe
from tensors import _deliver
from torch import Tensor


class _Operators:
    """Defines a namespace's operators. If a native library has, it adds only the fake kernels."""

    def __init__(self, namespace: str, native: bool) -> None:
        self.native = native
        make: Any = torch.library.Library
        self.library = make(namespace, "FRAGMENT")

    def kernel(
        self,
        schema: str,
        function: Callable[..., Any],
        out: str | None = None,
        gradient: _Gradient | None = None,
    ) -> None:
        op = self.define(schema)

        def fake(*args: Any) -> Any:
            devices = {str(each.device) for each in args if isinstance(each, Tensor)}
            if len(devices) > 1:
                found = " and ".join(sorted(devices))
                raise ValueError(
                    f"{op._opname}: its tensors must be on the CPU, but are on {found}"
                )
            return function(False, *args)

        self.implement(op, functools.partial(_untraced(function), True), fake, gradient)
        self.overload(op, out)

    def dispatching(
        self, schema: str, by: int, variants: dict[torch.dtype, str], out: str | None = None
    ) -> None:
        if self.native:
            return
        op = self.define(schema)
        where = f"{op._opname}: `{op._schema.arguments[by].name}`"
        packets = {dtype: self.packet(name) for dtype, name in variants.items()}

        def choose(*args: Any) -> Any:
            if not isinstance(args[by], Tensor):
                raise TypeError(f"{where} must be a tensor, but is {_describe(args[by])}")
            if args[by].dtype not in packets:
                wanted = " or ".join(str(each) for each in packets)
                raise TypeError(f"{where} must have dtype {wanted}, but has {args[by].dtype}")
            return packets[args[by].dtype].default(*args)

        self.library.impl(op, _untraced(choose), "CompositeImplicitAutograd")
        self.overload(op, out)

    def faults(self, raise_fault: Callable[..., None]) -> None:
        """Let the native library raise what a guard has stopped as Python's own error."""
        if self.native:
            self.library.define("__ea_fault(str where, str[] arrays, int[] record) -> ()")
            self.library.impl("__ea_fault", _untraced(raise_fault), "CompositeImplicitAutograd")

    def overload(self, op: Any, schema: str | None) -> None:
        def write(*args: Any, **outs: Tensor) -> Any:
            _deliver(_several(op(*args)), outs, op._opname)
            return next(iter(outs.values())) if len(outs) == 1 else tuple(outs.values())

        # With the tag `out`, inductor would call this in place of the functional form.
        if schema and not self.native:
            self.library.impl(self.define(schema), _untraced(write), "CompositeImplicitAutograd")

    def packet(self, name: str) -> Any:
        return getattr(getattr(torch.ops, self.library.ns), name)

    def define(self, schema: str) -> Any:
        parsed = torch._C.parse_schema(schema)
        if not self.native:
            self.library.define(schema, tags=[torch.Tag.pt2_compliant_tag])
        return getattr(self.packet(parsed.name), parsed.overload_name or "default")

    def implement(
        self,
        op: Any,
        real: Callable[..., Any],
        fake: Callable[..., Any],
        gradient: _Gradient | None,
    ) -> None:
        with warnings.catch_warnings():
            # It replaces a native library's Meta kernel, which knows no symbolic sizes.
            warnings.filterwarnings("ignore", "Warning only once for all operators")
            torch.library.register_fake(op, fake, lib=self.library)
        if self.native:
            return
        # This serves an operator that takes no tensor, and refuses tensors of other back ends.
        self.library.impl(op, real, "CompositeExplicitAutograd")
        if any(str(param.type) == "Tensor" for param in op._schema.arguments):
            self.library.impl(op, real, "CPU")
            self.library.impl(op, _autograd(op, real, gradient), "Autograd", with_keyset=True)
            # torch's own handling of lazy views assumes that what is written is returned.
            for key in ("Negative", "Conjugate"):
                self.library.impl(op, torch.library.fallthrough_kernel, key)
