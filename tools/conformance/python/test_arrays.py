"""What Python callers pass for arrays, beyond what the shared table can say."""

import array
import ctypes
import gc
import mmap
import tracemalloc

import lengths
import numpy as np
import outs
import pytest
import scalars
import sizes
import spec
import structs

X = np.array([1, -2, 3, -4], np.float32)


def unaligned(values):
    result = np.frombuffer(bytearray(values.nbytes + 1), values.dtype, offset=1)
    result[:] = values
    return result


class Exporter:
    """Offers an array through DLPack alone."""

    def __init__(self, source):
        self.source = source

    def __dlpack__(self, **options):
        return self.source.__dlpack__(**options)

    def __dlpack_device__(self):
        return self.source.__dlpack_device__()


@pytest.mark.parametrize(
    ("value", "in_c_order"),
    [
        (X[::2], [1, 3]),
        (X[::-1], [-4, 3, -2, 1]),
        (X.reshape(2, 2).T, [1, 3, -2, -4]),
        (np.broadcast_to(X[0], 3), [1, 1, 1]),
        (X.astype(">f4"), [1, -2, 3, -4]),
        (unaligned(X), [1, -2, 3, -4]),
        (unaligned(X[:0]), []),
        (np.array(5, np.float32), [5]),
        (X.view(np.recarray), [1, -2, 3, -4]),
        ([1, 2.5, np.float64(3)], [1, 2.5, 3]),
        (((1, 2), [3, 4]), [1, 2, 3, 4]),
        ([X[:2], X[2:]], [1, -2, 3, -4]),
        ([], []),
        (array.array("f", [1, 2]), [1, 2]),
        (memoryview(X)[::2], [1, 3]),
        ((ctypes.c_float * 2)(1, 2), [1, 2]),
        (Exporter(X[::2]), [1, 3]),
    ],
)
def test_reads_any_layout_in_c_order(value, in_c_order):
    assert sizes.affine(value, 1.0, 0).ravel().tolist() == in_c_order


@pytest.mark.parametrize("wrap", [np.asarray, memoryview, Exporter, lambda x: x.view(np.recarray)])
def test_into_copies_nothing(wrap):
    x, y = np.ones((2, 1_000_000), np.float32)
    x.flags.writeable = False
    tracemalloc.start()
    try:
        sizes.affine_into(wrap(x), y=y)
        assert tracemalloc.get_traced_memory()[1] < x.nbytes / 10
    finally:
        tracemalloc.stop()
    assert (y == -1).all()


def test_keeps_a_copy_alive_during_the_call():
    assert spec.sum(np.ones(2_000_000, np.float32)[::2]) == 1_000_000


@pytest.mark.parametrize("value", [b"abc", bytearray(3), ctypes.create_string_buffer(3)])
def test_reads_bytes_as_u8(value):
    assert lengths.by_n(value) == 3


@pytest.mark.parametrize(
    ("value", "error", "text"),
    [
        (X.astype(np.float64), TypeError, "must have dtype float32, but has float64"),
        (X.view(np.int32), TypeError, "must have dtype float32, but has int32"),
        (X.tobytes(), TypeError, "must have dtype float32, but has uint8"),
        (np.ma.masked_less(X, 0), TypeError, "masked"),
        ([np.ma.masked_less(X, 0)], TypeError, "masked"),
        (None, TypeError, "must be an array of float32, but is of type NoneType"),
        (1.0, TypeError, "must be an array of float32, but is 1.0"),
        ("12", TypeError, "of type str"),
        (["1"], TypeError, "must be a real number, but is of type str"),
        ([1j], TypeError, "must be a real number, but is of type complex"),
        ([1e39], OverflowError, "must fit f32"),
        ([[1], [1, 2]], ValueError, "rows of one shape"),
        (Exporter(X.astype(">f4")), TypeError, "plain CPU tensor"),
    ],
)
def test_refuses_what_it_would_have_to_cast(value, error, text):
    with pytest.raises(error, match=f"^sum: `data` .*{text}"):
        spec.sum(value)


@pytest.mark.parametrize(("items", "error"), [([1.5], TypeError), ([128], OverflowError)])
def test_neither_truncates_nor_wraps_a_list(items, error):
    with pytest.raises(error, match="reverse_i8: `a`"):
        scalars.reverse_i8(items)


