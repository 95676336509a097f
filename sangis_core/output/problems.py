"""problems.gpkg: the faults of an input that was refused, as points to zoom to."""

from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path

import numpy as np

from sangis_core.arrays import texts
from sangis_core.errors import InputError, SanGISError
from sangis_core.i18n import _
from sangis_core.output.staging import workplace
from sangis_core.survey import compat

PROBLEMS_FILE = "problems.gpkg"
_LAYER = "problems"


@contextmanager
def mapping_problems(folder: Path) -> Iterator[None]:
    """Write the layer if a block's InputError has places, and say so in it. Any earlier layer is removed."""
    path = folder / PROBLEMS_FILE
    try:
        yield
    except InputError as error:
        # The refusal matters more than its map, which a viewer may have locked.
        with suppress(OSError, RuntimeError, ValueError, SanGISError):
            if _cleared(path) and error.crs_wkt and any(problem.x is not None for problem in error.problems):
                _write(error, path)
                error.args = (f"{error}\n\n" + _("To zoom to each problem, open {file}", file=str(path)),)
        raise
    with suppress(OSError, RuntimeError, ValueError):
        _cleared(path)


def _cleared(path: Path) -> bool:
    """Remove the file unless it holds layers of the user's, and tell whether its name is free."""
    if path.exists() and list(compat.list_layers(path)) == [_LAYER]:
        path.unlink()
    return not path.exists()


def _write(error: InputError, path: Path) -> None:
    xy = np.array([(problem.x, problem.y) for problem in error.problems], float)
    columns = {"message": texts(problem.message for problem in error.problems)}
    frame = compat.make_frame(columns, compat.make_points(xy), error.crs_wkt)
    with workplace(path.parent) as work:
        compat.write_frame(frame, work / path.name, _LAYER, "Point")
        (work / path.name).replace(path)
