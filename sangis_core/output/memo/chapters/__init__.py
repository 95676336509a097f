"""What the memo says, a module for each subject. Each one writes on a ``Worksheet``."""

from typing import TYPE_CHECKING

from sangis_core.doors import door

if TYPE_CHECKING:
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
else:
    __getattr__ = door(__name__)
