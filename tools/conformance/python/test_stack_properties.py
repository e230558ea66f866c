"""A call on a stack gives what a Python loop over contiguous copies of its rows gives."""

import os

import numpy as np
import pytest
import stacks
from fenced import Fenced
from numpy.lib.stride_tricks import as_strided
from numpy.testing import assert_array_equal

SEED = int(os.getenv("EA_TEST_SEED", "1"))
F32, F64, I32, U8 = np.float32, np.float64, np.int32, np.uint8


def read(dtype, *shape, low=-9, high=9, lines=False):
    return {"dtype": dtype, "shape": shape, "low": low, "high": high, "lines": lines}


def written(*args, **options):
    return {**read(*args, **options), "written": True}


def image(dtype, *shape, **options):
    return read(dtype, *shape, lines=True, **options)


TAPS = np.array([1, -2, 4], F32)

# From three lengths: an export's arguments, and then the buffers of its `_into` form.
CALLS = {
    "rmsnorm": lambda n, *_: ([read(F32, n), read(F32, n), 0.5], [written(F32, n)]),
    "rmsnorm_inplace": lambda n, *_: ([written(F32, n), read(F32, n)], []),
    "smooth": lambda n, *_: ([read(F32, n + 2), TAPS], [written(F32, n)]),
    "matvec": lambda r, c, _: ([read(F64, r, c), read(F64, c)], [written(F64, r)]),
    "describe": lambda n, k, _: (
        [read(F32, n), read(F32), 2**64 - 3, -7, 0.1, k > 1],
        [written(F64, 2 + k)],
    ),
    "dot": lambda n, *_: ([read(I32, n), read(I32, n)], []),
    "accumulate": lambda n, *_: ([read(I32, n), written(I32, n)], []),
    "twice": lambda n, k, _: ([read(I32, n)], [written(I32, n + k), written(I32, 2, n + k)]),
    "lookup": lambda n, k, _: (
        [read(I32, k + 1), read(I32, n, low=0, high=k)],
        [written(I32, n)],
    ),
    "descend": lambda *_: ([read(I32, low=0, high=30_000)], []),
    "blur": lambda h, w, _: ([image(I32, h + 2, w + 2)], [written(I32, h, w, lines=True)]),
    "invert": lambda h, w, _: ([image(U8, h, w, 3, low=0)], [written(U8, h, w, 3, lines=True)]),
    "invert_inplace": lambda h, w, _: ([written(U8, h, w, 3, low=0, lines=True)], []),
    "slope": lambda h, w, _: ([image(I32, h, w + 1)], [written(I32, h, w, lines=True)]),
    "pad": lambda h, w, _: ([image(I32, h, w)], [written(I32, h, w, lines=True)]),
    "spill": lambda h, w, _: ([image(I32, h, w + 1)], [written(I32, h, w, lines=True)]),
    "map": lambda h, w, _: (
        [read(I32, h, w), read(I32), 5, 6],
        [written(I32, h, w, lines=True), written(I32, 1)],
    ),
    "wipe": lambda h, w, _: ([written(I32, h, w + 1, lines=True)], []),
    "plot": lambda h, w, n: (
        [
            written(I32, h + 1, w + 1, lines=True),
            read(I32, n, low=0, high=h),
            read(I32, n, low=0, high=w),
        ],
        [],
    ),
}


def draw(random, spec, stack, whole):
    """Values for one argument, and how many of their axes a layout leaves contiguous."""
    if not whole and not spec.get("written"):
        stack = [1 if random.random() < 0.3 else each for each in stack]
        stack = stack[random.integers(len(stack) + 1) :] if random.random() < 0.5 else stack
    values = random.integers(spec["low"], spec["high"] + 1, (*stack, *spec["shape"]))
    rank = len(spec["shape"])
    scatters = (spec["lines"] or not spec.get("written")) and random.random() < 0.15
    return values.astype(spec["dtype"]), 0 if scatters else rank - spec["lines"]


def several(result):
    return () if result is None else result if isinstance(result, tuple) else (result,)


