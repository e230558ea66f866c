import fractal
import image
import numpy as np
import particles
import pytest
import vectors
from numpy.testing import assert_allclose, assert_array_equal

# Around the width of a vector, where a loop hands over to its tail.
at_awkward_lengths = pytest.mark.parametrize("n", [0, 1, 7, 8, 9, 1000])


def noise(*shape, seed=0):
    return np.random.default_rng(seed).standard_normal(shape, np.float32)


@at_awkward_lengths
def test_scale(n):
    x = noise(n)
    assert_array_equal(vectors.scale(x, 1.5), x * np.float32(1.5))
    assert_array_equal(vectors.scale(x), x * 2)


@at_awkward_lengths
def test_dot(n):
    a, b = noise(n), noise(n, seed=1)
    assert vectors.dot(a, b) == pytest.approx(np.dot(a.astype(float), b), abs=1e-4)


@at_awkward_lengths
@pytest.mark.parametrize("mean", [-10, 0, 1.5, 10])
def test_filter(n, mean):
    x = noise(n) + np.float32(mean)
    x[5::50] = np.nan
    assert_array_equal(vectors.filter(x), x[x > 0])


@at_awkward_lengths
@pytest.mark.parametrize("height", [0, 1, 3, 10])
def test_laplacian(n, height):
    pixels = noise(height, n)
    around = pixels[:-2, 1:-1] + pixels[2:, 1:-1] + pixels[1:-1, :-2] + pixels[1:-1, 2:]
    expected = np.zeros_like(pixels)
    expected[1:-1, 1:-1] = around - 4 * pixels[1:-1, 1:-1]
    assert_allclose(image.laplacian(pixels), expected, atol=1e-5, strict=True)


def test_laplacian_refuses_a_flat_image():
    with pytest.raises(ValueError, match=r"must have shape \(height, width\), but has \(9,\)"):
        image.laplacian(noise(9))


@at_awkward_lengths
def test_advance(n):
    state = noise(n, 4)
    rate = np.column_stack([state[:, 2], state[:, 3], np.zeros(n), np.full(n, -9.81)])
    expected = state + rate * 0.1
    particles.advance(state.view(particles.Particle), 0.1)
    assert_allclose(state, expected, atol=1e-5)


def test_escape_times():
    assert fractal.escape_times([0, -1, 1, 3], [0, 0, 0, 0], 50).tolist() == [50, 50, 3, 1]


def test_escape_times_on_threads():
    real, imaginary = noise(300, 400), noise(300, 400, seed=1)
    expected = fractal.escape_times(real, imaginary)
    assert_array_equal(fractal.escape_times_parallel(real, imaginary, threads=3), expected)
