"""torch.func and autocast."""

import operators_torch as operators
import outs_torch as outs
import pytest
import sizes_torch as sizes
import spec_torch as spec
import torch
from test_gradients import FUNCTIONS, leaf
from torch.autograd import gradgradcheck
from torch.autograd.functional import hessian, jacobian
from torch.func import functionalize, grad, jacrev, vjp, vmap
from torch.testing import assert_close

# The fallback of vmap warns.
pytestmark = pytest.mark.filterwarnings("error:There is a performance drop")


def each(function, *batches):
    return torch.stack([function(*sample) for sample in zip(*batches, strict=True)])


@pytest.mark.parametrize("name", FUNCTIONS)
def test_first_derivatives(name):
    function, batch = FUNCTIONS[name], torch.rand(4, 2, 3, dtype=torch.float64) + 1
    batch[:, 0, 1] = -1
    x = batch[0]
    assert_close(jacrev(function)(x), jacobian(function, x))
    assert_close(vmap(jacrev(function))(batch), each(lambda x: jacobian(function, x), batch))

    def loss(x):
        return function(x).square().sum()

    assert_close(grad(loss)(x), jacobian(loss, x))
    assert_close(vmap(grad(loss))(batch), each(grad(loss), batch))
    assert_close(grad(lambda batch: vmap(loss)(batch).sum())(batch), each(grad(loss), batch))
    value, pull = vjp(loss, x)
    assert_close((value, *pull(torch.ones_like(value))), (loss(x), grad(loss)(x)))


@pytest.mark.parametrize(
    ("function", "plain"),
    [
        (lambda x: operators.quartic(x).sin().sum(), lambda x: (x**4).sin().sum()),
        (lambda x: operators.energy(x).sin(), lambda x: x.square().sum().sin()),
    ],
)
def test_second_derivatives(function, plain):
    x = leaf(3)
    assert gradgradcheck(function, x)
    assert_close(jacrev(grad(function))(x), hessian(plain, x))


def test_no_second_derivative_goes_missing():
    x = leaf(3)
    with pytest.raises(RuntimeError, match=r"total_backward: it has no gradient.*@backward"):
        jacrev(grad(lambda x: operators.total(x) ** 2))(x)

    def cubes(x):
        return operators.cube(x)[0].sum() + x.square().sum()

    for second in (jacrev(grad(cubes)), lambda x: hessian(cubes, x)):
        with pytest.raises(RuntimeError, match="cube: it has no second derivative, as `cube_back"):
            second(x)


def test_what_is_not_supported_names_the_operator():
    x = torch.ones(3)
    with pytest.raises(RuntimeError, match=r"sum: it has no gradient.*@backward"):
        grad(spec.sum)(x)
    with pytest.raises(RuntimeError, match="scale: it writes to an argument"):
        grad(lambda x: (spec.scale(x, 2.0), x.sum())[1])(x)
    with pytest.raises(RuntimeError, match="total: it has no forward-mode derivative"):
        torch.func.jacfwd(operators.total)(x.double())
    with pytest.raises(RuntimeError, match="total: its gradient cannot be functionalized"):
        functionalize(grad(operators.total))(x.double())
    with pytest.raises(ValueError, match="filter: vmap needs results of one shape"):
        vmap(spec.filter)(torch.tensor([[1.0, 2], [1, -2]]))
    with pytest.raises(ValueError, match="name_into: `run` is written, so vmap must map over it"):
        vmap(operators.name_into, (0, None))(torch.ones(2, 3), x)
    with pytest.raises(ValueError, match="dot: `a` must have 3 elements"):
        vmap(sizes.dot, (0, None))(torch.ones(3, 1), x)


def test_an_operator_off_the_gradient_s_path_needs_no_backward():
    x = torch.ones(3)
    assert_close(grad(lambda x: x.sum() * spec.sum(x.detach()))(x), 3 * x)


