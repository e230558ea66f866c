"""Reloading a binding after its kernel was built again. The builds are in the working folder."""

import importlib
import os
import pickle
import shutil
import subprocess
import sys
import time
from pathlib import Path

import numpy as np
import pytest
from IPython.core.interactiveshell import InteractiveShell

BUILDS = Path.cwd()
F32, F64 = np.array([1, 2], np.float32), np.array([1, 2], np.float64)


@pytest.fixture
def install(tmp_path, monkeypatch):
    """Puts a build in place as the product does: it replaces only the files that differ."""
    monkeypatch.setattr(sys, "dont_write_bytecode", False)
    (tmp_path / "python").mkdir()
    monkeypatch.syspath_prepend(tmp_path / "python")

    def copy(version, folders=("lib", "python", "python-native")):
        for path in (each for folder in folders for each in (BUILDS / version / folder).rglob("*")):
            target = tmp_path / path.relative_to(BUILDS / version)
            if path.is_file() and not (target.exists() and same(path, target)):
                target.parent.mkdir(parents=True, exist_ok=True)
                shutil.copyfile(path, tmp_path / "staged").replace(target)
        importlib.invalidate_caches()

    copy("first")
    yield copy
    for each in ("k", "acme", "acme.k", "acme._ea"):
        sys.modules.pop(each, None)


def same(first, second):
    return first.read_bytes() == second.read_bytes()


@pytest.fixture(params=["k", "acme.k"])
def name(request):
    return request.param


@pytest.fixture(params=["ctypes", "native"])
def backend(request, monkeypatch):
    if request.param == "ctypes":
        monkeypatch.setenv("EA_BACKEND", "ctypes")
    return request.param


@pytest.fixture
def cell(capsys):
    """Runs a cell in IPython, and returns its value. Autoreload must have nothing to report."""
    main = sys.modules["__main__"]
    shell = InteractiveShell.instance()
    shell.user_ns.update(F32=F32, F64=F64)

    def run(code, complaint=None):
        result = shell.run_cell(code)
        result.raise_error()
        printed = capsys.readouterr()
        assert complaint in printed.err if complaint else printed.err == ""
        assert "Error" not in printed.out
        return result.result

    yield run
    InteractiveShell.clear_instance()
    sys.modules["__main__"] = main


def assert_is_first(total):
    # An array takes the C of the native back end, and a list its Python.
    assert (total(F32), total([1, 2])) == (3, 3)
    with pytest.raises(TypeError, match="must have dtype float32"):
        total(F64)


def test_importlib(install, name, backend):
    k = importlib.import_module(name)
    first, first_parallel, first_max = k.total, k.total_parallel, k.max
    install("body")
    assert k.total(F32) == 3
    body = importlib.reload(k).total
    assert (k.BACKEND, k.total(F32), k.total_parallel(F32)) == (backend, 6, 6)
    install("signature")
    importlib.reload(k)
    assert (k.BACKEND, k.total(F64), k.total([1, 2])) == (backend, 9, 9)

    # This build has no extension, lacks `max`, and needs more of the support code.
    install("other")
    importlib.reload(k)
    filled = np.zeros(2, np.float32)
    k.fill(filled)
    assert (k.BACKEND, k.total(F64), k.total_parallel(F64), *filled) == ("ctypes", 12, 12, 1, 1)
    assert not hasattr(k, "max")

    assert_is_first(first)
    assert_is_first(first_parallel)
    assert (body(F32), first_max(7)) == (6, 7)
    install("first")
    assert_is_first(importlib.reload(k).total)
    assert backend == k.BACKEND


def test_a_reload_between_compiling_and_binding_is_refused(install, name, backend):
    k = importlib.import_module(name)
    install("signature", ["lib"])
    with pytest.raises(ImportError, match="different interfaces"):
        importlib.reload(k)
    assert_is_first(k.total)
    install("signature")
    assert importlib.reload(k).total(F64) == 9


def test_two_builds_in_one_second(install, tmp_path, monkeypatch):
    binding = tmp_path / "python/k.py"
    first = binding.stat()
    monkeypatch.setattr(time, "time", lambda: first.st_mtime)
    k = importlib.import_module("k")
    install("renamed")
    os.utime(binding, ns=(first.st_atime_ns, first.st_mtime_ns))
    assert binding.stat().st_size == first.st_size
    assert importlib.reload(k).max(y=7) == 7


def test_a_library_that_the_system_loader_finds(install, tmp_path, monkeypatch):
    (tmp_path / "lib").rename(tmp_path / "system")
    monkeypatch.setenv("LD_LIBRARY_PATH", str(tmp_path / "system"))
    shutil.copy(BUILDS / "body/lib/libk.so", tmp_path)
    code = """import importlib, os, k
os.replace("../libk.so", "../system/libk.so")
print(k.total([1, 2]), importlib.reload(k).total([1, 2]))"""
    printed = subprocess.check_output([sys.executable, "-c", code], cwd=tmp_path / "python")
    assert printed == b"3.0 6.0\n"


def test_autoreload(install, name, backend, cell):
    cell(os.environ["MANUAL_CELL"].replace("from k import scale", f"from {name} import total"))
    cell(f"import {name} as k\nfirst = k.total")
    parallel = cell("k.total_parallel")
    install("body")
    assert cell("k.BACKEND, k.total(F32), total(F32)") == (backend, 6, 6)
    body = cell("k.total")
    install("signature")
    assert cell("k.BACKEND, k.total(F64), total(F64)") == (backend, 9, 9)
    signature = cell("k.total")
    assert pickle.loads(pickle.dumps(signature)) is signature
    assert signature.__doc__.startswith("Call the kernel `total`.")
    install("other")
    assert cell("k.BACKEND, k.total(F64), total(F64)") == ("ctypes", 12, 12)

    assert_is_first(cell("first"))
    assert_is_first(parallel)
    assert (body(F32), signature(F64)) == (6, 9)


def test_autoreload_between_compiling_and_binding(install, cell):
    cell("import k\n%load_ext autoreload\n%autoreload 2")
    install("signature", ["lib"])
    assert cell("k.total(F32)", complaint="autoreload of k failed") == 3
    install("signature")
    assert cell("k.total(F64)") == 9


@pytest.mark.parametrize(
    "magic", ["", "%autoreload 0", "%autoreload 1", "%autoreload 2\n%aimport -k"]
)
def test_ipython_reloads_only_what_autoreload_would(install, cell, magic):
    cell(f"import k\n%load_ext autoreload\n{magic}" if magic else "import k")
    install("body")
    assert cell("k.total(F32)") == 3
