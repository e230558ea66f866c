"""Running Python functions on torch's own threads."""

import ctypes
from collections.abc import Callable, Sequence
from typing import Any

from internals import _parallel_for
from workers import _float_mode


def _on_pool(tasks: Sequence[Callable[[], Any]]) -> list[Any]:
    """What each task returns. Each runs in the caller's floating-point mode."""
    parallel_for = _parallel_for()
    if len(tasks) < 2 or not parallel_for:
        return [task() for task in tasks]
    adopt_mode = _float_mode()
    results: dict[int, Any] = {}
    errors: list[BaseException] = []

    def work(first: int, last: int, _: Any) -> None:
        restore_mode = _float_mode()
        try:
            adopt_mode()
            for index in range(first, last):
                results[index] = tasks[index]()
        except BaseException as error:  # noqa: BLE001 (ctypes would only print it.)
            errors.append(error)
        finally:
            restore_mode()

    number = ctypes.c_int64
    callback = ctypes.CFUNCTYPE(None, number, number, ctypes.c_void_p)(work)
    parallel_for(number(0), number(len(tasks)), number(1), callback, None)
    if len(results) < len(tasks):
        raise errors[0] if errors else RuntimeError("a thread was interrupted before its work")
    return [results[index] for index in range(len(tasks))]
