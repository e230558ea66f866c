"""Rewrites the modules in the working folder to import each other from the package they move to.

Usage: relocate.py <package> <moved top-level name>...
"""

import ast
import sys
import tokenize
from itertools import accumulate
from pathlib import Path


def relocated(node: ast.Import | ast.ImportFrom, package: str, moved: set[str]) -> str | None:
    """Statements that bind the same names as `node`, unless it imports nothing that has moved."""

    def has_moved(module: str) -> bool:
        return module.partition(".")[0] in moved

    def one(alias: ast.alias) -> str:
        top, _, rest = alias.name.partition(".")
        if not has_moved(top):
            return f"import {ast.unparse(alias)}"
        if not rest:
            return f"from {package} import {ast.unparse(alias)}"
        if alias.asname:
            return f"import {package}.{ast.unparse(alias)}"
        return f"__import__('{package}.{alias.name}'); from {package} import {top}"

    if isinstance(node, ast.Import):
        is_affected = any(has_moved(alias.name) for alias in node.names)
        return "; ".join(map(one, node.names)) if is_affected else None
    if node.level or not has_moved(node.module or ""):
        return None
    return ast.unparse(ast.ImportFrom(f"{package}.{node.module}", node.names, 0))


def rewrite(path: Path, package: str, moved: set[str]) -> None:
    with tokenize.open(path) as file:
        text, encoding = file.read(), file.encoding
    # A node's columns count the bytes of UTF-8.
    source = text.encode()
    starts = [0, 0, *accumulate(map(len, source.splitlines(keepends=True)))]
    nodes = ast.walk(ast.parse(text, path))
    imports = [node for node in nodes if isinstance(node, ast.Import | ast.ImportFrom)]
    for node in sorted(imports, key=lambda each: (each.lineno, each.col_offset), reverse=True):
        if statements := relocated(node, package, moved):
            start = starts[node.lineno] + node.col_offset
            end = starts[node.end_lineno or 0] + (node.end_col_offset or 0)
            source = source[:start] + statements.encode() + source[end:]
    path.write_text(source.decode(), encoding)


if __name__ == "__main__":
    for module in (*Path().rglob("*.py"), *Path().rglob("*.pyi")):
        try:
            rewrite(module, sys.argv[1], set(sys.argv[2:]))
        except (SyntaxError, UnicodeError) as error:
            sys.exit(f"{module}: {error}")