def check(random, name, form):
    stack = tuple(int(each) for each in random.choice([0, 1, 2, 3, 5], random.integers(4), p=ODDS))
    specs, buffers = CALLS[name](*(int(each) for each in random.choice([0, 1, 2, 3, 9], 3)))
    specs = specs + buffers if form == "_into" else specs
    # One array gives the whole stack. One element alone is no stack, whatever its axes.
    if name == "descend" and set(stack) == {1}:
        stack = ()
    drawn = {
        index: draw(random, spec, stack, index == 0)
        for index, spec in enumerate(specs)
        if isinstance(spec, dict)
    }
    fenced = {index: Fenced(random, *each) for index, each in drawn.items()}
    args = [fenced[index].array if index in fenced else spec for index, spec in enumerate(specs)]
    threads = [int(random.integers(1, 5))] if form == "_parallel" else []
    results = several(getattr(stacks, name + form)(*args, *threads))

    plain = getattr(stacks, name + form.replace("_parallel", ""))
    assert all(np.shape(each)[: len(stack)] == stack for each in results)
    for row in np.ndindex(*stack):
        own = list(specs)
        for index, (values, _) in drawn.items():
            own[index] = np.array(np.broadcast_to(values, stack + specs[index]["shape"])[row])
        expected = several(plain(*own))
        # `blur` first returns its stride.
        for got, wanted in list(zip(results, expected, strict=True))[name == "blur" :]:
            assert_array_equal(got[row] if stack else got, wanted)
            assert np.shape(got)[len(stack) :] == np.shape(wanted)
        for index in drawn:
            if specs[index].get("written"):
                assert_array_equal(fenced[index].array[row], own[index])
    for index, (values, _) in drawn.items():
        if not specs[index].get("written"):
            assert_array_equal(fenced[index].array, values)
        assert fenced[index].has_clean_gaps()


ODDS = [0.04, 0.24, 0.32, 0.3, 0.1]
FORMS = [(name, form) for name in CALLS for form in ("", "_into", "_parallel")]


@pytest.mark.parametrize("name, form", [each for each in FORMS if hasattr(stacks, "".join(each))])
def test_a_stack_is_a_loop_over_its_rows(name, form):
    for case in range(60):
        check(np.random.default_rng([SEED, case, *(name + form).encode()]), name, form)


def random_rows(random, memory, stack, length):
    """A view with any strides at all, and the index in `memory` of each of its elements."""
    steps = [int(each) for each in random.choice([-12, -4, -1, 0, 2, 3, 4, 6, 12, 13], len(stack))]
    start = 100 + int(random.choice([0, 0, 1, 3, 4, 6]))
    strides = [each * memory.itemsize for each in (*steps, 1)]
    view = as_strided(memory[start:], (*stack, length), strides)
    return view, start + np.tensordot([*steps, 1], np.indices(view.shape), 1)


def test_overlap_is_judged_as_a_list_of_every_element_would():
    random, seen = np.random.default_rng(SEED), set()
    for _ in range(3000):
        stack, n = tuple(random.integers(1, 4, random.integers(1, 3))), int(random.integers(1, 4))
        memory = random.integers(-9, 9, 200).astype(F64)
        before = memory.copy()
        (m, m_at), (y, y_at) = (random_rows(random, memory, stack, each) for each in (n, 1))
        clash = "rows" if len(set(y_at.flat)) < y_at.size else None
        clash = clash or ("restrict" if set(m_at.flat) & set(y_at.flat) else None)
        seen.add(clash)
        if clash:
            with pytest.raises(ValueError, match=clash):
                stacks.matvec_into(m[..., None, :], np.ones(n), y)
        else:
            stacks.matvec_into(m[..., None, :], np.ones(n), y)
            before[y_at] += before[m_at].sum(-1, keepdims=True)
        assert_array_equal(memory, before)
    assert len(seen) == 3


def test_an_input_is_read_as_it_was_wherever_the_buffer_lies():
    random, calls = np.random.default_rng(SEED), 0
    for _ in range(3000):
        stack, n = tuple(random.integers(1, 4, random.integers(1, 3))), int(random.integers(1, 4))
        memory = random.integers(-9, 9, 200).astype(F32)
        (x, _), (w, _), (y, y_at) = (random_rows(random, memory, stack, n) for _ in range(3))
        if len(set(y_at.flat)) == y_at.size:
            x = y if random.random() < 0.3 else x
            expected = memory.copy()
            expected[y_at] = stacks.rmsnorm(x.copy(), w.copy())
            stacks.rmsnorm_into(x, w, y=y)
            assert_array_equal(memory, expected)
            calls += 1
    assert calls > 1000
