"""Which back end an import gets. A namespace is registered once, so each test has its own."""

import importlib.util
import os
import re
import shutil
from pathlib import Path

import pytest
import torch
from torch.autograd import forward_ad

BUILT = Path(os.environ["PYTHONPATH"]).parent
X = torch.tensor([1.0, 2.0])


@pytest.fixture
def tree(tmp_path):
    """A copy of what was built, in another place."""
    for folder in ("lib", "torch", "torch-native"):
        shutil.copytree(BUILT / folder, tmp_path / folder)
    return tmp_path


def load(tree, name):
    spec = importlib.util.spec_from_file_location(name, tree / "torch" / f"{name}_torch.py")
    module = importlib.util.module_from_spec(spec)
    spec.loader.exec_module(module)
    return module


def test_a_moved_tree_is_native_and_a_namesake_is_refused(tree):
    moved = load(tree, "spec")
    assert (moved.BACKEND, moved.sum(X)) == ("native", 3)
    with pytest.raises(ImportError, match=r"torch\.ops\.ea_spec already holds other kernels"):
        load(BUILT, "spec")


def test_a_library_for_another_torch_is_passed_over(tree, monkeypatch):
    monkeypatch.setattr(torch, "__version__", "2.6.99")
    monkeypatch.setenv("EA_BACKEND", "native")
    with pytest.raises(ImportError, match=r"no libsizes_torch\.so fits .* torch 2\.6\.99"):
        load(tree, "sizes")
    monkeypatch.setenv("EA_BACKEND", "fast")
    with pytest.raises(ImportError, match="EA_BACKEND must be `ctypes` or `native`"):
        load(tree, "sizes")
    monkeypatch.delenv("EA_BACKEND")
    module = load(tree, "sizes")
    assert (module.BACKEND, module.dot(X, X)) == ("ctypes", 5)


def test_an_old_torch_is_refused(tree, monkeypatch):
    monkeypatch.setattr(torch, "__version__", "2.5.1+cpu")
    with pytest.raises(ImportError, match=r"outs needs torch 2\.6 or later, but this is 2\.5\.1"):
        load(tree, "outs")


def test_a_library_for_another_interface_is_passed_over(tree):
    shutil.copy(tree / "torch-native/libspec_torch.so", tree / "torch-native/libouts_torch.so")
    assert load(tree, "outs").BACKEND == "ctypes"


def test_the_native_library_calls_the_kernels_that_python_found(tree):
    (tree / "lib/libtwin.so").rename(tree / "torch/libtwin.so")
    module = load(tree, "twin")
    assert (module.BACKEND, module.error(1)) == ("native", 101)


def test_a_library_that_is_loaded_already(tree):
    torch.ops.load_library(tree / "torch-native/liboperators_torch.so")
    assert torch.ops.ea_operators.total(X.double()) == 3
    with torch._subclasses.FakeTensorMode(), pytest.raises(ValueError, match="Python module"):
        torch.ops.ea_operators.positives(torch.empty(3, dtype=torch.float64))
    with pytest.warns(RuntimeWarning), pytest.raises(RuntimeError, match="multiple times"):
        load(BUILT, "operators")
    assert load(tree, "operators").BACKEND == "native"


def test_no_private_part_of_torch_is_needed(tree, monkeypatch):
    path = tree / "torch/shapes_torch.py"
    text, found = re.subn(r"sys\.modules\.get\(f\"torch.*", "None", path.read_text())
    assert found == 1
    assert not re.search(r"torch\._[a-zA-Z]|\._(schema|opname)", text)
    path.write_text(text)
    monkeypatch.setenv("EA_BACKEND", "ctypes")
    module, a = load(tree, "shapes"), torch.randn(2, 3)
    compiled = torch.compile(module.transpose, fullgraph=True, dynamic=True, backend="aot_eager")
    assert torch.equal(compiled(a), a.T)
    assert torch.equal(torch.vmap(module.add)(a, a), a + a)
    with pytest.raises(RuntimeError, match="transpose: it has no gradient"):
        module.transpose(a.requires_grad_()).sum().backward()
    with forward_ad.dual_level(), pytest.raises(RuntimeError, match="no forward-mode derivative"):
        module.transpose(forward_ad.make_dual(a, a))


def test_stale_kernels_are_refused(tree):
    shutil.copy(tree / "lib/libspec.so", tree / "lib/liblengths.so")
    with pytest.raises(ImportError, match="different interfaces"):
        load(tree, "lengths")
    torch.ops.load_library(tree / "torch-native/liblengths_torch.so")
    with pytest.raises(RuntimeError, match="different interfaces"):
        torch.ops.ea_lengths.iota(3)
