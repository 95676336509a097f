"""Screens and the Parshall flume that sets the depth in their channels."""

import math

from sangis_core.catalogue.equipment import FlumeSize, find_flume, flumes
from sangis_core.hydraulics.channels import flume_head_m, flume_step_m, screen_loss_m
from sangis_core.i18n import _
from sangis_core.project import FlumeSettings, PretreatmentSettings, ScreenSettings
from sangis_core.station.adoption import adopted
from sangis_core.station.pretreatment.channel import Channel, Flows, Plan
from sangis_core.station.pretreatment.grit import design_grit
from sangis_core.station.pretreatment.results import Flume, Pretreatment, Screen
from sangis_core.station.results import StationInflow
from sangis_core.station.review import Limit, Review, refusal

_TRICKLE_LS = 0.01
_SAME_VELOCITY = 1.2
"""A grit channel still settles its sand at this much over its design velocity."""
_MECHANICAL_FROM_LS = 100
_USUAL_ANGLE_DEG = {"manual": 45.0, "mechanical": 75.0}


def design_pretreatment(given: PretreatmentSettings, inflow: StationInflow, review: Review) -> Pretreatment:
    """Size the units in a row. Bypass screens stand beside the others, so only the worse path counts."""
    plan = _plan(inflow)
    flume = _flume(given.flume, plan, review)
    screens = tuple(_screen(screen, flume, plan, review) for screen in given.screen)
    for number, (own, screen) in enumerate(zip(given.screen, screens, strict=True), 1):
        where = _(" (screen {number})", number=number) if len(screens) > 1 else ""
        channel = Channel("screen", flume, plan, screen.efficiency)
        channel.check(where, screen.width_m, review, sized=_is_free(own))
        _check_bars(screen, where, review)
    screens_m = max(sum(each.loss_m for each in screens if each.bypass == bypass) for bypass in (False, True))
    return Pretreatment(
        flume=flume,
        screens=screens,
        grit=design_grit(given.grit, flume, plan, review),
        loss_m=screens_m + flume.step_m + flume.loss_m,
    )


def _plan(inflow: StationInflow) -> Plan:
    initial, final = (
        Flows(*(max(flow_ls, _TRICKLE_LS) for flow_ls in flows_ls))
        for flows_ls in (
            (inflow.min_initial_ls, inflow.mean_initial_ls, inflow.max_initial_ls),
            (inflow.min_ls, inflow.mean_ls, inflow.peak_ls),
        )
    )
    return Plan(initial if inflow.has_initial else None, final)


def _step_flow_ls(plan: Plan, size: FlumeSize, review: Review) -> float:
    """Return the least flow of the plan; or the only minimum that the project gives, if that serves too."""
    least_ls, (given_ls, _mean_ls, peak_ls) = min(plan.all_ls), plan.final
    if review.settings.inflow.min_ls is None or review.settings.inflow.min_initial_ls is not None:
        return least_ls
    step_m = flume_step_m(given_ls, peak_ls, size.k, size.n)
    low_m, high_m = (flume_head_m(flow_ls, size.k, size.n) - step_m for flow_ls in (least_ls, peak_ls))
    serves = low_m > 0 and least_ls / low_m <= _SAME_VELOCITY * peak_ls / high_m
    return given_ls if serves else least_ls


