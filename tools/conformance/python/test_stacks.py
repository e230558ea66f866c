"""Stacks, views and their threads, by example."""

import contextlib
import ctypes
import inspect
import mmap
import platform
import re
import sys
import threading
import time
import tracemalloc

import numpy as np
import pytest
import stacks
from fenced import pages
from numpy.lib.stride_tricks import sliding_window_view
from numpy.testing import assert_allclose, assert_array_equal

X = np.sin(np.arange(240, dtype=np.float32)).reshape(2, 3, 40)
IMAGE = np.arange(80 * 100, dtype=np.int32).reshape(80, 100) ** 2 % 1001
NATIVE = stacks.BACKEND == "native"


def ints(*shape):
    return np.arange(np.prod(shape), dtype=np.int32).reshape(shape)


def peak_of(call):
    tracemalloc.start()
    call()
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    return peak


def python_calls_in(call):
    events = []
    sys.setprofile(lambda frame, event, _: event == "call" and events.append(frame.f_code.co_name))
    call()
    sys.setprofile(None)
    return events[1:]


def blurred(a):
    return a[..., :-2, 1:-1] + a[..., 2:, 1:-1] + a[..., 1:-1, :-2] + a[..., 1:-1, 2:]


def test_results_are_numpys():
    w = X[0, 0]
    expected = X / np.sqrt((X * X).mean(-1, keepdims=True) + 0.25) * w
    assert_allclose(stacks.rmsnorm(X, w), expected, rtol=1e-5)
    assert_allclose(stacks.rmsnorm(X.tolist(), w.tolist()), expected, rtol=1e-5)
    m, v = np.arange(24.0).reshape(2, 1, 4, 3), np.arange(15.0).reshape(5, 3)
    assert_array_equal(stacks.matvec(m, v), (m @ v[..., None])[..., 0], strict=True)


def test_a_filter_stays_within_each_row():
    x = ints(3, 10).astype(np.float32) ** 2
    assert_array_equal(stacks.smooth(x, [1, -2, 1]), np.diff(x, 2), strict=True)


def test_a_number_becomes_an_array():
    assert_array_equal(stacks.dot(ints(2, 3), ints(3)), np.array([5, 14], np.int32), strict=True)
    flags, total, span, ends = stacks.describe(X[0], [1, -1, 0], 5, 1, 0, True)
    assert [each.dtype for each in (flags, total, span)] == [bool, np.uint64, stacks.Span]
    assert [each.shape for each in (flags, total, span, ends)] == [(3,), (3,), (3,), (3, 2)]


@pytest.mark.parametrize("shape", [(), (1,), (1, 1)])
def test_one_element_alone_is_no_stack(shape):
    assert type(stacks.descend(np.full(shape, 2, np.int32))) is int


def test_20_000_rows_are_one_call():
    x = np.ones((20_000, 64), np.float32)
    few, many = (python_calls_in(lambda x=each: stacks.rmsnorm(x, x[0])) for each in (x[:2], x))
    assert few == many
    assert (many == []) == NATIVE


@pytest.mark.parametrize(
    "call",
    [
        lambda x, a: stacks.rmsnorm_into(x[::-1, :, :20], x[0, 0, :20], y=x[::-1, :, 20:]),
        lambda x, a: stacks.rmsnorm_inplace(x[:, ::2], x[0, 1]),
        lambda x, a: stacks.twice_into(a[:, :4], a[:, 4:9], a[:, 10:20]),
        lambda x, a: stacks.blur_into(a[:9, :9], a[:7, 20:27]),
        lambda x, a: stacks.invert(np.zeros((4, 5, 6, 3), np.uint8)),
    ],
)
def test_the_extension_takes_views_itself(call):
    x, a = X.copy(), IMAGE.copy()
    assert (python_calls_in(lambda: call(x, a)) == ["<lambda>"]) == NATIVE


def test_a_view_is_not_copied():
    qkv = np.ones((50, 40, 768), np.float32)
    x, y = qkv[::-1, :, :256], qkv[::-1, :, 256:512]
    w = np.broadcast_to(qkv[0, 0, 512:], x.shape)
    assert peak_of(lambda: stacks.rmsnorm_into(x, w, y=y)) < x.nbytes / 10
    assert peak_of(lambda: stacks.rmsnorm_inplace(x, w)) < x.nbytes / 10
    assert stacks.rmsnorm_into(x, w, y=y) is y


def test_windows_may_overlap_if_they_are_only_read():
    windows = sliding_window_view(ints(50), 8)
    assert_array_equal(stacks.dot(windows, windows), (windows * windows).sum(-1))


