import pytest
import torch
from bias_nn import Bias
from torch.testing import assert_close


class PlainBias(torch.nn.Module):
    def __init__(self, num_features):
        super().__init__()
        self.bias = torch.nn.Parameter(torch.randn(num_features))

    def forward(self, input):
        return input + self.bias


def train(layer, compiled=False):
    """Yields the loss and the parameters after each step of SGD."""
    torch.manual_seed(0)
    model = torch.nn.Sequential(torch.nn.Linear(4, 11, bias=False), layer(num_features=11))
    input = torch.randn(32, 4)
    target = input @ torch.randn(4, 11) + torch.arange(11)
    optimizer = torch.optim.SGD(model.parameters(), lr=1.0, momentum=0.5)
    forward = torch.compile(model, fullgraph=True, backend="aot_eager") if compiled else model
    for _ in range(40):
        optimizer.zero_grad()
        loss = torch.nn.functional.mse_loss(forward(input), target)
        loss.backward()
        optimizer.step()
        yield loss.item(), [each.detach().clone() for each in model.parameters()]


@pytest.mark.parametrize("compiled", [False, True])
def test_it_trains_step_for_step_as_plain_torch_does(compiled):
    steps = list(train(Bias, compiled))
    assert_close(steps, list(train(PlainBias)), rtol=1e-4, atol=1e-5)
    assert steps[-1][0] < steps[0][0] / 1000
