"""Times one operator on each back end and by hand, and prints the times as JSON."""

import ctypes
import importlib
import json
import sys

import torch
from rounds import best_times

through_ctypes = importlib.import_module("kernels_torch")
native = importlib.import_module("compiled_torch")
if (through_ctypes.BACKEND, native.BACKEND) != ("ctypes", "native"):
    sys.exit("a module has the wrong back end")

kernel = ctypes.CDLL(sys.argv[1]).scale
kernel.argtypes = [ctypes.c_void_p, ctypes.c_float, ctypes.c_void_p, ctypes.c_int32]
kernel.restype = None


@torch.library.custom_op("by_hand::scale", mutates_args=())
def by_hand(x: torch.Tensor, factor: float) -> torch.Tensor:
    if x.dtype != torch.float32:
        raise TypeError("x must be float32")
    x = x.contiguous()
    scaled = torch.empty_like(x)
    kernel(x.data_ptr(), factor, scaled.data_ptr(), x.numel())
    return scaled


x = torch.randn(16)
statements = {
    "ctypes": "through_ctypes.scale(x, 2.0)",
    "native": "native.scale(x, 2.0)",
    "custom_op over ctypes": "by_hand(x, 2.0)",
    "torch.mul": "torch.mul(x, 2.0)",
}
for subject, statement in statements.items():
    if not torch.equal(eval(statement), x * 2):
        sys.exit(f"{subject} gives another result")
small = best_times(statements, globals(), rounds=200)

buffer = torch.empty_like(x)
pointers = (x.data_ptr(), 2.0, buffer.data_ptr(), x.numel())
statements = {
    "ctypes": "through_ctypes.scale_into(x, 2.0, buffer)",
    "native": "native.scale_into(x, 2.0, buffer)",
    "raw ctypes call": "kernel(*pointers)",
}
for subject, statement in statements.items():
    buffer.zero_()
    eval(statement)
    if not torch.equal(buffer, x * 2):
        sys.exit(f"{subject} writes another result")
print(json.dumps([small, best_times(statements, globals(), rounds=200)]))
