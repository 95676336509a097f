"""The calculation sheet: every figure of every stretch, as columns."""

from dataclasses import dataclass

import numpy as np

from sangis_core.arrays import Flags, Floats, Ints, Texts, texts
from sangis_core.figures import figure, internal
from sangis_core.gravity.given import adopted_fields
from sangis_core.gravity.pipes import PipeChoices, pipe_series
from sangis_core.gravity.problem import Sizes
from sangis_core.gravity.slopes import RULES, design_flow_m3s, slope_limits
from sangis_core.hydraulics import sewer
from sangis_core.i18n import N_
from sangis_core.network import Network
from sangis_core.project import GravitySettings

RULE_LABELS = {
    "least_slope": N_("least slope"),
    "shear": N_("shear stress"),
    "cover": N_("cover"),
    "velocity": N_("greatest velocity"),
    "fill": N_("greatest fill"),
    "critical_velocity": N_("critical velocity"),
    "crossing": N_("crossing"),
    "house": N_("low house"),
    "adopted": N_("adopted"),
    "cost": N_("least cost"),
}


@dataclass(frozen=True)
class StretchFlows:
    """At one time of the plan: gathered along the stretch, poured in at its start, and at its end."""

    along_ls: Floats
    point_ls: Floats
    total_ls: Floats


@dataclass(frozen=True)
class Stretches:
    id: Texts = figure(N_("Stretch"))
    collector: Texts = figure(N_("Collector"))
    basin: Ints = figure(N_("Basin"), 0)
    node_up: Texts = figure(N_("Upstream manhole"))
    node_down: Texts = figure(N_("Downstream manhole"))
    dry_head: Flags = figure(N_("Dry head"))
    existing: Flags = figure(N_("Existing"))
    stage: Ints = figure(N_("Stage"), 0)
    length_m: Floats = figure(N_("Length"))
    ground_up_m: Floats = figure(N_("Upstream ground"), 3)
    ground_down_m: Floats = figure(N_("Downstream ground"), 3)
    invert_up_m: Floats = figure(N_("Upstream invert"), 3)
    invert_down_m: Floats = figure(N_("Downstream invert"), 3)
    depth_up_m: Floats = figure(N_("Upstream depth"), 3)
    depth_down_m: Floats = figure(N_("Downstream depth"), 3)
    cover_m: Floats = figure(N_("Least cover along the pipe"))
    slope: Floats = figure(N_("Slope (m/m)"), 5)
    slope_min: Floats = figure(N_("Least slope (m/m)"), 5)
    diameter_mm: Floats = figure(N_("Nominal diameter"), 0)
    diameter_required_mm: Floats = figure(N_("Diameter needed at this slope"), 0)
    bore_mm: Floats = figure(N_("Bore"), 1)
    wall_mm: Floats = figure(N_("Wall"), 1)
    material: Texts = figure(N_("Material"))
    manning_n: Floats = figure(N_("Manning's n"), 3)
    along_initial_ls: Floats = figure(N_("Initial flow gathered along the stretch"), 3)
    along_final_ls: Floats = figure(N_("Final flow gathered along the stretch"), 3)
    point_initial_ls: Floats = figure(N_("Initial point flow"), 3)
    point_final_ls: Floats = figure(N_("Final point flow"), 3)
    flow_initial_ls: Floats = figure(N_("Initial flow"), 3)
    flow_final_ls: Floats = figure(N_("Final flow"), 3)
    capacity_ls: Floats = figure(N_("Capacity at the greatest fill"))
    spare_ls: Floats = figure(N_("Spare capacity"))
    fill_initial: Floats = figure(N_("Initial fill y/D"))
    fill_final: Floats = figure(N_("Final fill y/D"))
    velocity_initial_ms: Floats = figure(N_("Initial velocity"))
    velocity_final_ms: Floats = figure(N_("Final velocity"))
    critical_velocity_ms: Floats = figure(N_("Critical velocity"))
    shear_pa: Floats = figure(N_("Shear stress"))
    drop_m: Floats = figure(N_("Step at the downstream manhole"), 3)
    drop_pipe: Flags = figure(N_("Drop pipe"))
    governed_by: Texts = figure(N_("Governed by"))
    changed: Flags = figure(N_("Changed by the least-cost method"))
    standard_diameter_mm: Floats = figure(N_("Diameter by the standard method"), 0)
    saving_brl: Floats = figure(N_("Saving in pipe and trench"))
    """These two are NaN under the standard method."""
    calculated: Flags = figure(N_("Hydraulics calculated"))
    """False for a given pipe that lacks data or is not a circular gravity pipe. Its figures are NaN."""
    adopted: Texts = figure(N_("Adopted values"))
    feature: Ints = internal()
    """The number of the input line: its row, or its id in a GeoPackage."""
    pipe: Ints = internal()
    """A place in ``PipeChoices.pipes``."""
    upstream_initial_ls: Floats = internal()
    upstream_final_ls: Floats = internal()
    """The flow at the upstream end, point flows included."""
    water_up_m: Floats = internal()
    water_down_m: Floats = internal()
    """Water levels at the final flow."""
    greatest_depth_m: Floats = internal()

    def __len__(self) -> int:
        return len(self.id)


