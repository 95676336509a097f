"""The order of the memo. A part that the project lacks is not there."""

from dataclasses import dataclass

from sangis_core.i18n import _
from sangis_core.output.digest import input_digest
from sangis_core.output.memo.chapters import (
    budget,
    closing,
    connections,
    data_sheets,
    demand,
    description,
    network,
    network_sheet,
    opening,
    sources,
    station,
)
from sangis_core.output.memo.content import Memo
from sangis_core.output.memo.values import value
from sangis_core.output.memo.worksheet import Worksheet
from sangis_core.output.plots import Gallery
from sangis_core.progress import Progress, silent
from sangis_core.system import System
from sangis_core.version import __version__


@dataclass(frozen=True)
class Scope:
    """Which of the long parts go in."""

    sheet: bool = True
    details: bool = True
    """The stations' descriptions, figures, piezometric tables and data sheets."""


def compose(
    system: System, scope: Scope = Scope(), progress: Progress = silent, gallery: Gallery | None = None
) -> Memo:
    """Describe a system's memo, in the language in use."""
    sheet, document = Worksheet(gallery), system.settings.document
    opening.summary(sheet, system)
    description.write(sheet, system, details=scope.details)
    opening.basis(sheet, system)
    if sewers := system.sewers:
        demand.sewage(sheet, system.settings.demand, sewers)
        network.write(sheet, system, sewers)
        network_sheet.write(sheet, sewers, whole=scope.sheet)
        if system.connections:
            connections.write(sheet, system.connections, system.settings.gravity)
    if system.supply:
        demand.water(sheet, system.supply)
    for done, name in enumerate(system.stations):
        progress(done / len(system.stations), name)
        sheet.subject = name
        station.write(sheet, system, name, details=scope.details)
    sheet.subject = ""
    if system.stations and scope.details:
        data_sheets.write(sheet, system)
    closing.findings(sheet, system.findings)
    budget.quantities(sheet, system)
    if system.changes:
        sources.changes(sheet, system.changes)
    description.own_text(sheet, 1, _("Closing remarks"), document.remarks)
    closing.responsibility(sheet)

    def fields(*names: str) -> list[tuple[str, str]]:
        return [(each.label, each.amount.strip()) for each in (value(document, name) for name in names)]

    author = fields("engineer", "registration", "art")
    return Memo(
        language=system.language,
        title=_("Verification report") if system.checked else _("Calculation report"),
        subject=_subject(system),
        project=system.name,
        cover=[field for field in fields("client", "location", "date", "revision") if field[1]] + author,
        signature=[*author, (_("Place and date"), ""), (_("Signature"), "")],
        author=document.engineer,
        version=__version__,
        digest=input_digest(system),
        blocks=sheet.all_blocks(),
        withheld=sheet.withheld,
    )


def _subject(system: System) -> str:
    sewage = system.sewers or any(each.wet_well for each in system.stations.values())
    water = system.supply or any(each.borehole for each in system.stations.values())
    if sewage and water:
        return _("Water supply and sewerage systems")
    return _("Water supply system") if water else _("Sewerage system")
