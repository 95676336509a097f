"""``design.kmz``: the design on a phone or in Google Earth, with each element's figures in its balloon."""

import html
import io
import zipfile
from collections.abc import Callable, Iterable, Iterator

import numpy as np
from PIL import Image, ImageDraw

from sangis_core.arrays import Floats
from sangis_core.connections import REASON_LABELS, Connections
from sangis_core.gravity import Sewers
from sangis_core.i18n import _, number
from sangis_core.output.drawing import Lines, courses, figure_text, one_line, outfalls, pens
from sangis_core.output.job import Job
from sangis_core.output.layer_rows import fixtures, place_on_main, reach_line
from sangis_core.output.profiles import (
    device_text,
    estaca_text,
    ground_text,
    invert_text,
    manhole_name,
    pipe_text,
    step_text,
)
from sangis_core.survey import to_degrees
from sangis_core.system import System

FILE = "design.kmz"
_ICON = "dot.png"
"""In the file, as the field may have no signal."""
_PIPE_COLOURS = "#29b6f6", "#66e08a", "#ffb300", "#ce93d8", "#ff80ab", "#ffff00"
"""Brighter than the plan's, to show on imagery."""
_STYLES = {
    "manhole": ("#ffffff", 0.5),
    "station": ("#ff3d3d", 1.1),
    "device": ("#e040fb", 0.7),
    "existing": ("#bdbdbd", 0.5),
    "connection": ("#b3e5fc", 0.5),
    "unserved": ("#ff6d00", 0.5),
}
Degrees = Callable[[Floats], Floats]


def write(system: System, job: Job) -> None:
    if not ((wkt := system.survey.crs_wkt) and (system.sewers or system.mains)):
        if job.asked_by_name:
            job.remarks.append(_("{output}: not written, as nothing is on the map.", output="kmz"))
        return
    if not (degrees := to_degrees(wkt)):
        job.remarks.append(_("kmz: not written, as the coordinate system has no place on the globe."))
        return
    styles = _STYLES | {f"pipe{place}": (colour, 0.5) for place, colour in enumerate(_PIPE_COLOURS)}
    parts = [f"<name>{_plain(system.name)}</name>", *(_style(name, *look) for name, look in styles.items())]
    if system.sewers:
        parts += [
            *_stretches(system.sewers, degrees),
            _folder(_("Manholes"), _manholes(system.sewers, degrees)),
        ]
    if system.connections:
        parts += _connections(system.connections, degrees)
    ends = (_placemark(_("Outfall"), "station", [], xy[None]) for xy in degrees(outfalls(system)))
    parts += [_folder(_("Stations"), _stations(system, degrees)), _folder(_("Outfall"), ends)]
    head = '<?xml version="1.0" encoding="UTF-8"?>\n<kml xmlns="http://www.opengis.net/kml/2.2"><Document>'
    with zipfile.ZipFile(job.folder / FILE, "w", zipfile.ZIP_DEFLATED) as archive:
        archive.writestr("doc.kml", "\n".join([head, *parts, "</Document></kml>"]))
        archive.writestr(_ICON, _dot())


def _plain(text: str) -> str:
    return html.escape(one_line(text), quote=False)


def _dot() -> bytes:
    image = Image.new("RGBA", (32, 32))
    ImageDraw.Draw(image).ellipse((3, 3, 28, 28), "white", "black", 3)
    image.save(buffer := io.BytesIO(), "png")
    return buffer.getvalue()


def _style(name: str, colour: str, size: float) -> str:
    tint = f"<color>ff{colour[5:7]}{colour[3:5]}{colour[1:3]}</color>"
    return (
        f'<Style id="{name}"><IconStyle>{tint}<scale>{size}</scale>'
        f"<Icon><href>{_ICON}</href></Icon></IconStyle>"
        f"<LabelStyle><scale>0.7</scale></LabelStyle><LineStyle>{tint}<width>3</width></LineStyle></Style>"
    )


def _folder(name: str, placemarks: Iterable[str]) -> str:
    inside = "\n".join(placemarks)
    return inside and f"<Folder><name>{_plain(name)}</name>\n{inside}\n</Folder>"


def _placemark(name: str, style: str, lines: list[str], degrees: Floats) -> str:
    """A balloon is HTML inside XML, so its text is escaped twice."""
    places = f"<coordinates>{' '.join(f'{x:.7f},{y:.7f}' for x, y in degrees.tolist())}</coordinates>"
    shape = (
        f"<Point>{places}</Point>"
        if len(degrees) == 1
        else f"<LineString><tessellate>1</tessellate>{places}</LineString>"
    )
    balloon = html.escape("<br>".join(map(_plain, lines)), quote=False)
    about = f"<name>{_plain(name)}</name><description>{balloon}</description>"
    return f"<Placemark>{about}<styleUrl>#{style}</styleUrl>{shape}</Placemark>"