@dataclass(frozen=True)
class UniformFlow:
    fill: Floats
    velocity_ms: Floats
    radius_m: Floats


def uniform_flow(flow_m3s: Floats, bore_m: Floats, slope: Floats, manning_n: Floats) -> UniformFlow:
    """Return the state of a flow. A pipe that cannot carry it runs full."""
    fill = sewer.fill_at(flow_m3s, bore_m, slope, manning_n)
    area_m2, radius_m = sewer.section(fill, bore_m)
    return UniformFlow(fill, flow_m3s / area_m2, radius_m)


def tabulate(
    network: Network,
    rules: GravitySettings,
    choices: PipeChoices,
    sizes: Sizes,
    initial: StretchFlows,
    final: StretchFlows,
) -> Stretches:
    """Work out the sheet from pipes, inverts and flows alone, whichever method chose them."""
    diameter_mm, bore_mm, wall_mm, manning_n = (
        np.array([getattr(pipe, name) for pipe in choices.pipes])[sizes.pipe]
        for name in ("diameter_mm", "bore_mm", "wall_mm", "manning_n")
    )
    up_m, down_m, bore_m = sizes.invert_up_m, sizes.invert_down_m, bore_mm / 1000
    ground_up_m, ground_down_m = network.nodes.ground_m[network.up], network.nodes.ground_m[network.down]
    slope = (up_m - down_m) / network.length_m
    first, last = (
        uniform_flow(design_flow_m3s(flows.total_ls, rules), bore_m, slope, manning_n)
        for flows in (initial, final)
    )
    slope_min = np.empty(len(network))
    for place in np.unique(sizes.pipe):
        used = sizes.pipe == place
        slope_min[used] = slope_limits(
            choices.pipes[place], initial.total_ls[used], final.total_ls[used], rules
        ).least
    peak_ls = np.maximum(initial.total_ls, final.total_ls)
    capacity_ls = _capacity_ls(bore_m, slope, manning_n, rules)
    least_depth_m, greatest_depth_m = _depth_range(
        network, up_m, slope, ground_up_m - up_m, ground_down_m - down_m
    )
    drop_m = np.where(network.following >= 0, down_m - up_m[network.following], 0.0)
    existing = network.fields["existing"]
    return Stretches(
        id=network.name,
        collector=network.collector,
        basin=network.basin + 1,
        node_up=network.nodes.name[network.up],
        node_down=network.nodes.name[network.down],
        dry_head=network.fields["dry_head"],
        existing=existing,
        stage=np.where(existing, 0, np.nan_to_num(network.fields["stage"], nan=1)).astype(int),
        length_m=network.length_m,
        ground_up_m=ground_up_m,
        ground_down_m=ground_down_m,
        invert_up_m=up_m,
        invert_down_m=down_m,
        depth_up_m=ground_up_m - up_m,
        depth_down_m=ground_down_m - down_m,
        cover_m=least_depth_m - bore_m - wall_mm / 1000,
        slope=slope,
        slope_min=slope_min,
        diameter_mm=diameter_mm,
        diameter_required_mm=_required_diameter_mm(design_flow_m3s(peak_ls, rules), slope, manning_n, rules),
        bore_mm=bore_mm,
        wall_mm=wall_mm,
        material=texts(pipe.material for pipe in choices.pipes)[sizes.pipe],
        manning_n=manning_n,
        along_initial_ls=initial.along_ls,
        along_final_ls=final.along_ls,
        point_initial_ls=initial.point_ls,
        point_final_ls=final.point_ls,
        flow_initial_ls=initial.total_ls,
        flow_final_ls=final.total_ls,
        capacity_ls=capacity_ls,
        spare_ls=capacity_ls - peak_ls,
        fill_initial=first.fill,
        fill_final=last.fill,
        velocity_initial_ms=first.velocity_ms,
        velocity_final_ms=last.velocity_ms,
        critical_velocity_ms=sewer.critical_velocity_ms(last.radius_m),
        shear_pa=sewer.shear_pa(first.radius_m, np.maximum(slope, 0)),
        drop_m=drop_m,
        drop_pipe=drop_m >= rules.drop_pipe_m - 1e-9,
        governed_by=texts(RULES)[sizes.rule],
        changed=np.zeros(len(network), bool),
        standard_diameter_mm=np.full(len(network), np.nan),
        saving_brl=np.full(len(network), np.nan),
        calculated=~np.isnan(bore_mm + slope),
        adopted=adopted_fields(network),
        feature=network.feature_number,
        pipe=sizes.pipe,
        upstream_initial_ls=initial.total_ls - initial.along_ls,
        upstream_final_ls=final.total_ls - final.along_ls,
        water_up_m=up_m + last.fill * bore_m,
        water_down_m=down_m + last.fill * bore_m,
        greatest_depth_m=greatest_depth_m,
    )


