"""Running the parts of one call side by side. A kernel runs without the GIL."""

import contextlib
import ctypes
import functools
import os
import sys
import threading
from collections.abc import Callable, Sequence
from concurrent.futures import ThreadPoolExecutor
from typing import Any

_POOLS: dict[None, ThreadPoolExecutor] = {}


def _pool() -> ThreadPoolExecutor:
    if not _POOLS:
        # A forked child inherits the pool but none of its threads.
        if sys.platform != "win32":
            os.register_at_fork(after_in_child=_POOLS.clear)
        _POOLS.setdefault(None, ThreadPoolExecutor(os.cpu_count(), "ea"))
    return _POOLS[None]


@functools.cache
def _fenv() -> ctypes.PyDLL:
    """A library that has C's `fegetenv` and `fesetenv`, which are too short to release the GIL."""
    library = ctypes.PyDLL("ucrtbase" if sys.platform == "win32" else None)
    return library if hasattr(library, "fegetenv") else ctypes.PyDLL("libm.so.6")


def _float_mode() -> Callable[[], Any]:
    """What makes another thread round, and flush denormals, as this one now does."""
    saved = (ctypes.c_uint64 * 16)()
    _fenv().fegetenv(saved)
    return functools.partial(_fenv().fesetenv, saved)


def _together(tasks: Sequence[Callable[[], Any]]) -> list[Any]:
    """Run each task exactly once, on this thread and the pool's, and return the results."""
    if len(tasks) == 1:
        return [tasks[0]()]
    waiting = dict(enumerate(tasks))
    results, futures = {}, {}
    locks = [threading.Lock() for _ in tasks]
    adopt_mode = _float_mode()

    def run(index: int) -> None:
        with locks[index]:
            if index in waiting:
                results[index] = waiting.pop(index)()

    def assist(index: int) -> None:
        adopt_mode()
        run(index)

    try:
        # The pool refuses work as Python exits, and may fail to start a thread.
        with contextlib.suppress(RuntimeError):
            for index in range(1, len(locks)):
                futures[index] = _pool().submit(assist, index)
        # This thread takes whatever the pool has not begun, from the other end.
        for index in [0, *range(len(locks) - 1, 0, -1)]:
            run(index)
    finally:
        # Even after a KeyboardInterrupt, no thread goes on writing to the caller's arrays.
        for index, lock in enumerate(locks):
            with lock:
                waiting.pop(index, None)
    # A worker's task that gave no result has raised, and its future holds the error.
    return [results[at] if at in results else futures[at].result() for at in range(len(tasks))]
