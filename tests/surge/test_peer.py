"""Pump trips against rthym-moc."""

from dataclasses import replace

import numpy as np
import pytest

from sangis_core.hydraulics.rundown import rundown_time_s
from sangis_core.surge.model import Vessel
from tests.surge.lines import pipe, pumped, run
from tests.surge.peer import peer_heads, peer_solver

rthym = pytest.importorskip("rthym_moc")
LINE = pumped([pipe(2000, 0.3, 1000, 0.02, 0.08)], 0.08, 60)


@pytest.mark.parametrize("inertia", [2, 6, 20])
def test_run_down_reaches_the_same_extremes(inertia):
    """Each solver has its own typical curves of head and torque."""
    rundown = rundown_time_s(inertia, 1750, 9.81 * 0.08 * LINE.start_head_m / 0.8)
    ours = run(replace(LINE, pumps=replace(LINE.pumps, rundown_s=rundown)), duration=20).start_head_m
    _times, theirs = peer_heads(rthym, peer_solver(rthym, LINE, inertia=inertia), 0.005, 20)
    assert [ours.min(), ours.max()] == pytest.approx([theirs.min(), theirs.max()], abs=0.03 * np.ptp(theirs))


def test_a_vessel_draws_down_alike():
    vessel = Vessel(0, 50, 0.2, 0.15, -0.15, 3000, 30)
    ours = run(LINE, vessel, duration=30).start_head_m
    _times, theirs = peer_heads(rthym, peer_solver(rthym, LINE, vessel), 0.005, 30)
    assert ours.min() == pytest.approx(theirs.min(), abs=0.02 * np.ptp(theirs))
