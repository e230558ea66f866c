"""What the tests share."""

import torch


def leaf(*shape):
    return torch.randn(*shape, dtype=torch.float64, requires_grad=True)


def ones(*shape):
    return torch.ones(shape, dtype=torch.float64)


def compiled(function, backend="aot_eager"):
    return torch.compile(function, fullgraph=True, dynamic=True, backend=backend)


def calls_of(name, function, *args):
    """How often the operator's kernel runs."""
    with torch.profiler.profile() as profile:
        function(*args)
    events = [each for each in profile.events() if each.name.endswith(f"::{name}")]
    return sum(all(child.name != each.name for child in each.cpu_children) for each in events)
