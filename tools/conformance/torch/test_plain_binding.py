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


def test_a_write_is_seen_by_autograd(x):
    loss = (torch.ones(4, requires_grad=True) * x).sum()
    spec.scale(x.detach()[1:], 2.0)
    with pytest.raises(RuntimeError, match="modified by an inplace operation"):
        loss.backward()


def test_a_tensor_of_inference_mode_is_written():
    with torch.inference_mode():
        x = torch.ones(2)
        spec.scale(x, 2.0)
    assert x.tolist() == [2, 2]


def test_a_tensor_is_written_where_dlpack_has_no_version(x, monkeypatch):
    export = torch.Tensor.__dlpack__
    monkeypatch.setattr(torch.Tensor, "__dlpack__", lambda self, stream=None: export(self))
    spec.scale(x, 2.0)
    assert x.tolist() == [2, -4, 6, -8]


def test_channels_last_is_written():
    plain = torch.rand(2, 3, 4, 5)
    images = plain.contiguous(memory_format=torch.channels_last)
    spec.scale(images, 2.0)
    assert torch.equal(images, plain * 2)
    assert images._version > 0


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
