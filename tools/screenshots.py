"""Follow the user guide in the real QGIS, in each language, and save its pictures in docs/images.

    python -m tools.screenshots [pt|en ...]

Needs the QGIS desktop, xvfb-run and pngquant.
"""

import subprocess
import sys
import tempfile
from pathlib import Path

from tools.build_plugin import ROOT
from tools.qgis_desktop import run_in_desktop

LOCALES = {"pt": "pt_BR", "en": "en_US"}


def main() -> None:
    (images := ROOT / "docs" / "images").mkdir(exist_ok=True)
    for code in sys.argv[1:] or LOCALES:
        with tempfile.TemporaryDirectory() as folder:
            done = run_in_desktop(ROOT / "tools" / "screenshots_tour.py", Path(folder), locale=LOCALES[code])
            if done.returncode:
                raise SystemExit(done.stdout)
            for picture in Path(folder).glob("*.png"):
                target = images / f"qgis-{picture.stem}-{code}.png"
                subprocess.run(["pngquant", "--force", "--nofs", "-o", target, "128", picture], check=True)


if __name__ == "__main__":
    main()
