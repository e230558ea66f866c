"""Prints the calls in which sharing memory, threads, or the order of elements changes a result."""

import json

import numpy as np
import random_kernels as module

RANDOM = np.random.default_rng(1)


def differs_in_place(into, size, shift):
    memory = RANDOM.integers(-1000, 1000, size + shift, np.int32)
    apart = into(memory[:size].copy(), 7, memory[shift:].copy())
    return not np.array_equal(into(memory[:size], 7, memory[shift:]), apart)


def differs_over_input(plain, inplace, size):
    x = RANDOM.integers(-1000, 1000, size, np.int32)
    apart = plain(x, 7)
    inplace(x, 7)
    return not np.array_equal(x, apart)


def differs_in_fortran_order(into):
    x = RANDOM.integers(-1000, 1000, (7, 43), np.int32)
    try:
        ordered = into(np.asfortranarray(x), 7, np.zeros_like(x, order="F"))
    except ValueError as error:
        return "C-contiguous" not in str(error)
    return not np.array_equal(ordered, into(x, 7, np.zeros_like(x)))


def differs_in_chunks(plain, split, size):
    x = RANDOM.integers(-1000, 1000, size, np.int32)
    # The least element lies beside a cut, where it is the likeliest to be missed.
    x[size // 64 // 3 * 64 - RANDOM.integers(2)] = -5000
    return not np.array_equal(split(x, 7, 3), plain(x, 7))


def faults_of(name):
    plain, split = getattr(module, name), getattr(module, f"{name}_parallel")
    sizes = [98_304, 100_001, 100_002, 100_037]
    found = [f"{name} in chunks of {n}" for n in sizes if differs_in_chunks(plain, split, n)]
    if into := getattr(module, f"{name}_into", None):
        calls = [(size, shift) for size in (5, 16, 301) for shift in (0, 1)]
        found += [f"{name} in place, {each}" for each in calls if differs_in_place(into, *each)]
        found += [f"{name} in Fortran order"] * differs_in_fortran_order(into)
    if inplace := getattr(module, f"{name}_inplace", None):
        sizes = [size for size in (5, 16, 301) if differs_over_input(plain, inplace, size)]
        found += [f"{name} over its input of {size}" for size in sizes]
    return found


names = [name.removesuffix("_parallel") for name in module.__all__ if name.endswith("_parallel")]
print(json.dumps([fault for name in names for fault in faults_of(name)]))
