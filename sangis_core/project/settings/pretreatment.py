"""``[station.pretreatment]``: screens, grit removal and the Parshall flume."""

from collections.abc import Iterator
from dataclasses import dataclass
from typing import Literal

from sangis_core.catalogue.equipment import find_flume, flumes
from sangis_core.i18n import N_, _
from sangis_core.project.schema import setting

_CHANNEL_KEYS = ("velocity_ms", "width_m", "length_m")
_CIRCULAR_KEYS = ("detention_min", "depth_m", "diameter_m", "hopper_top_m", "hopper_bottom_m")


@dataclass(frozen=True, kw_only=True)
class FlumeSettings:
    throat_cm: float | None = setting(N_("Throat width"), above=0)
    step_m: float | None = setting(N_("Step down to the flume"), least=0, most=2)

    def problems(self) -> Iterator[tuple[str, str]]:
        if self.throat_cm is not None and find_flume(self.throat_cm) is None:
            sizes = ", ".join(f"{flume.throat_cm:g}" for flume in flumes())
            yield "throat_cm", _("is not a standard Parshall flume. Choose from: {sizes}.", sizes=sizes)


@dataclass(frozen=True, kw_only=True)
class ScreenSettings:
    cleaning: Literal["manual", "mechanical"] | None = setting(N_("Cleaning"))
    bypass: bool = setting(N_("In a bypass, beside the other screens"), False)
    bar_mm: float = setting(N_("Bar thickness"), 9.5, least=1, most=100)
    gap_mm: float = setting(N_("Gap between bars"), 20.0, least=0.1, most=500)
    angle_deg: float | None = setting(N_("Angle to the horizontal"), above=0, most=90)
    velocity_ms: float = setting(N_("Design velocity between bars"), 0.6, least=0.05, most=5)
    width_m: float | None = setting(N_("Channel width"), least=0.05, most=100)
    approach_s: float = setting(N_("Detention in the approach channel"), 3.0, above=0, most=600)


@dataclass(frozen=True, kw_only=True)
class GritSettings:
    kind: Literal["channel", "circular", "none"] | None = setting(N_("Kind of grit chamber"))
    duty: int = setting(N_("Units in use"), 1, least=1, most=20)
    standby: int | None = setting(N_("Standby units"), least=0, most=20)
    velocity_ms: float | None = setting(N_("Design velocity"), least=0.01, most=5)
    width_m: float | None = setting(N_("Channel width"), least=0.05, most=100)
    length_m: float | None = setting(N_("Channel length"), least=0.05, most=1000)
    detention_min: float | None = setting(N_("Design detention"), above=0, most=600)
    depth_m: float | None = setting(N_("Useful depth"), least=0.05, most=20)
    diameter_m: float | None = setting(N_("Chamber diameter"), least=0.05, most=100)
    hopper_top_m: float | None = setting(N_("Hopper diameter at the top"), least=0.05, most=100)
    hopper_bottom_m: float | None = setting(N_("Hopper diameter at the bottom"), least=0, most=100)
    yield_m3_m3: float = setting(N_("Grit per volume of sewage"), 0.00004, above=0, most=0.01)
    cleaning_days: float | None = setting(N_("Days between cleanings"), above=0, most=365)
    deposit_depth_m: float | None = setting(N_("Depth of the deposit"), above=0, most=20)

    @property
    def stated_kind(self) -> str | None:
        """The kind that is named, or that the given sizes imply."""
        for kind, keys in (("channel", _CHANNEL_KEYS), ("circular", _CIRCULAR_KEYS)):
            if self.kind is None and any(getattr(self, key) is not None for key in keys):
                return kind
        return self.kind

    def problems(self) -> Iterator[tuple[str, str]]:
        foreign = {"channel": _CIRCULAR_KEYS, "circular": _CHANNEL_KEYS}.get(self.stated_kind or "", ())
        for key in foreign:
            if getattr(self, key) is not None:
                yield key, _('does not apply to kind = "{kind}".', kind=self.stated_kind)


@dataclass(frozen=True, kw_only=True)
class PretreatmentSettings:
    flume: FlumeSettings = setting(N_("Parshall flume"), FlumeSettings())
    screen: tuple[ScreenSettings, ...] = setting(N_("Screens"), (ScreenSettings(),))
    grit: GritSettings = setting(N_("Grit chamber"), GritSettings())
