"""Pure formulas on floats and arrays, in SI units unless a name says otherwise.

Each module is one topic, and is imported by its own name.
"""

from typing import TYPE_CHECKING

from sangis_core.doors import door

if TYPE_CHECKING:
    from sangis_core.hydraulics import (
        air,
        channels,
        constants,
        demand,
        hammer,
        pressure,
        pump,
        rundown,
        sewer,
        water,
    )
else:
    __getattr__ = door(__name__)
