"""The sheets of each station: its structures, its materials and its thrust blocks."""

from collections.abc import Iterator

from sangis_core.i18n import _, number
from sangis_core.network import natural_key
from sangis_core.output.drawing import Box, Paper, figure_text
from sangis_core.output.drawing_set.frame import room_of
from sangis_core.output.drawing_set.manifold_view import manifold_view
from sangis_core.output.drawing_set.materials import materials, materials_table, thrust_table
from sangis_core.output.drawing_set.model import Panel, Sheet
from sangis_core.output.drawing_set.packing import sheets_of
from sangis_core.output.drawing_set.pretreatment_views import pretreatment_views
from sangis_core.output.drawing_set.tables import Table
from sangis_core.output.drawing_set.well_views import borehole_view, well_views
from sangis_core.output.profiles import pipe_text
from sangis_core.station import Station
from sangis_core.system import System


def station_sheets(system: System, paper: Paper) -> Iterator[Sheet]:
    room, section = room_of(paper), _("Stations")
    notes = [
        _("Dimensions and levels are in metres. Only dimensioned sizes come from the hydraulic design."),
        _(
            "Walls, slabs, covers and supports belong to the structural design. Confirm the pumps' sizes "
            "with their supplier."
        ),
    ]
    for name in sorted(system.stations, key=natural_key):
        title, panels = _("Station {name}", name=name), _panels(system, system.stations[name], room)
        for sheet in sheets_of(panels, paper, section, title=title, notes=notes, in_order=True):
            sheet.subtitle = _("Plans, sections, materials and thrust blocks")
            yield sheet


def _panels(system: System, station: Station, room: Box) -> Iterator[Panel]:
    listed = materials(station, system.transients.get(station.name))
    if station.wet_well:
        yield from well_views(station, station.wet_well, room)
    if station.borehole:
        yield borehole_view(station, station.borehole, room)
    if station.pretreatment:
        yield from pretreatment_views(station.pretreatment, room)
    yield manifold_view(station, listed, room)
    yield from materials_table(listed).panels(room.height)
    yield from _figures(station).panels(room.height)
    yield from thrust_table(station).panels(room.height)


def _figures(station: Station) -> Table:
    pumps, main, well = station.pumps, station.force_main, station.wet_well
    rows = [
        (_("Peak inflow"), number(station.inflow.peak_ls), "L/s"),
        (_("Pumps, duty + standby"), f"{pumps.duty} + {pumps.standby}", ""),
        (_("Flow of all duty pumps"), number(pumps.flow_ls), "L/s"),
        (_("Static head"), number(pumps.static_head_m), "m"),
        (_("Total head"), number(pumps.total_head_m), "m"),
        (_("Motor rating"), number(pumps.motor_cv), "cv"),
        *([(_("Useful volume"), number(well.useful_volume_m3), "m³")] if well else []),
        (f"{_('Force main')}, {pipe_text(main.material, main.diameter_mm)}", number(main.length_m), "m"),
    ]
    if (emergency := station.emergency) and emergency.tank_m3:
        rows += [
            (_("Volume of the emergency tank"), number(emergency.tank_m3, 1), "m³"),
            (_("Plan area of the tank"), figure_text(emergency.tank_area_m2), "m²"),
            (_("Floor of the tank"), figure_text(emergency.tank_floor_m, 3), "m"),
        ]
    rows.append((_("Test pressure, at the lowest point"), number(main.test_pressure_m), "m"))
    if station.x is not None:
        rows += [(_("Easting"), figure_text(station.x), "m"), (_("Northing"), figure_text(station.y), "m")]
    return Table(_("Design figures"), [_("Description"), _("Value"), _("Unit")], rows, "lrl", 2.6)
