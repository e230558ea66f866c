"""Judges the guards of generated kernels against unreadable memory, and prints what it found.

Usage: judge.py <seed> <calls for each kernel> <unoptimised module> <other modules...>

Each kernel takes two integers and seven arrays of i32. Its raw function, unoptimised so that it
makes every access, says what a call must do. Every call is made in a process of its own.
"""

import collections
import ctypes
import importlib
import json
import mmap
import os
import random
import resource
import signal
import sys
from collections.abc import Callable
from typing import Any

import numpy as np

ARRAYS = 7
# No i32 index reaches further than this, so a stray access meets nothing else.
GUARD = 1 << 34
SECONDS = 0.03
ENDINGS = {IndexError: 1, ZeroDivisionError: 1, OverflowError: 1, ValueError: 2}
SMALL = [0, 1, 2, 3, 5, 7, 8, 9, 16, 19]
HOSTILE = [-1, -9, 70, 10**9, 2**31 - 1, -(2**31)]

LIBC = ctypes.CDLL(None)
LIBC.mmap.restype = ctypes.c_void_p
LIBC.mmap.argtypes = [ctypes.c_void_p, ctypes.c_size_t, *[ctypes.c_int] * 3, ctypes.c_long]
FIXED = 0x10


def window() -> Any:
    """One page, which children share, between two guards."""
    anonymous = mmap.MAP_PRIVATE | mmap.MAP_ANONYMOUS
    start = LIBC.mmap(None, 2 * GUARD + mmap.PAGESIZE, 0, anonymous, -1, 0) + GUARD
    shared = mmap.MAP_SHARED | mmap.MAP_ANONYMOUS | FIXED
    assert LIBC.mmap(start, mmap.PAGESIZE, mmap.PROT_READ | mmap.PROT_WRITE, shared, -1, 0) == start
    return np.ctypeslib.as_array((ctypes.c_int32 * (mmap.PAGESIZE // 4)).from_address(start))


WINDOWS = [window() for _ in range(ARRAYS)]


def attempt(call: Callable[[list[Any]], None], contents: list[list[int]], at_end: bool) -> Any:
    """How the call ended, and what the arrays then held."""
    arrays = [
        page[len(page) - len(items) :] if at_end else page[: len(items)]
        for page, items in zip(WINDOWS, contents, strict=True)
    ]
    for array, items in zip(arrays, contents, strict=True):
        array[:] = items
    if (child := os.fork()) == 0:
        signal.setitimer(signal.ITIMER_PROF, SECONDS)
        try:
            call(arrays)
        except Exception as error:
            refusal = "requires" in str(error) or " must " in str(error)
            os._exit(2 if refusal else ENDINGS.get(type(error), 3))
        os._exit(0)
    code = os.waitstatus_to_exitcode(os.waitpid(child, 0)[1])
    names = {0: "returned", 1: "stopped", 2: "refused", -signal.SIGPROF: "slow"}
    return names.get(code, "crashed"), [array.tolist() for array in arrays]


def draw(dice: random.Random) -> tuple[list[int], list[list[int]]]:
    """Half of the calls have long arrays of small numbers, so that they get to their end."""
    tame = dice.random() < 0.5

    def number() -> int:
        return dice.choice(SMALL[1:] if tame else SMALL * 2 + HOSTILE)

    lengths = [dice.choice([300, 1024] if tame else [0, 1, 8, 9, 20, 300]) for _ in range(ARRAYS)]
    return [number(), number()], [(([number() for _ in range(23)]) * 45)[:n] for n in lengths]


def judge(name: str, modules: list[Any], dice: random.Random) -> str:
    scalars, contents = draw(dice)
    raw = getattr(modules[0].ffi, name)

    def call_raw(arrays: list[Any]) -> None:
        # NumPy gives an empty view the address of its base, which can be read.
        raw(*scalars, *[each.ctypes.data - (0 if each.size else GUARD // 4) for each in arrays])

    right = attempt(call_raw, contents, True)
    if right[0] == "returned":
        right = attempt(call_raw, contents, False)
    if right[0] == "slow":
        return "slow"

    wrapper = getattr(dice.choice(modules), name)
    found = attempt(lambda arrays: wrapper(*scalars, *arrays), contents, dice.random() < 0.5)
    if found[0] == "slow" or found == right:
        verdict = "agreed" if found[0] == "returned" else found[0]
    elif right[0] == "crashed":
        verdict = found[0] if found[0] in ("stopped", "refused") else "missed"
    else:
        verdict = "refused though valid" if found[0] == "refused" else "wrong"
    if verdict in ("crashed", "missed", "wrong"):
        lengths = [len(each) for each in contents]
        return f"{name}: {verdict} ({found[0]}) in {wrapper.__module__} with {scalars}, {lengths}"
    return verdict


def main(seed: str, calls: str, *names: str) -> None:
    resource.setrlimit(resource.RLIMIT_CORE, (0, 0))
    dice = random.Random(seed)
    modules = [importlib.import_module(name) for name in names]
    kernels = [name for name in vars(modules[0].ffi) for _ in range(int(calls))]
    json.dump(collections.Counter(judge(name, modules, dice) for name in kernels), sys.stdout)


if __name__ == "__main__":
    main(*sys.argv[1:])
