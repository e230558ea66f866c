"""What the support code knows of an operator."""

import ast
import re
from collections.abc import Sequence
from typing import Any

import torch
from arguments import _certain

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
        self.results = rest.rpartition(") -> ")[2].count("Tensor")
        # That overload takes a list after the operator's arguments: the stack, and then what each
        # result's is summed to. Each of its tensors has just that many axes in front of a row's.
        self.is_stacked = overload == "stacked"
        self.key = head if self.is_stacked else self.name
        #: The arguments that may have a stack, with the axes of a row: -1 for a buffer with none.
        self.ranks: dict[int, int] = {}
        #: The arguments that have a `@stride`, and are taken in any layout.
        self.lines: Sequence[int] = ()

    def depths(self, args: Sequence[Any]) -> tuple[int, list[int]]:
        """How many axes the stack of a call has, and how many of them each argument."""
        if self.is_stacked:
            depth = len(args[-1]) // (self.results + 1)
            return depth, [depth] * len(args)
        depths = [0] * len(args)
        given = {at: rank for at, rank in self.ranks.items() if args[at] is not None}
        deep = {at: rank for at, rank in given.items() if 0 <= rank < args[at].dim()}
        # One element is one element, whether it comes as `()` or as `(1,)`.
        if all(rank == 0 and _certain(args[at].numel() == 1) for at, rank in deep.items()):
            return 0, depths
        depth = max(args[at].dim() - rank for at, rank in deep.items())
        for at, rank in given.items():
            depths[at] = min(depth, args[at].dim()) if rank < 0 else max(0, args[at].dim() - rank)
        return depth, depths

    def complete(self, args: Sequence[Any]) -> list[Any]:
        """The dispatcher leaves out trailing arguments that equal their defaults."""
        return [*args, *self.defaults[len(args) :]]


def _several(value: Any) -> tuple[Any, ...]:
    if value is None:
        return ()
    return value if isinstance(value, tuple) else (value,)
