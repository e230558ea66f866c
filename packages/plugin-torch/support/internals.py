"""All that is taken from torch's private parts. Each use has a way to do without them."""

import ctypes
import functools
import sys
from collections.abc import Callable
from typing import Any

import torch


def _private(module: str, *path: str) -> Any:
    """Something in one of torch's modules, or None if this torch does not have it."""
    found: Any = sys.modules.get(f"torch.{module}")
    for name in path:
        found = getattr(found, name, None)
    return found


def _untraced(function: Callable[..., Any]) -> Callable[..., Any]:
    """Keep torch.compile out of a kernel that runs at a graph break.

    It would free a tensor whose address is still in use. The public way adds to each call, and
    imports the compiler.
    """
    frames = _private("_C", "_dynamo", "eval_frame")
    try:
        skip = frames._FrameAction.SKIP
        frames.set_code_exec_strategy(function.__code__, frames._FrameExecStrategy(skip, skip))
    except (AttributeError, TypeError):
        disable: Any = torch.compiler.disable
        function = disable(function)
    return function


@functools.cache
def _parallel_for() -> Any:
    """The C function that runs a callback on torch's pool. Before torch 2.10 there is none."""
    path = _private("_C", "__file__")
    return path and getattr(ctypes.CDLL(path), "torch_parallel_for", None)


def _tangent_test() -> Callable[[], bool]:
    """A quick test of whether any tensor may have a tangent. Without it, each one is asked."""
    forward_ad = _private("autograd.forward_ad")
    if not hasattr(forward_ad, "_current_level"):
        return lambda: True
    return lambda: bool(forward_ad._current_level >= 0)


def _symbol(value: Any, like: Any) -> Any:
    """An integer as a symbol that belongs with the condition `like`."""
    if type(value) is not int:
        return value
    if _private("fx.experimental.sym_node", "SymNode", "wrap_int"):
        return torch.SymInt(like.node.wrap_int(value))
    choose: Any = torch.sym_ite
    return value + choose(like, 0, 0)


def _extremes_are_symbolic() -> bool:
    """In torch 2.6, `sym_min` and `sym_max` compare their operands, and so fix their order."""
    return not _private("fx.experimental.sym_node", "alternate_impl_if_hinted_methods")


def _before_transforms(library: Any, op: Any, kernel: Callable[..., Any]) -> None:
    """Call `kernel` before torch.func does anything. Without this, only `vmap` works."""
    if _private("_C", "DispatchKey", "FuncTorchDynamicLayerFrontMode"):
        library.impl(op, _untraced(kernel), "FuncTorchDynamicLayerFrontMode")


def _functionalizer() -> Any:
    """A way past `torch.func.functionalize`, if that is the innermost transform."""
    current = _private("_functorch.pyfunctorch", "retrieve_current_functorch_interpreter")
    kind = _private("_functorch.pyfunctorch", "FunctionalizeInterpreter")
    way = _private("_subclasses.functional_tensor", "FunctorchFunctionalizeAPI")
    return way(current()) if current and kind and way and isinstance(current(), kind) else None


def _allow_overrides(namespace: str) -> None:
    """Let users register rules of their own for autocast and vmap, which torch would refuse."""
    taken = _private("library", "_impls") or ()
    for key in [each for each in taken if each.startswith(f"{namespace}/")]:
        if key.endswith(("/AutocastCPU", "/FuncTorchBatched")):
            _private("library", "_impls").discard(key)
