"""Shapes, in-place forms and orders in memory, beyond what the shared table can say."""

import inspect
import itertools
import tracemalloc

import numpy as np
import overlaps
import pytest
import shapes
import sizes
import spec
from numpy.testing import assert_array_equal

A = np.arange(24, dtype=np.float32).reshape(4, 6)
BOX = A.reshape(2, 3, 4)


def laid_out(array, axes):
    """An equal array whose axes lie in that order in memory."""
    return np.ascontiguousarray(array.transpose(axes)).transpose(np.argsort(axes))


@pytest.mark.parametrize("a", [A, A.T, A[::2, ::-1], A[:0], A[:, :0], A.tolist(), memoryview(A)])
def test_axes_are_the_callers_whatever_the_layout(a):
    assert_array_equal(shapes.transpose(a), np.asarray(a, np.float32).T, strict=True)


def test_a_buffer_of_the_right_shape_is_the_result():
    buffer = np.zeros((4, 4), np.float32)
    assert shapes.matmul_into(A, A.T, buffer) is buffer
    assert_array_equal(buffer, A @ A.T)


def test_a_square_is_transposed_into_itself():
    square = A[:, :4].copy()
    assert_array_equal(shapes.transpose_into(square, square), A[:, :4].T)


def test_a_struct_is_a_scalar_too():
    found = shapes.extent(1, 2)
    assert (type(found), found["low"], found["high"]) == (np.void, 1, 2)


def test_a_nested_list_of_structs_has_axes():
    rows = [[(1, 2), (3, 9)], [(0, 4), (5, 5)]]
    assert shapes.widths(rows).tolist() == [[1, 6], [4, 0]]
    assert shapes.widths([np.array(row, shapes.Extent) for row in rows]).shape == (2, 2)


def test_signatures_and_docstrings_show_the_shapes():
    assert list(inspect.signature(shapes.matmul).parameters) == ["a", "b"]
    assert "b: Array of f32. Shape `(k, n)`." in shapes.matmul.__doc__
    assert "c: Array of f32. Shape `(m, n)`." in shapes.matmul.__doc__


@pytest.mark.parametrize(("a", "b"), [(slice(1, 6), slice(0, 5)), (slice(0, 5), slice(1, 6))])
def test_in_place_reads_an_overlapping_input_as_it_was(a, b):
    memory, expected = A[0].copy(), A[0].copy()
    expected[a] += expected[b]
    shapes.add_inplace(memory[a], memory[b])
    assert_array_equal(memory, expected)


def test_in_place_needs_an_array_that_it_can_write():
    with pytest.raises(ValueError, match=r"add_inplace: `a` is written.*read-only"):
        shapes.add_inplace(np.frombuffer(A.tobytes(), np.float32), A)


@pytest.mark.parametrize("axes", list(itertools.permutations(range(3))))
def test_an_elementwise_kernel_writes_any_dense_order(axes):
    x, buffer = laid_out(BOX, axes).copy("K"), laid_out(BOX * 0, axes)
    assert_array_equal(shapes.add_into(x, BOX, buffer), BOX * 2, strict=True)
    assert_array_equal(buffer, BOX * 2)
    shapes.add_inplace(x, BOX.tolist())
    spec.scale(x, 2.0)
    assert_array_equal(x, BOX * 4)


def test_arrays_that_are_laid_out_alike_are_not_copied():
    x = np.ones((500, 500), np.float32, order="F")
    y = np.empty_like(x)
    tracemalloc.start()
    sizes.affine_into(x, y=y)
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    assert peak < x.nbytes / 10
    assert_array_equal(y, sizes.affine(x))


def test_another_order_needs_one_shape():
    with pytest.raises(ValueError, match=r"`b` must have shape \(6, 4\).*but has \(24,\)"):
        shapes.add_inplace(A.copy().T, A.ravel())


def test_other_kernels_still_need_c_order():
    x = np.zeros((2, 3), np.int32)
    with pytest.raises(ValueError, match="C-contiguous"):
        overlaps.reversed_into(x, np.asfortranarray(x))


@pytest.mark.parametrize("first, second", [((4, 1), (1, 4)), ((4,), (4, 1)), ((2, 1, 2), (2, 2))])
def test_shapes_that_would_broadcast_get_a_warning(first, second):
    a, b = (np.arange(4, dtype=np.float32).reshape(each) for each in (first, second))
    with pytest.warns(UserWarning) as caught:
        result = shapes.add(a, b)
    assert result.ravel().tolist() == [0, 2, 4, 6]
    assert result.shape in (first, second)
    assert [each.filename for each in caught] == [__file__]
    assert f"add: `a` has shape {first} and `b` has {second};" in str(caught[0].message)


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize(
    "first, second", [((4, 1), (4, 1)), ((1, 4), (4,)), ((2, 2), (4,)), ((0, 1), (1, 0))]
)
def test_other_shapes_get_none(first, second):
    a, b = (np.ones(each, np.float32) for each in (first, second))
    assert (shapes.add(a, b) == 2).all()
