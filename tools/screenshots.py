"""Follow the user guide in the real QGIS, in each language, and save its pictures in docs/images.

    python -m tools.screenshots [pt|en ...]

Needs the QGIS desktop, xvfb-run, LibreOffice, pdftoppm and ImageMagick.
"""

import subprocess
import sys
import tempfile
from pathlib import Path

from tools.build_plugin import ROOT
from tools.qgis_desktop import run_in_desktop

LOCALES = {"pt": "pt_BR", "en": "en_US"}
MEMO_PAGES = 1, 5, 8


def memo_pages(folder: Path) -> Path:
    """Set some pages of the tour's memo side by side."""
    subprocess.run(["soffice", "--headless", "--convert-to", "pdf", "memo.docx"], cwd=folder, check=True)
    subprocess.run(["pdftoppm", "-r", "50", "memo.pdf", "page"], cwd=folder, check=True)
    pages = [sorted(folder.glob("page-*.ppm"))[number - 1] for number in MEMO_PAGES]
    tiling = ["-tile", "x1", "-geometry", "+4+4", "-background", "#cccccc"]
    subprocess.run(["montage", *pages, *tiling, folder / "memo.png"], check=True)
    return folder / "memo.png"


def main() -> None:
    (images := ROOT / "docs" / "images").mkdir(exist_ok=True)
    for code in sys.argv[1:] or LOCALES:
        with tempfile.TemporaryDirectory() as folder:
            done = run_in_desktop(ROOT / "tools" / "screenshots_tour.py", Path(folder), locale=LOCALES[code])
            if done.returncode:
                raise SystemExit(done.stdout)
            pictures = {f"qgis-{picture.stem}": picture for picture in Path(folder).glob("*.png")}
            for name, picture in (pictures | {"memo": memo_pages(Path(folder))}).items():
                target = images / f"{name}-{code}.png"
                subprocess.run(
                    ["convert", picture, "+dither", "-colors", "255", "-strip", target], check=True
                )


if __name__ == "__main__":
    main()
