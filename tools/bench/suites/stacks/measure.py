"""Times kernels of one row on stacks, against their peers, and prints the times as JSON."""

import importlib
import json
import os
import sys
from typing import Any

import numba
import numpy as np
from rounds import best_times

native = importlib.import_module("rows")
os.environ["EA_BACKEND"] = "ctypes"
del sys.modules["rows"]
plain = importlib.import_module("rows")
if (native.BACKEND, plain.BACKEND) != ("native", "ctypes"):
    sys.exit("the back ends are not the two that are to be compared")


def rmsnorm(x: Any, w: Any, y: Any) -> None:
    total = np.float32(0)
    for i in range(len(x)):
        total += x[i] * x[i]
    scale = np.float32(1) / np.sqrt(total / np.float32(len(x)) + np.float32(1e-6))
    for i in range(len(x)):
        y[i] = x[i] * scale * w[i]


# With `::1`, Numba takes each row to be contiguous, and so makes its quickest code.
gufunc = numba.guvectorize(["f4[::1], f4[::1], f4[::1]"], "(n),(n)->(n)", fastmath=True)(rmsnorm)
times: dict[str, dict[str, float]] = {}


def compare(task: str, shape: tuple[int, ...], statements: dict[str, str], rounds: int) -> None:
    random = np.random.default_rng(0)
    x, w = random.random(shape, dtype="f4"), random.random(shape[-1], dtype="f4")
    names = {**globals(), "x": x, "w": w}
    first, *others = (eval(each, names) for each in statements.values())
    if not all(np.allclose(each, first, rtol=1e-4) for each in others):
        sys.exit(f"the results of {task} disagree")
    # A long turn of ctypes would leave the cache cold for whichever came after it.
    slow = {"ctypes": statements["ctypes"]} if "ctypes" in statements else {}
    quick = {each: text for each, text in statements.items() if each not in slow}
    times[task] = best_times(quick, names, rounds) | best_times(slow, names, rounds)


STACKED = {
    "native": "native.rmsnorm(x, w)",
    "its own loop": "native.rmsnorm_rows(x, w)",
    "guvectorize": "gufunc(x, w)",
    "ctypes": "plain.rmsnorm(x, w)",
}
compare("rmsnorm, 20,000 rows of 64", (20_000, 64), STACKED, rounds=200)
compare("rmsnorm, 4 rows of 64", (4, 64), STACKED, rounds=2000)
for backend, module in {"native": "native", "ctypes": "plain"}.items():
    statements = {"shaped": f"{module}.rmsnorm(x, w)", "flat": f"{module}.rmsnorm_flat(x, w)"}
    compare(f"rmsnorm, no stack, {backend}", (16,), statements, rounds=2000)
statements = {
    "one thread": "native.logistic(x)",
    "two threads": "native.logistic_parallel(x, threads=2)",
}
compare("logistic, 20,000 rows of 64", (20_000, 64), statements, rounds=200)
print(json.dumps(times))
