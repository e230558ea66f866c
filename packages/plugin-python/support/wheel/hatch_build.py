"""Tags a wheel whose binaries were built beforehand. Hatchling would call it pure."""

from typing import Any

from hatchling.builders.hooks.plugin.interface import BuildHookInterface


# Its type parameters differ between versions of Hatchling.
class TagHook(BuildHookInterface):  # type: ignore[type-arg]
    def initialize(self, version: str, build_data: dict[str, Any]) -> None:
        build_data["pure_python"] = False
        build_data["tag"] = self.config["tag"]
