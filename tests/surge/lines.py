"""Lines for the solver's tests and its benchmark."""

import csv
import math
from pathlib import Path

import numpy as np

from sangis_core.surge.model import Case, Line, Outlet, Pipe, Pumps
from sangis_core.surge.solver import solve

G = 9.81
DATA = Path(__file__).parent / "data"


def area(bore):
    return math.pi * bore**2 / 4


def pipe(length, bore, celerity, friction, flow):
    return Pipe(length, bore, celerity, friction * length / bore * (flow / area(bore)) ** 2 / (2 * G))


def parabola(flow, head):
    """H = H₀·(4 − (Q/Q₀)²)/3."""
    return ((0.0, 4 * head / 3), (flow, head), (2 * flow, 0.0))


def pumped(pipes, flow, lift, rundown=0.0, profile=None, **options):
    """Pumps that lift from level zero. Unless a profile is given, the pipe lies at that level."""
    head = lift + sum(each.loss_m for each in pipes)
    chainage, level = np.array(profile or [(0, 0), (sum(each.length_m for each in pipes), 0)], dtype=float).T
    pumps = Pumps(0.0, parabola(flow, head), 0.0, rundown)
    return Line(tuple(pipes), chainage, level, flow, head, pumps, Outlet(lift), **options)


def valved(pipes, flow, head, closure, rise=0.0, outlet=None, **options):
    """A reservoir, and a valve that takes all the head that friction leaves."""
    outlet = rise if outlet is None else outlet
    left = head - sum(each.loss_m for each in pipes) - outlet
    valve = Outlet(outlet, closure, left * 2 * G / (flow / area(pipes[-1].bore_m)) ** 2)
    chainage = np.array([0.0, sum(each.length_m for each in pipes)])
    return Line(tuple(pipes), chainage, np.array([0.0, rise]), flow, head, None, valve, **options)


def run(line, *devices, segments=40, duration=None):
    return solve([Case(line, devices)], segments, duration)[0]


def table(name):
    with (DATA / name).open(encoding="utf-8") as file:
        return [{key: float(cell) for key, cell in row.items()} for row in csv.DictReader(file)]


def hammer():
    return valved([pipe(1200, 0.6, 1200, 0.018, 0.05), pipe(2400, 1.2, 1200, 0.021, 0.05)], 0.05, 750, 2.0)


def bergant(velocity):
    """Blasius gives the friction factor of the smooth copper tube."""
    flow, friction = velocity * area(0.0221), 0.3164 / (velocity * 0.0221 / 1e-6) ** 0.25
    return valved([pipe(37.23, 0.0221, 1319, friction, flow)], flow, 22.0, 0.009, rise=2.03)


def praia_as_printed():
    """The unprotected run of the Praia do Futuro memo: 447.2 L/s, no cavities.

    The inertia is not printed. A run-down time of 0.2 s stands for its near-instant stop.
    """
    rows = table("praia_do_futuro_reaches.csv")
    pipes = [Pipe(r["length_m"], r["bore_m"], r["celerity_ms"], r["loss_m"]) for r in rows]
    chainage = np.cumsum([0.0, *(r["length_m"] for r in rows)])
    level = np.array([-2.0, *(r["end_level_m"] for r in rows)])
    pumps = Pumps(-2.0, parabola(0.4472, 57.401), 0.0, 0.2)
    return Line(tuple(pipes), chainage, level, 0.4472, 55.401, pumps, Outlet(8.415), cavities=False)
