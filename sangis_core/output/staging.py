"""Write results aside and swap them in, so that a failed run leaves the earlier ones whole."""

import shutil
import tempfile
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

from sangis_core.errors import OutputError
from sangis_core.i18n import _
from sangis_core.project.project import Project


@contextmanager
def staged(folder: Path, project: Project) -> Iterator[Path]:
    """Yield an empty folder; when the block ends well, move its files into ``folder``."""
    try:
        folder.mkdir(parents=True, exist_ok=True)
        aside = Path(tempfile.mkdtemp(prefix=".sangis-", dir=folder))
        try:
            yield aside
            for file in [path for path in aside.rglob("*") if path.is_file()]:
                target = folder / file.relative_to(aside)
                target.parent.mkdir(parents=True, exist_ok=True)
                file.replace(target)
        finally:
            shutil.rmtree(aside, ignore_errors=True)
    except OSError as error:
        message = _(
            "{folder}: the results cannot be written ({reason}).", folder=str(folder), reason=str(error)
        )
        raise OutputError(message) from error
