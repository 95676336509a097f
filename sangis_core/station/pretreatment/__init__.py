"""Screens, grit removal and the Parshall flume, ahead of the wet well."""

from typing import TYPE_CHECKING

from sangis_core.doors import door

if TYPE_CHECKING:
    from sangis_core.station.pretreatment.design import design_pretreatment
    from sangis_core.station.pretreatment.results import (
        CircularGrit,
        Flume,
        Grit,
        GritChannel,
        Pretreatment,
        Screen,
    )
else:
    __getattr__ = door(__name__)
