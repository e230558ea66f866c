"""Stacks and `@parallel` exports on torch's own threads."""

import os

import pytest
import rows_torch as rows
import torch
from torch.testing import assert_close

LONG = 300_007


@pytest.fixture(autouse=True)
def three_threads():
    before = torch.get_num_threads()
    torch.set_num_threads(3)
    yield
    torch.set_num_threads(before)


def threads():
    return set(os.listdir("/proc/self/task"))


@pytest.mark.parametrize("shape", [(LONG,), (1, LONG), (300, 1000)], ids=str)
def test_the_pool_is_that_of_torch(shape):
    x = torch.ones(shape)
    small = x.flatten()[:4000].view(4, 1000)
    # The pool grows when it is first asked for more threads than it has.
    torch.set_num_threads(5)
    before = threads()
    rows.decay(small, 100)
    assert threads() <= before
    rows.decay(x, 50)
    grown = threads()
    assert len(grown - before) == 2
    x.sin()
    assert threads() <= grown


def test_one_thread_if_torch_has_one():
    keys, found = torch.zeros(8, 40_000, dtype=torch.int32), torch.zeros(8, 40_000).double()
    keys[0, 0] = 1
    for count, is_written in ((1, 0), (3, 1)):
        torch.set_num_threads(count)
        with pytest.raises(IndexError, match="row 0: "):
            rows.look_up_into(torch.ones(1).double(), keys, found)
        assert found[-1, -1] == is_written


def test_chunks_give_the_whole():
    x = torch.randn(LONG)
    assert_close(rows.decay(x, 0), x / 2)
    assert_close(rows.decay_into(x, 0, torch.empty(LONG)), x / 2)
    for at in (0, LONG // 2, LONG - 1):
        assert rows.peak(x.index_fill(0, torch.tensor(at), 9)) == 9
    a = torch.randint(2**31, (LONG,), dtype=torch.int32)
    assert rows.ratios(a, torch.full_like(a, 3)) == (a // 3).sum().int()


def test_the_fault_is_that_of_the_first_row():
    keys = torch.zeros(9, 40_000, dtype=torch.int32)
    keys[4, -1], keys[6:, 0] = 4, 6
    with pytest.raises(IndexError, match="look_up: row 4: index 4 "):
        rows.look_up(torch.ones(2).double(), keys)
    divisors = torch.ones(LONG, dtype=torch.int32)
    divisors[-1] = 0
    with pytest.raises(ZeroDivisionError, match=r"^ratios: integer division by zero"):
        rows.ratios(divisors, divisors)


def test_order_is_kept_where_it_matters():
    line = torch.zeros(LONG + 1, dtype=torch.int32)
    rows.carry(line[:-1], line[1:])
    assert line[-1] == LONG
    sums = torch.ones(9, 40_000).double()
    rows.gather(sums[:-1], sums[1:], 1, 0.0, False, 0)
    assert sums[:, 0].tolist() == list(range(1, 10))


@pytest.mark.parametrize("shape", [(LONG,), (9, 40_000)], ids=str)
def test_workers_flush_denormals_as_the_caller_does(shape):
    tiny = torch.full(shape, 2e-38)
    assert rows.decay(tiny, 0).view(torch.int32).all()
    torch.set_flush_denormal(True)
    try:
        flushed = rows.decay(tiny, 0)
    finally:
        torch.set_flush_denormal(False)
    assert not flushed.view(torch.int32).any()
    assert (tiny / 2).view(torch.int32).all()
