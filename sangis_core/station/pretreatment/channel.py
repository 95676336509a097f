"""A rectangular channel whose depth a Parshall flume holds. Screens and grit channels stand in one."""

from typing import Literal, NamedTuple

from sangis_core.hydraulics.channels import critical_depth_m
from sangis_core.i18n import _
from sangis_core.project import StationLimits
from sangis_core.station.adoption import round_up
from sangis_core.station.pretreatment.results import ChannelFlow, Flume
from sangis_core.station.review import Review


class Flows(NamedTuple):
    min_ls: float
    mean_ls: float
    max_ls: float


def channel_width_m(required_m: float, limits: StationLimits) -> float:
    return max(round_up(required_m, 0.05), limits.min_channel_width_m)


def channel_flows(
    flume: Flume, flows: Flows, width_m: float, open_fraction: float
) -> tuple[ChannelFlow, ...]:
    """Return the velocity at each flow. Water falls over too high a step at its critical depth."""
    rows = []
    for flow_ls, head_m in zip(flows, (flume.head_min_m, flume.head_mean_m, flume.head_max_m), strict=True):
        depth_m = max(head_m - flume.step_m, critical_depth_m(flow_ls, width_m))
        open_m2 = width_m * depth_m * open_fraction
        row = ChannelFlow(
            flow_ls=flow_ls,
            head_m=head_m,
            depth_m=depth_m,
            area_m2=width_m * depth_m,
            open_area_m2=open_m2,
            velocity_ms=flow_ls / 1000 / open_m2,
        )
        rows.append(row)
    return tuple(rows)


def check_channel(
    unit: Literal["screen", "grit"],
    label: str,
    where: str,
    rows: tuple[ChannelFlow, ...],
    width_m: float,
    review: Review,
) -> None:
    """Check the width, and the slowest and the fastest of the three flows."""
    velocities_ms = [row.velocity_ms for row in rows]
    narrowest = width_m <= review.limits.min_channel_width_m
    remedy = (
        _("The channel can be no narrower: clean it more often.") if narrowest else _("Narrow the channel.")
    )
    review.rule("pretreatment", label, min(velocities_ms)).at_least(
        f"min_{unit}_velocity_ms", f"{unit}_velocity_low", "warning", remedy
    )
    review.rule("pretreatment", label, max(velocities_ms)).at_most(
        f"max_{unit}_velocity_ms",
        f"{unit}_velocity_high",
        "error" if unit == "screen" else "warning",
        _("Widen the channel."),
    )
    review.rule("pretreatment", _("Channel width") + where, width_m).at_least(
        "min_channel_width_m", "channel_narrow", "warning", _("Widen the channel.")
    )