@pytest.mark.parametrize("wrap", [np.asarray, memoryview, Exporter, lambda x: x.reshape(2, 2)])
def test_writes_the_callers_own_memory(wrap):
    data = X.copy()
    spec.scale(wrap(data), 2)
    assert data.tolist() == [2, -4, 6, -8]


def test_writes_a_standard_array():
    data = array.array("f", [1, 2])
    spec.scale(data, 2)
    data.append(0)  # It would refuse to grow if the call still held its buffer.
    assert list(data) == [2, 4, 0]


@pytest.mark.parametrize(
    ("value", "error", "text"),
    [
        (X.copy()[::2], ValueError, "C-contiguous"),
        (X.copy().reshape(2, 2)[::-1].T, ValueError, "C-contiguous"),
        (unaligned(X), ValueError, "unaligned"),
        (np.frombuffer(X.tobytes(), np.float32), ValueError, "read-only"),
        (X.astype(np.int64), TypeError, "int64"),
        (X.astype(">f4"), TypeError, ">f4"),
        ([1.0, 2.0], TypeError, "of type list"),
    ],
)
def test_never_writes_a_copy(value, error, text):
    before = np.array(value)
    with pytest.raises(error, match=f"^scale: `data` .*{text}"):
        spec.scale(value, 2)
    assert np.array_equal(value, before)


def test_reads_a_read_only_map_and_refuses_to_write_it(tmp_path):
    path = tmp_path / "floats"
    path.write_bytes(X.tobytes())
    with path.open("rb") as file:
        mapped = mmap.mmap(file.fileno(), 0, access=mmap.ACCESS_READ)
    assert lengths.by_n(mapped) == 16
    assert spec.sum(memoryview(mapped).cast("f")) == -2
    with pytest.raises(ValueError, match="read-only"):
        spec.scale(memoryview(mapped).cast("f"), 2)
    assert mapped[:] == X.tobytes()


def test_an_out_takes_the_shape_of_the_array_that_gives_its_cap():
    image = np.ones((2, 3), np.float32)
    assert sizes.affine(image).shape == (2, 3)
    assert sizes.affine(image.T).shape == (3, 2)
    assert sizes.affine_into(image, y=np.zeros((4, 4), np.float32)).shape == (2, 3)
    buffer = np.zeros_like(image)
    assert sizes.affine_into(image, y=buffer) is buffer
    assert sizes.affine_into(image, y=buffer.reshape(3, 2)).shape == (2, 3)
    assert spec.filter(image).shape == (6,)
    assert outs.grid(3, 2).shape == (6,)


def test_returns_no_old_memory():
    for _ in range(10):
        junk = np.full(9, -1, np.int32)
        del junk
        gc.collect()
        assert outs.partial(1).tolist() == [0, 5, 0, 0, 0, 0, 0, 0, 0]


def test_takes_neighbours_that_do_not_overlap():
    both = np.arange(4, dtype=np.int32)
    sizes.copy_restrict(both[:2], both[2:])
    assert both.tolist() == [2, 3, 2, 3]
    with pytest.raises(ValueError, match="overlap"):
        sizes.copy_restrict(both[1:3], both[2:])


def test_a_struct_is_a_dtype_with_the_layout_of_c():
    class Padded(ctypes.Structure):
        _fields_ = (
            ("tag", ctypes.c_uint8),
            ("weight", ctypes.c_double),
            ("alive", ctypes.c_bool),
            ("id", ctypes.c_int16),
        )

    assert structs.Padded == np.dtype(Padded)
    assert structs.Nested.itemsize == 48


def test_takes_structs_as_tuples_or_in_an_equal_dtype():
    assert structs.living_weight([(1, 0.5, True, 4)]) == 2
    points = np.ones(1, [("x", "f4"), ("y", "f4")])
    structs.shift(points, 1)
    assert points.tolist() == [(2, 0)]
    with pytest.raises(ValueError, match="unaligned"):
        structs.shift(unaligned(points), 1)


def test_refuses_structs_of_another_layout():
    packed = np.zeros(1, [("tag", "u1"), ("weight", "f8"), ("alive", "?"), ("id", "i2")])
    with pytest.raises(TypeError, match="living_weight: `items` must have dtype"):
        structs.living_weight(packed)
    with pytest.raises(TypeError, match=r"a tuple of \(tag, weight, alive, id\)"):
        structs.living_weight([(1, 2)])
    with pytest.raises(OverflowError, match="u8"):
        structs.living_weight([(256, 0.5, True, 4)])
