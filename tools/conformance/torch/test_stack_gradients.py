"""The backward over a stack, and `torch.func`."""

import random

import pytest
import rows_torch as rows
import torch
from helpers import calls_of, compiled, leaf
from test_stacks import SEEDS, stacks, strided
from torch.autograd import gradcheck, gradgradcheck
from torch.func import grad, jacrev, vmap
from torch.testing import assert_close


def norm(x, w):
    return x * torch.rsqrt(x.square().mean(-1, keepdim=True) + 0.001) * w


def gradients(function, args):
    result = function(*args)
    weights = torch.arange(result.numel()).view(result.shape).cos()
    return torch.autograd.grad((result * weights).sum(), args)


@pytest.mark.parametrize("seed", SEEDS)
def test_a_broadcast_input_gets_the_sum(seed):
    dice = random.Random(seed)
    _, parts = stacks(dice, 2)
    n = dice.randint(1, 5)
    args = [strided(dice, each, [n]).requires_grad_() for each in parts]
    assert_close(gradients(rows.norm, args), gradients(norm, args))


@pytest.mark.parametrize(
    ("function", "shapes"),
    [
        (rows.bowl, [(2, 1, 3), (4, 3)]),
        (lambda x, taps: rows.smooth(x, taps)[0], [(2, 3, 4), (1, 2)]),
        (lambda image: rows.ramp(image[:, 1:, :2]), [(2, 3, 4)]),
    ],
    ids=["returned", "shared", "lines"],
)
def test_gradcheck(function, shapes):
    args = [leaf(*each) for each in shapes]
    assert gradcheck(function, args)
    assert_close(gradients(compiled(function), args), gradients(function, args))


def test_second_derivatives():
    x, w = leaf(2, 1, 3), leaf(2, 3)
    assert gradgradcheck(rows.bowl, (x, w))

    def hessian(function):
        return jacrev(grad(lambda w: function(x.detach(), w).square().sum()))(w)

    assert_close(hessian(rows.bowl), hessian(lambda x, w: (x * x * w).sum(-1)))


def test_a_second_backward_gets_each_row_of_a_result():
    x, w = leaf(3, 2).detach(), leaf(2)
    assert gradgradcheck(lambda w: rows.slope(x, w), (w,))


@pytest.mark.parametrize("stack", [(), (900,), (30, 1), (1, 20), (30, 20)], ids=str)
def test_threads_share_a_sum(stack):
    args = [leaf(900, 130) if len(stack) < 2 else leaf(30, 20, 130), leaf(*stack, 130)]
    assert_close(gradients(rows.norm, args), gradients(norm, args))


def test_a_sum_needs_no_memory_for_each_row():
    x, w = leaf(2000, 500), leaf(500)
    y = rows.norm(x, w)
    with torch.profiler.profile(profile_memory=True) as profile:
        torch.autograd.grad(y, (x, w), y)
    events = profile.profiler.kineto_results.events()
    sizes = [each.nbytes() for each in events if each.name() == "[memory]"]
    assert [each for each in sizes if each > x.nbytes / 4] == [x.nbytes]


def test_the_axes_of_a_flat_forward_are_no_stack():
    assert gradcheck(rows.flat, [leaf(4)])
    with pytest.raises(ValueError, match=r"`grad_y` has more axes than its `@shape`: \(2, 3\)"):
        rows.flat(leaf(2, 3)).sum().backward()


@pytest.mark.parametrize("given", [[2], [3, 3, 1], [2, 2, 5], [-1, 1, 1], [2, 3, 2, 3, 2, 3, 1]])
def test_the_overload_for_autograd_checks_its_stacks(given):
    x = leaf(2, 3).detach()
    with pytest.raises(ValueError, match="do not fit the stacks"):
        torch.ops.ea_rows.norm_backward.stacked(x, x, x, 0.1, given)


def test_opcheck():
    torch.library.opcheck(torch.ops.ea_rows.norm.default, (leaf(2, 1, 4), leaf(3, 4)))


@torch._dynamo.config.patch(error_on_recompile=True)
def test_one_graph_trains_on_all_stacks():
    traced = compiled(rows.norm)
    for shape in ((2, 3, 4), (5, 7, 6)):
        args = [leaf(*shape), leaf(shape[-1])]
        assert_close(gradients(traced, args), gradients(norm, args))


@pytest.mark.parametrize(
    ("shapes", "axes"),
    [
        ([(5, 4), (4,)], (0, None)),
        ([(4, 5), (3, 4)], (1, None)),
        ([(2, 3, 4), (5, 4)], (None, 0)),
        ([(5, 2, 1, 4), (3, 5, 4)], (0, 1)),
    ],
)
def test_vmap_is_one_call(shapes, axes):
    args = [leaf(*each) for each in shapes]
    ours, theirs = vmap(rows.norm, axes), vmap(norm, axes)
    assert_close(ours(*args), theirs(*args))
    assert_close(gradients(ours, args), gradients(theirs, args))
    assert calls_of("norm", ours, *(each.detach() for each in args)) == 1

    def of_each_sample(function):
        return vmap(grad(lambda x, w: function(x, w).sin().sum(), (0, 1)), axes)

    args = [each.detach() for each in args]
    assert_close(of_each_sample(rows.norm)(*args), of_each_sample(norm)(*args))
    assert calls_of("norm_backward", of_each_sample(rows.norm), *args) == 1


@pytest.mark.parametrize("size", [0, 1, 3])
def test_vmap_over_other_arguments(size):
    a, v, gains = (leaf(*each).detach() for each in ((2, 3), (3,), (size, 1)))
    assert_close(vmap(lambda gain: rows.apply(a, v, gain)[1])(gains), gains * (a @ v))
    taps = gains.expand(size, 2)
    expected = (a[:, :2] + a[:, 1:]) * gains[..., None]
    assert_close(vmap(lambda each: rows.smooth(a, each)[0])(taps), expected)
    written = torch.zeros(2, size, 3, dtype=torch.float64)
    vmap(rows.advance_inplace, (1, None), None)(written, v)
    assert_close(written, v.expand_as(written))


def test_vmap_takes_no_batch_for_a_row():
    with pytest.raises(ValueError, match=r"`x` must have shape \(n,\), but has \(\)"):
        vmap(rows.norm, (0, None))(leaf(4), leaf(4))
