"""Manning's flow and the rules of NBR 9649, worked again with no code of the product."""

from collections import defaultdict
from math import cos, sin, sqrt

from scipy.optimize import brentq


def uniform(flow_ls, bore_m, slope, n):
    """Return fill, velocity and hydraulic radius; a pipe that cannot carry the flow has fill 1."""

    def area(angle):
        return bore_m**2 * (angle - sin(angle)) / 8

    def radius(angle):
        return bore_m * (1 - sin(angle) / angle) / 4

    def excess(angle):
        return 1000 * area(angle) * radius(angle) ** (2 / 3) * sqrt(max(slope, 0)) / n - flow_ls

    if excess(5.27) < 0:
        return 1.0, 0.0, bore_m / 4
    angle = brentq(excess, 1e-3, 5.27)
    return (1 - cos(angle / 2)) / 2, flow_ls / 1000 / area(angle), radius(angle)


def broken_rules(rows, cover_m=0.9, shear_pa=1.0, max_depth_m=6.0):
    """Return (stretch, code) for each rule that the rows break."""
    state, arriving, broken = {}, defaultdict(list), set()
    for row in rows:
        slope, bore_m = (row.invert_up_m - row.invert_down_m) / row.length_m, row.bore_mm / 1000
        flows = (max(flow, 1.5) for flow in (row.flow_initial_ls, row.flow_final_ls))
        state[row.id] = slope, bore_m, *(uniform(flow, bore_m, slope, row.manning_n) for flow in flows)
        arriving[row.node_down].append(row)
    for row in rows:
        slope, bore_m, first, (fill, velocity, radius) = state[row.id]
        depths = row.ground_up_m - row.invert_up_m, row.ground_down_m - row.invert_down_m
        inlets = [] if row.dry_head else arriving[row.node_up]
        levels = [inlet.invert_down_m + state[inlet.id][3][0] * inlet.bore_mm / 1000 for inlet in inlets]
        wall_m = 0.025 + bore_m / 12 if row.material == "concrete" else 0
        rules = {
            "cover_low": min(depths) - bore_m - wall_m < cover_m - 0.002,
            "depth_high": max(depths) > max_depth_m + 0.001,
            "shear_low": 1e4 * min(first[2], radius) * slope
            < (shear_pa(row) if callable(shear_pa) else shear_pa) * 0.995,
            "fill_high": fill > (0.5 if velocity > 6 * sqrt(9.81 * radius) + 0.005 else 0.75) + 0.003,
            "velocity_high": velocity > 5.005,
            "backwater": any(row.invert_up_m > inlet.invert_down_m + 0.002 for inlet in inlets)
            or any(row.invert_up_m + fill * bore_m > level + 0.022 for level in levels),
            "diameter_shrinks": any(row.diameter_mm < inlet.diameter_mm for inlet in inlets),
        }
        broken |= {(row.id, code) for code, is_broken in rules.items() if is_broken}
    return broken


def rows(design):
    return list(design.layer("stretches").itertuples())


def reported(design):
    return {(finding.element, finding.code) for finding in design.findings if finding.severity != "note"}
