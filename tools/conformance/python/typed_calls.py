"""Checked by `mypy --strict`, which also reports each `ignore` that hides no error."""

import array
from typing import Any

import numpy as np
import numpy.typing as npt
import outs
import scalars
import shapes
import spec
from acme.kernels import spec as packaged
from typing_extensions import assert_type

Floats = npt.NDArray[np.float32]
Integers = npt.NDArray[np.int32]


def accepted(x: Floats, a: Integers) -> None:
    assert_type(spec.filter(x), Floats)
    assert_type(spec.filter_into([1.0], x), Floats)
    assert_type(spec.sum(array.array("f")), float)
    assert_type(scalars.same_u8(np.uint8(1)), int)
    assert_type(scalars.negated(True), bool)
    assert_type(outs.result_and_outs(a), tuple[int, Integers, npt.NDArray[np.float64]])
    assert_type(shapes.trace(a), int | Any)
    assert_type(shapes.greens([[[1, 2, 3]]]), npt.NDArray[np.uint8])
    assert_type(packaged.filter(x), Floats)
    spec.scale(x, np.float32(2))


def refused(x: Floats, a: Integers) -> None:
    spec.sum(a)  # type: ignore[arg-type]
    packaged.sum(a)  # type: ignore[arg-type]
    spec.sum(x, 4)  # type: ignore[call-arg]
    spec.scale([1.0], 2.0)  # type: ignore[arg-type]
    spec.scale(b"", 2.0)  # type: ignore[arg-type]
    scalars.same_i32(1.5)  # type: ignore[arg-type]
