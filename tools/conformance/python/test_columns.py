"""The arrays of pandas, Arrow, polars and xarray, passed to the NumPy binding."""

import tracemalloc

import numpy as np
import pandas as pd
import polars as pl
import pyarrow as pa
import pytest
import scalars
import shapes
import spec
import xarray as xr
from numpy.testing import assert_array_equal

X = np.array([1, -2, 3, -4], np.float32)
M = X.reshape(2, 2)
COLUMNS = {"a": M[:, 0], "b": M[:, 1]}
HOLED = [1.0, None]


@pytest.mark.parametrize(
    "column",
    [
        pd.Series(X),
        pd.Index(X),
        pd.Series(X, dtype="Float32"),
        pd.Series(X, dtype="float32[pyarrow]"),
        pd.Series(X[::-1])[::-1],
        pa.array(X),
        pa.array([None, *X], pa.float32())[1:],
        pa.chunked_array([X[:1], X[1:]]),
        pl.Series(X),
        xr.DataArray(X),
    ],
)
def test_a_column_is_read(column):
    assert spec.filter(column).tolist() == [1, 3]


@pytest.mark.parametrize(
    "table",
    [
        pd.DataFrame(COLUMNS),
        pa.table(COLUMNS),
        pl.DataFrame(COLUMNS),
        pl.Series(M),
        xr.DataArray(M),
    ],
)
def test_a_table_has_its_shape(table):
    assert_array_equal(shapes.transpose(table), M.T)


@pytest.mark.parametrize("make", [pd.Series, pa.array, pl.Series, xr.DataArray])
def test_a_column_is_not_copied(make):
    column = make(np.ones(2**18, np.float32))
    tracemalloc.start()
    total = spec.sum(column)
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    assert total == 2**18
    assert peak < 2**18


@pytest.mark.parametrize(
    "holed",
    [
        pd.Series(HOLED, dtype="Float32"),
        pd.Series(HOLED, dtype="float32[pyarrow]"),
        pd.array(HOLED, dtype="Float32"),
        pd.Series([np.float32(1), None], dtype=pd.CategoricalDtype(X)),
        pd.DataFrame({"null_count": HOLED}, dtype="Float32"),
        pa.array(HOLED, pa.float32()),
        pa.chunked_array([[1.0], [None]], pa.float32()),
        pa.table({"a": pa.array(HOLED, pa.float32())}),
        pl.Series(HOLED, dtype=pl.Float32),
        pl.Series([HOLED], dtype=pl.Array(pl.Float32, 2)),
        pl.DataFrame({"a": pl.Series(HOLED, dtype=pl.Float32)}),
    ],
)
def test_nulls_are_refused_by_that_name(holed):
    with pytest.raises(ValueError, match="sum: `data` must have no nulls, but has 1"):
        spec.sum(holed)


@pytest.mark.parametrize("make", [pd.Series, pa.array, pl.Series, xr.DataArray])
def test_a_nan_is_no_null(make):
    assert np.isnan(spec.sum(make(np.array([1, np.nan], np.float32))))


@pytest.mark.parametrize("make", [pd.Series, pa.array, pl.Series, xr.DataArray])
def test_a_column_is_never_cast(make):
    with pytest.raises(TypeError, match="must have dtype float32, but has float64"):
        spec.sum(make(X.astype(float)))


def test_a_column_of_one_bit_each_is_read():
    assert scalars.reverse_bool(pa.array([True, False])).tolist() == [False, True]


def test_an_array_that_shares_its_memory_is_written():
    labelled = xr.DataArray(M.copy(), dims=("y", "x"))
    spec.scale(labelled, 2.0)
    spec.scale(labelled.T, 2.0)
    assert_array_equal(labelled, 4 * M)


@pytest.mark.parametrize(
    ("column", "text"),
    [
        (pd.Series(X), "read-only"),
        (pa.array(X), "read-only"),
        (pl.Series(X), "read-only"),
        (pa.chunked_array([X, X]), "this ChunkedArray gives only a copy"),
        (pl.DataFrame({"a": X[:2].copy(), "b": X[2:].copy()}), "this DataFrame gives only a copy"),
    ],
)
def test_no_write_is_lost(column, text):
    with pytest.raises(ValueError, match=f"scale: `data` is written.*{text}"):
        spec.scale(column, 2.0)
