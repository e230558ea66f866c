"""What a twin promises beyond the table: the same bits, any size of body, threads and stack."""

import importlib
import os
from concurrent.futures import ThreadPoolExecutor

import numpy as np
import pytest

k = importlib.import_module(os.environ["EA_MODULE"])
large = importlib.import_module("large")

AWKWARD = ["ordered", "wide", "floats", "outlives", "kept", "downwards", "moving", "calls_export"]


def ints(*values):
    return np.array(values, "i4")


def raw(function, *args):
    return function(*[each.ctypes.data if isinstance(each, np.ndarray) else each for each in args])


@pytest.mark.parametrize("name", AWKWARD)
@pytest.mark.parametrize("keys", [(1, 2, 2), (2, 0, 1), (3, 3, 2)])
def test_gives_the_same_bits_as_the_export(name, keys):
    ours, theirs = np.arange(16, dtype="i4"), np.arange(16, dtype="i4")
    assert getattr(k, name)(ours, ints(*keys)) == raw(getattr(k.ffi, name), theirs, ints(*keys))
    assert ours.tolist() == theirs.tolist()


@pytest.mark.parametrize("name", AWKWARD)
def test_stops_each_of_them(name):
    with pytest.raises(IndexError, match=f"^{name}: index "):
        getattr(k, name)(np.zeros(16, "i4"), ints(16, 16, 40))


def test_stops_at_a_null_pointer():
    with pytest.raises(IndexError, match="`null`, of length 0"):
        k.through_null(0)


@pytest.mark.parametrize("name", ["nested", "chosen", "summed", "lengthy"])
def test_guards_a_body_that_is_too_large_to_analyse(name):
    cells = np.arange(2000, dtype="i4")
    assert getattr(large, name)(cells, 7) == raw(getattr(large.ffi, name), cells, 7)
    with pytest.raises(IndexError):
        getattr(large, name)(cells[:7], 7)


@pytest.mark.parametrize("first", [-2, 0, 2, 3])
def test_makes_each_pass_of_a_short_outer_loop_once(first):
    keys, counts = ints(12345, 907, 55), np.zeros(10, "i4")
    k.digits(keys, counts, first, 10)
    found = [key // 10**place % 10 for place in range(3 - first) for key in keys.tolist()]
    assert counts.tolist() == [found.count(digit) for digit in range(10)]
    with pytest.raises(ZeroDivisionError):
        k.digits(keys, counts, 0, 0)


def test_takes_no_stack_for_a_long_loop():
    bins = ints(0)
    k.tally(np.zeros(3_000_000, "i4"), bins)
    assert bins[0] == 3_000_000


def test_recurses_deeper_than_a_thread_could():
    following = np.arange(-1, 999_999, dtype="i4")
    with ThreadPoolExecutor(2) as pool:
        assert list(pool.map(lambda at: k.chain(following, at), [999_999] * 4)) == [1_000_000] * 4


def test_keeps_the_faults_of_threads_apart():
    def attempt(key):
        keys, bins = np.zeros(50_000, "i4"), np.zeros(8, "i4")
        keys[-1] = key
        try:
            k.tally(keys, bins)
        except IndexError as error:
            return str(error).split()[2]
        return int(bins.sum())

    with ThreadPoolExecutor(4) as pool:
        found = list(pool.map(attempt, list(range(16)) * 20))
    assert found == ([50_000] * 8 + [str(key) for key in range(8, 16)]) * 20


def test_guards_each_chunk_of_a_parallel_call():
    x, parts = np.arange(200_000, dtype="i4"), np.full(200_000, 3, "i4")
    assert np.array_equal(k.shares_parallel(x, parts, threads=2), x // 3)
    parts[-1] = 0
    with pytest.raises(ZeroDivisionError, match=r"^shares_parallel: "):
        k.shares_parallel(x, parts, threads=2)
