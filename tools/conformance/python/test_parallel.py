"""A `_parallel` function gives what the plain one gives, however the arrays are cut."""

import math
import os
import subprocess
import sys
import threading
from concurrent.futures import ThreadPoolExecutor

import chunks
import numpy as np
import pytest

LARGE = 200_003


def chunk_lengths(size, width=1, least=0, threads=None):
    marks = np.zeros(size, np.int32)
    chunks.lengths_parallel(marks, width, least, threads)
    found = []
    while sum(found) < size:
        start, length = sum(found), int(marks[sum(found)])
        assert length > 0 and (marks[start : start + length] == length).all()
        found.append(length)
    return found


@pytest.mark.parametrize("threads", [None, 1, 2, 3, 1000])
@pytest.mark.parametrize("size", [0, 5, 65_535, 65_536, LARGE])
def test_agrees_with_a_plain_call(size, threads):
    x = np.arange(size, dtype=np.int32)
    assert np.array_equal(chunks.times_parallel(x, threads=threads), x * 2)


def test_converts_and_shapes_as_a_plain_call_does():
    x = np.arange(300_000, dtype=np.int32).reshape(500, 600).T
    assert np.array_equal(chunks.times_parallel(x, 3, 4), x * 3)


def test_makes_one_chunk_for_each_thread_unless_they_would_be_small():
    assert chunk_lengths(300_003, threads=3) == [99_840, 100_032, 100_131]
    assert chunk_lengths(60_000, threads=3) == [60_000]
    assert len(chunk_lengths(100_002, threads=8)) == 3
    assert len(chunk_lengths(30_000_000)) == len(os.sched_getaffinity(0))


@pytest.mark.parametrize(("width", "least"), [(7, 0), (-1000, 0), (1, 100_001), (420_000, 0)])
def test_every_chunk_keeps_the_step_and_the_requirements(width, least):
    lengths = chunk_lengths(420_000, width, least, threads=5)
    assert all(each % 3 == 0 and each % width == 0 and each >= least for each in lengths)
    assert (len(lengths) > 1) == (width < 420_000)


@pytest.mark.parametrize(
    ("size", "threads", "error", "text"),
    [
        (300_001, 2, ValueError, "multiple of 3"),
        (300_000, 0, ValueError, "`threads` must be at least 1, but is 0"),
        (300_000, 1.5, TypeError, "`threads` must be an integer"),
    ],
)
def test_refuses_before_any_chunk_runs(size, threads, error, text):
    marks = np.zeros(size, np.int32)
    with pytest.raises(error, match=f"^lengths_parallel: .*{text}"):
        chunks.lengths_parallel(marks, 1, 0, threads)
    assert not marks.any()


@pytest.mark.parametrize("shift", [-1, 0, 1])
def test_arrays_that_overlap_get_the_result_of_a_plain_call(shift):
    plain, split = np.arange(2 * 4_000_000, dtype=np.int32).reshape(2, -1) * 3
    split[:] = plain
    chunks.add_one(plain[1 + shift : shift - 3], plain[1:-3])
    chunks.add_one_parallel(split[1 + shift : shift - 3], split[1:-3], 4)
    assert np.array_equal(plain, split)


def test_a_body_that_cannot_be_split_gets_a_plain_call():
    sums = chunks.running_parallel(np.ones(LARGE, np.int32), 4)
    assert np.array_equal(sums, np.arange(LARGE) + 1)
    assert chunks.moment_parallel(np.ones(LARGE, np.int64), 4) == LARGE * (LARGE - 1) // 2


@pytest.fixture
def calls(monkeypatch):
    """For each call that follows: whether it went to a twin, and in how many chunks."""
    seen, split = [], chunks._split

    def spy(function, args, cuts):
        seen.append((isinstance(args[-1], dict), len(cuts) - 1))
        return split(function, args, cuts)

    monkeypatch.setitem(chunks.shifted_parallel.__globals__, "_split", spy)
    return seen


@pytest.mark.parametrize("by", [0, 31, 32, -1, 1000])
def test_a_call_beyond_a_precondition_is_split_among_twins(calls, by):
    x = np.arange(LARGE, dtype=np.int32) * -9973
    assert np.array_equal(chunks.shifted_parallel(x, by, 3), chunks.shifted(x, by))
    assert calls == [(not 0 <= by < 32, 3)]


