"""What a tensor can be that an array of numbers cannot."""

import importlib
import inspect
import sys

import operators_torch as operators
import outs_torch as outs
import pytest
import scalars_torch as scalars
import sizes_torch as sizes
import spec_torch as spec
import structs_torch as structs
import torch
from torch.testing import assert_close


@pytest.fixture
def x():
    return torch.tensor([1.0, -2.0, 3.0, -4.0])


def unaligned(values):
    memory = bytearray(b"\0" + values.numpy().tobytes())
    return torch.frombuffer(memory, dtype=values.dtype, offset=1)


def test_strides(x):
    assert spec.sum(x[::2]) == 4
    assert spec.sum(x[:1].expand(5)) == 5
    assert spec.filter(x.abs().view(2, 2).T).tolist() == [1, 3, 2, 4]
    assert spec.sum(torch.ones(2_000_000)[::2]) == 1_000_000


def test_an_out_takes_its_input_s_shape(x):
    assert_close(operators.name_(x.view(2, 2).T), x.view(2, 2).T + 1)
    assert operators.name_(x[0]).shape == ()
    assert operators.name_into(x.view(2, 2), torch.empty(9)).shape == (2, 2)


def test_alignment(x):
    assert spec.sum(unaligned(x)) == -2


def test_lazy_negation():
    assert spec.sum(torch.tensor([1 + 2j]).conj().imag) == -2
    assert spec.sum(torch._neg_view(torch.ones(3))) == -3


@pytest.mark.parametrize(
    ("view", "error", "message"),
    [
        (lambda x: x[::2], ValueError, r"must be contiguous, but is strided by \[2\]"),
        (unaligned, ValueError, "must be aligned"),
        (torch._neg_view, ValueError, "is a negated view"),
        (lambda x: x.long(), TypeError, "must have dtype torch.float32, but has torch.int64"),
        (lambda x: x.cfloat().conj(), TypeError, "but has torch.complex64"),
        (lambda x: x.to_sparse(), ValueError, "must be a dense tensor"),
        (lambda x: None, TypeError, "must be a tensor, but is"),
    ],
)
def test_what_cannot_be_written_is_refused(x, view, error, message):
    before = x.clone()
    with pytest.raises(error, match=f"scale: `data` .*{message}"):
        spec.scale(view(x), 2.0)
    assert_close(x, before)


def test_other_devices_are_refused(x):
    with pytest.raises(ValueError, match=r"dot: its tensors must be on the CPU.* cpu and meta"):
        sizes.dot(x, x.to("meta"))
    with torch._subclasses.FakeTensorMode(), pytest.raises(ValueError, match="is on cuda"):
        spec.sum(torch.empty(4, device="cuda"))
    # There is no GPU here, so this asks the dispatcher for the kernel that one would get.
    with pytest.raises(ValueError, match="sum: `data` must be on the CPU, but is on meta"):
        cuda = torch.DispatchKeySet(torch.DispatchKey.CUDA)
        torch.ops.ea_spec.sum.default.redispatch(cuda, x.to("meta"))


def test_defaults_of_torch_change_no_result(x):
    with torch.device("meta"):
        assert spec.filter(x).tolist() == [1, 3]
        assert outs.partial(0).is_cpu
    with torch.inference_mode():
        inferred = x.clone()
        spec.scale(inferred, 2.0)
        assert_close(inferred, x * 2)


def test_meta_tensors_are_checked(x):
    with pytest.raises(ValueError, match="dot: `a` must have 2 elements"):
        sizes.dot(x.to("meta"), x[:2].to("meta"))


def test_scalars_are_not_converted(x):
    with pytest.raises(TypeError, match="same_i32: `x` must be an integer"):
        scalars.same_i32(torch.tensor(1.5))
    with pytest.raises(TypeError, match="scale: `factor` must be a real number"):
        spec.scale(x, torch.tensor(2.0, requires_grad=True))
    with pytest.raises(TypeError, match="same_bool: `x` must be a bool"):
        scalars.same_bool(None)
    assert scalars.same_i32(torch.tensor(3)) == 3


def test_the_operator_itself_checks_ranges():
    with pytest.raises(ValueError, match=r"same_u8: `x` must fit u8 \(0 to 255\), but is 256"):
        torch.ops.ea_scalars.same_u8(256)
    with pytest.raises(TypeError, match="same_u64: `x` must be an integer"):
        torch.ops.ea_scalars.same_u64(1.5)


