"""The memory of arrays that are not NumPy's: tensors, buffers, and the columns of data frames."""

import sys
from typing import Any

import numpy as np
import numpy.typing as npt


def _is_torch(value: Any) -> bool:
    return isinstance(value, getattr(sys.modules.get("torch"), "Tensor", ()))


def _negated(value: Any) -> bool:
    """Whether this is a PyTorch view whose memory holds the negatives of its values."""
    return _is_torch(value) and bool(value.is_neg())


def _note_write(value: Any) -> None:
    """Tell autograd, so that a gradient that needs the tensor's old values fails."""
    if _is_torch(value) and not value.is_inference():
        sys.modules["torch"].autograd.graph.increment_version(value)


def _nulls(value: Any) -> int:
    """How many values are missing. NumPy would be given NaN, or objects, in their place."""
    kind = type(value)
    for columns in ("itercolumns", "iter_columns"):
        if hasattr(kind, columns):
            return sum(_nulls(column) for column in getattr(value, columns)())
    if hasattr(kind, "null_count"):
        if not callable(value.null_count):
            return int(value.null_count)
        # A column of polars may hold rows.
        nested = hasattr(value.dtype, "inner") and hasattr(value.dtype, "shape") and len(value)
        return int((value.reshape((-1,)) if nested else value).null_count())
    if hasattr(kind, "isna") and hasattr(kind, "columns"):
        return sum(_nulls(column) for _, column in value.items())
    # In a pandas column of NumPy's own type, a NaN is a number like any other.
    nullable = hasattr(kind, "isna") and not isinstance(value.dtype, np.dtype)
    return int(value.isna().sum()) if nullable else 0


def _from_tensor(value: Any, where: str) -> npt.NDArray[Any]:
    try:
        array: npt.NDArray[Any] = np.from_dlpack(value)
        # DLPack before version 1, which older PyTorch and NumPy speak, has only read-only arrays.
        if not array.flags.writeable and _is_torch(value):
            array = value.numpy()
    except (BufferError, RuntimeError, TypeError, ValueError) as error:
        raise TypeError(f"{where} must be a plain CPU tensor, but is not: {error}") from None
    return array


def _from_column(value: Any, written: bool, where: str) -> npt.NDArray[Any]:
    """What `__array__` gives, which is a view wherever the library can make one."""
    if nulls := _nulls(value):
        raise ValueError(f"{where} must have no nulls, but has {nulls}; fill or drop them")
    array: npt.NDArray[Any] = np.asanyarray(value)
    if written and array.size and not np.may_share_memory(array, np.asanyarray(value)):
        found = f"{type(value).__name__} gives only a copy"
        raise ValueError(f"{where} is written, so it must share its memory, but this {found}")
    return array


def _foreign(value: Any, written: bool, where: str) -> npt.NDArray[Any] | None:
    """None if it is no kind of array."""
    is_column = hasattr(value, "__array__") and not isinstance(value, np.generic)
    if hasattr(value, "__dlpack__") and not (is_column and hasattr(type(value), "to_numpy")):
        return _from_tensor(value, where)
    try:
        array = np.asarray(memoryview(value))
    except (BufferError, TypeError, ValueError):
        return _from_column(value, written, where) if is_column else None
    return array.view(np.uint8) if array.dtype == "S1" else array
