"""`@shape`, `@inplace`, and layouts other than the contiguous one."""

import operators_torch as operators
import pytest
import shapes_torch as shapes
import spec_torch as spec
import torch
from helpers import calls_of, compiled, leaf
from torch.autograd import gradcheck
from torch.func import grad, vmap
from torch.testing import assert_close


def test_axes_are_those_of_the_tensor_not_of_its_memory():
    a = torch.randn(2, 3)
    assert_close(shapes.transpose(a.T), a)
    assert_close(shapes.matmul(a, a.T), a @ a.T)


def test_meta_tensors_are_held_to_their_shapes():
    a = torch.empty(2, 3, device="meta")
    assert shapes.matmul(a, a.T).shape == (2, 2)
    with pytest.raises(ValueError, match=r"\(k, n\) = \(3, 3\).* but has \(2, 3\)"):
        shapes.matmul(a, a)
    with pytest.raises(ValueError, match=r"\(rows, cols\), but has \(\)"):
        shapes.transpose(a[0, 0])


@torch._dynamo.config.patch(error_on_recompile=True)
def test_one_graph_serves_all_shapes():
    class Model(torch.nn.Module):
        def forward(self, x):
            square = shapes.matmul(x, shapes.transpose(x)).int()
            return shapes.trace(square), shapes.inner(x.int()), shapes.centre_inplace(x.clone())

    samples = [torch.randn(shape) * 9 for shape in ((4, 5), (7, 6), (5, 9))]
    axes = [{0: torch.export.Dim("rows", min=4), 1: torch.export.Dim("cols", min=4)}]
    program = torch.export.export(Model(), (samples[0],), dynamic_shapes=axes)
    for traced in (compiled(Model()), program.module()):
        for x in samples:
            assert_close(traced(x), Model()(x))


def test_a_compiled_call_is_held_to_its_shapes():
    with pytest.raises(ValueError, match=r"\(k, n\) = \(3, 5\).* but has \(4, 5\)"):
        compiled(shapes.matmul)(torch.ones(2, 3), torch.ones(4, 5))


def test_out():
    a = torch.randn(2, 3)
    for out in (torch.empty(3, 2), torch.empty(0), torch.empty(2, 3).T):
        assert_close(shapes.transpose(a, out=out), a.T)
    with pytest.raises(ValueError, match=r"have shape \[3, 2\], but has \[2, 3\]"):
        shapes.transpose(a, out=torch.empty(2, 3))
    total = torch.empty((), dtype=torch.int64)
    assert shapes.trace(torch.eye(3, dtype=torch.int32), out=total) == 3


@pytest.mark.parametrize(
    ("function", "sizes"), [(operators.product, [(2, 3), (3, 4)]), (operators.edge, [(2, 3)])]
)
def test_gradients(function, sizes):
    args = [leaf(*each).detach().abs().requires_grad_() for each in sizes]
    assert gradcheck(function, args)
    eager, traced = (
        torch.autograd.grad(f(*args).sum(), args) for f in (function, compiled(function))
    )
    assert_close(traced, eager)
    batches = [each.expand(2, -1, -1) for each in args]
    assert_close(vmap(grad(lambda *args: function(*args).sum()))(*batches)[1], eager[0])


def test_docstrings_show_shapes():
    assert "a: Tensor of f32. Shape `(m, k)`." in shapes.matmul.__doc__
    assert "c: Tensor of f32. Shape `(m, n)`." in shapes.matmul.__doc__
    assert "total: A 0-d tensor of i64." in shapes.trace.__doc__
    assert shapes.add_inplace.__doc__.startswith("`add`, in place.")


def test_in_place_is_a_mutating_operator():
    op = torch.ops.ea_shapes.add_inplace
    assert op.overloads() == ["default"]
    assert str(op.default._schema).endswith("(Tensor(a!) a, Tensor b) -> ()")
    with pytest.raises(RuntimeError, match="add_inplace: it writes to an argument"):
        shapes.add_inplace(torch.ones(2), torch.ones(2, requires_grad=True))


