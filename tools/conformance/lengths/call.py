"""Makes the calls that a JSON file lists, and prints what each leaves in `dst`, or its error."""

import importlib
import json
import sys
from pathlib import Path
from typing import Any

import numpy as np


def outcome(module: str, name: str, args: dict[str, Any]) -> Any:
    values = {
        key: np.array(value, np.int32) if isinstance(value, list) else value
        for key, value in args.items()
    }
    try:
        getattr(importlib.import_module(module), name)(*values.values())
    except (ValueError, IndexError, OverflowError) as error:
        return str(error)
    return values["dst"].tolist()


if __name__ == "__main__":
    json.dump([outcome(*call) for call in json.loads(Path(sys.argv[1]).read_text())], sys.stdout)