@pytest.mark.parametrize(
    "call, text",
    [
        (
            lambda: stacks.rmsnorm(X, X[0, :2]),
            "rmsnorm: the stacks of `x` and `w` must broadcast, "
            "but their shapes are (2, 3, 40) and (2, 40)",
        ),
        (
            lambda: stacks.rmsnorm(X, X[..., 1:]),
            "rmsnorm: `w` must have shape (n,) = (40,), as `x` has shape (2, 3, 40), "
            "but has (2, 3, 39)",
        ),
        (
            lambda: stacks.matvec(np.ones(3), np.ones((2, 3))),
            "matvec: `m` must have shape (rows, cols), but has (3,)",
        ),
        (
            lambda: stacks.accumulate(ints(2, 3), ints(1, 3)),
            "accumulate: `y` is written, so its shape must start with the whole stack (2,), "
            "but is (1, 3)",
        ),
        (
            lambda: stacks.twice_into(ints(2, 3), ints(2, 2), ints(2, 6)),
            "twice_into: `same` must have at least 3 elements (len(x)), but has 2",
        ),
        (
            lambda: stacks.twice_into(ints(2, 3), ints(3, 3), ints(2, 6)),
            "twice_into: `same` is written, so its shape must start with the whole stack (2,), "
            "but is (3, 3)",
        ),
        (
            lambda: stacks.accumulate(ints(3), sliding_window_view(ints(4), 3, writeable=True)),
            "accumulate: `y` is written, so its rows must not overlap, "
            "but it has shape (2, 3) and strides (4, 4)",
        ),
        (
            lambda: stacks.accumulate(ints(3), ints(3, 2).T),
            "accumulate: `y` is written, so it must be C-contiguous in each row, "
            "but is strided by (4, 8)",
        ),
        (
            lambda: stacks.positive(ints(2, 3)),
            "positive: `x` must have shape (n,), but has (2, 3); "
            "the call takes no stack, as `kept` has a count",
        ),
        (
            lambda: stacks.tally(ints(2, 3), ints(1)),
            "tally: `x` must have shape (n,), but has (2, 3); "
            "the call takes no stack, as `total` is written and has no `@shape`",
        ),
    ],
)
def test_a_refusal_says_why(call, text):
    with pytest.raises(ValueError, match=f"^{re.escape(text)}$"):
        call()


@pytest.mark.parametrize("threads", [0, 1, 2, 7])
@pytest.mark.parametrize("stack, row", [((4000,), "1234"), ((40, 100), "(12, 34)")])
def test_a_fault_is_that_of_the_first_faulty_row(stack, row, threads):
    ids = np.zeros((4000, 50), np.int32)
    ids[1234, 49], ids[2000:, 0] = 5, 9
    name, options = ("lookup_parallel", {"threads": threads}) if threads else ("lookup", {})
    text = f"{name}: row {row}: index 5 is out of range for `table`, of length 5, on line"
    with pytest.raises(IndexError, match=re.escape(text)):
        # The index would be in range of the stack as a whole.
        getattr(stacks, name)(ints(*stack, 5), ids.reshape(*stack, 50), **options)


def test_no_call_keeps_a_reference():
    table, ids, buffer = ints(2, 3), ints(2, 2), ints(2, 9)
    before = [sys.getrefcount(each) for each in (table, ids, buffer, table.dtype)]
    for _ in range(3):
        stacks.twice_into(ids, buffer[:, :2], buffer[:, 2:])
        stacks.dot_parallel(table, table, threads=1)
        for function in (stacks.lookup, stacks.lookup.__call__):
            with contextlib.suppress(IndexError):
                function(table, ids)
    assert [sys.getrefcount(each) for each in (table, ids, buffer, table.dtype)] == before


def test_rows_that_depend_on_each_other_run_in_order():
    memory = ints(301, 5000) % 7
    expected = memory.copy()
    for row in range(300):
        stacks.accumulate(expected[row], expected[row + 1])
    stacks.accumulate_parallel(memory[:-1], memory[1:], threads=4)
    assert_array_equal(memory, expected)


def halved_by_two_threads(value):
    """The caller takes the rows that no worker has begun, so it may need several calls."""
    x = np.full((8, 1000), value, np.float32)
    for _ in range(50):
        mine, everyones = time.thread_time(), time.process_time()
        halves = stacks.halves_parallel(x, 40_000, threads=2)
        if time.thread_time() - mine < 0.8 * (time.process_time() - everyones):
            return halves
    pytest.fail("no other thread took a share")


