"""Write memo.docx and memo.html."""

import io
from dataclasses import replace

from sangis_core.i18n import _
from sangis_core.output.job import Job
from sangis_core.output.memo.compose import Scope, compose
from sangis_core.output.memo.content import Picture
from sangis_core.output.memo.markup import render
from sangis_core.output.memo.word import write_docx
from sangis_core.progress import part
from sangis_core.system import System

MOST_STRETCHES = 2000
MOST_STATIONS = 8
"""Beyond these, a default run leaves out the network sheet, and the stations' figures and long tables."""
MOST_STRETCHES_ASKED = 20_000
"""A longer sheet, of over a thousand pages, is left out even when the memo is asked for by name."""
_LOGO_CM = 6.0, 2.0  # the room over the title


def write(system: System, job: Job) -> None:
    stretches = len(system.sewers.stretches) if system.sewers else 0
    scope = Scope(
        sheet=stretches <= (MOST_STRETCHES_ASKED if job.asked_by_name else MOST_STRETCHES),
        details=job.asked_by_name or len(system.stations) <= MOST_STATIONS,
    )
    memo = compose(system, scope, part(job.progress, 0, 0.8), job.gallery)
    memo = replace(memo, logo=_logo(system, job))
    write_docx(memo, job.folder / "memo.docx")
    (job.folder / "memo.html").write_bytes(render("memo.html", memo=memo))
    if stretches > MOST_STRETCHES_ASKED:
        job.remarks.append(
            _("The network sheet is too long for the memo. It is in design.xlsx (--outputs sheets).")
        )
    elif not scope.sheet:
        message = _(
            "With more than {count} stretches, the memo leaves the network sheet to design.xlsx. "
            "Ask for it with --outputs memo.",
            count=MOST_STRETCHES,
        )
        job.remarks.append(message)
    if not scope.details:
        message = _(
            "With more than {count} stations, the memo leaves out their descriptions, figures, long tables "
            "and data sheets. "
            "Ask for them with --outputs memo.",
            count=MOST_STATIONS,
        )
        job.remarks.append(message)


def _logo(system: System, job: Job) -> Picture | None:
    if not system.settings.document.logo:
        return None
    from sangis_core.output.drawing_set import read_logo

    if (image := read_logo(system, job.remarks)) is None:
        return None
    image.save(png := io.BytesIO(), "PNG")
    scale = min(room_cm / pixels for room_cm, pixels in zip(_LOGO_CM, image.size, strict=True))
    return Picture("", 0, "", png.getvalue(), scale * image.width, scale * image.height)
