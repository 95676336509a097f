"""``design.dxf``: the plan in map coordinates and, to its east, the sheets of the profiles."""

import numpy as np

from sangis_core.arrays import Floats
from sangis_core.i18n import _
from sangis_core.output.drawing import Plan, box, mapped_points, pens
from sangis_core.output.dxf.canvas import Canvas
from sangis_core.output.dxf.plan import plan_sheet
from sangis_core.output.job import Job
from sangis_core.output.profiles import albums
from sangis_core.system import System

FILE = "design.dxf"
MOST_LABELLED = 3000
"""A default run labels the plan of a network with up to this many stretches."""
_APART_M, _COLUMN_M = 50.0, 2500.0


def write(system: System, job: Job) -> None:
    canvas, points = Canvas(), mapped_points(system)
    plan_m = _plan(canvas, system, points, job) if len(points) else None
    corner = np.zeros(2) if plan_m is None else np.ceil(plan_m[1] / 100) * 100 + [_APART_M, 0]
    sheets_m = _profiles(canvas, system, job, corner)
    if not (frames := [corners for corners in (plan_m, *sheets_m) if corners is not None]):
        return
    everything, (low, high) = np.concatenate(frames), frames[0]
    space = canvas.document.modelspace()
    space.reset_extents((*everything.min(axis=0), 0), (*everything.max(axis=0), 0))
    canvas.document.set_modelspace_vport(float(1.1 * (high - low).max()), ((low + high) / 2).tolist())
    canvas.document.saveas(job.folder / FILE)


def _plan(canvas: Canvas, system: System, points: Floats, job: Job) -> Floats:
    """Draw the plan and return its corners on the map."""
    bare = bool(system.sewers and len(system.sewers.network) > MOST_LABELLED and not job.asked_by_name)
    m_per_mm = system.settings.drawing.plan_scale / 1000
    plan = Plan(system, points.min(axis=0).round(), 1 / m_per_mm, 0.0 if bare else 1.0)
    items, corners, missed = plan_sheet(plan, points)
    job.progress(0.2, _("Plan"))
    canvas.add(items, plan.origin, m_per_mm)
    if bare:
        message = _(
            "dxf: the plan has pipes only, as the network has more than {most} stretches. "
            "To have manholes and labels, ask for this output by name (--outputs dxf).",
            most=MOST_LABELLED,
        )
        job.remarks.append(message)
    if missed:
        message = _(
            "dxf: labels that found no room on the plan: {count}. To have them, lower drawing.plan_scale.",
            count=missed,
        )
        job.remarks.append(message)
    return plan.origin + corners * m_per_mm


def _profiles(canvas: Canvas, system: System, job: Job, corner: Floats) -> list[Floats]:
    """Hang the sheets in columns from a corner, with lengths true to size. Return the corners of each."""
    (x, y), frames, right = corner, [], corner[0]
    for done, album in albums(system, job, "dxf"):
        job.progress(0.4 + 0.5 * done, album.title)
        for sheet in album.sheets:
            m_per_mm, paper = sheet.cut.horizontal / 1000, sheet.cut.paper
            width_m, height_m = paper.width_mm * m_per_mm, paper.height_mm * m_per_mm
            if corner[1] - y > _COLUMN_M:
                x, y = right + _APART_M, corner[1]
            origin = np.array([x, y - height_m])
            canvas.add(
                [box(pens.PAPER, 0, 0, paper.width_mm, paper.height_mm), *sheet.items], origin, m_per_mm
            )
            frames.append(np.array([origin, (x + width_m, y)]))
            y, right = y - height_m - _APART_M, max(right, x + width_m)
    return frames
