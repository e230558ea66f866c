"""Times every way to call the kernels of the library given, and prints the times as JSON."""

import importlib
import json
import os
import platform
import sys
from collections.abc import Callable, Iterator
from types import ModuleType, SimpleNamespace
from typing import Any

import cffi
import numpy as np
import numpy.typing as npt
from rounds import best_times

Floats = npt.NDArray[np.float32]
Calls = dict[str, Callable[..., Any]]

SMALL, LARGE = 16, 2**20
CHARTED = [4**power for power in range(2, 11)]


def ours(backend: str) -> ModuleType:
    os.environ["EA_BACKEND"] = backend
    importlib.import_module("kernels")
    return sys.modules.pop("kernels")


def by_cffi(path: str) -> SimpleNamespace:
    ffi = cffi.FFI()
    ffi.cdef("float dot(float *, float *, int32_t); void scale(float *, float, float *, int32_t);")
    library: Any = ffi.dlopen(path)
    pointer, floats, f32 = ffi.from_buffer, ffi.typeof("float[]"), np.dtype(np.float32)

    def dot(a: Any, b: Any) -> Any:
        if a.dtype is not f32 or b.dtype is not f32 or a.size != b.size:
            raise TypeError("wrong arguments")
        return library.dot(pointer(floats, a), pointer(floats, b), a.size)

    def scale(x: Any, factor: float) -> Any:
        if x.dtype is not f32:
            raise TypeError("wrong arguments")
        scaled: Any = np.empty(x.size, f32)
        library.scale(pointer(floats, x), factor, pointer(floats, scaled), x.size)
        return scaled

    return SimpleNamespace(dot=dot, scale=scale)


def noise(size: int, seed: int) -> Floats:
    """Small whole numbers, which add up to the same in any order."""
    return np.random.default_rng(seed).integers(-3, 4, size).astype(np.float32)


def race(name: str, calls: Calls, args: list[Any], expected: Any) -> Iterator[dict[str, Any]]:
    for subject, function in calls.items():
        if name == "scale_into":
            args[-1].fill(np.nan)
        if not np.array_equal(function(*args), expected):
            sys.exit(f"{subject} gives a wrong result for {name}")

    names = {f"f{index}": each for index, each in enumerate(calls.values())}
    values = {f"a{index}": each for index, each in enumerate(args)}
    statements = {key: f"{f}({', '.join(values)})" for key, f in zip(calls, names, strict=True)}
    length = args[0].size
    rounds = 3000 if length in (SMALL, LARGE) else 500
    for subject, nanoseconds in best_times(statements, names | values, rounds).items():
        yield {"call": name, "length": length, "subject": subject, "nanoseconds": nanoseconds}


def measure(library: str) -> Iterator[dict[str, Any]]:
    bindings: dict[str, Any] = {
        "native": ours("native"),
        "ctypes": ours("ctypes"),
        "hand-written C": importlib.import_module("by_hand"),
        "nanobind": importlib.import_module("by_nanobind"),
        "pybind11": importlib.import_module("by_pybind11"),
        "cffi": by_cffi(library),
    }
    # The compiler's `scale` raises a NameError, so only its `dot` takes part.
    theirs = importlib.import_module("compiler.kernels")
    dots = {name: each.dot for name, each in bindings.items()}
    dots |= {"the compiler's binding": theirs.dot, "NumPy": np.dot}
    for length in CHARTED:
        a, b = noise(length, 1), noise(length, 2)
        yield from race("dot", dots, [a, b], a.astype(float) @ b)

    scales = {name: each.scale for name, each in bindings.items()} | {"NumPy": np.multiply}
    intos = {name: bindings[name].scale_into for name in ("native", "ctypes")}
    intos["bare call"] = bindings["hand-written C"].bare_scale
    for length in (SMALL, LARGE):
        x = noise(length, 3)
        yield from race("scale", scales, [x, 2.0], x + x)
        yield from race("scale_into", intos, [x, 2.0, np.empty_like(x)], x + x)

    products = {name: bindings[name].matmul for name in ("native", "ctypes", "nanobind")}
    a, b = noise(SMALL, 4).reshape(4, 4), noise(SMALL, 5).reshape(4, 4)
    yield from race("matmul", products | {"NumPy": np.matmul}, [a, b], a @ b)


if __name__ == "__main__":
    print(json.dumps({"python": platform.python_version(), "times": list(measure(sys.argv[1]))}))
