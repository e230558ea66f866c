"""Calls generated kernels through their wrappers, and prints what each wrote.

Usage: call.py <job.json> <modules...>
"""

import importlib
import json
import sys
from pathlib import Path
from typing import Any

import numpy as np

KINDS = {"i": "int", "u": "uint", "f": "float"}


def array_of(kind: str, items: list[Any]) -> Any:
    return np.array(items, dtype=KINDS[kind[0]] + kind[1:])


def main(path: str, *names: str) -> None:
    job = json.loads(Path(path).read_text())
    arrays = [
        array_of(kind, [(float if kind[0] == "f" else int)(each) for each in items])
        for kind, items in job["data"].items()
    ]
    found = {}
    for module in map(importlib.import_module, names):
        for name, kind in job["kernels"].items():
            result = array_of(kind, [0] * 64)
            getattr(module, name)(*arrays, result)
            found[f"{module.__name__}.{name}"] = [repr(each) for each in result.tolist()]
    json.dump(found, sys.stdout)


if __name__ == "__main__":
    main(*sys.argv[1:])
