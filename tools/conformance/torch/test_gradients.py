import operators_torch as operators
import pytest
import spec_torch as spec
import torch
from helpers import leaf
from torch.autograd import forward_ad, gradcheck
from torch.testing import assert_close

FUNCTIONS = {
    "defaults": lambda x: operators.axpy(x, x * x),
    "scalar": lambda x: operators.axpy(x.T, x.sin().flatten(), 0.5),
    "out": lambda x: operators.axpy(x, x * x, out=torch.empty_like(x)),
    "returned": operators.total,
    "returned as a pointer": lambda x: operators.weighted(x, torch.arange(6.0).double()),
    "buffer": lambda x: operators.cube(x)[0],
    "counted": operators.positives,
}


@pytest.mark.parametrize("name", FUNCTIONS)
def test_gradcheck(name):
    assert gradcheck(FUNCTIONS[name], leaf(2, 3))


@pytest.mark.parametrize("name", FUNCTIONS)
def test_compiled_gradients(name):
    function, x = FUNCTIONS[name], leaf(2, 3)
    compiled = torch.compile(function, fullgraph=True, dynamic=True, backend="aot_eager")
    assert_close(*(torch.autograd.grad(f(x).square().sum(), x) for f in (compiled, function)))


@pytest.mark.parametrize("name", ["axpy", "axpy_f64", "total", "cube", "positives"])
def test_opcheck(name):
    args = (leaf(3, 2).T, leaf(6))[: 2 if "axpy" in name else 1]
    torch.library.opcheck(getattr(torch.ops.ea_operators, name).default, args)


@pytest.mark.parametrize(
    ("function", "expected"),
    [(operators.total, 0), (lambda x: operators.axpy(x, x), 0), (operators.cube, 1)],
)
def test_only_what_is_needed_is_saved(function, expected):
    saved = []
    with torch.autograd.graph.saved_tensors_hooks(saved.append, lambda _: None):
        function(leaf(3))
    assert len(saved) == expected


def test_a_buffer_has_no_gradient():
    assert [each.requires_grad for each in operators.cube(leaf(3))] == [True, False]


def test_a_result_can_be_written_to():
    x = leaf(6)
    operators.positives(x).mul_(2).sum().backward()
    assert_close(x.grad, 2 * (x > 0).double())


def test_no_gradient_goes_missing():
    x = leaf(4)
    with pytest.raises(RuntimeError, match=r"name_: it has no gradient.*@backward"):
        (operators.name_(x.float()) + x).sum().backward()
    with pytest.raises(RuntimeError, match=r"`weights` requires a gradient.*`grad_weights`"):
        operators.weighted(x, x).backward()
    with pytest.raises(RuntimeError, match=r"`grad_x` must have 4 elements.* but has 1"):
        operators.head(x).backward()
    [first] = torch.autograd.grad(operators.total(x) ** 2, x, create_graph=True)
    with pytest.raises(RuntimeError, match="total_backward: it has no gradient"):
        (first + x).sum().backward()


def test_no_tangent_goes_missing():
    x = torch.ones(3, dtype=torch.float64)
    with forward_ad.dual_level(), pytest.raises(RuntimeError, match="no forward-mode derivative"):
        operators.total(forward_ad.make_dual(x, x))
    with pytest.raises(RuntimeError, match="no forward-mode derivative"):
        torch.func.jvp(operators.total, (x,), (x,))


def test_a_write_has_no_gradient():
    x = torch.ones(3, requires_grad=True)
    with pytest.raises(RuntimeError, match="scale: it writes to an argument"):
        spec.scale(x * 1, 2.0)
    with pytest.raises(RuntimeError, match="it writes to an argument"):
        operators.axpy_f32_into(x, x, 1.0, torch.empty(3))
    with torch.no_grad():
        spec.scale(x, 2.0)
    assert x.tolist() == [2, 2, 2]


def test_a_write_to_a_saved_tensor_is_noticed():
    weights = torch.ones(3)
    product = torch.ones(3, requires_grad=True) * weights
    spec.scale(weights, 2.0)
    with pytest.raises(RuntimeError, match="modified by an inplace operation"):
        product.sum().backward()
