"""Finding and loading a kernel library. A binding holds a copy of what it uses from here."""

import ctypes
import os
import sys
from pathlib import Path
from typing import Any


def _open(binding: str, name: str, built_in: str) -> ctypes.CDLL:
    """Load the first library of that name, privately."""
    folders = [Path(each) for each in os.getenv("EA_LIBRARY_PATH", "").split(os.pathsep) if each]
    for here in (Path(binding).parent, Path(binding).resolve().parent):
        folders += [here, here / built_in]
    places = list(dict.fromkeys(os.path.realpath(each / name) for each in folders))
    if found := next((each for each in places if os.path.isfile(each)), None):
        try:
            return ctypes.CDLL(found, mode=ctypes.RTLD_LOCAL)
        except OSError as error:
            # The loader passes over such a library, and then says that there is none.
            passed_over = f"{found}: cannot open shared object file: No such file"
            reason = "it is for another architecture" if passed_over in str(error) else error
            raise ImportError(f"cannot load {found}: {reason}") from None
    # Not for a package, whose bindings share this file: it might get another package's library.
    if binding == __file__:
        try:
            return ctypes.CDLL(name, mode=ctypes.RTLD_LOCAL)
        except OSError as error:
            places.append(f"the system loader ({error})")
    advice = "build it, or put its folder in EA_LIBRARY_PATH"
    if hasattr(sys, "frozen"):
        advice = f"bundle it and any native module beside {binding}, as with --add-binary"
    raise ImportError("\n  ".join([f"cannot find {name}; {advice}. Tried:", *places]))


def _load(binding: str, name: str, built_in: str, fingerprint: str | None) -> ctypes.CDLL:
    """Load the library, if it is the one that the binding was made for and can run here."""
    library = _open(binding, name, built_in)
    mark = getattr(library, "__ea_fingerprint", None)
    if fingerprint and (not mark or ctypes.string_at(mark) != fingerprint.encode()):
        raise ImportError(
            f"{library._name} and {binding} were made from different interfaces; rerun "
            "`ea <file>.ea --lib` and `ea bind` (or the `bind-` target), then restart Python"
        )
    cpu_error = getattr(library, "__ea_cpu_error", None)
    if cpu_error:
        cpu_error.restype = ctypes.c_char_p
        if reason := cpu_error():
            raise ImportError(f"cannot use {library._name}: {reason.decode(errors='replace')}")
    return library


def _defines(library: ctypes.CDLL, function: Any) -> bool:
    """Whether the function is the library's own: a look-up also searches libm and libc."""
    info = (ctypes.c_void_p * 4)()
    if not ctypes.CDLL(None).dladdr(function, info):
        return False
    owner = ctypes.CDLL(os.fsdecode(ctypes.string_at(info[0] or 0)), mode=os.RTLD_NOLOAD)
    return owner._handle == library._handle


def _function(library: ctypes.CDLL, name: str, result: Any, *params: Any) -> Any:
    try:
        function = library[name]
    except AttributeError:
        function = None
    if not function or not _defines(library, function):
        raise ImportError(f"{library._name} does not export `{name}`; compile and bind it again")
    function.restype = result
    function.argtypes = params
    return function
