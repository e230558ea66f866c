"""Real tensors, passed to the NumPy binding."""

import pytest
import spec
import torch


@pytest.fixture
def x():
    return torch.tensor([1.0, -2.0, 3.0, -4.0])


def test_a_tensor_is_read_and_written_where_it_is(x):
    assert spec.filter(x).tolist() == [1, 3]
    spec.scale(x[2:], 2.0)
    assert x.tolist() == [1, -2, 6, -8]


def test_strides(x):
    assert spec.sum(x[::2]) == 4
    assert spec.filter(x.abs().view(2, 2).T).tolist() == [1, 3, 2, 4]
    with pytest.raises(ValueError, match="C-contiguous"):
        spec.scale(x[::2], 2.0)


def test_lazy_negation():
    negated = torch.tensor([1 + 2j]).conj().imag
    assert spec.sum(negated) == -2
    with pytest.raises(ValueError, match="negated view"):
        spec.scale(negated, 2.0)


@pytest.mark.parametrize(
    "change",
    [
        torch.Tensor.double,
        torch.Tensor.bfloat16,
        torch.Tensor.requires_grad_,
        torch.Tensor.to_sparse,
        lambda x: x.to("meta"),
    ],
)
def test_what_is_no_plain_array_of_f32_is_refused(x, change):
    with pytest.raises(TypeError, match="sum: `data` must"):
        spec.sum(change(x))
