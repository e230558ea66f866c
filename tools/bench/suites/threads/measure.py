"""Times a compute-bound kernel on one thread and on two, and prints the times as JSON."""

import importlib
import json
import sys

import numpy as np
from rounds import best_times

fractal = importlib.import_module("fractal")

# The set is symmetric about the real axis, so each half of the rows is the same work.
real, imaginary = np.meshgrid(
    np.linspace(-2, 1, 256, dtype="f4"), np.linspace(-1, 1, 256, dtype="f4")
)
statements = {
    "one thread": "fractal.escape_times(real, imaginary)",
    "two threads": "fractal.escape_times_parallel(real, imaginary, threads=2)",
}
whole = fractal.escape_times(real, imaginary)
if not np.array_equal(whole, fractal.escape_times_parallel(real, imaginary, threads=2)):
    sys.exit("two threads give another result than one")
print(json.dumps(best_times(statements, globals(), rounds=1000)))