def test_workers_take_the_callers_floating_point_mode():
    libm, saved = ctypes.CDLL("libm.so.6"), (ctypes.c_uint32 * 8)()
    # A new thread would inherit the mode.
    assert (halved_by_two_threads(1) == 0.5).all()
    libm.fegetenv(saved)
    flushing = type(saved)(*saved)
    word, bit = (7, 15) if platform.machine() == "x86_64" else (0, 24)
    flushing[word] |= 1 << bit
    libm.fesetenv(flushing)
    try:
        flushed = halved_by_two_threads(2e-38)
    finally:
        libm.fesetenv(saved)
    assert not flushed.any()
    assert stacks.halves_parallel(np.full((8, 9), 2e-38, np.float32), 1, threads=2).all()


def test_a_recursive_kernel_releases_the_gil():
    # Nothing but a release lets this thread go on while the other is inside the call.
    interval, done = sys.getswitchinterval(), []
    sys.setswitchinterval(100)
    try:
        thread = threading.Thread(target=lambda: done.append(stacks.fib(36)))
        thread.start()
        assert not done
        thread.join()
    finally:
        sys.setswitchinterval(interval)
    assert done == [14_930_352]


def test_a_stride_leaves_the_signature():
    assert list(inspect.signature(stacks.blur_into).parameters) == ["src", "dst"]


@pytest.mark.parametrize(
    "crop, pitch",
    [
        (IMAGE[10:30, 5:25], 100),
        (IMAGE[::2, 5:25], 200),
        (IMAGE[10:30, 5:25].copy(), 20),
        (IMAGE[::-1, 5:25], 20),
        (IMAGE[:, ::2], 50),
        (np.broadcast_to(IMAGE[0], (9, 100)), 100),
    ],
)
def test_a_crop_is_passed_as_it_lies_and_any_other_view_is_copied(crop, pitch):
    given, result = stacks.blur(crop)
    assert given == pitch
    assert_array_equal(result, blurred(crop), strict=True)
    assert result.flags.c_contiguous


def test_a_stack_of_tiles_is_written_where_it_lies():
    image = IMAGE.copy()
    tiles, source = (each.reshape(8, 10, 10, 10).swapaxes(1, 2) for each in (image, IMAGE))
    pitches, _ = stacks.blur_into(source, tiles[..., 1:-1, 1:-1])
    expected = source.copy()
    expected[..., 1:-1, 1:-1] = blurred(source)
    assert_array_equal(tiles, expected)
    assert (pitches == 100).all()


def test_a_crop_that_overlaps_its_buffer_is_read_as_it_was():
    image = IMAGE.copy()
    stacks.blur_into(image[:20, :20], image[1:19, 1:19])
    assert_array_equal(image[1:19, 1:19], blurred(IMAGE[:20, :20]))


def test_a_crop_is_changed_in_place_with_no_copy():
    image = np.full((600, 600, 3), 5, np.uint8)
    assert peak_of(lambda: stacks.invert_inplace(image[100:500, 100:500])) < image.nbytes / 20
    assert (image[100:500, 100:500] == 250).all() and (image == 250).sum() == 400 * 400 * 3


def test_nothing_between_the_lines_is_touched():
    words = mmap.PAGESIZE // 4
    image = pages(8, [1, 3, 5, 7]).view(np.int32).reshape(4, 2 * words)[:, words - 6 : words]
    stacks.wipe(image)
    # A column beyond the last is the next line's first, as it is in a contiguous array.
    stacks.plot(image, [0, 3], [6, 5])
    assert image[:3].sum() == 7 * 17 + 1 and (image[1, 0], image[3, 5]) == (1, 2)
    assert_array_equal(stacks.blur(image)[1], blurred(image))
    with pytest.raises(IndexError, match="index 24 is out of range for `image`, of length 24"):
        stacks.plot(image, [3], [6])


@pytest.mark.parametrize("width", [1, 6, 8])
def test_a_stride_is_rounded_up_as_the_kernel_requires(width):
    memory = np.zeros((5, 8), np.int32)
    assert_array_equal(stacks.pad(IMAGE[:5, :width]), 2 * IMAGE[:5, :width], strict=True)
    stacks.pad_into(IMAGE[:5, :8].copy()[:, :width], memory[:, :width])
    assert_array_equal(memory[:, :width], 2 * IMAGE[:5, :width])
    assert not memory[:, width:].any()


def test_a_gap_is_spared_though_the_stride_is_the_kernels():
    memory = np.zeros((5, 4), np.int32)
    stacks.spill_into(ints(5, 4), memory[:, :3])
    assert_array_equal(memory, ints(5, 4) * [1, 1, 1, 0])


def test_lines_beyond_the_reach_of_the_strides_type_are_copied():
    image = np.frombuffer(mmap.mmap(-1, 3 * 2**30), np.uint8).reshape(3, 2**30)[:, :6]
    stacks.invert_inplace(image.reshape(3, 2, 3))
    assert (image == 255).all()
