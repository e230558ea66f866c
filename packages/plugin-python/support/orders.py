"""Arrays whose axes lie in another order than C's, for kernels that treat all elements alike."""

from typing import Any, NamedTuple

import numpy as np
import numpy.typing as npt
from arrays import _Element, _read, _view, _write
from foreign import _foreign, _negated, _note_write


class _Order(NamedTuple):
    shape: tuple[int, ...]
    # From the slowest in memory to the fastest.
    axes: list[int]


def _memory_order(value: Any) -> _Order | None:
    """None unless the array is contiguous in some order, and that is not C's."""
    if type(value) is np.ndarray and value.flags.c_contiguous:
        return None
    try:
        array = value if isinstance(value, np.ndarray) else _foreign(value, False, "")
    except (TypeError, ValueError):
        return None
    if array is None or array.flags.c_contiguous or _negated(value):
        return None
    strides = array.strides
    axes = sorted(range(array.ndim), key=lambda axis: -strides[axis])
    return _Order(array.shape, axes) if array.transpose(axes).flags.c_contiguous else None


def _transposed(order: _Order, array: npt.NDArray[_Element], where: str) -> npt.NDArray[_Element]:
    if array.shape != order.shape:
        wanted = f"shape {order.shape}, as the array that is written is not C-contiguous"
        raise ValueError(f"{where} must have {wanted}, but has {array.shape}")
    return array.transpose(order.axes)


def _read_in(
    order: _Order, value: Any, dtype: np.dtype[_Element], where: str
) -> npt.NDArray[_Element]:
    plain = isinstance(value, list | tuple) or _negated(value)
    return _transposed(order, (_read if plain else _view)(value, dtype, where), where)


def _write_in(
    order: _Order, value: Any, dtype: np.dtype[_Element], where: str
) -> npt.NDArray[_Element]:
    if _negated(value):
        return _write(value, dtype, where)
    array = _transposed(order, _view(value, dtype, where, written=True), where)
    if not array.flags.c_contiguous:
        wanted = "laid out like the others that are"
        raise ValueError(f"{where} is written, so it must be {wanted}, but has other strides")
    _note_write(value)
    return array


def _restored(array: npt.NDArray[_Element], order: _Order | None) -> npt.NDArray[_Element]:
    return array.transpose(np.argsort(order.axes)) if order else array
