"""Times guarded kernels against the same with no guards, NumPy, SciPy and safe Rust."""

import ctypes
import importlib
import json
import sys
from typing import Any

import numpy as np
import scipy.sparse
from rounds import best_times

guarded = importlib.import_module("guarded")
unguarded = importlib.import_module("unguarded")
rust = ctypes.CDLL(sys.argv[1])

ELEMENTS, PER_ROW, BINS, WIDTH, WORDS = 131_072, 16, 1024, 64, 4096
ROWS = ELEMENTS // PER_ROW

random = np.random.default_rng(0)
values = random.random(ELEMENTS, dtype="f4")
columns = random.integers(ROWS, size=ELEMENTS, dtype="i4")
starts = np.sort(random.integers(ELEMENTS, size=ROWS + 1, dtype="i4"))
starts[0], starts[-1] = 0, ELEMENTS
x, y = random.random(ROWS, dtype="f4"), np.zeros(ROWS, "f4")
matrix = scipy.sparse.csr_array((values, columns, starts), shape=(ROWS, ROWS))
keys, bins = random.integers(BINS, size=ELEMENTS, dtype="i4"), np.zeros(BINS, "i4")
table = random.random((WORDS, WIDTH), dtype="f4")
ids = random.integers(WORDS, size=ELEMENTS // WIDTH, dtype="i4")
found = np.zeros((len(ids), WIDTH), "f4")
PER_BAG = 16
wide_ids, offsets = ids.astype("i8"), np.arange(0, len(ids) + 1, PER_BAG)
bags = np.zeros((len(offsets) - 1, WIDTH), "f4")
unsorted = random.integers(2**32, size=ELEMENTS, dtype="u4")
ordered, spare, counts = np.zeros_like(unsorted), np.zeros_like(unsorted), np.zeros(257, "i4")


def slices(*arrays: Any) -> list[Any]:
    """A pointer and a length for each."""
    return [ctypes.c_size_t(part) for each in arrays for part in (each.ctypes.data, each.size)]


def refilled() -> Any:
    ordered[:] = unsorted
    return ordered


for_csr = slices(values, columns, starts, x, y)
for_histogram = slices(keys, bins)
for_embedding = slices(table, ids, found)
lookups = {
    "NumPy": "np.take(table, ids, axis=0, out=found)",
    "safe Rust": "rust.embedding(*for_embedding)",
}

# For each task: the kernel's call, what it writes, the right result, and the other peers.
TASKS: dict[str, tuple[str, Any, Any, dict[str, str]]] = {
    "CSR product": (
        "csr(values, columns, starts, x, y, ROWS)",
        y,
        matrix @ x,
        {"SciPy": "y[:] = matrix @ x", "safe Rust": "rust.csr(*for_csr)"},
    ),
    "histogram": (
        "histogram(keys, bins)",
        bins,
        np.bincount(keys, minlength=BINS),
        {
            "NumPy": "bins[:] = np.bincount(keys, minlength=BINS)",
            "safe Rust": "rust.histogram(*for_histogram)",
        },
    ),
    "embedding": ("embedding(table, WIDTH, ids, found)", found, table[ids], lookups),
    "embedding by rows": (
        "embedding_by_rows(table, WIDTH, ids, found)",
        found,
        table[ids],
        lookups,
    ),
    "embedding bag": (
        "embedding_bag(table, wide_ids, offsets, len(bags), WIDTH, bags)",
        bags,
        table[ids].reshape(-1, PER_BAG, WIDTH).sum(axis=1),
        {},
    ),
    "radix sort": ("radix_sort(refilled(), spare, counts)", ordered, np.sort(unsorted), {}),
}

times = {}
for task, (call, written, right, peers) in TASKS.items():
    statements = {"guarded": f"guarded.{call}", "unguarded": f"unguarded.{call}", **peers}
    for subject, statement in statements.items():
        written[:] = 0
        exec(statement)
        if not np.allclose(written, right):
            sys.exit(f"{subject} gives another result for the {task}")
    times[task] = best_times(statements, globals(), rounds=1000)
print(json.dumps({"times": times, "scipy": scipy.__version__}))
