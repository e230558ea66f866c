"""Training with a kernel of one row, which `ea annotate` has given its signature."""

import layers_torch as layers
import pytest
import torch
from torch.testing import assert_close


def plain(x, w):
    return torch.nn.functional.rms_norm(x, w.shape, w, 1e-6)


def train(norm):
    """The loss and the parameters after each step of SGD, on enough rows for all threads."""
    torch.manual_seed(0)
    x = torch.randn(4, 128, 96)
    target = plain(x + torch.randn(96), torch.rand(96))
    shift, w = torch.zeros(96, requires_grad=True), torch.ones(96, requires_grad=True)
    optimizer = torch.optim.SGD([shift, w], lr=30)
    for _ in range(30):
        optimizer.zero_grad()
        loss = torch.nn.functional.mse_loss(norm(x + shift, w), target)
        loss.backward()
        optimizer.step()
        yield loss.item(), shift.detach().clone(), w.detach().clone()


@pytest.mark.parametrize("compiles", [False, True])
def test_it_trains_step_for_step_as_plain_torch_does(compiles):
    # Both back ends give inductor the same graph, and it is slow to start.
    backend = "inductor" if layers.BACKEND == "native" else "aot_eager"
    norm = torch.compile(layers.rmsnorm, fullgraph=True, backend=backend)
    steps = list(train(norm if compiles else layers.rmsnorm))
    assert_close(steps, list(train(plain)), rtol=1e-3, atol=1e-4)
    assert steps[-1][0] < steps[0][0] / 10
