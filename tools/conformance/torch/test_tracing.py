import os

import operators_torch as operators
import outs_torch as outs
import pytest
import sizes_torch as sizes
import spec_torch as spec
import torch
from helpers import compiled
from torch.testing import assert_close


def pipeline(x):
    """A write, a count from the data, and operators on a result of that size."""
    doubled = x.clone()
    spec.scale(doubled, 2.0)
    kept = spec.filter(doubled)
    return operators.axpy(kept, kept), sizes.dot(kept, kept)


def test_a_write_happens():
    x = torch.ones(4)
    compiled(lambda x: spec.scale(x[1:], 2.0))(x)
    assert x.tolist() == [1, 2, 2, 2]


@torch._dynamo.config.patch(error_on_recompile=True)
def test_one_graph_serves_all_sizes():
    def function(x):
        return pipeline(x), outs.pairs(x.int()), outs.grid(x.numel(), 2), sizes.affine(x)

    traced = compiled(function)
    for x in (torch.tensor([1.0, -2, 3, -4]), torch.arange(9.0), -torch.ones(5)):
        assert_close(traced(x), function(x))


def first_column(x):
    return operators.first_column(x.shape[0], x.shape[1], x.numel(), x)


@torch._dynamo.config.patch(error_on_recompile=True)
def test_an_integer_from_a_shape_fixes_nothing():
    class Model(torch.nn.Module):
        def forward(self, x):
            return first_column(x)

    samples = [torch.randn(shape, dtype=torch.float64) for shape in ((2, 3), (5, 4), (7, 9))]
    shapes = [{0: torch.export.Dim("rows"), 1: torch.export.Dim("cols")}]
    programs = [
        torch.export.export(Model(), (samples[0],), dynamic_shapes=shapes, strict=strict)
        for strict in (False, True)
    ]
    for traced in (compiled(first_column), *(each.module() for each in programs)):
        for x in samples:
            assert_close(traced(x), x[:, 0].sum())


@torch._dynamo.config.patch(error_on_recompile=True)
def test_a_division_fixes_no_sign():
    traced = compiled(lambda x: outs.remainder(x.size(0) - 6, x.size(1) - 6))
    for shape in ((13, 9), (11, 3)):
        assert_close(traced(torch.empty(shape)), outs.remainder(shape[0] - 6, shape[1] - 6))


@torch._dynamo.config.patch(capture_dynamic_output_shape_ops=False)
def test_a_kernel_is_not_traced_at_a_graph_break():
    traced = []

    def backend(graph, _):
        traced.extend(str(node.target) for node in graph.graph.nodes)
        return graph

    # Without `fullgraph`, a count from the data breaks the graph.
    function = torch.compile(lambda x: spec.filter(x[::2]) + 1, backend=backend)
    assert_close(function(torch.ones(2_000_000)), torch.full((1_000_000,), 2.0))
    assert not {"ea_spec.filter.default", "clone", "new_zeros"} & set(traced)


def test_a_compiled_call_is_still_checked():
    with pytest.raises(ValueError, match="dot: `a` must have 5 elements"):
        compiled(sizes.dot)(torch.ones(3), torch.ones(5))


def test_export_with_a_dynamic_size():
    class Model(torch.nn.Module):
        def forward(self, x):
            return pipeline(x)

    shapes = [{0: torch.export.Dim("n")}]
    program = torch.export.export(Model(), (torch.randn(4),), dynamic_shapes=shapes)
    x = torch.randn(11)
    assert_close(program.run_decompositions().module()(x), pipeline(x))


def test_out_when_compiled():
    x, out = torch.randn(5), torch.empty(5)
    compiled(lambda x, out: operators.axpy(x, x, out=out))(x, out)
    assert_close(out, 3 * x)


def integers(*values):
    return torch.tensor(values, dtype=torch.int32)


@pytest.mark.parametrize(
    ("op", "args", "kwargs"),
    [
        (torch.ops.ea_operators.name_.default, [torch.randn(2, 3).T], {}),
        (torch.ops.ea_operators.name_.out, [torch.randn(2, 3).T], {"out_": torch.empty(3, 2)}),
        (torch.ops.ea_operators.axpy.out, [torch.ones(3), torch.ones(3)], {"out": torch.empty(3)}),
        (torch.ops.ea_operators.fill.default, [integers(1, 2), 3], {}),
        (torch.ops.ea_spec.filter_into.default, [torch.tensor([1.0, -2, 3]), torch.empty(5)], {}),
        (torch.ops.ea_outs.grid.out, [2, 3], {"out": torch.empty(6, dtype=torch.uint8)}),
        (
            torch.ops.ea_operators.cube_backward.out,
            [torch.ones(2).double(), torch.ones(2).double()],
            {"out": torch.empty(2).double()},
        ),
    ],
    ids=lambda each: getattr(each, "__name__", ""),
)
def test_opcheck(op, args, kwargs):
    torch.library.opcheck(op, args, kwargs)


if os.environ["EA_BACKEND"] == "native":
    # It takes half a minute, and both back ends give it the same schemas and fake kernels.
    def test_inductor():
        traced = compiled(pipeline, "inductor")
        for x in (torch.tensor([1.0, -2, 3, -4]), torch.arange(9.0)):
            assert_close(traced(x), pipeline(x))