def _flume(given: FlumeSettings, plan: Plan, review: Review) -> Flume:
    """The flume loses what keeps its flow free: the head less the greatest submergence."""
    flows, least_ls = plan.final, min(plan.all_ls)
    smallest = next((size for size in flumes() if size.greatest_ls >= flows.max_ls), flumes()[-1])
    size = (given.throat_cm and find_flume(given.throat_cm)) or smallest
    low_m, mean_m, high_m = (flume_head_m(flow_ls, size.k, size.n) for flow_ls in flows)
    step_ls = _step_flow_ls(plan, size, review)
    required_step_m = flume_step_m(step_ls, flows.max_ls, size.k, size.n)
    step_m = adopted(given.step_m, required_step_m)
    if step_m >= high_m:
        message = _("must be less than the flume's head at peak flow, {head:.3f} m.", head=high_m)
        raise refusal(review.name, "pretreatment.flume.step_m", message)
    review.rule("pretreatment", _("Peak flow in the flume"), flows.max_ls).at_most(
        Limit(size.greatest_ls, "L/s"), "flume_small", "error", _("Use a wider flume, or two channels.")
    )
    if size == smallest:
        remedy = _("No flume that carries the peak measures less, so the lowest flows are read roughly.")
    else:
        remedy = _("The flume will not measure the lowest flows.")
    review.rule("pretreatment", _("Minimum flow in the flume"), least_ls).at_least(
        Limit(size.least_ls, "L/s"), "flume_large", "note" if size == smallest else "warning", remedy
    )
    review.rule("pretreatment", _("Step, against the flume's head at the least flow"), step_m).at_most(
        Limit(flume_head_m(least_ls, size.k, size.n), "m"),
        "flume_step_high",
        "warning",
        _("The flume does not hold the channel's depth at minimum flow. Use a lower step."),
    )
    return Flume(
        required_throat_cm=smallest.throat_cm,
        throat_cm=size.throat_cm,
        k=size.k,
        n=size.n,
        least_flow_ls=size.least_ls,
        greatest_flow_ls=size.greatest_ls,
        head_min_m=low_m,
        head_mean_m=mean_m,
        head_max_m=high_m,
        step_flow_ls=step_ls,
        step_head_m=flume_head_m(step_ls, size.k, size.n),
        required_step_m=required_step_m,
        step_m=step_m,
        depth_max_m=high_m - step_m,
        loss_m=high_m * (1 - size.submergence),
    )


def _is_free(given: ScreenSettings) -> bool:
    return given.width_m is None and given.velocity_ms == ScreenSettings().velocity_ms


def _screen(given: ScreenSettings, flume: Flume, plan: Plan, review: Review) -> Screen:
    flows = plan.final
    by_machine = flows.max_ls >= _MECHANICAL_FROM_LS and not given.bypass
    cleaning = given.cleaning or ("mechanical" if by_machine else "manual")
    efficiency = given.gap_mm / (given.gap_mm + given.bar_mm)
    open_m2 = flows.max_ls / 1000 / given.velocity_ms
    area_m2 = open_m2 / efficiency
    required_m = area_m2 / flume.depth_max_m
    channel = Channel("screen", flume, plan, efficiency)
    width_m = given.width_m or channel.width_m(required_m, review.limits, may_narrow=_is_free(given))
    velocities = channel.rows(flows, width_m)
    clean_ms = max(given.velocity_ms, velocities[-1].velocity_ms)
    blocked_m = screen_loss_m(2 * clean_ms, clean_ms * efficiency)
    return Screen(
        cleaning=cleaning,
        bypass=given.bypass,
        bar_mm=given.bar_mm,
        gap_mm=given.gap_mm,
        angle_deg=given.angle_deg or _USUAL_ANGLE_DEG[cleaning],
        velocity_ms=given.velocity_ms,
        efficiency=efficiency,
        open_area_m2=open_m2,
        area_m2=area_m2,
        required_width_m=required_m,
        width_m=width_m,
        narrowed=_is_free(given) and width_m < required_m,
        approach_s=given.approach_s,
        channel_length_m=flows.max_ls / 1000 * given.approach_s / area_m2,
        bars=math.floor(width_m * 1000 / (given.bar_mm + given.gap_mm) + 1e-9),
        velocities=velocities,
        velocities_initial=channel.rows(plan.initial, width_m),
        clean_velocity_ms=clean_ms,
        blocked_velocity_ms=2 * clean_ms,
        approach_velocity_ms=clean_ms * efficiency,
        loss_clean_m=screen_loss_m(clean_ms, clean_ms * efficiency),
        loss_blocked_m=blocked_m,
        loss_m=max(blocked_m, getattr(review.limits, f"{cleaning}_screen_loss_m")),
    )


def _check_bars(screen: Screen, where: str, review: Review) -> None:
    gap = review.rule("pretreatment", _("Gap between bars") + where, screen.gap_mm)
    remedy = _("Choose another screen.")
    gap.at_least("min_screen_gap_mm", "screen_gap", "warning", remedy)
    gap.at_most("max_screen_gap_mm", "screen_gap", "warning", remedy)
    angle = review.rule("pretreatment", _("Screen angle") + where, screen.angle_deg)
    key, remedy = f"{screen.cleaning}_screen_deg", _("Change the angle or the way of cleaning.")
    angle.at_least(review.limit(key, 0), "screen_angle", "warning", remedy)
    angle.at_most(review.limit(key, 1), "screen_angle", "warning", remedy)
