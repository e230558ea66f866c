import pytest
import torch

if torch.__version__ < "2.12":
    # Later ones trace a result whose size depends on the data whenever `fullgraph` is set.
    torch._dynamo.config.capture_dynamic_output_shape_ops = True


@pytest.fixture(autouse=True)
def fresh_compiler() -> None:
    torch.compiler.reset()
    torch.manual_seed(0)
