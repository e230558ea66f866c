"""Finding and loading a kernel library. A binding holds a copy of what it uses from here."""

import contextlib
import ctypes
import os
import sys
import time
from importlib.util import cache_from_source
from pathlib import Path
from typing import Any


def _by_system(linux: str, windows: str, macos: str) -> str:
    return {"win32": windows, "darwin": macos}.get(sys.platform, linux)


def _handle_of(path: str) -> int | None:
    """That of a library which is loaded already. Windows is not asked."""
    if sys.platform != "win32":
        with contextlib.suppress(OSError):
            return ctypes.CDLL(path, mode=os.RTLD_NOLOAD | os.RTLD_LOCAL)._handle
    return None


def _anew(path: str) -> str:
    """A spelling that gives the file as it is now. A known one would give what it gave before."""
    if _handle_of(path) is None:
        return path
    folder, name = os.path.split(path)
    steps = f"{time.monotonic_ns():b}".replace("0", "//").replace("1", "/.")
    return f"{folder}{steps}/{name}"


def _open_file(path: str) -> ctypes.CDLL:
    spelling = _anew(path)
    try:
        library = ctypes.CDLL(spelling, mode=ctypes.RTLD_LOCAL)
    except OSError as error:
        reason = str(error).replace(spelling, path)
        # The loader passes over such a library, and then says that there is none.
        if f"{path}: cannot open shared object file: No such file" in reason:
            reason = "it is for another architecture"
        raise ImportError(f"cannot load {path}: {reason}") from None
    library._name = path
    return library


def _open_by_name(name: str) -> ctypes.CDLL:
    """The system loader finds the file, but may give an earlier build of it."""
    # Given a bare name, macOS would look in the working folder.
    library = ctypes.CDLL(_by_system("", "", "@rpath/") + name, mode=ctypes.RTLD_LOCAL)
    if sys.platform != "linux":
        return library
    link_map, request = ctypes.POINTER(ctypes.c_char_p)(), 2
    ctypes.CDLL(None).dlinfo(ctypes.c_void_p(library._handle), request, ctypes.byref(link_map))
    path = os.path.realpath(os.fsdecode(link_map[1]))
    return _open_file(path) if os.path.isfile(path) else library


def _open(binding: str, name: str, built_in: str) -> ctypes.CDLL:
    """Load the first library of that name, privately."""
    folders = [Path(each) for each in os.getenv("EA_LIBRARY_PATH", "").split(os.pathsep) if each]
    for here in (Path(binding).parent, Path(binding).resolve().parent):
        folders += [here, here / built_in]
    places = list(dict.fromkeys(os.path.realpath(each / name) for each in folders))
    if found := next((each for each in places if os.path.isfile(each)), None):
        return _open_file(found)
    # Not for a package, whose bindings share this file: it might get another package's library.
    if binding == __file__:
        try:
            return _open_by_name(name)
        except OSError as error:
            places.append(f"the system loader ({error})")
    advice = "build it, or put its folder in EA_LIBRARY_PATH"
    if hasattr(sys, "frozen"):
        advice = f"bundle it and any native module beside {binding}, as with --add-binary"
    raise ImportError("\n  ".join([f"cannot find {name}; {advice}. Tried:", *places]))


def _load(binding: str, name: str, built_in: str, fingerprint: str | None) -> ctypes.CDLL:
    """Load the library, if it is the one that the binding was made for and can run here."""
    # Python would take its bytecode for that of any binding of this size, from this same second.
    with contextlib.suppress(OSError, NotImplementedError):
        if abs(time.time() - os.path.getmtime(binding)) < 2:
            os.remove(cache_from_source(binding))
    library = _open(binding, name, built_in)
    mark = getattr(library, "__ea_fingerprint", None)
    if fingerprint and (not mark or ctypes.string_at(mark) != fingerprint.encode()):
        raise ImportError(
            f"{library._name} and {binding} were made from different interfaces; rerun "
            "`ea <file>.ea --lib` and `ea bind` (or the `bind-` target), then import it again"
        )
    cpu_error = getattr(library, "__ea_cpu_error", None)
    if cpu_error:
        cpu_error.restype = ctypes.c_char_p
        if reason := cpu_error():
            raise ImportError(f"cannot use {library._name}: {reason.decode(errors='replace')}")
    return library


def _defines(library: ctypes.CDLL, function: Any) -> bool:
    """Whether the function is the library's own: a look-up also searches libm and libc."""
    if sys.platform == "win32":
        return True
    info = (ctypes.c_void_p * 4)()
    if not ctypes.CDLL(None).dladdr(function, info):
        return False
    return _handle_of(os.fsdecode(ctypes.string_at(info[0] or 0))) == library._handle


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
