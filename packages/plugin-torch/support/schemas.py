"""What the support code knows of an operator."""

import ast
import re
from collections.abc import Sequence
from typing import Any

import torch

# The backward's name, where each of its arguments comes from, and whose gradients it returns.
_Gradient = tuple[str, list[tuple[str, int, int]], list[int]]


class _Operator:
    """One overload that torch has been given, and what its schema says."""

    def __init__(self, namespace: str, schema: str) -> None:
        head, _, rest = schema.partition("(")
        self.name, _, overload = head.partition(".")
        packet = getattr(getattr(torch.ops, namespace), self.name)
        self.op = getattr(packet, overload or "default")
        params = re.findall(r"([^ ,]+) (\w+)(?:=([^,]+))?", rest.rpartition(") -> ")[0])
        self.params = [name for _, name, _ in params]
        self.defaults = [ast.literal_eval(value or "None") for _, _, value in params]
        self.tensors = [at for at, each in enumerate(params) if each[0].startswith("Tensor")]
        self.written = [at for at, each in enumerate(params) if "!" in each[0]]

    def complete(self, args: Sequence[Any]) -> list[Any]:
        """The dispatcher leaves out trailing arguments that equal their defaults."""
        return [*args, *self.defaults[len(args) :]]


def _several(value: Any) -> tuple[Any, ...]:
    if value is None:
        return ()
    return value if isinstance(value, tuple) else (value,)