@pytest.mark.parametrize(
    ("op", "schema"),
    [
        ("spec.filter.default", "(Tensor input) -> Tensor"),
        ("spec.scale.default", "(Tensor(a!) data, float factor) -> ()"),
        ("outs.grid.default", "(SymInt width, SymInt height) -> Tensor"),
        ("operators.axpy.default", "(Tensor x, Tensor y, float alpha=2.) -> Tensor"),
        ("operators.name_.out", "(Tensor out, *, Tensor(a!) out_) -> Tensor(a!)"),
    ],
)
def test_schemas(op, schema):
    module, name, overload = op.split(".")
    found = getattr(getattr(getattr(torch.ops, f"ea_{module}"), name), overload)
    assert str(found._schema).endswith(schema)


def test_what_has_no_operator():
    assert not hasattr(torch.ops.ea_structs, "shift")
    assert structs.__all__ == ["BACKEND"]
    assert torch.ops.ea_spec.filter.overloads() == ["default"]


def test_no_tensor_input_is_composite():
    has = torch._C._dispatch_has_kernel_for_dispatch_key
    assert has("ea_outs::grid", "CompositeExplicitAutograd")
    assert not has("ea_outs::grid", "CPU")


def test_functions_are_documented():
    assert spec.filter.__doc__.startswith("Keeps the positive elements, in order.")
    assert "Tensor of f32 or f64" in operators.axpy.__doc__
    assert list(inspect.signature(operators.axpy).parameters) == ["x", "y", "alpha", "out"]


def test_out_equals_the_functional_form(x):
    for out in (torch.full((4,), 9.0), torch.empty(0), torch.empty(8)[::2]):
        assert operators.axpy(x, x, out=out) is out
        assert_close(out, 3 * x)
    assert torch.ops.ea_operators.axpy(x, x, 1.0, out=out) is out
    assert outs.partial(0, out=torch.ones(8, dtype=torch.int32)).tolist() == [0, 5] + [0] * 6

    values = torch.tensor([1, 2, 3], dtype=torch.int32)
    expected = outs.result_and_outs(values)
    assert_close(outs.result_and_outs(values, out=tuple(map(torch.ones_like, expected))), expected)
    small = values.to(torch.int8)
    assert scalars.reverse(small, out=small).tolist() == [3, 2, 1]


def test_two_outs_may_not_share_memory(x):
    room, empty, wide = torch.zeros(8, dtype=torch.float64), torch.empty(0).double(), x.double()
    for out in ((room[:4], room[:4]), (room[:4], room[3:7]), (room[::2], room[:4]), (empty, empty)):
        with pytest.raises(ValueError, match=r"cube: `y` and `squares` are both written"):
            operators.cube(wide, out=out)
    assert not room.any()
    for out in ((room[:4], room[4:]), (room[::2], room[1::2])):
        assert_close(operators.cube(wide, out=out), (wide**3, wide**2))


def test_a_wrong_out_is_refused(x):
    with pytest.raises(ValueError, match=r"`out` must be empty or have shape \[4\], but has \[3\]"):
        operators.axpy(x, x, out=torch.empty(3))
    with pytest.raises(TypeError, match=r"`out` must have dtype torch\.float32"):
        operators.axpy(x, x, out=x.double())


def test_a_family_dispatches_on_dtype(x):
    assert_close(operators.axpy(x.double(), x.double(), 0.5), 1.5 * x.double())
    integers, reals = x.int(), x.double()
    operators.fill(integers, 7)
    operators.fill(reals, 0.5)
    assert (integers.tolist(), reals.tolist()) == ([7] * 4, [0.5] * 4)
    with pytest.raises(
        TypeError, match=r"axpy: `x` must have dtype torch.float32 or torch.float64"
    ):
        operators.axpy(x.half(), x.half())
    with pytest.raises(TypeError, match=r"axpy_f32: `y` must have dtype torch\.float32"):
        operators.axpy(x, x.double())
    with pytest.raises((TypeError, RuntimeError), match="fill_i32"):
        operators.fill(integers, 1.5)


def test_importing_twice(x):
    del sys.modules["spec_torch"]
    again = importlib.import_module("spec_torch")
    assert again is not spec
    assert (again.sum(x), spec.sum(x), again.BACKEND) == (-2, -2, spec.BACKEND)
