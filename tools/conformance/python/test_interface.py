"""How the bindings look from Python: scalars, keywords, documentation and raw functions."""

import inspect
import math
import pickle
import pydoc
import typing
import weakref
from fractions import Fraction

import guarded
import names
import numpy as np
import pytest
import scalars
import sizes
import spec
import structs


def test_takes_any_number_that_keeps_its_value():
    assert scalars.same_u8(np.int64(255)) == 255
    assert scalars.same_f32(np.float64(0.5)) == 0.5
    assert scalars.same_f32(np.array(0.5)) == 0.5
    assert scalars.same_f64(Fraction(1, 4)) == 0.25
    assert scalars.same_f32(-math.inf) == -math.inf
    assert math.isnan(scalars.same_f32(math.nan))
    assert scalars.same_f32(3.4028235e38) == np.finfo(np.float32).max
    assert scalars.same_bool(np.True_) is True


@pytest.mark.parametrize(
    ("name", "value", "error"),
    [
        ("same_i32", 2.0, TypeError),
        ("same_i32", "1", TypeError),
        ("same_i32", None, TypeError),
        pytest.param("same_i32", 10**5000, OverflowError, id="huge"),
        ("same_f64", "1", TypeError),
        ("same_f64", np.complex64(1j), TypeError),
        pytest.param("same_f64", 10**400, OverflowError, id="beyond-f64"),
        ("same_bool", 2, TypeError),
        ("same_bool", "false", TypeError),
    ],
)
def test_refuses_any_other(name, value, error):
    with pytest.raises(error, match=f"^{name}: `x` must"):
        getattr(scalars, name)(value)


def test_takes_keywords():
    assert sizes.affine(shift=0, x=[1.0]).tolist() == [2]
    assert names.lambda__(class_=5, self=3) == 2
    assert names.lambda_(lambda__=5, lambda_=3) == 53


def test_a_buffer_after_defaults_is_still_required():
    with pytest.raises(TypeError, match=r"affine_into: `y` .* is missing"):
        sizes.affine_into([1.0])


def test_has_signatures_that_tools_can_read():
    assert list(inspect.signature(spec.filter_into).parameters) == ["input", "result"]
    assert inspect.signature(sizes.affine).parameters["alpha"].default == 2.0
    assert typing.get_type_hints(spec.sum)["return"] is float
    assert set(spec.__all__) == {"BACKEND", "ffi", "filter", "filter_into", "scale", "sum"}


def test_a_function_does_what_functions_do():
    class Holder(list):
        total = spec.sum

    assert (spec.sum.__name__, spec.sum.__module__) == ("sum", "spec")
    assert pickle.loads(pickle.dumps(spec.sum)) is spec.sum
    assert weakref.ref(spec.sum)() is spec.sum
    assert Holder([1, 2]).total() == Holder.total([3]) == 3
    assert "Adds up the elements." in pydoc.plaintext.docmodule(spec).partition("FUNCTIONS")[2]


@pytest.mark.parametrize(
    ("args", "keywords", "text"),
    [
        ((), {}, "missing 2 required"),
        ((1,), {}, "missing 1 required"),
        ((1, 2, 3), {}, "takes 2 positional"),
        ((1, 2), {"self": 3}, "multiple values"),
        ((1,), {"self": 2, "other": 3}, "unexpected keyword"),
    ],
)
def test_refuses_arguments_that_do_not_fit_the_signature(args, keywords, text):
    with pytest.raises(TypeError, match=text):
        names.lambda__(*args, **keywords)


def test_comments_become_documentation_and_stay_text():
    assert inspect.getdoc(spec.filter).startswith("Keeps the positive elements, in order.\n")
    assert '"""); raise SystemExit("text became code") #' in names.documented.__doc__
    assert "in 日本語 too\nends in a backslash \\\n" in inspect.getdoc(names.documented)
    assert names.quoted.__doc__.startswith('Ends in a quote: "\n')
    assert "\"\"\" ''' */ /* \\\n" in names.__doc__


def test_documentation_gives_sizes():
    assert "At least `n * n` elements" in sizes.matmul.__doc__
    assert "len(a) % 2 == 0" in sizes.required.__doc__
    assert "fails if the kernel goes outside it" in sizes.look_up.__doc__
    assert "size is unknown" in guarded.trusting.__doc__


def test_types_that_no_wrapper_can_check_get_the_raw_function():
    assert structs.ffi.rows(None, 1) == 2
    assert structs.ffi.held(None, 1) == 3
    assert structs.ffi.vectors(None, 1) == 4
    assert structs.ffi.same_pointer(2**40) == 2**40
    assert not hasattr(structs, "rows")


def test_what_is_not_passed_as_in_c_is_left_out():
    for name in ("by_value", "vector_by_value"):
        assert not hasattr(structs, name)
        assert not hasattr(structs.ffi, name)
