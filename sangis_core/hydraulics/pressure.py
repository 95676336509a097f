"""Steady flow in a full pipe."""

import math

from sangis_core.hydraulics.constants import GRAVITY_MS2

EPANET_HAZEN_WILLIAMS = (10.6668, 1.852, 4.871)
_LAMINAR, _TURBULENT = 2000, 4000


def circle_area_m2(diameter_m: float) -> float:
    """Return A = π·D²/4.

    >>> round(circle_area_m2(2), 3)
    3.142
    """
    return math.pi * diameter_m**2 / 4


def circle_diameter_m(area_m2: float) -> float:
    """Return D = √(4·A/π).

    >>> round(circle_diameter_m(12.5), 2)
    3.99
    """
    return math.sqrt(4 * area_m2 / math.pi)


def pipe_velocity_ms(flow_ls: float, bore_mm: float) -> float:
    """Return V = Q/A.

    >>> round(pipe_velocity_ms(245, 500), 2)
    1.25
    """
    return flow_ls / 1000 / circle_area_m2(bore_mm / 1000)


def local_loss_m(k: float, velocity_ms: float) -> float:
    """Return h = K·V²/2g.

    >>> round(local_loss_m(46.3, 1.248), 2)
    3.68
    """
    return k * velocity_ms**2 / (2 * GRAVITY_MS2)


def hazen_williams_gradient(
    flow_ls: float, bore_mm: float, hazen_c: float, constants: tuple[float, float, float]
) -> float:
    """Return J = a·(Q/C)^b / D^c in m/m, where ``constants`` are a, b and c for m³/s and m.

    >>> round(hazen_williams_gradient(245, 500, 105, (10.643, 1.85, 4.87)), 5)
    0.00421
    """
    factor, flow_exponent, bore_exponent = constants
    return factor * (flow_ls / 1000 / hazen_c) ** flow_exponent / (bore_mm / 1000) ** bore_exponent


def epanet_hazen_c(flow_ls: float, bore_mm: float, gradient: float) -> float:
    """Return the C for which EPANET's J = 10.667·(Q/C)^1.852 / D^4.871 is a given gradient.

    >>> round(epanet_hazen_c(245, 500, 0.004206), 1)
    104.5
    """
    unit_gradient = hazen_williams_gradient(flow_ls, bore_mm, 1, EPANET_HAZEN_WILLIAMS)
    return (unit_gradient / gradient) ** (1 / EPANET_HAZEN_WILLIAMS[1])


def reynolds_number(velocity_ms: float, bore_mm: float, viscosity: float) -> float:
    """Return Re = V·D/ν, with ν in m²/s.

    >>> round(reynolds_number(1, 100, 1e-6))
    100000
    """
    return velocity_ms * bore_mm / 1000 / viscosity


def darcy_factor(reynolds: float, relative_roughness: float) -> float:
    """Return Swamee and Jain's f = 0.25 / log²(ε/3.7D + 5.74/Re^0.9); 64/Re in laminar flow.

    Between Re = 2,000 and 4,000 it is a straight line from one to the other.

    >>> round(darcy_factor(1e5, 1e-3), 4), darcy_factor(1000, 0)
    (0.0223, 0.064)
    """
    if reynolds <= _LAMINAR:
        return 64 / reynolds
    turbulent = 0.25 / math.log10(relative_roughness / 3.7 + 5.74 / max(reynolds, _TURBULENT) ** 0.9) ** 2
    share = min((reynolds - _LAMINAR) / (_TURBULENT - _LAMINAR), 1)
    return share * turbulent + (1 - share) * 64 / _LAMINAR


def darcy_gradient(friction_factor: float, velocity_ms: float, bore_mm: float) -> float:
    """Return J = f/D · V²/2g in m/m.

    >>> round(darcy_gradient(0.02, 1, 100), 4)
    0.0102
    """
    return local_loss_m(friction_factor / (bore_mm / 1000), velocity_ms)


def bresse_mm(flow_ls: float, k: float) -> float:
    """Return Bresse's diameter, D = K·√Q.

    >>> round(bresse_mm(245, 1.2))
    594
    """
    return 1000 * k * math.sqrt(flow_ls / 1000)


def part_time_bresse_k(hours_a_day: float) -> float:
    """Return K = 1.3·(hours/24)^¼.

    >>> round(part_time_bresse_k(16), 3)
    1.175
    """
    return 1.3 * (hours_a_day / 24) ** 0.25


def bend_thrust_kgf(section_m2: float, pressure_m: float, angle_deg: float) -> float:
    """Return E = 2·S·γ·h·sin(α/2), with γ = 1,000 kgf/m³.

    >>> round(bend_thrust_kgf(circle_area_m2(0.05), 56.99, 90), 1)
    158.2
    """
    return 2 * section_m2 * 1000 * pressure_m * math.sin(math.radians(angle_deg) / 2)


def proof_pressure_m(working_m: float) -> float:
    """Return the pressure of the field test: 1.5 times the working one, and at most 50 m above it.

    >>> proof_pressure_m(40), proof_pressure_m(160)
    (60.0, 210.0)
    """
    return working_m + min(0.5 * working_m, 50.0)
