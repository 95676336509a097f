"""How fast a well cycles when its pumps' flow changes with the water level."""

from collections.abc import Sequence

import numpy as np

_SLICES = 40
_INFLOWS = np.linspace(0.02, 0.98, 97)


def shortest_cycle_min(volume_m3: float, on_ls: Sequence[float], off_ls: Sequence[float] = (0.0,)) -> float:
    """Return the least, over every steady inflow q, of ∫dV/(q − Qoff) + ∫dV/(Qon − q).

    The flows are at even steps from the level that stops a pump to the one that starts it, with that pump on
    and off. For one constant flow this is 4·V/Q.

    >>> round(shortest_cycle_min(3.0, [20, 20]), 6), round(shortest_cycle_min(3.0, [10, 30]), 1)
    (10.0, 12.2)
    """
    middles = (np.arange(_SLICES) + 0.5) / _SLICES
    on, off = (np.interp(middles, np.linspace(0, 1, len(flows)), flows) for flows in (on_ls, off_ls))
    if on.min() <= off.max():  # no steady inflow makes this pump both start and stop
        return np.inf
    inflow_ls = (off.max() + _INFLOWS * (on.min() - off.max()))[:, None]
    seconds_a_litre = (1 / (inflow_ls - off) + 1 / (on - inflow_ls)).mean(axis=1)
    return float(volume_m3 * 1000 * seconds_a_litre.min() / 60)
