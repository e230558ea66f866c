"""Making a binding safe to reload. A reload runs the new code in the old module's namespace."""

import ctypes
import functools
import importlib
import os
import sys
from types import FunctionType
from typing import Any


def _shell() -> Any:
    """IPython's, if this runs in one."""
    return getattr(sys.modules.get("IPython"), "get_ipython", lambda: None)()


def _is_autoreloaded(name: str) -> bool:
    try:
        loader = _shell().magics_manager.registry["AutoreloadMagics"]._reloader
        chosen = name not in loader.skip_modules if loader.check_all else name in loader.modules
        return bool(loader.enabled and chosen)
    except (AttributeError, KeyError):
        return False


def _watch(name: str, library: ctypes.CDLL) -> None:
    """IPython's autoreload looks only at the `.py` file, which an edit to a body leaves alone."""
    if not (shell := _shell()) or not os.path.isfile(library._name):
        return
    seen = [os.stat(library._name).st_ino]

    def look(*_: object) -> None:
        if name not in sys.modules or not _is_autoreloaded(name):
            return
        try:
            if seen[0] != (inode := os.stat(library._name).st_ino):
                seen[0] = inode
                importlib.reload(sys.modules[name])
        except FileNotFoundError:
            return
        except ImportError as error:
            print(f"[autoreload of {name} failed: {error}]", file=sys.stderr)

    hooks = shell.__dict__.setdefault("__ea__", {})
    if hooks.get(name) in shell.events.callbacks["pre_run_cell"]:
        shell.events.unregister("pre_run_cell", hooks[name])
    hooks[name] = look
    shell.events.register("pre_run_cell", look)


def _seal(module: dict[str, Any], library: ctypes.CDLL) -> None:
    """Give the functions a copy of the globals, so that each keeps its kernel and its checks."""
    own, name = module.copy(), module["__name__"]
    own.pop("__ea__", None)
    # Autoreload empties the namespace, and afterwards puts each new function's code into the old
    # one, where it would call the old kernel. It does so only if both are plain functions.
    is_patching = "__ea__" not in module and name in getattr(importlib, "_RELOADING", [name])
    for key, value in module.items():
        if isinstance(value, FunctionType) and value.__globals__ is module:
            copy = FunctionType(value.__code__, own, None, value.__defaults__, value.__closure__)
            copy.__kwdefaults__, copy.__annotations__ = value.__kwdefaults__, value.__annotations__
            if wrap := getattr(value, "wrap", None):
                own[key] = wrap(copy)
            elif is_patching and key in module["__all__"]:
                own[key] = functools.lru_cache(maxsize=0)(copy)
            else:
                own[key] = copy
    exports = module["__ea__"] = {key: own[key] for key in module["__all__"]}
    module.update(exports)

    _watch(name, library)
    if _is_autoreloaded(name):
        # As autoreload promises, a name from `from k import f` follows the module.
        names = _shell().user_ns
        for key in exports.keys() & names.keys():
            if getattr(names[key], "__module__", None) == name:
                names[key] = exports[key]
