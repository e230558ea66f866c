"""Turning what a caller passes into memory that a kernel can use."""

import ctypes
import mmap
import sys
from collections.abc import Callable, Sequence
from typing import Any, Protocol, TypeVar

import numpy as np
import numpy.typing as npt
from foreign import _foreign, _negated, _note_write
from scalars import _boolean, _describe, _integer, _real

_Element = TypeVar("_Element", bound=np.generic)

_Item = TypeVar("_Item")


class _Tensor(Protocol):
    def __dlpack_device__(self) -> Any: ...
    def data_ptr(self) -> int: ...


class _StandardArray(Protocol):
    def buffer_info(self) -> tuple[int, int]: ...


class _Column(Protocol):
    def __array__(self) -> Any: ...
    def to_numpy(self) -> Any: ...


_Memory = bytearray | memoryview | mmap.mmap | _Tensor | _StandardArray | _Column

_Writable = npt.NDArray[_Element] | _Memory

_Nested = Sequence[_Item] | Sequence[Sequence[_Item]] | Sequence[Sequence[Sequence[_Item]]]

_Readable = _Writable[_Element] | bytes | _Nested[_Item]

# Stands for no argument where a required one comes after an optional one.
_REQUIRED: Any = ...


def _quickest_address() -> Callable[[Any], Any]:
    """`array.ctypes` is slow, and NumPy's ABI makes the pointer an array's first field."""
    pointer_at, offset = ctypes.c_void_p.from_address, object.__basicsize__
    probe = np.empty(1)
    id_is_address = sys.implementation.name == "cpython"
    if id_is_address and pointer_at(id(probe) + offset).value == probe.ctypes.data:
        return lambda array: pointer_at(id(array) + offset)
    return lambda array: array.ctypes


# What it returns does not keep the array alive.
_address = _quickest_address()


def _shaped(buffer: npt.NDArray[_Element], like: npt.NDArray[Any]) -> npt.NDArray[_Element]:
    """The start of a caller's buffer, in the shape of another array."""
    if buffer.shape == like.shape:
        return buffer
    return buffer.ravel()[: like.size].reshape(like.shape)


def _overlaps(first: npt.NDArray[Any], second: npt.NDArray[Any]) -> bool:
    """Whether two contiguous arrays share a byte. For those, comparing their bounds is exact."""
    if first.flags.owndata and second.flags.owndata and first is not second:
        return False
    return np.may_share_memory(first, second)


def _overlaps_offset(first: npt.NDArray[Any], second: npt.NDArray[Any]) -> bool:
    """Whether two contiguous arrays share a byte, but start at different addresses."""
    if first is second or (first.flags.owndata and second.flags.owndata):
        return False
    return np.may_share_memory(first, second) and first.ctypes.data != second.ctypes.data


def _first(array: npt.NDArray[np.void]) -> np.void:
    item: np.void = array[0]
    return item


def _view(value: Any, dtype: np.dtype[Any], where: str, written: bool = False) -> npt.NDArray[Any]:
    """The caller's own memory as an array, in either byte order."""
    found = value if isinstance(value, np.ndarray) else _foreign(value, written, where)
    if found is None:
        raise TypeError(f"{where} must be an array of {dtype}, but is {_describe(value)}")
    if type(found) is not np.ndarray and isinstance(found, np.ma.MaskedArray):
        raise TypeError(f"{where} must be a plain array, but is masked; use .filled()")
    array = np.asarray(found)
    if array.dtype == dtype:
        # An equal struct dtype may know nothing of alignment.
        return array if array.dtype is dtype else array.view(dtype)
    if array.dtype.newbyteorder("=") != dtype:
        raise TypeError(f"{where} must have dtype {dtype}, but has {array.dtype}")
    return array


def _item(value: Any, dtype: np.dtype[Any], where: str) -> Any:
    if dtype.names is None:
        kind = f"{dtype.kind}{dtype.itemsize * 8}"
        if dtype.kind == "b":
            return _boolean(value, where)
        return _real(value, kind, where) if dtype.kind == "f" else _integer(value, kind, where)
    if isinstance(value, np.void) and value.dtype == dtype:
        return value.item()
    if not isinstance(value, list | tuple) or len(value) != len(dtype.names):
        wanted = f"a tuple of ({', '.join(dtype.names)})"
        raise TypeError(f"{where} must be {wanted}, but is {_describe(value)}")
    return tuple(_item(each, dtype[index], where) for index, each in enumerate(value))


def _depth(value: Any) -> int:
    """How many lists or tuples deep its first number lies."""
    if isinstance(value, np.ndarray | np.void):
        return value.ndim + _depth(value.dtype)
    if isinstance(value, np.dtype):
        return 1 + _depth(value[0]) if value.names else 0
    return 1 + _depth(value[0] if value else 0) if isinstance(value, list | tuple) else 0


def _convert(value: Sequence[Any], dtype: np.dtype[Any], where: str) -> npt.NDArray[Any]:
    """An array from a list, item by item: NumPy itself would truncate 1.5 to 1 and parse "2"."""
    if not value or _depth(value[0]) <= _depth(dtype):
        return np.array([_item(each, dtype, f"{where} (each item)") for each in value], dtype)
    rows = [_read(each, dtype, where) for each in value]
    if len(shapes := {row.shape for row in rows}) > 1:
        raise ValueError(f"{where} must have rows of one shape, but has {sorted(shapes)}")
    return np.array(rows)


def _readable(value: Any, dtype: np.dtype[_Element], where: str) -> npt.NDArray[_Element]:
    """An aligned array of that dtype, with any strides."""
    if isinstance(value, list | tuple):
        return _convert(value, dtype, where)
    array = _view(value.resolve_neg() if _negated(value) else value, dtype, where)
    if array.dtype == dtype and array.flags.aligned:
        return array
    return np.array(array, dtype, order="C")


def _read(value: Any, dtype: np.dtype[_Element], where: str) -> npt.NDArray[_Element]:
    """An array that the kernel only reads. It is copied if, and only if, it has to be."""
    if type(value) is np.ndarray and value.dtype is dtype:
        flags = value.flags
        if flags.c_contiguous and flags.aligned:
            return value
    array = _readable(value, dtype, where)
    return array if array.flags.c_contiguous else array.copy()


def _unwritable(where: str, wanted: str, found: str) -> ValueError:
    return ValueError(f"{where} is written, so it must be {wanted}, but is {found}")


def _writable(value: Any, dtype: np.dtype[_Element], where: str) -> npt.NDArray[_Element]:
    """The caller's own memory, aligned and of that dtype, with any strides."""
    if _negated(value):
        raise ValueError(f"{where} is written, so it must hold its values, but is a negated view")
    array = _view(value, dtype, where, written=True)
    if array.dtype != dtype:
        raise TypeError(f"{where} is written, so it must have dtype {dtype}, but has {array.dtype}")
    if not array.flags.writeable:
        raise _unwritable(where, "writable", "read-only")
    if not array.flags.aligned:
        raise _unwritable(where, "aligned", "unaligned")
    return array


def _write(value: Any, dtype: np.dtype[_Element], where: str) -> npt.NDArray[_Element]:
    """An array that the kernel writes. It is never copied, as the writes would be lost."""
    if type(value) is np.ndarray and value.dtype is dtype and value.flags.carray:
        return value
    array = _writable(value, dtype, where)
    if not array.flags.c_contiguous:
        raise _unwritable(where, "C-contiguous", f"strided by {array.strides}")
    _note_write(value)
    return array
