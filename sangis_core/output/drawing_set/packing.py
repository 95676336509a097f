"""Put panels on as few sheets as keeps them about in order."""

from collections.abc import Iterable, Sequence

from sangis_core.i18n import _
from sangis_core.network import natural_key
from sangis_core.output.drawing import Box, Paper
from sangis_core.output.drawing_set.frame import explained, foot_of, room_of
from sangis_core.output.drawing_set.model import Panel, Placed, Sheet

_GAP_MM = 9.0
_OPEN_SHEETS = 30
"""A small panel may fill a gap this many sheets back."""
_MOST_PANELS = 60
"""AutoCAD shows no more than 64 viewports of a layout at once."""


def packed(panels: Iterable[Panel], room: Box, *, in_order: bool = False) -> list[list[Placed]]:
    """Return the panels of each sheet, each as high and then as far left as it goes.

    The parts of one drawing never go back to an earlier sheet; with ``in_order``, no panel does.
    """
    pages: list[list[Placed]] = []
    refused: list[list[tuple[float, float]]] = []
    last_title, last_page = "", 0
    for panel in panels:
        follows = in_order or panel.title == last_title
        first = last_page if follows else max(len(pages) - _OPEN_SHEETS, 0)
        width, height, found = panel.box.width, panel.box.height, None
        for last_page in range(first, len(pages)):
            if not any(width >= w and height >= h for w, h in refused[last_page]):
                if found := _place(panel, pages[last_page], room):
                    break
                refused[last_page].append((width, height))
        if found is None:
            last_page = len(pages)
            pages.append([])
            refused.append([])
        pages[last_page].append(found or Placed(panel, room.left - panel.box.left, room.top - panel.box.top))
        last_title = panel.title
    return pages


def _place(panel: Panel, others: list[Placed], room: Box) -> Placed | None:
    width, height = panel.box.width, panel.box.height
    taken, corners = [other.box.grown(_GAP_MM) for other in others], []
    for x in (room.left, *(other.right for other in taken)):
        if x + width <= room.right + 1e-6:
            above = (other.bottom for other in taken if other.left < x + width and x < other.right)
            corners.append((min(above, default=room.top), -x))
    top, x = max(corners, default=(room.bottom, 0.0))
    if top - height < room.bottom - 1e-6 or len(others) >= _MOST_PANELS:
        return None
    return Placed(panel, -x - panel.box.left, top - panel.box.top)


def listed(names: Iterable[str]) -> str:
    """List names in order, with a range for three or more whole numbers in a row.

    >>> listed(["12", "3", "10", "11", "A"])
    '3, 10–12, A'
    """
    runs: list[list[str]] = []
    for name in sorted(names, key=natural_key):
        if runs and runs[-1][-1].isdecimal() and name == str(int(runs[-1][-1]) + 1):
            runs[-1].append(name)
        else:
            runs.append([name])
    return ", ".join(f"{run[0]}–{run[-1]}" if len(run) > 2 else ", ".join(run) for run in runs)


def sheets_of(
    panels: Iterable[Panel],
    paper: Paper,
    section: str,
    *,
    title: str = "",
    notes: Sequence[str] = (),
    in_order: bool = False,
) -> list[Sheet]:
    """Pack panels, and give each sheet the legend of what it has."""
    sheets = []
    for placed in packed(panels, room_of(paper), in_order=in_order):
        scales = {each.panel.scale for each in placed} - {""}
        scale = _("As shown") if len(scales) > 1 else next(iter(scales), _("Not to scale"))
        keys = [key for each in placed for key in each.panel.keys]
        subtitle = listed({each.panel.subject for each in placed} - {""})
        sheets.append(
            Sheet(section, title or section, subtitle, scale, placed, explained(foot_of(paper), keys, notes))
        )
    return sheets
