import image_torch
import torch
import vectors_torch
from torch.testing import assert_close

x = torch.randn(37, generator=torch.Generator().manual_seed(0))


def test_vectors():
    assert_close(vectors_torch.scale(x), x * 2)
    assert_close(vectors_torch.dot(x, x), x @ x)
    assert_close(vectors_torch.filter(x), x[x > 0])


def test_laplacian():
    pixels = torch.rand(9, 13)
    stencil = torch.tensor([[0.0, 1, 0], [1, -4, 1], [0, 1, 0]])
    inside = torch.nn.functional.conv2d(pixels[None, None], stencil[None, None])[0, 0]
    edges = image_torch.laplacian(pixels)
    assert_close(edges, torch.nn.functional.pad(inside, (1, 1, 1, 1)))


def test_a_compiled_pipeline():
    def energy(x):
        kept = vectors_torch.filter(vectors_torch.scale(x, 3.0))
        return vectors_torch.dot(kept, kept)

    compiled = torch.compile(energy, fullgraph=True, backend="aot_eager")
    assert_close(compiled(x), (3 * x).relu().square().sum())
