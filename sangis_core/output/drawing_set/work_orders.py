"""``work_orders.pdf``: for each collector, its plan, its profile and the levels to set it out by."""

from collections.abc import Iterator

import numpy as np

from sangis_core.arrays import Ints
from sangis_core.gravity import SettingOut, Sewers, set_out
from sangis_core.i18n import _
from sangis_core.output.drawing import A3, Bookmark, Box, Item, Text, figure_text, pens, strokes
from sangis_core.output.drawing_set.compose import scenery_of
from sangis_core.output.drawing_set.frame import foot_of, read_logo, room_of, sign
from sangis_core.output.drawing_set.model import Sheet
from sangis_core.output.drawing_set.packing import sheets_of
from sangis_core.output.drawing_set.profile_panels import ProfilePanels
from sangis_core.output.drawing_set.route_plan import Routes
from sangis_core.output.drawing_set.site_plan import profile_scale
from sangis_core.output.drawing_set.tables import Table
from sangis_core.output.drawing_set.writer import printed
from sangis_core.output.job import Job
from sangis_core.output.profiles import collector_titles, estaca_cells
from sangis_core.system import System

FILE = "work_orders.pdf"
_SITE_ROWS = 8
"""The profile keeps the rows up to this rank: the crew needs no flows."""


def write(system: System, job: Job) -> None:
    orders = list(_orders(system, system.sewers, job)) if system.sewers else []
    if not orders:
        job.remarks.append(_("work_orders: there is no new collector to set out."))
        return
    logo, bookmarks, page = read_logo(system, job.remarks), [], 0
    for sheets in orders:
        sign(sheets, system, A3, logo)
        bookmarks.append(Bookmark(sheets[0].title, page))
        page += len(sheets)
    title = _("{name}: work orders", name=system.name)
    pdf = printed([sheet for sheets in orders for sheet in sheets], title, A3, logo, job)
    (job.folder / FILE).write_bytes(pdf.finish(bookmarks))


def _orders(system: System, sewers: Sewers, job: Job) -> Iterator[list[Sheet]]:
    network, sheet, room = sewers.network, sewers.stretches, room_of(A3)
    scale = profile_scale(system, A3)
    panels = ProfilePanels(system, Routes(system, scenery_of(system, job, scale)), room, scale)
    stakes, runs, rows_of = set_out(network, sheet), network.runs(), dict[str, list[int]]()
    for row, name in enumerate(stakes.stretch):
        rows_of.setdefault(name, []).append(row)
    count, notes = (
        0,
        [
            _(
                "Levels and lengths are in metres. Sight rail = invert + boning rod. Check the ground at "
                "every stake before digging."
            )
        ],
    )
    for done, (run, (_key, name)) in enumerate(
        zip(runs, collector_titles(network.collector, runs), strict=True)
    ):
        job.progress(0.8 * done / len(runs), name)
        if not (rows := [row for stretch in sheet.id[run] for row in rows_of.get(stretch, ())]):
            continue
        count += 1
        parts = [
            *panels.collector(run, name, with_plan=True, rows_up_to=_SITE_ROWS),
            *_table(stakes, np.array(rows)).panels(room.height),
        ]
        sheets = sheets_of(
            parts, A3, _("Work order {number}: {name}", number=count, name=name), notes=notes, in_order=True
        )
        new = run[~sheet.existing[run]]
        for each in sheets:
            each.subtitle = _(
                "From manhole {start} to {end}, {length:.2f} m to lay",
                start=sheet.node_up[run[0]],
                end=sheet.node_down[run[-1]],
                length=sheet.length_m[new].sum(),
            )
            each.items += _signatures(foot_of(A3))
        yield sheets


def _table(stakes: SettingOut, rows: Ints) -> Table:
    columns = {
        _("Stretch"): stakes.stretch[rows].tolist(),
        _("Manhole"): stakes.manhole[rows].tolist(),
        _("Estaca"): estaca_cells(stakes.chainage_m[rows]),
    }
    for heading, values, decimals in (
        ("E", stakes.x, 2),
        ("N", stakes.y, 2),
        ("DN", stakes.diameter_mm, 0),
        ("i (m/m)", stakes.slope, 5),
        (_("Ground"), stakes.ground_m, 3),
        (_("Invert"), stakes.invert_m, 3),
        (_("Depth"), stakes.depth_m, 3),
        (_("Boning rod"), stakes.rod_m, 2),
        (_("Sight rail"), stakes.board_m, 3),
        (_("Rail's height"), stakes.board_height_m, 3),
    ):
        columns[heading] = [figure_text(value, decimals) for value in values[rows].tolist()]
    return Table(
        _("Setting out"),
        list(columns),
        list(zip(*columns.values(), strict=True)),
        "ll" + "r" * 11,
        widest_mm=42,
    )


def _signatures(foot: Box) -> Iterator[Item]:
    roles = _("Issued by"), _("Contractor"), _("Supervision")
    step = foot.width / len(roles)
    for place, role in enumerate(roles):
        left = foot.left + place * step
        yield strokes(pens.TITLE, [[(left, foot.bottom + 3), (left + step - 6, foot.bottom + 3)]])
        yield Text(pens.TITLE, left, foot.bottom + 0.8, _("{role}, and date", role=role), 0)
