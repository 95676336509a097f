"""The defaults that stood in for data on the network."""

from collections.abc import Iterator

from sangis_core.catalogue.sewers import material_label
from sangis_core.findings import Assumption
from sangis_core.gravity.stretches import Stretches
from sangis_core.i18n import _
from sangis_core.network import Network
from sangis_core.project import DemandSettings


def material_assumptions(network: Network, sheet: Stretches) -> Iterator[Assumption]:
    """Say which material stood in for that of built pipes, since it sets their roughness and wall."""
    unknown = network.fields["as_built"] & (network.fields["material"] == "") & sheet.calculated
    if unknown.any():
        message = _(
            "Given pipes with no material ({count}) were taken as {materials}, by their size.",
            count=int(unknown.sum()),
            materials=", ".join(map(material_label, dict.fromkeys(sheet.material[unknown].tolist()))),
        )
        yield Assumption("", "gravity.material", message)


def network_assumptions(demand: DemandSettings, has_terrain: bool) -> Iterator[Assumption]:
    """List what the engineer should confirm or replace."""
    usual = DemandSettings()
    if demand.per_capita_l_day == usual.per_capita_l_day:
        message = _("Water use of {value:g} L a person a day, the default.", value=demand.per_capita_l_day)
        yield Assumption("", "demand.per_capita_l_day", message)
    if demand.infiltration_ls_km == usual.infiltration_ls_km:
        message = _("Infiltration of {value:g} L/s·km, the default.", value=demand.infiltration_ls_km)
        yield Assumption("", "demand.infiltration_ls_km", message)
    if demand.year_initial is None or demand.year_final is None:
        yield Assumption("", "demand.year_final", _("A plan of {years} years.", years=demand.horizon_years))
    if not has_terrain:
        message = _("With no terrain, the ground is taken as straight between manholes.")
        yield Assumption("", "input.terrain", message)
