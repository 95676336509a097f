"""House connections: one from each building or lot to a collector that can serve it.

``sites`` finds what is to be connected, ``ways`` the lines that it may take, and ``design`` chooses.
``holds`` lowers collectors for the layer of low houses, and ``deepening`` for others, as the settings allow.
"""

from typing import TYPE_CHECKING

from sangis_core.doors import door

if TYPE_CHECKING:
    from sangis_core.connections.deepening import with_low_houses
    from sangis_core.connections.design import connect
    from sangis_core.connections.lots import Lots
    from sangis_core.connections.results import REASON_LABELS, Connections, ConnectionTable
else:
    __getattr__ = door(__name__)
