"""Let a package's ``__init__.py`` name what others may use, and load none of it until it is asked for."""

import ast
import sys
from collections.abc import Callable
from functools import cache
from importlib import import_module
from pathlib import Path


def door(module: str) -> Callable[[str], object]:
    """Return a ``__getattr__`` that serves what the module imports under ``if TYPE_CHECKING``.

    So each name is listed once, where type checkers and editors read it too.
    """

    def fetch(name: str) -> object:
        if (source := offered(module).get(name)) is None:
            raise AttributeError(f"module {module!r} has no attribute {name!r}")
        value = import_module(f"{module}.{name}") if source == module else _take(source, name)
        setattr(sys.modules[module], name, value)
        return value

    return fetch


@cache
def offered(module: str) -> dict[str, str]:
    """Return the names that a door offers, each with the module that it comes from."""
    tree = ast.parse(Path(str(import_module(module).__file__)).read_bytes())
    lines = (line for block in tree.body if isinstance(block, ast.If) for line in block.body)
    return {
        alias.name: str(line.module)
        for line in lines
        if isinstance(line, ast.ImportFrom)
        for alias in line.names
    }


def _take(source: str, name: str) -> object:
    return getattr(__import__(source, fromlist=[name]), name)
