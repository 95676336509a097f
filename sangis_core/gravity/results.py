"""The designed gravity network."""

from dataclasses import dataclass

from sangis_core.figures import internal
from sangis_core.findings import Finding
from sangis_core.gravity.flows import Loads
from sangis_core.gravity.least_cost import Saving
from sangis_core.gravity.manholes import Manholes
from sangis_core.gravity.stretches import Stretches
from sangis_core.gravity.summary import NetworkSummary
from sangis_core.gravity.years import Demand
from sangis_core.network import Network


@dataclass(frozen=True)
class Sewers:
    """The designed gravity network. The tables' rows are those of ``network``."""

    network: Network
    stretches: Stretches
    manholes: Manholes
    summary: NetworkSummary
    demand: Demand
    findings: tuple[Finding, ...] = internal()
    loads: tuple[Loads, Loads] = internal()
    """Initial and final, with no pumped flow."""
    saving: Saving | None = None
    """Under the least-cost method."""
