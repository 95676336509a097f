"""``profiles/``: a PDF of each collector and each main, and a PNG of each of its sheets."""

from collections.abc import Iterable
from pathlib import Path

from matplotlib.backends.backend_agg import FigureCanvasAgg
from matplotlib.backends.backend_pdf import PdfPages
from matplotlib.figure import Figure
from PIL import Image

from sangis_core.output.drawing.canvas import figure_of
from sangis_core.output.drawing.lettering import fitted
from sangis_core.output.job import Job
from sangis_core.output.names import file_names
from sangis_core.output.profiles.sheets import albums
from sangis_core.system import System
from sangis_core.version import __version__

FOLDER = "profiles"
_DPI = 150


def write(system: System, job: Job) -> None:
    folder, names = job.folder / FOLDER, []
    folder.mkdir()
    for done, album in albums(system, job, "profiles"):
        job.progress(done, album.title)
        names.append(album.name)
        papers = ((sheet.items, sheet.cut.paper) for sheet in album.sheets)
        figures = (figure_of(items, paper.width_mm, paper.height_mm) for items, paper in papers)
        _save(figures, folder, file_names(names)[album.name], album.title)


def _save(figures: Iterable[Figure], folder: Path, stem: str, title: str) -> None:
    about = {"Title": fitted(title, 200), "Creator": f"SanGIS {__version__}", "CreationDate": None}
    with (folder / f"{stem}.pdf").open("wb") as file, PdfPages(file, metadata=about) as pdf:
        for page, figure in enumerate(figures, 1):
            pdf.savefig(figure)
            _save_png(figure, folder / f"{stem}_p{page}.png")


def _save_png(figure: Figure, path: Path) -> None:
    figure.set_dpi(_DPI)
    canvas = FigureCanvasAgg(figure)
    canvas.draw()
    image = Image.frombuffer("RGBA", canvas.get_width_height(), canvas.buffer_rgba())
    image.convert("RGB").save(path, dpi=(_DPI, _DPI), compress_level=2)