def _stretches(sewers: Sewers, degrees: Degrees) -> Iterator[str]:
    sheet, paths = sewers.stretches, courses(sewers.network)
    paths = Lines(degrees(paths.xy), paths.offsets)

    def placemark(i: int, style: str) -> str:
        lines = [
            f"{pipe_text(sheet.material[i], sheet.diameter_mm[i])}  L={number(sheet.length_m[i])} m  "
            f"i={figure_text(sheet.slope[i], 5)}",
            f"{_('From')} {sheet.node_up[i]}: {invert_text(sheet.invert_up_m[i])}  h "
            f"{figure_text(sheet.depth_up_m[i], 3)}",
            f"{_('To')} {sheet.node_down[i]}: {invert_text(sheet.invert_down_m[i])}  h "
            f"{figure_text(sheet.depth_down_m[i], 3)}",
            *([_("Dry head")] if sheet.dry_head[i] else []),
            *([step_text(sheet, i)] if sheet.drop_pipe[i] else []),
        ]
        return _placemark(sheet.id[i], style, lines, paths.line(i))

    sizes_mm = np.nan_to_num(sheet.diameter_mm)
    for place, size_mm in enumerate(np.unique(sizes_mm[~sheet.existing]).tolist()):
        rows, style = (
            np.flatnonzero((sizes_mm == size_mm) & ~sheet.existing).tolist(),
            f"pipe{place % len(_PIPE_COLOURS)}",
        )
        name = _("Sewer DN {size:.0f}", size=size_mm) if size_mm else _("Sewer of unknown size")
        yield _folder(name, (placemark(i, style) for i in rows))
    yield _folder(
        _(pens.PLAN_EXISTING.label),
        (placemark(i, "existing") for i in np.flatnonzero(sheet.existing).tolist()),
    )


def _manholes(sewers: Sewers, degrees: Degrees) -> Iterator[str]:
    manholes, xy = sewers.manholes, sewers.network.nodes.xy
    for i, place in enumerate(degrees(xy)):
        lines = [
            ground_text(manholes.ground_m[i]),
            invert_text(manholes.invert_m[i]),
            f"h {figure_text(manholes.depth_m[i], 3)}",
            f"E {number(xy[i, 0])}  N {number(xy[i, 1])}",
        ]
        yield _placemark(
            manhole_name(manholes.kind[i], manholes.id[i]),
            "existing" if manholes.existing[i] else "manhole",
            lines,
            place[None],
        )


def _connections(connections: Connections, degrees: Degrees) -> Iterator[str]:
    table, paths = connections.table, Lines(degrees(connections.xy), connections.offsets)

    def placemark(i: int, style: str) -> str:
        sill = _("Sill taken from the terrain") if table.sill_assumed[i] else _("Sill")
        lines = [f"{sill}: {figure_text(table.sill_m[i], 3)}"]
        if table.stretch[i]:
            lines.append(f"{_('Stretch')} {table.stretch[i]}  L={number(table.length_m[i])} m")
        if table.reason[i]:
            lines.append(_("Not served: {reason}", reason=_(REASON_LABELS[table.reason[i]])))
        if table.reason[i] == "low":
            lines.append(
                _("The collector would have to lie {extra:.2f} m deeper", extra=table.extra_depth_m[i])
            )
        return _placemark(_("Connection {name}", name=table.id[i]), style, lines, paths.line(i))

    for name, style, chosen in (
        (_("House connections"), "connection", table.served),
        (_("Buildings not served by gravity"), "unserved", ~table.served),
    ):
        yield _folder(name, (placemark(i, style) for i in np.flatnonzero(chosen).tolist()))


def _stations(system: System, degrees: Degrees) -> Iterator[str]:
    for name, station in system.stations.items():
        if station.x is None:
            continue
        duty = [
            _("Q = {flow:.2f} L/s", flow=station.pumps.flow_ls),
            _("Total head {head:.2f} m", head=station.pumps.total_head_m),
        ]
        yield _placemark(name, "station", duty, degrees(np.array([(station.x, station.y)], float)))
        if name not in system.mains:
            continue
        for reach in station.force_main.reaches:
            pipe = f"{pipe_text(reach.material, reach.diameter_mm)}  L={number(reach.length_m)} m"
            yield _placemark(
                _("{name}: force main", name=name), "station", [pipe], degrees(reach_line(station, reach))
            )
        for kind, at_m in fixtures(station, system.transients.get(name)):
            yield _placemark(
                device_text(station, system.transients.get(name), kind, at_m),
                "device",
                [name, estaca_text(at_m)],
                degrees(place_on_main(station, np.array([at_m]))),
            )
