"""A package is used only through the names that its ``__init__.py`` offers."""

import ast
import subprocess
import sys
from importlib import import_module

import pytest

from sangis_core.doors import offered
from tests.samples import ROOT

SOURCES = {
    ".".join(path.relative_to(ROOT).with_suffix("").parts).removesuffix(".__init__"): path
    for path in sorted((ROOT / "sangis_core").rglob("*.py"))
}
# cli and commands are one subject.
PACKAGES = [name for name, path in SOURCES.items() if path.name == "__init__.py"]
PACKAGES = [name for name in PACKAGES if name not in ("sangis_core", "sangis_core.commands")]


def within(module, package):
    return f"{module}.".startswith(f"{package}.")


def trespasses(importer, line):
    entered = [name for name in PACKAGES if within(line.module, name) and not within(importer, name)]
    if not entered:
        return False
    package = min(entered, key=len)
    names = [alias.name for alias in line.names]
    if line.module != package:
        names = [line.module.removeprefix(f"{package}.")]
    return not set(names) <= set(offered(package))


def test_no_import_goes_round_a_door():
    found = [
        f"{module}: {ast.unparse(line)}"
        for module, path in SOURCES.items()
        for line in ast.walk(ast.parse(path.read_bytes()))
        if module != "sangis_core" and isinstance(line, ast.ImportFrom) and trespasses(module, line)
    ]
    assert found == []


@pytest.mark.parametrize("door", [*PACKAGES, "sangis_core.workbench"])
def test_a_door_gives_what_it_names(door):
    for name, source in offered(door).items():
        assert getattr(import_module(door), name) is getattr(import_module(source), name)
    assert not hasattr(import_module(door), "no_such_name")


def test_opening_the_doors_loads_no_library():
    code = f"import sys, sangis_core.workbench, {', '.join(PACKAGES)}; print('numpy' in sys.modules)"
    run = subprocess.run([sys.executable, "-c", code], cwd=ROOT, capture_output=True, text=True, check=True)
    assert run.stdout.strip() == "False"
