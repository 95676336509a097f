"""Build the QGIS plugin's zip, with the core, the samples and the pure-Python libraries that QGIS lacks.

The libraries are copied, unchanged, from the Python that runs this script.
"""

import argparse
import configparser
import io
import re
import runpy
import zipfile
from collections.abc import Iterator, Mapping
from importlib.metadata import distribution
from pathlib import Path

ROOT = Path(__file__).resolve().parent.parent
LIBRARIES = (
    "et-xmlfile",
    "ezdxf",
    "openpyxl",
    "polib",
    "python-docx",
    "tomli-w",
    "typing-extensions",
    "xlsxwriter",
)
CONTACTS = ("email", "homepage", "repository", "tracker")
_LICENCE = re.compile(r"licen[cs]e|copying|notice", re.IGNORECASE)
_LEFT_OUT = re.compile(
    r"__pycache__|\.(so|pyd|pyx|pxd|pyi|c|cpp|h|hpp|aux\.xml)$|(^|/)results/|^\.\.|^ezdxf/(addons|resources)/"
    r"|^docx/templates/default-docx-template/"
)
_BANDIT = """# libraries/ holds other projects' releases, unchanged. Everything else is scanned.
[bandit]
exclude = */sangis/libraries/*
"""

Entry = tuple[str, bytes]


def metadata(contacts: Mapping[str, str]) -> bytes:
    parser = configparser.ConfigParser(interpolation=None)
    parser.optionxform = str  # type: ignore[assignment, method-assign]
    parser.read(ROOT / "metadata.txt", "utf-8")
    parser["general"]["version"] = runpy.run_path(str(ROOT / "sangis_core" / "version.py"))["__version__"]
    parser["general"].update(contacts)
    text = io.StringIO()
    parser.write(text, space_around_delimiters=False)
    return text.getvalue().encode()


def folder_files(folder: Path, prefix: str, pattern: str = "**/*") -> Iterator[Entry]:
    for path in folder.glob(pattern):
        name = path.relative_to(folder).as_posix()
        if path.is_file() and not _LEFT_OUT.search(name) and not path.name.startswith("."):
            yield prefix + name, path.read_bytes()


def library_files(name: str) -> Iterator[Entry]:
    """Yield a library's sources and data, and its licence."""
    library, licensed = distribution(name), False
    for file in library.files or ():
        if not file.parts[0].endswith(".dist-info"):
            if not _LEFT_OUT.search(file.as_posix()):
                yield f"libraries/{file.as_posix()}", file.read_binary()
        elif _LICENCE.match(file.name):
            licensed = True
            yield f"libraries/licences/{name}-{library.version}/{file.name}", file.read_binary()
    if not licensed:
        raise SystemExit(f"{name} has no licence file here. Install it with pip and build again.")


def entries(contacts: Mapping[str, str]) -> Iterator[Entry]:
    yield "metadata.txt", metadata(contacts)
    yield "LICENSE", (ROOT / "LICENSE").read_bytes()
    yield ".bandit", _BANDIT.encode()
    yield from folder_files(ROOT / "qgis_plugin", "")
    yield from folder_files(ROOT / "sangis_core", "core/sangis_core/")
    yield from folder_files(ROOT / "sample_data", "sample_data/")
    for name in LIBRARIES:
        yield from library_files(name)
    for guide in (ROOT / "docs").glob("gui[ad]*.md"):
        yield f"docs/{guide.name}", guide.read_bytes()
        for image in re.findall(r"]\((images/[^)]+)\)", guide.read_text("utf-8")):
            yield f"docs/{image}", (ROOT / "docs" / image).read_bytes()


def build(target: Path, contacts: Mapping[str, str]) -> Path:
    """Write the zip. The same sources give the same bytes."""
    files = dict(entries(contacts))
    target.parent.mkdir(parents=True, exist_ok=True)
    with zipfile.ZipFile(target, "w") as archive:
        for name in sorted(files):
            entry = zipfile.ZipInfo(f"sangis/{name}")
            entry.external_attr = 0o100644 << 16
            archive.writestr(entry, files[name], zipfile.ZIP_DEFLATED)
    return target


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("-o", "--output", type=Path, default=ROOT / "dist" / "sangis.zip")
    for name in CONTACTS:
        parser.add_argument(f"--{name}", help="for metadata.txt")
    arguments = parser.parse_args()
    contacts = {name: value for name in CONTACTS if (value := getattr(arguments, name))}
    target = build(arguments.output, contacts)
    print(f"{target}: {target.stat().st_size / 1e6:.1f} MB")
    if lacking := [f"--{name}" for name in CONTACTS if name not in contacts]:
        print(f"It installs from ZIP. The QGIS plugin repository also needs {', '.join(lacking)}.")


if __name__ == "__main__":
    main()
