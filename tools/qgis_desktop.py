"""Run a script inside the real QGIS desktop, under Xvfb, with the plugin's zip installed in a new profile.

The tests, the benchmark and the guide's pictures all go this way. The script imports ``qgis_driver``.
"""

import os
import shutil
import subprocess
from collections.abc import Mapping, Sequence
from pathlib import Path

from tools.build_plugin import ROOT, build

# Nothing in this profile asks the network for news, versions or plugins.
_PROFILE = r"""[core]
NewsFeed\httpsfeedqgisorg\disabled=true
NewsFeed\httpfeedqgisorg\disabled=true
[app]
plugin_installer\checkOnStart=false
news-feed\items\httpsfeedqgisorg\disabled=true
[plugin-manager]
automatically-check-for-updates=false
[qgis]
checkVersion=false
askToSaveMemoryLayers=false
[PythonPlugins]
processing=true
MetaSearch=false
db_manager=false
grassprovider=false
sagaprovider=false
otbprovider=false
"""
_START = """import sys
sys.path.append({tools!r})
import qgis_driver
qgis_driver.start({script!r})
"""


def is_available() -> bool:
    return bool(shutil.which("qgis") and shutil.which("xvfb-run"))


def environment(folder: Path, python_path: Sequence[Path] = ()) -> dict[str, str]:
    """Return an environment whose home is the folder, and in which QGIS sees only its own libraries."""
    kept = {
        name: value for name, value in os.environ.items() if not name.startswith(("PYTHON", "XDG_", "QT_"))
    }
    (folder / "tmp").mkdir(mode=0o700, exist_ok=True)
    return kept | {
        "TMPDIR": str(folder / "tmp"),
        "XDG_RUNTIME_DIR": str(folder / "tmp"),
        "HOME": str(folder),
        "PATH": os.defpath,
        "LC_ALL": "C.UTF-8",
        "PYTHONPATH": os.pathsep.join(map(str, python_path)),
        "SANGIS_ROOT": str(ROOT),
    }


def run_in_desktop(
    script: Path,
    folder: Path,
    *,
    locale: str = "pt_BR",
    python_path: Sequence[Path] = (),
    variables: Mapping[str, str] | None = None,
    timeout_s: int = 1800,
) -> subprocess.CompletedProcess[str]:
    """Return QGIS's output and status, which is 0 only if the script ran to its end and QGIS then closed."""
    build(folder / "sangis.zip", {})
    settings = folder / "profiles" / "default" / "QGIS"
    settings.mkdir(parents=True)
    for name in ("QGIS3.ini", "QGIS4.ini"):
        (settings / name).write_text(f"{_PROFILE}[locale]\noverrideFlag=true\nuserLocale={locale}\n", "utf-8")
    (folder / "start.py").write_text(_START.format(tools=str(ROOT / "tools"), script=str(script)), "utf-8")
    qgis = ["qgis", "--nologo", "--noversioncheck", "--profiles-path", str(folder), "--code", "start.py"]
    done = subprocess.run(
        ["xvfb-run", "-a", "-s", "-screen 0 1600x1000x24", "timeout", "-k", "5", str(timeout_s), *qgis],
        cwd=folder,
        env=environment(folder, python_path) | dict(variables or {}),
        stdout=subprocess.PIPE,
        stderr=subprocess.STDOUT,
        text=True,
        errors="replace",
        check=False,
    )
    done.returncode = done.returncode or int(not (folder / "finished").exists())
    return done
