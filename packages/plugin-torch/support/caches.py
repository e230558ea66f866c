"""Keeping torch.compile from taking a graph of other operators from its disk caches."""

import hashlib
import importlib
import re

import torch


def _key_caches(namespace: str, digest: str) -> None:
    """Make the interface a part of the caches' keys, which know an operator only by its name."""
    # One tag stands for all bindings, in whatever order they came, and stays short: it names files.
    digests = torch.ops.ea.__dict__.setdefault("__ea__", {})
    digests[namespace] = digest
    tag = hashlib.sha256(str(sorted(digests.items())).encode()).hexdigest()[:16]
    config = importlib.import_module("torch.compiler.config")
    own = re.sub(r"\+ea[0-9a-f]{16}", "", config.cache_key_tag)
    config.cache_key_tag = f"{own}+ea{tag}"  # type: ignore[attr-defined]
