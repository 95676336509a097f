"""``profiles/``: a PDF of each collector and each main, and a PNG of each of its sheets."""

from pathlib import Path

from sangis_core.output.drawing.canvas import save_png
from sangis_core.output.drawing.pdf import Pdf
from sangis_core.output.job import Job
from sangis_core.output.names import file_names
from sangis_core.output.profiles.sheets import Album, albums
from sangis_core.system import System

FOLDER = "profiles"
_DPI = 150


def write(system: System, job: Job) -> None:
    folder, names = job.folder / FOLDER, []
    folder.mkdir()
    for done, album in albums(system, job, "profiles"):
        job.progress(done, album.title)
        names.append(album.name)
        _save(album, folder, file_names(names)[album.name])


def _save(album: Album, folder: Path, stem: str) -> None:
    pdf = Pdf(album.title)
    for page, sheet in enumerate(album.sheets, 1):
        size_mm = sheet.cut.paper.width_mm, sheet.cut.paper.height_mm
        pdf.add_page(sheet.items, *size_mm)
        save_png(sheet.items, *size_mm, folder / f"{stem}_p{page}.png", _DPI)
    (folder / f"{stem}.pdf").write_bytes(pdf.finish())
