"""What only the native back end can get wrong: references, memory, and running a kernel twice."""

import contextlib
import gc
import importlib
import itertools
import pickle
import sys
import threading
import tracemalloc
import weakref

import calls
import numpy as np
import outs
import pytest
import sizes
import spec
import structs
from driver import call

X = np.array([1, -2, 3, -4], np.float32)
A = np.arange(4, dtype=np.int32)


def test_is_chosen_without_being_asked_for():
    assert spec.BACKEND == "native"


@pytest.mark.parametrize("factor", [2, 2.0, np.float32(2), np.float64(2), np.int32(2), np.int64(2)])
def test_takes_common_numbers_itself(factor):
    assert call(sizes.affine, [X, factor, np.int64(0)]).tolist() == [2, -4, 6, -8]


def test_takes_an_unpickled_array_itself():
    assert call(spec.sum, [pickle.loads(pickle.dumps(X))]) == -2


def test_places_keywords_and_defaults_itself():
    y = np.zeros(4, np.float32)
    entered = []
    sys.setprofile(lambda frame, _event, _arg: entered.append(frame.f_code.co_name))
    sizes.affine_into(X, y=y, shift=1)
    sys.setprofile(None)
    assert y.tolist() == [3, -3, 7, -7]
    assert "affine_into" not in entered


@pytest.mark.parametrize("claim", [-1, 3])
def test_a_count_that_lies_does_not_run_the_kernel_again(claim):
    runs = np.zeros(1, np.int32)
    with pytest.raises(ValueError, match="the count of `kept`") as native:
        calls.counted(runs, claim)
    assert runs[0] == 1
    with pytest.raises(ValueError) as python:
        calls.counted.__wrapped__(runs, claim)
    assert str(native.value) == str(python.value)


@pytest.mark.parametrize(
    ("function", "scalars"),
    [(outs.wide_into, 3), (outs.quotient_into, 2), (outs.remainder_into, 2), (outs.grid_into, 2)],
)
def test_c_and_python_agree_at_the_ends_of_each_integer_type(function, scalars):
    def outcome(each, args):
        try:
            return call(each, [*args, np.zeros(64, np.uint8)]).shape
        except (ValueError, OverflowError) as error:
            return repr(error)

    ends = [sign * 2**bits + by for sign in (1, -1) for bits in (31, 32, 63, 64) for by in (-1, 0)]
    for args in itertools.product([-7, -1, 0, 1, 2, *ends], repeat=scalars):
        assert outcome(function, args) == outcome(function.__wrapped__, args), args


def test_a_view_keeps_its_memory():
    buffer = np.zeros(4, np.float32)
    views = spec.filter(X), spec.filter_into(X, buffer)
    alive = weakref.ref(buffer)
    del buffer
    assert alive() is views[1].base
    assert [view.tolist() for view in views] == [[1, 3], [1, 3]]


def test_memory_that_cannot_be_had_is_an_error():
    with pytest.raises(MemoryError):
        outs.wide(2**31, 2**31, 0)


@pytest.mark.parametrize(("elements", "rounds"), [(1, 2**62), (100_000, 0)])
def test_other_threads_run_during_a_call_that_may_be_long(elements, rounds):
    flags = np.zeros(elements, np.int32)
    gate = threading.Lock()
    gate.acquire()
    setter = threading.Thread(target=lambda: (gate.acquire(), flags.fill(1)))
    setter.start()
    interval = sys.getswitchinterval()
    # The setter now gets the GIL only if the call gives it up.
    sys.setswitchinterval(1000)
    try:
        gate.release()
        seen = calls.wait_for(flags, rounds)
    finally:
        sys.setswitchinterval(interval)
    setter.join()
    assert seen


def test_owns_its_arrays_while_other_threads_run():
    # The tuple is the array's only owner, which is when NumPy lets it be resized.
    args = (np.zeros(100_000, np.int32), 0)
    gate, refusals = threading.Lock(), []
    gate.acquire()

    def resize():
        gate.acquire()
        try:
            args[0].resize(100_001)
        except ValueError as error:
            refusals.append(str(error))
        args[0].fill(1)

    other = threading.Thread(target=resize)
    other.start()
    interval = sys.getswitchinterval()
    sys.setswitchinterval(1000)
    try:
        gate.release()
        seen = calls.wait_for(*args)
    finally:
        sys.setswitchinterval(interval)
    other.join()
    assert seen
    assert ["cannot resize" in each for each in refusals] == [True]
    args[0].resize(4)
    assert args[0].size == 4


def test_a_million_calls_leak_nothing():
    buffer, points, strided = np.zeros(4, np.float32), np.zeros(2, structs.Point), X[::2]
    big, real = 2**40 + len(X), 0.5 + len(X)
    attempts = [
        lambda: sizes.dot(X, X),
        lambda: spec.scale(buffer, real),
        lambda: structs.shift(points, real),
        lambda: spec.filter(X),
        lambda: spec.filter_into(X, result=buffer),
        lambda: sizes.affine(X, alpha=real),
        lambda: outs.result_and_outs(A),
        lambda: outs.claims_by_field(X),
        lambda: outs.shared_count(1),
        # Converted by Python; refused before the kernel; refused after it.
        lambda: spec.sum(data=strided),
        lambda: sizes.dot(X, X[:2]),
        lambda: outs.claims(A, big),
        lambda: outs.claims(A, 5),
        lambda: outs.shared_count(4),
    ]
    watched = [X, A, buffer, points, strided, big, real, X.dtype, A.dtype, structs.Point]
    watched += [None, NotImplemented, ValueError, spec.sum, spec.sum.__wrapped__]

    def state_after(rounds):
        for attempt in attempts:
            for _ in range(rounds):
                with contextlib.suppress(ValueError, OverflowError):
                    attempt()
        gc.collect()
        counts = [sys.getrefcount(each) for each in watched]
        return np.array([*counts, tracemalloc.get_traced_memory()[0] // 1024])

    tracemalloc.start()
    try:
        before = state_after(100)
        after = state_after(1_000_000 // len(attempts) + 1)
    finally:
        tracemalloc.stop()
    # A leak on any one path would show as tens of thousands of references, or as megabytes.
    assert abs(after - before).max() < 100


def test_a_dropped_module_is_freed_and_can_be_imported_again():
    first = weakref.ref(importlib.import_module("twin").scale)
    del sys.modules["twin"]
    gc.collect()
    assert first() is None
    assert importlib.import_module("twin").BACKEND == "native"
