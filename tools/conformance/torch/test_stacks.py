"""Stacks and views, against a Python loop over the rows."""

import ctypes
import itertools
import mmap
import os
import random

import pytest
import rows_torch as rows
import torch
from helpers import calls_of, compiled, ones
from torch.testing import assert_close

SEEDS = [f"{os.environ.get('EA_TEST_SEED', '')} {each}" for each in range(40)]


def fenced(count, dtype, at_end):
    """So many elements, with unreadable memory just after them or just before."""
    size = count * dtype.itemsize
    room = (size // mmap.PAGESIZE + 1) * mmap.PAGESIZE
    memory = mmap.mmap(-1, room + 2 * mmap.PAGESIZE)
    start = ctypes.addressof(ctypes.c_char.from_buffer(memory))
    for fence in (start, start + mmap.PAGESIZE + room):
        assert ctypes.CDLL(None).mprotect(ctypes.c_void_p(fence), mmap.PAGESIZE, 0) == 0
    offset = mmap.PAGESIZE + (room - size if at_end else 0)
    return torch.frombuffer(memory, dtype=dtype, count=count, offset=offset)


def strided(dice, stack, row, written=False, lines=False):
    """Random values in a random layout. Rows are contiguous if they are written, or else often."""
    shape = (*stack, *row)
    free = len(shape) if not written and dice.random() < 0.2 else len(stack) + lines
    strides, reach = [0] * len(shape), 1
    for axis in [*range(len(shape) - 1, free - 1, -1), *dice.sample(range(free), free)]:
        if axis < free:
            reach = reach * dice.choice([1, 1, 2]) + dice.choice([0, 0, 3])
        repeats = not written and axis < len(stack) and dice.random() < 0.15
        strides[axis] = 0 if repeats else reach
        reach *= max(1, shape[axis])
    span = 1 + sum(max(0, size - 1) * far for size, far in zip(shape, strides, strict=True))
    return fenced(span, torch.float64, dice.random() < 0.5).normal_().as_strided(shape, strides)


def stacks(dice, count):
    """A stack, and so many that broadcast to it."""
    whole = [dice.choice([0, 1, 1, 2, 2, 3, 3, 4, 5]) for _ in range(dice.randint(1, 3))]
    while True:
        parts = [
            [dice.choice([size, size, 1]) for size in whole[dice.randint(0, len(whole)) :]]
            for _ in range(count)
        ]
        if list(torch.broadcast_shapes(*parts)) == whole:
            return whole, parts


def looped(function, stack, args, ranks, results):
    """What a call on each row gives. A rank of None is for an argument that all rows share."""
    found = [torch.empty(*stack, *shape, dtype=dtype) for shape, dtype in results]
    for index in itertools.product(*map(range, stack)):
        own = [
            each if rank is None else each.expand(*stack, *each.shape[each.dim() - rank :])[index]
            for each, rank in zip(args, ranks, strict=True)
        ]
        values = function(*(each.clone() for each in own))
        for whole, value in zip(found, values if len(found) > 1 else [values], strict=True):
            whole[index] = value
    return tuple(found) if len(found) > 1 else found[0]


def assert_same(first, second):
    assert_close(first, second, rtol=0, atol=0)


REAL = torch.float64


@pytest.mark.parametrize("seed", SEEDS)
def test_results(seed):
    dice = random.Random(seed)
    stack, parts = stacks(dice, 3)
    m, k = dice.randint(0, 3), dice.randint(0, 5)
    args = [strided(dice, *each) for each in zip(parts, [(m, k), (k,), ()], strict=True)]
    if args[0].dim() == 2 and args[1].dim() == 1 and args[2].numel() == 1:
        stack, args[2] = [], args[2].reshape(())
    results = [((), torch.bool), ((m,), REAL), ((), REAL)]
    expected = looped(rows.apply, stack, args, [2, 1, 0], results) if stack else rows.apply(*args)
    assert_same(rows.apply(*args), expected)
    on_meta = rows.apply(*(each.to("meta") for each in args))
    assert [each.shape for each in on_meta] == [each.shape for each in expected]


@pytest.mark.parametrize("seed", SEEDS)
def test_buffers_and_writes(seed):
    dice = random.Random(seed)
    stack, parts = stacks(dice, 2)
    n = dice.randint(1, 6)
    x, delta = (strided(dice, each, [n]) for each in parts)
    buffer = strided(dice, stack, [n], written=True)
    assert_same((rows.advance_into(x, delta, buffer), buffer), (x + delta, x + delta))
    rows.advance_inplace(buffer, delta)
    assert_same(buffer, x + delta + delta)

    taps = strided(dice, [], [2])
    expected = looped(
        rows.smooth, stack, [buffer, taps], [1, None], [((n - 1,), REAL), ((n,), REAL)]
    )
    assert_same(rows.smooth(buffer, taps), expected)
    longer = [strided(dice, stack, [n + 2], written=True).zero_() for _ in range(2)]
    assert_same(rows.smooth_into(buffer, taps, *longer), expected)
    assert not longer[0][..., n - 1 :].any()


@pytest.mark.parametrize("seed", SEEDS)
def test_lines(seed):
    dice = random.Random(seed)
    stack = dice.choice([[], stacks(dice, 1)[0]])
    height, width = dice.randint(0, 4), dice.randint(0, 4)
    down, across = torch.arange(height)[:, None], torch.arange(width)
    image = strided(dice, stack, [height, width], lines=True)
    assert_same(rows.ramp(image), image * (down + 2 * across))
    buffer = strided(dice, stack, [height, width], written=True, lines=True)
    assert_same(rows.ramp_into(image, buffer), image * (down + 2 * across))
    for written in (buffer, buffer.mT):
        expected = written + torch.arange(written.size(-2))[:, None]
        rows.brighten(written)
        assert_same(written, expected)


@pytest.mark.parametrize("width", [1, 3, 4])
def test_a_kernel_that_touches_the_gaps_gets_gaps_of_its_own(width):
    image = fenced(16 + width, torch.float64, True).normal_().as_strided((5, width), (4, 1))
    memory = torch.zeros(2, 5, 4, dtype=torch.float64)
    assert_same(rows.raise_lines(image), image + 1)
    rows.raise_lines_into(image, memory[..., :width])
    assert_same(memory, torch.nn.functional.pad(image + 1, (0, 4 - width)).expand(2, 5, 4))


def covers(view):
    return set(
        torch.arange(60)
        .as_strided(view.shape, view.stride(), view.storage_offset())
        .flatten()
        .tolist()
    )


@pytest.mark.parametrize("seed", SEEDS)
def test_overlap(seed):
    dice = random.Random(seed)
    for _ in range(10):
        memory = torch.randn(60, dtype=REAL)
        x, first, second = (
            memory.as_strided(
                (2, 3, 2), (dice.randint(0, 14), dice.randint(1, 12), 1), dice.randint(0, 9)
            )
            for _ in range(3)
        )
        # An input is read as it was before the call.
        expected = x + x[0, 0]
        if len(covers(first)) < first.numel():
            with pytest.raises(ValueError, match="`y` is written, so its rows must not overlap"):
                rows.advance_into(x, x[0, 0], first)
            continue
        assert_same(rows.advance_into(x, x[0, 0], first), expected)

        # Only what is written of a buffer counts.
        if len(covers(second)) == second.numel():
            if covers(first[..., :1]) & covers(second):
                with pytest.raises(ValueError, match="must not overlap"):
                    rows.smooth_into(x, x[0, 0], first, second)
            else:
                kept = x.clone()
                assert_same(rows.smooth_into(x, x[0, 0], first, second)[1], kept)


def test_views_are_not_copied():
    q, k, v = torch.randn(4, 5, 24, dtype=REAL).transpose(0, 1).split(8, -1)
    assert calls_of("copy_", rows.advance_into, q, k[0, 0].expand(4, 8), v) == 0
    assert calls_of("copy_", rows.advance_inplace, q, k) == 0
    assert calls_of("copy_", rows.advance, q[..., ::2], k[..., :4]) == 1


def test_a_crop_is_not_copied():
    whole = torch.zeros(2, 6, 7, dtype=REAL)
    assert calls_of("copy_", rows.brighten, whole[:, 1:4, 2:5]) == 0
    assert whole.sum() == whole[:, 1:4, 2:5].sum() == 18


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (
            lambda: rows.norm(ones(2, 3, 4), ones(2, 4)),
            r"norm: the stacks of `x` and `w` must broadcast, .* \(2, 3, 4\) and \(2, 4\)",
        ),
        (lambda: rows.norm(ones(2, 4), ones(5)), r"`x` has shape \(2, 4\), but has \(5,\)"),
        (lambda: rows.norm(ones(2, 4), ones()), r"`w` must have shape \(n,\).* but has \(\)"),
        (
            lambda: rows.advance_inplace(ones(4), ones(2, 4)),
            r"`x` is written, so its shape must start with the whole stack \(2,\), but is \(4,\)",
        ),
        (
            lambda: rows.advance_inplace(ones(4).expand(2, 4), ones(4)),
            r"rows must not overlap, but it has shape \(2, 4\) and strides \(0, 1\)",
        ),
        (lambda: rows.advance_inplace(ones(4, 2).T, ones(4)), "must have contiguous rows"),
        (lambda: rows.brighten(ones(4).expand(3, 4)), "must not overlap"),
        (lambda: rows.smooth_into(ones(2, 4), ones(2), ones(6), ones(2, 4)), "the whole stack"),
    ],
)
def test_refusals(call, message):
    with pytest.raises(ValueError, match=message):
        call()


