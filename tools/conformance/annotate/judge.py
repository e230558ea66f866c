"""Prints the calls in which an annotated binding differs from the original C function."""

import ctypes
import json
import math
import sys
from pathlib import Path

import annotated
import numpy as np

RANDOM = np.random.default_rng(1)
ORIGINAL = ctypes.CDLL(sys.argv[1])


def agrees(call):
    # Every array starts with junk, which shows in the original wherever it is left or read.
    old = {name: RANDOM.integers(-1000, 1000, 2048, np.int32) for name in call["shapes"]}
    new = {name: array.copy() for name, array in old.items()}
    pointers = [ctypes.c_void_p(array.ctypes.data) for array in new.values()]
    getattr(ORIGINAL, call["name"])(*pointers, *call["integers"].values())

    def part(arrays, name):
        shape = call["shapes"][name]
        return arrays[name][: math.prod(shape)].reshape(shape)

    given = {name: part(old, name).copy() for name in call["params"] if name in old}
    values = {**call["integers"], **given}
    try:
        returned = getattr(annotated, call["name"])(*(values[name] for name in call["params"]))
    except (ValueError, IndexError):
        return False
    results = {0: (), 1: (returned,)}.get(len(call["results"]), returned)
    found = {**given, **dict(zip(call["results"], results, strict=True))}
    wanted = {name: part(new, name) for name in found}
    if call["counted"]:
        wanted["y"] = wanted["y"][: new["cell"][0]]

    ends = {name: math.prod(shape) for name, shape in call["shapes"].items()}
    stays_within = all(np.array_equal(old[name][at:], new[name][at:]) for name, at in ends.items())
    return stays_within and all(np.array_equal(found[name], wanted[name]) for name in found)


calls = json.loads(Path(sys.argv[2]).read_text())
print(json.dumps([call for call in calls if not agrees(call)]))
