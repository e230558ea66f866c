"""The functional form and the module of the operator `bias`."""

import bias_torch
import torch


def bias(input: torch.Tensor, bias: torch.Tensor) -> torch.Tensor:
    """Add the vector `bias` to the last dimension of `input`."""
    return bias_torch.bias(input, bias)


class Bias(torch.nn.Module):
    """Adds a learnable vector to the last dimension of its input.

    Args:
        num_features: The size of the vector, which starts out standard normal.
        device: Where the vector is kept.
        dtype: `torch.float32` or `torch.float64`.
    """

    def __init__(
        self,
        num_features: int,
        device: torch.device | str | None = None,
        dtype: torch.dtype | None = None,
    ) -> None:
        super().__init__()
        self.num_features = num_features
        self.bias = torch.nn.Parameter(torch.empty(num_features, device=device, dtype=dtype))
        self.reset_parameters()

    def reset_parameters(self) -> None:
        torch.nn.init.normal_(self.bias)

    def forward(self, input: torch.Tensor) -> torch.Tensor:
        return bias(input, self.bias)

    def extra_repr(self) -> str:
        return f"num_features={self.num_features}"
