"""Makes the calls in a JSON file through the Python bindings, and prints what each did."""

import importlib
import json
import os
import sys
from pathlib import Path
from typing import Any

import numpy as np
import numpy.typing as npt

Json = Any


def dtype_of(module: Any, kind: Json) -> Any:
    if isinstance(kind, dict):
        return getattr(module, kind["name"])
    return np.dtype(np.bool_ if kind == "bool" else f"{kind[0]}{int(kind[1:]) // 8}")


def item_of(item: Json) -> Any:
    """JSON holds a large integer as a string, and a struct as a list."""
    if isinstance(item, list):
        return tuple(item_of(each) for each in item)
    return int(item) if isinstance(item, str) else item


def array_of(module: Any, value: Json) -> npt.NDArray[Any]:
    flat = np.array([item_of(each) for each in value["items"]], dtype_of(module, value["type"]))
    return flat.reshape(value.get("shape", flat.shape))


def argument_of(module: Any, value: Json, written: dict[int, Any]) -> Any:
    if value["kind"] == "array":
        array = array_of(module, value)
        array.flags.writeable = False
        return array
    if value["kind"] == "zeros":
        return np.zeros(value["length"], dtype_of(module, value["type"]))
    if value["kind"] == "slice":
        return written[value["of"]][value["start"] :][: value["length"]]
    return item_of(value["value"])


def flatten(value: Any) -> list[str]:
    if isinstance(value, np.ndarray):
        return flatten(value.tolist())
    if isinstance(value, list | tuple):
        return [text for each in value for text in flatten(each)]
    return [repr(int(value) if isinstance(value, bool) else value)]


def check_types(module: Any, case: Json, results: list[Any], args: list[Any]) -> None:
    expected = case.get("returns", [])
    for result, value in zip(results, expected, strict=True):
        if value["kind"] == "array":
            assert type(result) is np.ndarray
            assert result.dtype == dtype_of(module, value["type"])
            assert list(result.shape) == value.get("shape", [result.size])
        else:
            assert type(result) is {"b": bool, "f": float}.get(value["type"][0], int)
    if case.get("inplace"):
        assert np.shares_memory(results[0], args[0])
    if "_into" in case["call"]:
        views = [each for each in results if isinstance(each, np.ndarray)]
        for view, buffer in zip(reversed(views), reversed(args), strict=False):
            assert view.size == 0 or np.shares_memory(view, buffer)


def call(function: Any, args: list[Any], copies: bool = False) -> Any:
    """A native function must make a right call all by itself, unless an input has to be copied."""
    entered = []
    sys.setprofile(lambda frame, _event, _arg: entered.append(frame.f_code))
    try:
        returned = function(*args)
    finally:
        sys.setprofile(None)
    if hasattr(function, "__wrapped__"):
        declined = function.__wrapped__.__code__ in entered
        assert declined == copies, f"the C {'declined' if declined else 'took'} the call"
    return returned


def run(case: Json, backend: str) -> Json:
    module = importlib.import_module(os.getenv("IMPORT_PREFIX", "") + case["module"])
    assert backend == module.BACKEND
    function = getattr(module, case.get("spelling", {}).get("python", case["call"]))
    values = list(enumerate(case["args"]))
    written = {at: array_of(module, arg["array"]) for at, arg in values if arg["kind"] == "written"}
    args = [
        written[at] if at in written else argument_of(module, arg, written) for at, arg in values
    ]

    outcome: Json = {}
    try:
        returned = call(function, args, case.get("copies", False))
        if isinstance(returned, tuple):
            assert len(returned) > 1
            results = list(returned)
        else:
            results = [] if returned is None else [returned]
        check_types(module, case, results, args)
        outcome["results"] = [flatten(each) for each in results]
    except Exception as error:
        outcome["error"] = {"type": type(error).__name__, "message": str(error)}
    outcome["written"] = [flatten(each) for each in written.values()]
    return outcome


if __name__ == "__main__":
    cases = json.loads(Path(sys.argv[1]).read_text())
    json.dump([run(case, sys.argv[2]) for case in cases], sys.stdout)
