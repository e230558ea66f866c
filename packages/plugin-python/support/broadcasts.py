"""Arrays that a kernel pairs in order, and that a caller may expect it to broadcast."""

import sys
import warnings
from collections.abc import Sequence


def _broadcasts(first: Sequence[int], second: Sequence[int]) -> bool:
    """Whether two shapes of as many elements would broadcast to one of more."""
    aligned = zip(first[::-1], second[::-1], strict=False)
    differing = [axes for axes in aligned if axes[0] != axes[1]]
    return bool(differing) and all(1 in axes for axes in differing) and 0 not in first


def _warn(message: str) -> None:
    """Warn at the caller's line, however many frames of this module or of torch lie between."""
    frame, level = sys._getframe(), 1
    while frame.f_back and (
        frame.f_globals is globals() or frame.f_globals.get("__name__", "").startswith("torch.")
    ):
        frame, level = frame.f_back, level + 1
    warnings.warn(message, stacklevel=level)
