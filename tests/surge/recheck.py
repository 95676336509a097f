"""A second solver for one pipe and a vessel, built from what results.json tells a supplier.

It takes the textbook's heads and flows, stops the pumps at once, and has Weisbach's orifice for Idelchik's.
"""

import math

import numpy as np
from scipy.optimize import brentq

G, METRES_PER_BAR = 9.81, 10.197


def recheck(station, surge, segments=60):
    """Return the lowest and highest pressure on the main, and the least share of the vessel that is water."""
    [reach], profile, vessel = (
        station["force_main"]["reaches"],
        station["force_main"]["profile"],
        surge["vessel"],
    )
    atmosphere, volume = station["pumps"]["atmospheric_head_m"], vessel["volume_m3"]
    at = np.linspace(0, reach["length_m"], segments + 1)
    level, head = (np.interp(at, profile["chainage_m"], profile[key]) for key in ("pipe_m", "head_m"))
    flow = np.full_like(at, station["pumps"]["flow_ls"] / 1000)
    b = reach["celerity_ms"] / (G * _area(reach["bore_mm"]))
    r, step = reach["loss_m"] / segments / flow[0] ** 2, at[1] / reach["celerity_ms"]
    outlet, exit_loss = level[-1], (head[-1] - level[-1]) / flow[0] ** 2
    plan = math.pi * vessel["diameter_m"] ** 2 / 4
    out = back = 1.5 / (2 * G * _area(vessel["nozzle_mm"]) ** 2)
    if orifice := vessel["throttle_mm"]:
        share = (orifice / vessel["nozzle_mm"]) ** 2
        back += (1 / (0.6 + 0.4 * share**3) - share) ** 2 / (2 * G * _area(orifice) ** 2)

    def surface(air):
        return level[0] + vessel["base_m"] + (volume - air) / plan - atmosphere

    charge = (vessel["precharge_bar"] * METRES_PER_BAR + atmosphere) * volume
    air = brentq(lambda air: surface(air) + charge / air - head[0], 1e-6, volume)
    constant, most_air, drawn = charge / air * air**1.2, air, 0.0
    low, high = head.copy(), head.copy()
    for _step in range(math.ceil(surge["duration_s"] / step)):
        friction = r * flow * np.abs(flow)
        plus, minus = (head + b * flow - friction)[:-1], (head - b * flow + friction)[1:]
        head[1:-1], flow[1:-1] = (plus[:-1] + minus[1:]) / 2, (plus[:-1] - minus[1:]) / (2 * b)
        head[-1] = outlet + exit_loss * max(flow[-1], 0) ** 2
        flow[-1] = (plus[-1] - head[-1]) / b

        def gap(q, air=air, drawn=drawn, minus=minus[0]):
            then = air + step * (q + drawn) / 2
            return (
                surface(then) + constant / then**1.2 - (out if q > 0 else back) * q * abs(q) - minus - b * q
            )

        flow[0] = brentq(gap, -1.8 * air / step - drawn, 100.0)
        head[0], air, drawn = minus[0] + b * flow[0], air + step * (flow[0] + drawn) / 2, flow[0]
        low, high, most_air = np.minimum(low, head), np.maximum(high, head), max(most_air, air)
    return (low - level).min(), (high - level).max(), 1 - most_air / volume


def _area(bore_mm):
    return math.pi * (bore_mm / 1000) ** 2 / 4
