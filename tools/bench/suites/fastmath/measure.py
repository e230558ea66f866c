"""Times kernels with and without `@fastmath` against the peer named, and prints JSON."""

import importlib
import json
import sys
from typing import Any

import numpy as np
from rounds import best_times

relaxed = importlib.import_module("relaxed")
exact = importlib.import_module("exact")
PEER = sys.argv[1]
LENGTHS = {"4,096": 4096, "1M": 2**20}

random = np.random.default_rng(0)
times: dict[str, dict[str, float]] = {}


def compare(task: str, ours: str, theirs: str, right: Any, names: dict[str, Any]) -> None:
    """Each statement returns its result, or leaves it in `y`."""
    statements = {"@fastmath": f"relaxed.{ours}", "as written": f"exact.{ours}", PEER: theirs}
    names = {**globals(), **names}
    for subject, statement in statements.items():
        names["y"][:] = 0
        returned = eval(statement, names)
        result = returned if np.ndim(right) == 0 else names["y"]
        if not np.allclose(result, right, rtol=1e-3, atol=1e-4):
            sys.exit(f"{subject} gives another result for {task}")
    times[task] = best_times(statements, names, rounds=150)


def against_torch() -> None:
    torch = importlib.import_module("torch")
    torch.set_num_threads(1)
    for label, length in LENGTHS.items():
        x, y = torch.randn(length) * 4, torch.empty(length)
        names = {"x": x.numpy(), "y": y.numpy(), "tx": x, "ty": y, "silu": torch.ops.aten.silu.out}
        right = torch.nn.functional.silu(x.double()).numpy()
        compare(f"silu, {label} elements", "silu_into(x, y)", "silu(tx, out=ty)", right, names)


def dot(a: Any, b: Any) -> Any:
    s = np.float32(0)
    for i in range(len(a)):
        s += a[i] * b[i]
    return s


def fir(x: Any, taps: Any, y: Any) -> None:
    for i in range(len(x) - len(taps) + 1):
        s = np.float32(0)
        for j in range(len(taps)):
            s += x[i + j] * taps[j]
        y[i] = s


def against_numba() -> None:
    compiled = importlib.import_module("numba").njit(fastmath=True)
    names = {"dot": compiled(dot), "fir": compiled(fir)}
    for label, length in LENGTHS.items():
        a, b = random.random((2, length), dtype="f4")
        names |= {"a": a, "b": b, "y": np.empty(0)}
        compare(f"dot, {label} elements", "dot(a, b)", "dot(a, b)", a.astype("f8") @ b, names)
    for count in (8, 31, 64, 256):
        x, taps = random.random(16_384, dtype="f4"), random.random(count, dtype="f4")
        right = np.correlate(x.astype("f8"), taps)
        names |= {"x": x, "taps": taps, "y": np.empty(len(right), "f4")}
        compare(f"fir, {count} taps", "fir_into(x, taps, y)", "fir(x, taps, y)", right, names)


{"torch": against_torch, "Numba": against_numba}[PEER]()
print(json.dumps(times))
