"""The defaults that stood in for data on the network."""

from collections.abc import Iterator

from sangis_core.findings import Assumption
from sangis_core.i18n import _
from sangis_core.project import DemandSettings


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
