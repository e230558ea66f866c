import os
import subprocess
from pathlib import Path

import bias_nn
import pytest
import torch
from torch.testing import assert_close


@pytest.fixture(params=[torch.float32, torch.float64], ids=str)
def dtype(request):
    return request.param


def sample(shape, dtype):
    return tuple(torch.randn(each, dtype=dtype, requires_grad=True) for each in (shape, shape[-1:]))


@pytest.mark.parametrize("shape", [(5,), (10, 5), (2, 3, 19), (0, 8)], ids=str)
def test_values(shape, dtype):
    input, bias = sample(shape, dtype)
    assert_close(bias_nn.bias(input, bias), input + bias)


def test_shapes_must_agree():
    with pytest.raises(ValueError, match=r"\(10,\).* but has \(5,\)"):
        bias_nn.bias(torch.ones(5, 10), torch.ones(5))


def test_opcheck(dtype):
    torch.library.opcheck(torch.ops.ea_bias.bias.default, sample((3, 11), dtype))


def test_gradcheck():
    assert torch.autograd.gradcheck(bias_nn.bias, sample((3, 11), torch.float64))


def test_module(dtype):
    module = bias_nn.Bias(num_features=5, dtype=dtype)
    input = torch.randn(10, 5, dtype=dtype)
    assert_close(module(input), input + module.bias)
    assert list(module.state_dict()) == ["bias"]
    assert repr(module) == "Bias(num_features=5)"


def test_cpp_agrees():
    torch.manual_seed(0)
    module = bias_nn.Bias(5)
    input = torch.randn(10, 5, requires_grad=True)
    output = module(input)
    output.square().sum().backward()

    program = Path(os.environ["EA_TORCH_PROGRAMS"], "bias_test")
    lines = subprocess.check_output([program], text=True).splitlines()
    from_cpp = [torch.tensor([float(each) for each in line.split()]) for line in lines]
    assert_close(from_cpp, [each.flatten() for each in (output, input.grad, module.bias.grad)])