LAYOUTS = {
    "channels_last": lambda x: x.contiguous(memory_format=torch.channels_last),
    "Fortran": lambda x: x.permute(3, 2, 1, 0).contiguous().permute(3, 2, 1, 0),
}


@pytest.mark.parametrize("layout", LAYOUTS.values(), ids=LAYOUTS)
@pytest.mark.parametrize("wrap", [lambda f: f, compiled], ids=["eager", "compiled"])
def test_an_element_wise_kernel_writes_any_dense_layout(layout, wrap):
    x, y = torch.randn(2, 2, 3, 1, 4)
    for read in (layout(x), x):
        sums, buffer = layout(y), layout(y)
        assert_close(wrap(operators.accumulate)(read, sums), y)
        assert_close((sums, sums.stride()), (x + y, layout(y).stride()))
        assert_close((wrap(operators.name_into)(read, buffer), buffer), (x + 1, x + 1))


def test_other_layouts_are_checked_as_ever():
    x = torch.randn(2, 3, 4, 5)
    last, fortran = (layout(x) for layout in LAYOUTS.values())
    for call in (
        lambda: operators.accumulate_into(x, last, fortran),
        lambda: operators.accumulate(x.flatten(), last),
        lambda: operators.accumulate(x[:, :2], last[:, :2]),
        lambda: spec.filter_into(x, last),
    ):
        with pytest.raises(ValueError, match="is written, so it must be contiguous"):
            call()
    assert_close((last, fortran), (x, x))
    torch.library.opcheck(torch.ops.ea_operators.accumulate.default, (x, last))

    product = torch.ones_like(x, requires_grad=True) * last
    shapes.add_inplace(last, last)
    assert_close(last, 2 * x)
    with pytest.raises(RuntimeError, match="modified by an inplace operation"):
        product.sum().backward()


def test_vmap_gives_an_element_wise_kernel_the_whole_batch():
    x, y = torch.randn(2, 5, 4)
    assert calls_of("axpy_f32", vmap(operators.axpy, (0, None)), x, y[0]) == 1
    assert calls_of("accumulate", vmap(operators.accumulate), x, y) == 1
    assert calls_of("sum", vmap(spec.sum), x) == 5
    assert_close(vmap(operators.short_double)(x), 2 * x)
    with pytest.raises(ValueError, match=r"short_double: .*<= 4"):
        vmap(operators.short_double)(x.T)


def test_a_buffer_and_its_input_are_not_copied():
    x, buffer = torch.randn(2, 16)
    last = LAYOUTS["channels_last"](x.view(2, 2, 2, 2))
    assert calls_of("copy_", operators.name_into, x, buffer) == 0
    assert calls_of("copy_", shapes.add_inplace, last, last) == 0
    assert calls_of("copy_", operators.name_into, x[::2], buffer) == 1


@pytest.mark.parametrize("first, second", [((4, 1), (1, 4)), ((4,), (4, 1)), ((2, 1, 2), (2, 2))])
def test_shapes_that_would_broadcast_get_a_warning(first, second):
    a, b = (torch.arange(4.0).reshape(each) for each in (first, second))
    with pytest.warns(UserWarning) as caught:
        result = shapes.add(a, b)
    assert result.ravel().tolist() == [0, 2, 4, 6]
    assert result.shape in (first, second)
    assert [each.filename for each in caught] == [__file__]
    assert f"add: `a` has shape {first} and `b` has {second};" in str(caught[0].message)


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize(
    "first, second", [((4, 1), (4, 1)), ((1, 4), (4,)), ((2, 2), (4,)), ((0, 1), (1, 0))]
)
def test_other_shapes_get_none(first, second):
    a, b = (torch.ones(each) for each in (first, second))
    assert (shapes.add(a, b) == 2).all()


@pytest.mark.filterwarnings("error")
def test_vmap_judges_the_shapes_of_a_sample():
    assert (vmap(shapes.add)(torch.ones(3, 4), torch.ones(3, 1, 4)) == 2).all()


def test_a_compiled_call_warns_as_it_runs():
    add = torch.compile(shapes.add, backend="aot_eager", fullgraph=True)
    with pytest.warns(UserWarning, match="not broadcast"):
        add(torch.ones(4, 1), torch.ones(1, 4))
