"""The stations' plots as PNG files, each drawn once however many documents show it."""

from collections.abc import Callable, Hashable
from importlib import import_module
from typing import Any, Literal, TypeVar

from sangis_core.station import Station
from sangis_core.surge import Transient

Plot = Literal["pump_curves", "wet_well", "surge_history"]
Made = TypeVar("Made")


class Gallery:
    """The plots of one design, in one language."""

    def __init__(self) -> None:
        self._drawn: dict[tuple[Plot, str], bytes] = {}
        self._shared: dict[Hashable, Any] = {}

    def once(self, key: Hashable, make: Callable[[], Made]) -> Made:
        """Return what several writers draw, such as the set of sheets, making it at the first call."""
        if key not in self._shared:
            self._shared[key] = make()
        return self._shared[key]

    def png(self, plot: Plot, station: Station, transient: Transient | None = None) -> bytes:
        from sangis_core.output.plots.style import png_bytes

        if (key := (plot, station.name)) not in self._drawn:
            draw = import_module(f"sangis_core.output.plots.{plot}").draw
            self._drawn[key] = png_bytes(
                draw(station.name, transient) if plot == "surge_history" else draw(station)
            )
        return self._drawn[key]
