"""The force main of a sized station: losses, piezometric line, air valves and drains."""

import numpy as np

from sangis_core.arrays import Floats
from sangis_core.hydraulics.constants import ESTACA_M
from sangis_core.hydraulics.pressure import bresse_mm, circle_area_m2
from sangis_core.hydraulics.pump import minutes_to_pass
from sangis_core.station.force_main.discharge import discharge_box
from sangis_core.station.force_main.pipes import bresse_k
from sangis_core.station.force_main.results import ForceMain, Profile, SurgeEstimate
from sangis_core.station.force_main.thrust import soil_strength_kgf_cm2, thrust_blocks, vertical_blocks
from sangis_core.station.force_main.valves import air_valves, drains, long_flat_runs
from sangis_core.station.trial import Trial

_SAME_PLACE_M = 0.005


def describe_main(trial: Trial, estimate: SurgeEstimate) -> ForceMain:
    circuit, flow_ls, course = trial.circuit, trial.flow_ls, trial.task.course
    main, chainage_m = circuit.main, trial.task.grade.chainage_m
    reaches = tuple(circuit.carrying(run, flow_ls) for run in circuit.reaches)
    riser = circuit.carrying(circuit.riser, flow_ls) if circuit.riser else None
    manifold = tuple(branch.carrying(flow_ls, trial.duty) for branch in circuit.manifold)
    runs = (riser, *reaches) if riser else reaches
    manifold_m = sum((part.loss_m for part in manifold), 0.0)
    longest = max(reaches, key=lambda reach: reach.length_m)
    part_full, profile = trial.real_line.part_full, _profile(trial)
    control_m = part_full[0].start_m if part_full and main.head_rule == "profile" else course.length_m
    control_head_m = float(trial.piezometric_m(np.array([control_m]))[0])
    volume_m3 = sum(circle_area_m2(reach.bore_mm / 1000) * reach.length_m for reach in reaches)
    sewage_ls = 0.0 if trial.task.is_water else trial.task.inflow.least_mean_ls
    return ForceMain(
        length_m=course.length_m,
        bresse_k=bresse_k(main),
        bresse_mm=bresse_mm(flow_ls, bresse_k(main)),
        diameter_mm=longest.diameter_mm,
        material=longest.material,
        velocity_ms=longest.velocity_ms,
        hazen_williams=main.hazen_williams,
        viscosity=circuit.viscosity,
        manifold=manifold,
        riser=riser,
        reaches=reaches,
        friction_loss_m=sum(run.friction_loss_m for run in runs),
        manifold_loss_m=manifold_m,
        local_loss_m=manifold_m + sum(run.local_loss_m for run in runs),
        extra_loss_fraction=main.extra_loss_fraction,
        extra_loss_m=sum(run.extra_loss_m for run in runs),
        total_loss_m=manifold_m + sum(run.loss_m for run in runs),
        outlet_level_m=trial.outlet_m,
        summit_m=float(trial.invert_m.max()),
        summit_chainage_m=float(chainage_m[trial.invert_m.argmax()]),
        static_margin_m=main.static_margin_m,
        delivery_level_m=trial.delivery_m,
        head_rule=main.head_rule,
        control_chainage_m=control_m,
        control_level_m=control_head_m - main.static_margin_m,
        control_loss_m=trial.total_head_m + trial.source.level_min_m - control_head_m,
        end_head_m=float(profile.head_m[-1]),
        part_full=part_full,
        profile_source=course.source,
        profile=profile,
        volume_m3=volume_m3,
        retention_min=minutes_to_pass(volume_m3, sewage_ls) if sewage_ls else None,
        flat=long_flat_runs(trial),
        test_pressure_m=max(check.test_pressure_m for check in estimate.reaches),
        air_valves=air_valves(trial),
        drains=drains(trial),
        discharge_box=None if trial.task.is_water else discharge_box(trial),
        soil_strength_kgf_cm2=soil_strength_kgf_cm2(main),
        thrust_blocks=tuple(thrust_blocks(trial, estimate)),
        vertical_blocks=tuple(vertical_blocks(trial, estimate)),
    )


def _profile(trial: Trial) -> Profile:
    course, chainage_m = trial.task.course, trial.task.grade.chainage_m
    surveyed_m = course.ground.chainage_m if course.ground_is_tabled else np.empty(0)
    bends_m = [bend.chainage_m for bend in course.bends]
    for more_m in (trial.real_line.chainage_m, surveyed_m, bends_m, np.arange(0, course.length_m, ESTACA_M)):
        chainage_m = _with_rows(chainage_m, np.asarray(more_m, float))
    pipe_m, head_m, places = (
        trial.pipe_m(chainage_m),
        trial.piezometric_m(chainage_m),
        course.places(chainage_m),
    )
    diameters_mm = np.array([run.pipe.diameter_mm for run in trial.circuit.reaches])
    ground_m = course.ground.at(chainage_m)
    if np.isnan(ground_m[0]) and trial.task.ground_m is not None:
        ground_m[0] = trial.task.ground_m
    return Profile(
        chainage_m=chainage_m,
        ground_m=ground_m,
        pipe_m=pipe_m,
        head_m=head_m,
        pressure_m=head_m - pipe_m,
        diameter_mm=diameters_mm[np.searchsorted(course.ends_m[1:-1], chainage_m)],
        x=places[0] if places else None,
        y=places[1] if places else None,
    )


def _with_rows(chainage_m: Floats, more_m: Floats) -> Floats:
    """Add the chainages that no row stands for yet."""
    after = np.searchsorted(chainage_m, more_m).clip(1, len(chainage_m) - 1)
    apart_m = np.minimum(more_m - chainage_m[after - 1], chainage_m[after] - more_m)
    return np.union1d(chainage_m, more_m[apart_m > _SAME_PLACE_M])
