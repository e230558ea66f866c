"""Times kernels of one row over stacks, against torch's own operators, and prints JSON."""

import importlib
import json
import sys
from collections.abc import Callable
from typing import Any

import torch
from rounds import best_times
from torch.nn import functional
from torch.testing import assert_close

layers = importlib.import_module("layers_torch")
if layers.BACKEND != "native":
    sys.exit("the module has the wrong back end")


def compare(calls: dict[str, Callable[[], Any]], rounds: int) -> dict[str, float]:
    first, *others = (call() for call in calls.values())
    for each in others:
        assert_close(each, first, rtol=1e-3, atol=1e-3)
    return best_times({name: f"calls[{name!r}]()" for name in calls}, {"calls": calls}, rounds)


def on_threads(count: int, function: Callable[..., Any], *args: Any) -> Callable[[], Any]:
    def call() -> Any:
        if torch.get_num_threads() != count:
            torch.set_num_threads(count)
        return function(*args)

    return call


def training(ours: Any, plain: Callable[..., Any], *shapes: tuple[int, ...]) -> dict[str, float]:
    args = [torch.randn(each, requires_grad=True) for each in shapes]
    incoming = torch.randn(shapes[0])

    def step(function: Callable[..., Any]) -> Any:
        return torch.autograd.grad(function(*args), args, incoming)

    torch.set_num_threads(2)
    functions = {"native": ours, "torch eager": plain, "torch.compile": torch.compile(plain)}
    return compare({name: on_threads(2, step, each) for name, each in functions.items()}, 30)


x, w = torch.rand(20_000, 64), torch.rand(64)
BLOCK = (8, 512, 1024)
times = {
    "no stack": compare(
        {"native": lambda: layers.rmsnorm(w, w), "no shape": lambda: layers.rmsnorm_flat(w, w)}, 200
    ),
    "rows": compare(
        {
            "native": on_threads(1, layers.rmsnorm, x, w),
            "its own loop": on_threads(1, layers.rmsnorm_rows, x, w),
        },
        100,
    ),
    "arithmetic": compare(
        {
            "two threads": on_threads(2, layers.logistic, x),
            "one thread": on_threads(1, layers.logistic, x),
        },
        30,
    ),
    "rmsnorm": training(
        layers.rmsnorm, lambda x, w: functional.rms_norm(x, w.shape, w, 1e-6), BLOCK, BLOCK[-1:]
    ),
    "swiglu": training(layers.swiglu, lambda gate, up: functional.silu(gate) * up, BLOCK, BLOCK),
}
print(json.dumps(times))
