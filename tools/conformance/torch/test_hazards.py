"""What other parts of torch do to a call."""

import pytest
import rows_torch as rows
import torch
from helpers import compiled, ones
from torch.testing import assert_close


@pytest.mark.parametrize("size", [0, 40])
@pytest.mark.parametrize("view", [lambda x: x, lambda x: x[1], lambda x: x.T])
def test_a_storage_that_was_resized(view, size):
    freed = view(ones(2, 3))
    other = ones(*freed.shape)
    freed.untyped_storage().resize_(size)
    for call in (
        lambda: rows.flat(freed),
        lambda: rows.advance(other, freed),
        lambda: rows.advance_inplace(freed, other),
        lambda: rows.advance(other, other, out=freed),
    ):
        with pytest.raises(ValueError, match=f"needs 48 bytes of storage, .* resized to {size}"):
            call()


def test_symbolic_trace():
    def model(x):
        rows.gather(x, x, x.shape[0], x.shape[1] / 2, x.shape[0] > 1, 0)
        return rows.smooth_into(x, x[0, :2], torch.zeros_like(x), torch.zeros_like(x))

    assert_close(torch.fx.symbolic_trace(model)(ones(2, 3)), model(ones(2, 3)))


def test_a_family_of_one():
    assert rows.twice(torch.ones(2)).tolist() == [2, 2]


def test_arguments_with_the_names_of_the_compilers_own():
    named = {"mode": 2, "ctx": 0.5, "dispatch_key": True, "_mutable_op": 0}
    for function in (rows.gather, torch.ops.ea_rows.gather.default):
        sums = ones(2, 3)
        function(ones(3), sums, **named)
        compiled(lambda x, sums, call=function: call(x, sums, **named))(ones(3), sums)
        torch.func.vmap(lambda sums, call=function: call(ones(3), sums, **named), 0, None)(sums)
        assert_close(sums, ones(2, 3) * 8.5)
