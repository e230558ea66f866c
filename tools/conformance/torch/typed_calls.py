"""Checked by mypy --strict, which also refuses an ignore that is not needed."""

import operators_torch
import outs_torch
import spec_torch
import torch

x = torch.ones(4)
kept: torch.Tensor = spec_torch.filter(x)
total, first, last = outs_torch.result_and_outs(x)
operators_torch.axpy(x, x, alpha=0.5, out=x)

spec_torch.sum([1.0])  # type: ignore[arg-type]
outs_torch.grid(1.5, 2)  # type: ignore[arg-type]
text: str = spec_torch.sum(x)  # type: ignore[assignment]
