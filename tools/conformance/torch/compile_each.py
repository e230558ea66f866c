"""Compiles a training step with the binding in each folder, each in a process of its own."""

import importlib
import os
import sys
import traceback

import torch
import torch._inductor.compile_fx  # Imported once, for all the processes.
from torch._dynamo.utils import counters


def step(function):
    x = torch.arange(6.0, dtype=torch.float64).view(2, 3).clone().requires_grad_()
    y = function(x)
    return y.tolist(), torch.autograd.grad(y, x, y.detach() + 2)[0].tolist()


def report(folder):
    sys.path.insert(0, folder)
    module = importlib.import_module("k_torch")
    torch.compiler.config.cache_key_tag = "mine"

    def model(x):
        return torch.ops.ea_k.curve(x)

    same = step(torch.compile(model, fullgraph=True)) == step(model)
    assert torch.compiler.config.cache_key_tag.startswith("mine")
    source = "compiled" if counters["inductor"]["fxgraph_cache_miss"] else "cached"
    print(f"{folder}: {module.BACKEND}, {source}, {'as eager' if same else 'wrong'}", flush=True)


if __name__ == "__main__":
    torch._inductor.codecache.torch_key()
    for each in sys.argv[1:]:
        if os.fork() == 0:
            try:
                report(each)
            except Exception:
                traceback.print_exc(file=sys.stdout)
                sys.stdout.flush()
            os._exit(0)
        os.wait()
