"""pyogrio takes a path for an address: ``!`` parts an archive from its member, and ``;`` ends a name.

It has no way to turn that off, so a file under such a path is reached through a temporary folder.
"""

import shutil
import tempfile
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from importlib.util import find_spec
from pathlib import Path

_PLAIN_STEM = "layer"


def is_misread(path: Path | str) -> bool:
    """Tell whether the vector engine would open some other path than this."""
    if not find_spec("pyogrio"):
        return False
    from pyogrio.util import vsi_path

    return vsi_path(str(path)) != str(path)


@contextmanager
def readable(path: Path | str) -> Iterator[str]:
    """Yield a path by which the engine can read a file and its companions."""
    if not is_misread(path):
        yield str(path)
        return
    path = Path(path).absolute()
    with tempfile.TemporaryDirectory() as folder:
        for file in _family(path):
            link = Path(folder, _plain_name(file, path))
            with suppress(OSError):  # Windows allows links to few users
                link.symlink_to(file)
            if not link.exists():
                shutil.copyfile(file, link)
        yield str(Path(folder, _plain_name(path, path)))


@contextmanager
def writable(path: Path) -> Iterator[Path]:
    """Yield a path at which the engine can make a file, or add a layer to it."""
    if not is_misread(path):
        yield path
        return
    with tempfile.TemporaryDirectory() as folder:
        for file in _family(path):
            shutil.copyfile(file, Path(folder, _PLAIN_STEM + file.name[len(path.stem) :]))
        yield Path(folder, _PLAIN_STEM + path.suffix)
        for file in Path(folder).iterdir():
            shutil.copyfile(file, path.with_name(path.stem + file.name[len(_PLAIN_STEM) :]))


def _family(path: Path) -> list[Path]:
    stem = path.stem.lower() + "."
    return [file for file in path.parent.iterdir() if file.name.lower().startswith(stem) and file.is_file()]


def _plain_name(file: Path, main: Path) -> str:
    """Keep the name where it does no harm, since some formats call their layer after it."""
    stem = _PLAIN_STEM if is_misread(f"/{main.name}") else main.stem
    return stem + file.name[len(main.stem) :]
