"""Load the zip's core and libraries so that neither we nor other plugins see the other's copy of a library.

Nothing is put on ``sys.path``. The libraries live under the package ``sangis_libraries``, and their modules
and the core's get an ``import`` statement of their own that looks there first. So the core must reach a
bundled library with ``import``, never through ``importlib`` or pandas.

This module must load on any Python 3.8.
"""

from __future__ import annotations

import builtins
import sys
from collections.abc import Mapping, Sequence
from importlib.machinery import ModuleSpec, PathFinder, SourceFileLoader
from pathlib import Path
from types import ModuleType

_CORE, _LIBRARIES = "sangis_core", "sangis_libraries"


class Bundle:
    """A finder of modules, for the folders ``core`` and ``libraries`` of the plugin."""

    def __init__(self, folder: Path) -> None:
        self._folder = folder
        patterns = {"*.py": lambda path: path.stem, "*/__init__.py": lambda path: path.parent.name}
        self._names = {
            name(path) for pattern, name in patterns.items() for path in (folder / "libraries").glob(pattern)
        }

    def install(self) -> None:
        if self not in sys.meta_path:
            sys.meta_path.insert(0, self)

    def remove(self) -> None:
        """Forget the modules too, so that an upgrade runs the new ones with no restart."""
        if self in sys.meta_path:
            sys.meta_path.remove(self)
        for name in [name for name in sys.modules if name.partition(".")[0] in (_CORE, _LIBRARIES)]:
            del sys.modules[name]

    def find_spec(
        self, name: str, path: Sequence[str] | None = None, target: ModuleType | None = None
    ) -> ModuleSpec | None:
        if name == _LIBRARIES:
            package = ModuleSpec(name, None, is_package=True)
            package.submodule_search_locations = [str(self._folder / "libraries")]
            return package
        if name.partition(".")[0] not in (_CORE, _LIBRARIES):
            return None
        spec = PathFinder.find_spec(name, path or [str(self._folder / "core")])
        if spec is not None and isinstance(spec.loader, SourceFileLoader):
            spec.loader = _Loader(name, spec.loader.path, {**vars(builtins), "__import__": self._import})
        return spec

    def _import(
        self,
        name: str,
        globals: Mapping[str, object] | None = None,
        locals: Mapping[str, object] | None = None,
        fromlist: Sequence[str] = (),
        level: int = 0,
    ) -> ModuleType:
        top = name.partition(".")[0]
        if level or top not in self._names:
            return builtins.__import__(name, globals, locals, fromlist, level)
        module = builtins.__import__(f"{_LIBRARIES}.{name}", globals, locals, fromlist, 0)
        return module if fromlist else sys.modules[f"{_LIBRARIES}.{top}"]


class _Loader(SourceFileLoader):
    def __init__(self, name: str, path: str, own_builtins: dict[str, object]) -> None:
        super().__init__(name, path)
        self._builtins = own_builtins

    def exec_module(self, module: ModuleType) -> None:
        vars(module)["__builtins__"] = self._builtins
        super().exec_module(module)
