"""Makes the calls in a JSON file through the PyTorch bindings, and prints what each did."""

import importlib
import json
import os
import sys
from pathlib import Path
from typing import Any

import torch

Json = Any
KINDS = {"i": "int", "u": "uint", "f": "float"}


def dtype_of(kind: str) -> Any:
    return torch.bool if kind == "bool" else getattr(torch, KINDS[kind[0]] + kind[1:])


def number_of(item: Json) -> Any:
    """JSON holds a large integer as a string."""
    return int(item) if isinstance(item, str) else item


def tensor_of(value: Json) -> torch.Tensor:
    flat = torch.tensor([number_of(each) for each in value["items"]], dtype=dtype_of(value["type"]))
    return flat.reshape(value["shape"]).clone() if "shape" in value else flat


def function_of(case: Json) -> Any:
    module = importlib.import_module(f"{case['module']}_torch")
    assert os.environ["EA_BACKEND"] == module.BACKEND
    return getattr(module, case.get("spelling", {}).get("torch", case["call"]))


def arguments_of(case: Json) -> tuple[list[Any], list[torch.Tensor]]:
    """All the arguments, and those that may be written."""
    values = list(enumerate(case["args"]))
    written = {at: tensor_of(arg["array"]) for at, arg in values if arg["kind"] == "written"}

    def argument_of(value: Json) -> Any:
        if value["kind"] == "array":
            return tensor_of(value)
        if value["kind"] == "zeros":
            return torch.empty(value["length"], dtype=dtype_of(value["type"]))
        if value["kind"] == "slice":
            return written[value["of"]][value["start"] :][: value["length"]]
        number = number_of(value["value"])
        return float(number) if value.get("type", "").startswith("f") else number

    args = [written[at] if at in written else argument_of(arg) for at, arg in values]
    return args, list(written.values())


def results_of(returned: Any) -> list[torch.Tensor]:
    if isinstance(returned, tuple):
        assert len(returned) > 1
        return list(returned)
    return [] if returned is None else [returned]


def flatten(tensor: torch.Tensor) -> list[str]:
    return [repr(int(each) if type(each) is bool else each) for each in tensor.flatten().tolist()]


def run(case: Json) -> Json:
    function = function_of(case)
    args, written = arguments_of(case)
    outcome: Json = {}
    try:
        results = results_of(function(*args))
        for result, value in zip(results, case.get("returns", []), strict=True):
            assert result.dtype == dtype_of(value["type"])
            flat = [result.numel()] if value["kind"] == "array" else []
            assert list(result.shape) == value.get("shape", flat)
        if case.get("inplace"):
            assert results[0]._base is args[0]
        if "_into" in case["call"]:
            views = [each for each in results if each.dim()]
            for view, buffer in zip(reversed(views), reversed(args), strict=False):
                assert view._base is (buffer if buffer._base is None else buffer._base)
        outcome["results"] = [flatten(each) for each in results]
    except Exception as error:
        outcome["error"] = {"type": type(error).__name__, "message": str(error)}
    outcome["written"] = [flatten(each) for each in written]
    return outcome


if __name__ == "__main__":
    json.dump([run(case) for case in json.loads(Path(sys.argv[1]).read_text())], sys.stdout)
