"""Turning tensors into memory that a kernel can use. Unless `run` is true, they have none."""

import math
from itertools import combinations
from typing import Any

import torch
from arguments import _certain
from overlaps import _is_dense_from
from scalars import _describe
from torch import Tensor
from torch.nn import Parameter


def _check_tensor(run: bool, value: Any, dtype: torch.dtype, where: str) -> None:
    if not isinstance(value, Tensor):
        raise TypeError(f"{where} must be a tensor, but is {_describe(value)}")
    if not value.is_cpu and (run or not value.is_meta):
        raise ValueError(f"{where} must be on the CPU, but is on {value.device}")
    if value.layout is not torch.strided:
        raise ValueError(f"{where} must be a dense tensor, but has layout {value.layout}")
    if value.dtype is not dtype:
        raise TypeError(f"{where} must have dtype {dtype}, but has {value.dtype}")
    if run:
        _check_storage(value, where)


def _check_storage(value: Tensor, where: str) -> None:
    """A storage can be resized under its tensors, as FSDP does to free it."""
    if value.is_contiguous():
        span = value.numel()
    else:
        axes = zip(value.shape, value.stride(), strict=True)
        span = 1 + sum((size - 1) * stride for size, stride in axes)
    needs, has = (value.storage_offset() + span) * value.itemsize, value.untyped_storage().nbytes()
    if has < needs and value.numel():
        raise ValueError(f"{where} needs {needs} bytes of storage, but that was resized to {has}")


def _has_memory(value: Tensor) -> bool:
    """False while torch traces or transforms."""
    try:
        return value.untyped_storage().device.type == "cpu" and type(value) in (Tensor, Parameter)
    except NotImplementedError:
        return False


def _input(run: bool, value: Tensor, dtype: torch.dtype, where: str) -> Tensor:
    """A tensor that the kernel only reads. It is copied if, and only if, it has to be."""
    _check_tensor(run, value, dtype, where)
    if run and (not value.is_contiguous() or value.is_neg() or value.data_ptr() % dtype.itemsize):
        return value.clone(memory_format=torch.contiguous_format)
    return value


def _mutable(run: bool, value: Tensor, dtype: torch.dtype, where: str, depth: int = 0) -> None:
    """Check a tensor that the kernel writes. It is never copied, as the writes would be lost."""
    _check_tensor(run, value, dtype, where)
    if not run:
        return
    if value.is_neg():
        raise ValueError(f"{where} is written, so it must hold its values, but is a negated view")
    if not value.is_contiguous() and not _is_dense_from(value, depth):
        wanted = "have contiguous rows" if depth else "be contiguous"
        found = f"strided by {list(value.stride())}"
        raise ValueError(f"{where} is written, so it must {wanted}, but is {found}")
    if value.data_ptr() % dtype.itemsize:
        raise ValueError(f"{where} is written, so it must be aligned, but is unaligned")
    # Autograd then notices if it has saved the old values.
    torch.autograd.graph.increment_version(value)


def _single(run: bool, value: Tensor, dtype: torch.dtype, where: str) -> Tensor:
    """A tensor that stands for a scalar."""
    if _certain(_input(run, value, dtype, where).numel() != 1):
        raise ValueError(f"{where} must have 1 element, but has {value.numel()}")
    return value


def _overlap(first: Tensor, second: Tensor) -> bool:
    """Whether two contiguous tensors share a byte."""
    gap = second.data_ptr() - first.data_ptr()
    return -second.nbytes < gap < first.nbytes and first.nbytes > 0 and second.nbytes > 0


def _overlap_offset(first: Tensor, second: Tensor) -> bool:
    """Whether two contiguous tensors share a byte, but start at different addresses."""
    return _overlap(first, second) and first.data_ptr() != second.data_ptr()


def _collide(first: Tensor, second: Tensor) -> bool:
    """Whether two outs are sure to share memory. It reads no address: a traced tensor has none."""
    if first is second:
        return True
    try:
        if first.untyped_storage() is not second.untyped_storage():
            return False
    except NotImplementedError:  # Under torch.func, a tensor has no storage either.
        return False
    size, other_size = (each.numel() * each.itemsize for each in (first, second))
    gap = second.storage_offset() * second.itemsize - first.storage_offset() * first.itemsize
    if not (_certain(size > 0) and _certain(other_size > 0)):
        return False
    dense = first.is_contiguous() and second.is_contiguous()
    return _certain(gap == 0) or (dense and _certain(-other_size < gap) and _certain(gap < size))


def _first(counts: Tensor) -> int:
    return int(counts.view(-1)[0].item())


def _unknown_count(result: Tensor) -> Any:
    """A new symbol for how much of `result` is filled. A meta tensor has none, and stays whole."""
    room = result.numel()
    try:
        context = torch.library.get_ctx()
    except RuntimeError:
        return room
    if _certain(room == 0):
        return 0
    return context.new_dynamic_size(max=room if type(room) is int else None)


def _trimmed(buffer: Tensor, extent: Tensor, rank: int | None = None) -> Tensor:
    """The filled part of a buffer. An operator may return no view, so it returns only a shape.

    If the result has more axes than `rank`, those are a stack, of which each row is cut.
    """
    traced: Any = extent
    if isinstance(traced, torch.fx.Proxy):
        node: Any = traced.tracer.create_proxy(
            "call_function", _trimmed, (buffer, traced, rank), {}
        )
        view: Tensor = node
        return view
    shape = extent.shape[:-1]
    if not torch.compiler.is_compiling() and _certain(buffer.numel() == math.prod(shape)):
        return buffer.view(shape)  # Each view costs about as much as the operator.
    if rank is not None and (depth := len(shape) - rank):
        rows = buffer.view(*shape[:depth], math.prod(buffer.shape[depth:]))
        return rows.narrow(-1, 0, math.prod(shape[depth:])).view(shape)
    if buffer.dim() == len(shape) > 1 and not buffer.is_contiguous():
        return buffer.view(shape)  # In another layout, it is filled whole.
    return buffer.view(-1).narrow(0, 0, math.prod(shape)).view(shape)


def _deliver(results: tuple[Tensor, ...], outs: dict[str, Tensor], name: str) -> None:
    """Copy results to the tensors that were given to an `.out` overload, to all or to none."""
    for result, (key, out) in zip(results, outs.items(), strict=True):
        where = f"{name}: `{key}`"
        _check_tensor(False, out, result.dtype, where)
        if _has_memory(out):
            _check_storage(out, where)
        if out.device != result.device:
            raise ValueError(f"{where} must be on {result.device}, but is on {out.device}")
        if not _certain(out.numel() == 0) and out.shape != result.shape:
            wanted = f"be empty or have shape {list(result.shape)}"
            raise ValueError(f"{where} must {wanted}, but has {list(out.shape)}")
    for (key, out), (other_key, other) in combinations(outs.items(), 2):
        if _collide(out, other):
            both = f"`{key}` and `{other_key}` are both written"
            raise ValueError(f"{name}: {both} and must not overlap, but they share memory")
    for result, out in zip(results, outs.values(), strict=True):
        if _certain(out.numel() == 0):
            out.resize_(result.shape)
        out.copy_(result)