def test_a_guard_names_the_row():
    keys = torch.zeros(2, 3, 4, dtype=torch.int32)
    keys[1, 1:, 2] = 7
    for given, row in ((keys, r"row \(1, 1\): "), (keys[1], "row 1: "), (keys[1, 1], "")):
        with pytest.raises(IndexError, match=f"^look_up: {row}index 7 is out of range for `table`"):
            rows.look_up(ones(5), given)


def test_one_element_makes_no_stack():
    assert rows.apply(ones(2, 3), ones(3), ones(1, 1))[1].shape == (2,)


@torch._dynamo.config.patch(error_on_recompile=True)
def test_one_graph_serves_all_stacks():
    class Model(torch.nn.Module):
        def forward(self, x, w):
            room = x.new_zeros(x.size(0), x.size(1), x.size(2) + 2)
            smooth, _ = rows.smooth_into(x, w[0, :2], room, torch.empty_like(x))
            return rows.bowl(rows.norm(x, w), w[0]), smooth + 1, rows.ramp(x[:, 1:, 1:])

    def sample(*shape):
        return torch.randn(shape, dtype=REAL), torch.randn(shape[1:], dtype=REAL)

    samples = [sample(3, 4, 5), sample(6, 9, 7)]
    a, b, c = (torch.export.Dim(name, min=3) for name in "abc")
    program = torch.export.export(Model(), samples[0], dynamic_shapes=[[a, b, c], [b, c]])
    for traced in (compiled(Model()), program.module()):
        for args in samples:
            assert_same(traced(*args), Model()(*args))
