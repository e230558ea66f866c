"""Putting the compiled fast path, if there is one that fits, in front of the Python functions."""

import ctypes
import os
import sys
from collections.abc import Callable
from importlib.machinery import EXTENSION_SUFFIXES, ExtensionFileLoader, ModuleSpec
from importlib.util import module_from_spec
from pathlib import Path
from typing import Any, TypeVar

from library import _anew, _by_system

_Function = TypeVar("_Function", bound=Callable[..., Any])


def _import_native(binding: str, name: str, built_in: str, key: str) -> Any:
    """The first extension that was built from the binding's own C, for this Python and NumPy."""
    suffix = _by_system(".abi3.so", ".pyd", "")
    if not suffix:
        raise ImportError("On macOS there is none.")
    is_free_threaded = "t" in getattr(sys, "abiflags", "") or "t-win" in EXTENSION_SUFFIXES[0]
    if suffix not in EXTENSION_SUFFIXES or is_free_threaded:
        raise ImportError("this Python has no stable ABI")
    places = [
        os.path.realpath(here / folder / (name + suffix))
        for here in (Path(binding).parent, Path(binding).resolve().parent)
        for folder in (".", built_in)
    ]
    faults = []
    for path in dict.fromkeys(places):
        loader = ExtensionFileLoader(name, _anew(path))
        spec = ModuleSpec(name, loader, origin=loader.path)
        try:
            module = module_from_spec(spec)
            loader.exec_module(module)
        except (ImportError, RuntimeError) as error:
            faults.append(f"{path}: {error if os.path.exists(path) else 'there is no such file'}")
            continue
        if getattr(module, "KEY", None) == key:
            return module
        faults.append(f"{path}: it was built for another interface or by another version")
    raise ImportError("\n  ".join(["Tried:", *faults]))


def _choose_backend(binding: str, name: str, built_in: str, key: str) -> Any:
    """The extension, or None where ctypes is to serve."""
    wanted = os.getenv("EA_BACKEND", "")
    if wanted not in ("", "ctypes", "native"):
        raise ImportError(f"EA_BACKEND must be `ctypes` or `native`, but is {wanted!r}")
    try:
        return None if wanted == "ctypes" else _import_native(binding, name, built_in, key)
    except ImportError as error:
        if not wanted:
            return None
        raise ImportError(
            f"EA_BACKEND is `native`, but {binding} has no native module that fits; run "
            f"`ea bind --python --native` (or the `native-python` target). {error}"
        ) from None


def _fast(
    native: Any, kernel: Any, *dtypes: Any, twin: Any = None
) -> Callable[[_Function], _Function]:
    """Let C make the calls that need no conversion. The function still gets all others."""

    def wrap(function: Any) -> Any:
        names = function.__code__.co_varnames[: function.__code__.co_argcount]
        addresses = [ctypes.cast(each, ctypes.c_void_p).value or 0 for each in (kernel, twin)]
        return native.Function(function, function.__name__, names, *addresses, dtypes)

    def mark(function: Any) -> Any:
        # `_seal` does the wrapping, once the function has its own globals.
        if native is not None:
            function.wrap = wrap
        return function

    return mark