def test_functionalize():
    x = leaf(3)
    assert_close(functionalize(lambda x: operators.axpy(x.clone().mul_(2), x))(x), 5 * x)
    assert_close(grad(functionalize(operators.energy))(x), 2 * x)


def test_vmap():
    x, y = torch.randn(3, 4, 5), torch.randn(3, 5)
    assert_close(vmap(operators.axpy, (1, None), 1)(x, y), 2 * x + y[:, None])
    assert_close(vmap(vmap(sizes.dot))(x, x), (x * x).sum(2))
    assert_close(vmap(operators.cube)(x.double()), (x.double() ** 3, x.double() ** 2))
    assert_close(vmap(lambda x: x + outs.partial(0)[1])(y), y + 5)
    assert vmap(spec.sum)(x[:0]).shape == (0,)
    assert vmap(operators.name_)(x[:0]).shape == (0, 4, 5)


def test_vmap_writes():
    x = torch.randn(3, 4)
    doubled, buffer = x.clone(), torch.zeros(3, 6)
    vmap(lambda row: (spec.scale(row, 2.0), row)[1])(doubled)
    assert_close(doubled, 2 * x)
    vmap(lambda column: (spec.scale(column, 2.0), column)[1], 1)(doubled)
    assert_close(doubled, 4 * x)
    assert_close(vmap(operators.name_into)(x, buffer), x + 1)
    assert_close(buffer, torch.cat([x + 1, torch.zeros(3, 2)], 1))


def test_per_sample_gradients_compile():
    function = vmap(grad(lambda x: operators.energy(operators.axpy(x, x))))
    x = torch.randn(2, 3, dtype=torch.float64)
    assert_close(torch.compile(function, fullgraph=True, backend="aot_eager")(x), 18 * x)


def test_autocast_runs_in_the_kernel_s_precision():
    linear, x = torch.nn.Linear(3, 3), torch.randn(2, 3)

    def model(x):
        return operators.axpy(linear(x), x)

    def plain(x):
        return 2 * linear(x).float() + x

    compiled = torch.compile(model, fullgraph=True, backend="aot_eager")
    with torch.autocast("cpu"):
        low = linear(x).detach()
        assert low.dtype == torch.bfloat16
        assert_close(spec.sum(low), low.float().sum())
        assert_close(operators.total(low), low.double().sum())
        assert_close(operators.axpy(low, low, out=torch.empty(0)), 3 * low.float())
        assert_close(operators.axpy(x.double(), x.double()), 3 * x.double())
        assert_close(*(grad(lambda x, f=f: f(x).sum())(x) for f in (model, plain)))
    for function in (model, compiled):
        with torch.autocast("cpu"):
            results = [function(x), plain(x)]
        assert_close(*results)
        assert_close(*(torch.autograd.grad(each.sum(), linear.weight) for each in results))


def test_what_autocast_leaves_alone():
    low = torch.ones(3, dtype=torch.bfloat16)
    with pytest.raises(TypeError, match=r"sum: `data` must have dtype torch\.float32"):
        spec.sum(low)
    with torch.autocast("cpu"):
        # A cast would lose the writes, digits, or the meaning of integers.
        for call in (lambda: spec.scale(low, 2.0), lambda: operators.fill(low, 2.0)):
            with pytest.raises(TypeError, match=r"`data` must have dtype .*torch\.bfloat16"):
                call()
        for other in (low.double(), low.int()):
            with pytest.raises(TypeError, match=r"sum: `data` must have dtype torch\.float32"):
                spec.sum(other)


@pytest.mark.filterwarnings("ignore:Warning only once")
def test_a_user_s_own_rule_is_accepted():
    library = torch.library.Library("ea_sizes", "FRAGMENT")
    library.impl("affine", lambda x: torch.zeros(1), "AutocastCPU")
    with torch.autocast("cpu"):
        assert sizes.affine(torch.ones(3)).tolist() == [0]
