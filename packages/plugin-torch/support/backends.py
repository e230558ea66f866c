"""Choosing between the native library and Python, once for each namespace."""

import ctypes
import hashlib
import os
import re
import sys
import warnings
from collections.abc import Callable
from pathlib import Path

import torch
from internals import _allow_overrides
from operators import _Operators


def _need_torch(major: int, minor: int) -> None:
    if sys.platform != "linux":
        raise ImportError(
            f"{__name__} runs only on Linux, and this is {sys.platform}; "
            "the binding that `--python` makes takes tensors too"
        )
    found = re.match(r"(\d+)\.(\d+)", torch.__version__)
    if found and (int(found[1]), int(found[2])) < (major, minor):
        raise ImportError(
            f"{__name__} needs torch {major}.{minor} or later, but this is {torch.__version__}"
        )


def _find_native(file: str, built_in: str, digest: str) -> Path | None:
    """The native library, if it was built from this interface and for this torch."""
    # Loading a library runs its code, so the stamp is looked for in its bytes.
    stamp = f"ea-torch {digest} {torch.__version__}\0".encode()
    for here in dict.fromkeys((Path(__file__).parent, Path(__file__).resolve().parent)):
        for path in (here / file, here / built_in / file):
            if path.is_file() and stamp in path.read_bytes():
                return path
    return None


def _use_native(
    namespace: str, names: list[str], library: ctypes.CDLL, file: str, built_in: str, digest: str
) -> bool:
    wanted = os.getenv("EA_BACKEND", "")
    if wanted not in ("", "ctypes", "native"):
        raise ImportError(f"EA_BACKEND must be `ctypes` or `native`, but is `{wanted}`")
    path = None if wanted == "ctypes" else _find_native(file, built_in, digest)
    if path:
        # Unless it is this very library that has defined them, loading it would abort.
        taken = any(hasattr(getattr(torch.ops, namespace), name) for name in names)
        try:
            native = ctypes.CDLL(os.path.realpath(path), os.RTLD_NOLOAD if taken else os.RTLD_LOCAL)
        except OSError as error:
            warnings.warn(f"cannot load {path}: {error}", RuntimeWarning, stacklevel=1)
        else:
            # Its own search starts from another folder, and might find other kernels.
            native.ea_torch_attach(ctypes.c_void_p(library._handle))
            return True
    if wanted == "native":
        raise ImportError(
            f"EA_BACKEND is `native`, but no {file} fits {__file__} and torch {torch.__version__}; "
            "run `ea bind --pytorch --native` (or the `native-torch` target)"
        )
    return False


def _claim(namespace: str, library: ctypes.CDLL, digest: str) -> None:
    """Refuse to replace operators: torch keeps them, and what it compiled from them, for good."""
    record, path = getattr(torch.ops, namespace).__dict__, Path(library._name)
    # A build cache may put the very same library there again.
    kernels = (path, path.is_file() and hashlib.sha256(path.read_bytes()).digest())
    if "__ea__" not in record:
        record["__ea_kernels__"] = kernels
        return
    first, first_digest, _ = record["__ea__"]
    is_same = first._handle == library._handle or record.get("__ea_kernels__") == kernels
    if not is_same or first_digest != digest:
        raise ImportError(
            f"torch.ops.{namespace} already holds other kernels, from {first._name}; "
            "rename one of the .ea files, or restart Python if they were rebuilt"
        )


def _register(
    namespace: str,
    names: list[str],
    library: ctypes.CDLL,
    define: Callable[[_Operators], None],
    file: str,
    built_in: str,
    digest: str,
) -> str:
    """Define the operators, unless an earlier import has. Returns the back end."""
    # torch keeps operators for the whole process, so the record must outlive this module.
    record = getattr(torch.ops, namespace).__dict__
    if "__ea__" not in record:
        native = _use_native(namespace, names, library, file, built_in, digest)
        operators = _Operators(namespace, native, digest)
        define(operators)
        _allow_overrides(namespace)
        record["__ea__"] = (library, digest, operators)
    operators = record["__ea__"][2]
    return "native" if operators.native else "ctypes"
