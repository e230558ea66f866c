"""Runs each operator that the table calls through all that traces or checks an operator."""

import json
import os
from pathlib import Path

import pytest
import torch
from driver import arguments_of, function_of, results_of
from torch.testing import assert_close
from torch.utils._python_dispatch import TorchDispatchMode

CASES = json.loads(Path(os.environ["EA_CASES"]).read_text())
pytestmark = pytest.mark.parametrize("case", CASES, ids=lambda c: f"{c['module']}.{c['call']}")


class Calls(TorchDispatchMode):
    """Records the calls of our operators."""

    def __init__(self):
        super().__init__()
        self.found = []

    def __torch_dispatch__(self, op, types, args=(), kwargs=None):
        if op.namespace.startswith("ea_"):
            self.found.append((op, args))
        return op(*args, **kwargs or {})


def outcome(function, case):
    args, written = arguments_of(case)
    return results_of(function(*args)), written


def test_opcheck(case):
    args, _ = arguments_of(case)
    with Calls() as calls:
        function_of(case)(*args)
    [(op, given)] = calls.found
    torch.library.opcheck(op, given)


def test_compile(case):
    function = function_of(case)
    compiled = torch.compile(function, fullgraph=True, dynamic=True, backend="aot_eager")
    assert_close(outcome(compiled, case), outcome(function, case), rtol=0, atol=0)


def test_export(case):
    function = function_of(case)

    class Model(torch.nn.Module):
        def forward(self, *args):
            return function(*args)

    program = torch.export.export(Model(), tuple(arguments_of(case)[0]))
    assert_close(outcome(program.module(), case), outcome(function, case), rtol=0, atol=0)


def test_meta(case):
    function = function_of(case)
    args, _ = arguments_of(case)
    on_meta = [each.to("meta") if isinstance(each, torch.Tensor) else each for each in args]
    results = zip(results_of(function(*on_meta)), results_of(function(*args)), strict=True)
    for meta, real in results:
        assert meta.is_meta == any(isinstance(each, torch.Tensor) for each in args)
        assert (meta.dtype, meta.dim()) == (real.dtype, real.dim())
        # Where the data gives the count, a meta tensor has room for all.
        assert meta.shape == real.shape or "At most" in function.__doc__
        assert meta.numel() >= real.numel()