def _capacity_ls(bore_m: Floats | float, slope: Floats, manning_n: Floats, rules: GravitySettings) -> Floats:
    """Return the flow at the greatest fill, which is the lower one where that flow would entrain air."""
    flow_m3s = sewer.flow_at(rules.max_fill, bore_m, slope, manning_n)
    area_m2, radius_m = sewer.section(rules.max_fill, bore_m)
    too_fast = flow_m3s / area_m2 > sewer.critical_velocity_ms(radius_m)
    lower_fill = min(rules.max_fill, rules.max_fill_critical)
    return 1000 * np.where(too_fast, sewer.flow_at(lower_fill, bore_m, slope, manning_n), flow_m3s)


def _required_diameter_mm(
    flow_m3s: Floats, slope: Floats, manning_n: Floats, rules: GravitySettings
) -> Floats:
    """Return the smallest pipe of the project's series that carries each flow; NaN when none does."""
    required, open_ = np.full(len(slope), np.nan), np.arange(len(slope))
    for pipe in pipe_series(rules):
        fits = (
            _capacity_ls(pipe.bore_mm / 1000, slope[open_], manning_n[open_], rules) >= 1000 * flow_m3s[open_]
        )
        required[open_[fits]], open_ = pipe.diameter_mm, open_[~fits]
    return required


def _depth_range(
    network: Network, invert_up_m: Floats, slope: Floats, depth_up_m: Floats, depth_down_m: Floats
) -> tuple[Floats, Floats]:
    least, greatest = np.fmin(depth_up_m, depth_down_m), np.fmax(depth_up_m, depth_down_m)
    ground, owner = network.ground, network.ground.stretch
    if len(owner):
        depth_m = ground.level_m - invert_up_m[owner] + slope[owner] * ground.at_m
        starts = np.flatnonzero(np.diff(owner, prepend=-1))
        probed = owner[starts]
        least[probed] = np.fmin(least[probed], np.minimum.reduceat(depth_m, starts))
        greatest[probed] = np.fmax(greatest[probed], np.maximum.reduceat(depth_m, starts))
    return least, greatest
