"""A day of a lift station's operation, followed level by level: starts, hours, energy and retention.

``inflow`` shapes the day, ``simulation`` runs the well through it, and ``results`` holds what came of it.
"""

from typing import TYPE_CHECKING

from sangis_core.doors import door

if TYPE_CHECKING:
    from sangis_core.station.day.plan import check_days, simulate_days
    from sangis_core.station.day.results import Day
else:
    __getattr__ = door(__name__)
