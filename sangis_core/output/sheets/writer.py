"""design.xlsx: one sheet for each table of the design."""

from collections.abc import Iterator

import numpy as np

from sangis_core.figures import figures_of
from sangis_core.gravity import SettingOut, Sewers, Year, estacas, set_out
from sangis_core.i18n import _
from sangis_core.output import layer_rows
from sangis_core.output.digest import input_digest
from sangis_core.output.job import Job
from sangis_core.output.sheets.book import Book, Heading, Row
from sangis_core.output.sheets.budget import add_budget
from sangis_core.output.sheets.changes import add_changes
from sangis_core.output.sheets.figures import column_rows, headings, listed, object_row
from sangis_core.system import System
from sangis_core.version import __version__

MOST_SET_OUT = 10_000
"""Above this many stretches, a default run leaves out the setting out and the working of the quantities."""


def write(system: System, job: Job) -> None:
    book = Book(job.folder / "design.xlsx", system.name)
    try:
        if system.sewers:
            _add_network(book, system.sewers, job)
        if system.stations or system.supply:
            _add_stations(book, system)
        book.add(
            _("Findings"), headings(layer_rows.FindingRow), map(object_row, layer_rows.finding_rows(system))
        )
        in_full = job.asked_by_name or not system.sewers or len(system.sewers.stretches) <= MOST_SET_OUT
        if system.sewers and in_full:
            job.progress(0.6, _("Setting out"))
            book.add(
                _("Setting out"),
                headings(SettingOut),
                column_rows(set_out(system.sewers.network, system.sewers.stretches)),
            )
        elif system.sewers:
            message = _(
                "Above {limit} stretches the workbook has no setting out and no working of the quantities. "
                "Ask for them with --outputs sheets.",
                limit=MOST_SET_OUT,
            )
            job.remarks.append(message)
        if system.budget.lines:
            add_budget(book, system.budget, working=in_full)
        _add_about(book, system)
        if system.changes:
            add_changes(book, system.changes)
    finally:
        book.close()


def _add_network(book: Book, sewers: Sewers, job: Job) -> None:
    book.add(_("Network"), headings(type(sewers.stretches)), column_rows(sewers.stretches))
    job.progress(0.5, _("Manholes"))
    places = zip(column_rows(sewers.manholes), sewers.network.nodes.xy.tolist(), strict=True)
    columns = [*headings(type(sewers.manholes)), Heading(_("Easting")), Heading(_("Northing"))]
    book.add(_("Manholes"), columns, ([*row, *xy] for row, xy in places))
    years = ([year, *object_row(flows)] for year, flows in sewers.demand.years.items())
    book.add(_("Yearly flows"), [Heading(_("Year"), 0), *headings(Year)], years, filters=False)


def _add_stations(book: Book, system: System) -> None:
    columns = [Heading(_("Station"), width=20), Heading(_("Part"), width=64), Heading(_("Result"), width=52)]
    columns += [Heading(_("Value"), width=24), Heading(_("Unit"), width=12)]
    book.add(_("Stations"), columns, _station_figures(system))
    if system.stations:
        names = ["chainage_m", "ground_m", "pipe_m", "head_m", "pressure_m"]
        surge = "surge_max_m", "surge_min_m", "unprotected_max_m", "unprotected_min_m"
        names += surge if system.transients else ()
        known = dict(
            zip((f.name for f in figures_of(layer_rows.PointRow)), headings(layer_rows.PointRow), strict=True)
        )
        columns = [known["station"], Heading(_("Estaca"), 0), Heading(_("Past the estaca (m)"))]
        points = [point for point in layer_rows.point_rows(system) if point.kind == "profile"]
        whole, plus_m = (part.tolist() for part in estacas(np.array([point.chainage_m for point in points])))
        rows = (
            [point.station, estaca, plus, *(getattr(point, name) for name in names)]
            for point, estaca, plus in zip(points, whole, plus_m, strict=True)
        )
        book.add(_("Piezometric line"), [*columns, *(known[name] for name in names)], rows)


def _station_figures(system: System) -> Iterator[Row]:
    if system.supply:
        yield from ((_("Water supply"), *row) for row in listed(system.supply))
    for name, station in system.stations.items():
        results = [(station, ""), (station.surge_estimate, _("Water hammer in closed form"))]
        if name in system.transients:
            results.append((system.transients[name], _("Simulated water hammer")))
        yield from ((name, *row) for result, group in results for row in listed(result, group))


def _add_about(book: Book, system: System) -> None:
    rows = [
        [_("Project name"), "", system.name],
        [_("Version of SanGIS"), "", __version__],
        [_("Digest of the inputs (SHA-256)"), "", input_digest(system)],
        *(
            [_("Assumption"), f"{item.element} {item.key}".strip(), item.message]
            for item in system.assumptions
        ),
    ]
    columns = [Heading(_("Item"), width=32), Heading(_("Setting"), width=44), Heading(_("Value"), width=100)]
    book.add(_("Assumptions"), columns, rows, filters=False)
