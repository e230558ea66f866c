"""Prints the calls in which sharing memory, threads, or the order of elements changes a result."""

import json

import numpy as np
import random_kernels as module

RANDOM = np.random.default_rng(1)
SCALARS = 7, 1


def elements(kind, shape):
    """Integers are large enough for a sum to wrap, and floats small enough for it to be exact."""
    if kind == "bool":
        return RANDOM.integers(0, 2, shape).astype(bool)
    if kind == "Pair":
        pairs = np.zeros(shape, [("a", "i4"), ("b", "i4")])
        pairs["a"], pairs["b"] = elements("i32", shape), elements("i32", shape)
        return pairs
    dtype = np.dtype(f"{kind[0]}{int(kind[1:]) // 8}")
    if dtype.kind == "f":
        return RANDOM.integers(-100, 100, shape).astype(dtype)
    limits = np.iinfo(dtype)
    return RANDOM.integers(limits.min // 2 + 2, limits.max - 20, shape, dtype)


def outcome(function, *args):
    try:
        return np.asarray(function(*args)).tobytes()
    except IndexError:
        return "out of range"


def differs_in_place(into, kind, size, shift):
    memory = elements(kind, size + shift)
    apart = outcome(into, memory[:size].copy(), *SCALARS, memory[shift:].copy())
    return outcome(into, memory[:size], *SCALARS, memory[shift:]) != apart


def differs_over_input(plain, inplace, kind, size):
    x = elements(kind, size)
    apart = plain(x, *SCALARS)
    inplace(x, *SCALARS)
    return not np.array_equal(x, apart)


def differs_in_fortran_order(into, kind):
    x = elements(kind, (7, 43))
    try:
        ordered = into(np.asfortranarray(x), *SCALARS, np.zeros_like(x, order="F"))
    except ValueError as error:
        return "C-contiguous" not in str(error)
    return not np.array_equal(ordered, into(x, *SCALARS, np.zeros_like(x)))


def differs_in_chunks(plain, split, kind, size):
    x = elements(kind, size)
    if x.dtype.kind in "iuf":
        # The least and the greatest element lie beside cuts, where they are likeliest to be missed.
        for third, extreme in enumerate([x.min() - 1, x.max() + 1], 1):
            x[third * (size // 64) // 3 * 64 - RANDOM.integers(2)] = extreme
    whole, chunked = outcome(plain, x, *SCALARS), outcome(split, x, *SCALARS, 3)
    # The two zeros of a float differ only in their bytes.
    return whole != chunked and not np.array_equal(plain(x, *SCALARS), split(x, *SCALARS, 3))


def faults_of(name):
    kind = name.split("_")[1]
    plain, split = getattr(module, name), getattr(module, f"{name}_parallel")
    sizes = [98_304, 100_001, 100_002, 100_037]
    found = [f"{name} in chunks of {n}" for n in sizes if differs_in_chunks(plain, split, kind, n)]
    if into := getattr(module, f"{name}_into", None):
        calls = [(size, shift) for size in (5, 16, 301) for shift in (0, 1)]
        found += [f"{name} in place, {c}" for c in calls if differs_in_place(into, kind, *c)]
        found += [f"{name} in Fortran order"] * differs_in_fortran_order(into, kind)
    if inplace := getattr(module, f"{name}_inplace", None):
        sizes = [size for size in (5, 16, 301) if differs_over_input(plain, inplace, kind, size)]
        found += [f"{name} over its input of {size}" for size in sizes]
    return found


names = [name.removesuffix("_parallel") for name in module.__all__ if name.endswith("_parallel")]
print(json.dumps([fault for name in names for fault in faults_of(name)]))