def test_a_divisor_of_zero_raises_what_a_plain_call_does(calls):
    bases, powers = np.arange(LARGE, dtype=np.uint64), np.zeros(LARGE, np.uint64)
    chunks.powmod_parallel(bases, 5, 1009, powers, 3)
    assert powers.tolist() == [pow(base, 5, 1009) for base in range(LARGE)]
    with pytest.raises(ZeroDivisionError, match=r"^powmod_parallel: "):
        chunks.powmod_parallel(bases, 5, 0, powers, 3)
    assert calls == [(False, 3), (True, 3)]


def test_a_precondition_beyond_64_bits_is_no_error(calls):
    bases, modulus = np.arange(LARGE, dtype=np.uint64), 2**64 - 2**32 + 1
    powers = np.zeros(LARGE, np.uint64)
    chunks.powmod_parallel(bases, 3, modulus, powers, 3)
    assert powers.tolist() == [base**3 for base in range(LARGE)]
    assert [count for _, count in calls] == [3]


def test_an_array_below_its_worst_case_gets_a_plain_call_of_the_twin(calls):
    wanted, x = np.zeros(LARGE, np.uint8), np.arange(LARGE, dtype=np.int32)
    y = np.zeros(LARGE, np.int32)
    wanted[:100] = 1
    chunks.copy_where_parallel(wanted, x[:100], y, 3)
    assert y.sum() == x[:100].sum()
    with pytest.raises(IndexError, match="`x`"):
        chunks.copy_where_parallel(wanted, x[:99], y, 3)
    chunks.copy_where_parallel(wanted, x, y, 3)
    assert calls == [(True, 1), (True, 1), (False, 3)]


def test_a_sum_that_wraps_before_it_is_widened_gets_a_plain_call():
    x = np.full(131_072, 30_000, np.int32)
    assert chunks.wide_sum_parallel(x, 2) == chunks.wide_sum(x) == 131_072 * 30_000 - 2**32


def test_no_pass_of_a_loop_is_cut(calls):
    x = np.ones(LARGE, np.uint8)
    assert np.array_equal(chunks.keep_red_parallel(x, 4), chunks.keep_red(x))
    assert calls == [(False, 4)]


def test_a_sum_stays_in_the_kernels_type():
    x = np.full(LARGE, 201, np.uint8)
    x[::1000] = 7
    assert chunks.wrapping_sum_parallel(x, 5) == chunks.wrapping_sum(x) == int(x.sum()) % 256
    floats = np.zeros(LARGE, np.float32)
    floats[[0, -1]] = 2**24, 1
    assert chunks.total_parallel(floats, 2) == 2**24
    floats[[0, -1]] = 3e38
    assert chunks.total_parallel(floats, 2) == math.inf


@pytest.mark.parametrize("at", [0, LARGE // 2, -1])
def test_finds_an_extreme_in_any_chunk(at):
    x = np.zeros(LARGE, np.int64)
    x[at] = -(2**62) - 1
    assert chunks.least_parallel(x, cuts=1, parts=2, threads_=3) == -(2**62) - 1
    assert chunks.holds_parallel(x.astype(np.uint8), 255, 3) is True
    assert chunks.holds_parallel(x.astype(np.uint8), 1, 3) is False


def test_a_nan_from_any_chunk_wins():
    x = np.arange(LARGE, dtype=np.float64)
    assert chunks.last_parallel(x, 2) == LARGE - 1
    x[-1] = math.nan
    assert math.isnan(chunks.last_parallel(x, 2))


def test_holds_no_buffer_after_the_call():
    for _ in range(50):
        data = bytearray(LARGE)
        chunks.wrapping_sum_parallel(data, 4)
        data.append(0)  # It would refuse to grow while a thread held a view of it.
    assert len(data) == LARGE + 1


def test_callers_on_many_threads_share_one_pool():
    x = np.ones(LARGE, np.float32)
    with ThreadPoolExecutor(4) as callers:
        assert set(callers.map(lambda _: chunks.total_parallel(x, 4), range(100))) == {LARGE}
    ours = [each for each in threading.enumerate() if each.name.startswith("ea_")]
    assert 1 <= len(ours) <= os.cpu_count()


def test_works_after_a_fork_and_as_python_exits():
    script = """
import atexit, os, threading, chunks, numpy
def report(when):
    total = chunks.total_parallel(numpy.ones(99999, "f4"), 2)
    print(when, total, threading.active_count(), flush=True)
report("before")
if os.fork() == 0:
    report("child")
    os._exit(0)
os.wait()
atexit.register(report, "exit")
"""
    printed = subprocess.check_output([sys.executable, "-Bc", script], text=True, timeout=120)
    assert printed.splitlines() == ["before 99999.0 2", "child 99999.0 2", "exit 99999.0 1"]
