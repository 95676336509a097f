"""The same pump trips in rthym-moc, a solver in C++."""

import numpy as np

from tests.surge.lines import G, area


def hazen_c(main, flow):
    return (10.67 * flow**1.852 * main.length_m / (main.loss_m * main.bore_m**4.871)) ** (1 / 1.852)


def peer_solver(rthym, line, vessel=None, inertia=0.0):
    """A level main of one pipe, behind a pump of 1750 rpm and efficiency 0.8, and its check valve."""
    [main], flow = line.pipes, line.flow_m3s
    wall_mm, bulk_pa = 10.0, 2.19e9
    modulus_pa = bulk_pa * main.bore_m * 1000 / wall_mm / (bulk_pa / 1000 / main.celerity_ms**2 - 1)
    head, bore_mm, stub_m = line.start_head_m, 1000 * main.bore_m, main.length_m / 400
    solver, start = rthym.MOCSolver(), {"head_m": head, "elevation_m": 0.0}
    pump = {"design_head_m": head, "design_flow_m3s": flow, "current_speed": 100.0, "has_power": False}
    rotor = {"inertia_wr2_kg_m2": inertia, "speed_rpm": 1750.0, "efficiency": 0.8}
    if vessel:
        coefficient = 1 / (area(main.bore_m) * np.sqrt(2 * G * np.array([vessel.loss_in, vessel.loss_out])))
        start |= {
            "diameter_mm": bore_mm,
            "gas_volume_m3": vessel.air_m3,
            "tank_volume_m3": vessel.volume_m3,
            "polytropic_n": vessel.polytropic,
            "loss_coeff_in": coefficient[0],
            "loss_coeff_out": coefficient[1],
        }
    for node in (
        rthym.node_si("well", "PressureBoundary", head_m=0.0, elevation_m=0.0),
        rthym.node_si("pump", "Pump", elevation_m=0.0, head_m=0.0, **pump, **rotor),
        rthym.node_si("check", "CheckValve", head_m=head, diameter_mm=bore_mm, closure_time=0.0),
        rthym.node_si("start", "HydropneumaticTank" if vessel else "Junction", **start),
        rthym.node_si("end", "PressureBoundary", head_m=line.outlet.head_m, elevation_m=0.0),
    ):
        solver.add_node(node)
    names = ["well", "pump", "check", "start", "end"]
    for up, down, length_m in zip(names, names[1:], [stub_m] * 3 + [main.length_m], strict=False):
        solver.add_pipe(
            rthym.pipe_si(
                up + down,
                up,
                down,
                length_m=length_m,
                diameter_mm=bore_mm,
                roughness=hazen_c(main, flow),
                flow_m3s=flow,
                wall_thickness_mm=wall_mm,
                youngs_modulus_pa=modulus_pa,
                poissons_ratio=0.0,
            )
        )
    return solver


def peer_heads(rthym, solver, step_s, duration_s):
    """Return the times and the heads at the start of the main, with steady friction."""
    results = rthym.run_si(solver, duration_s, step_s, usf_tau=step_s, k_bru=0.0)
    return np.asarray(results["time"]), np.asarray(results["node_head_m"]["start"])
