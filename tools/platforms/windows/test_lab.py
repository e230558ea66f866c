"""The tests of the wheel that is made of lab.ea, as its author might write them."""

import importlib
import os
import sys
from concurrent.futures import ThreadPoolExecutor

import numpy as np
import pytest
from lab import k

RANDOM = np.random.default_rng(1)


def test_is_on_windows_with_the_chosen_back_end():
    assert (sys.platform, os.environ["EA_BACKEND"]) == ("win32", k.BACKEND)


def test_keeps_64_bits_where_a_long_has_32():
    assert k.shifted(-(2**40), 2**41) == 2**40
    assert k.shifted(np.int64(2**40), np.uint64(1)) == 2**40 + 1
    assert k.total(np.array([2**40, 2**41])) == 3 * 2**40


def direct(function, *args):
    """The result of a call, which the extension must make by itself."""
    entered = []
    sys.setprofile(lambda frame, *_: entered.append(frame.f_code.co_name))
    result = function(*args)
    sys.setprofile(None)
    assert (function.__name__ in entered) == (k.BACKEND == "ctypes")
    return result


@pytest.mark.parametrize("kind", [np.int32, np.int64])
def test_takes_the_integers_of_numpy(kind):
    assert direct(k.shifted, kind(3), 1) == 4


@pytest.mark.parametrize(("signed", "unsigned"), ["iI", "lL"])
def test_takes_both_types_that_have_32_bits(signed, unsigned):
    table, keys = np.array([5, 6, 7], signed), np.array([2, 0], unsigned)
    assert direct(k.pick, table, keys).tolist() == [7, 5]
    with pytest.raises(TypeError):
        k.pick_into(table, keys, np.zeros(2, unsigned))


def test_is_guarded():
    with pytest.raises(IndexError, match="index 3 is out of range for `table`"):
        k.pick(np.zeros(3, np.int32), np.array([3], np.uint32))
    with pytest.raises(RecursionError):
        k.depth(-1)


def test_recurses_on_several_threads():
    with ThreadPoolExecutor(4) as pool:
        assert list(pool.map(k.depth, [300_000] * 8)) == [300_000] * 8


@pytest.mark.parametrize("threads", [None, 3])
def test_splits_a_call(threads):
    x = RANDOM.random(300_000, np.float32)
    assert np.array_equal(k.squares_parallel(x, threads=threads), x * x)
    whole = RANDOM.integers(2**40, size=300_000)
    assert k.total_parallel(whole, threads=threads) == whole.sum()


def test_takes_a_stack():
    x = RANDOM.random((4, 50, 30))
    assert np.array_equal(k.peak(x), x.max(-1))
    assert np.array_equal(k.peak(x[::2, :, :7]), x[::2, :, :7].max(-1))


def test_reloads():
    assert importlib.reload(k).depth(3) == 3
