"""The curve that the solver takes from a maker's points."""

import numpy as np
import pytest

from sangis_core.hydraulics.rundown import curve_through


def head_at(curve, flow):
    flows, heads = np.transpose(curve)
    return np.interp(flow**2, flows**2, heads)


def test_a_parabola_is_completed_and_scaled_by_the_affinity_laws():
    flows = np.array([3.0, 5.0, 7.0])
    curve = curve_through(flows, 50 - 0.5 * flows**2, 4.0, 0.81 * 50 - 0.5 * 16)
    assert head_at(curve, np.arange(10.0)) == pytest.approx(0.81 * 50 - 0.5 * np.arange(10.0) ** 2, abs=1e-9)


@pytest.mark.parametrize("seed", range(20))
def test_any_points_give_a_falling_curve_through_the_duty_point(seed):
    random = np.random.default_rng(seed)
    count = random.integers(1, 7)
    flow, head = random.uniform(1, 60, 2)
    curve = curve_through(random.integers(0, 8, count) * 5, random.integers(0, 8, count) * 5, flow, head)
    flows, heads = np.transpose(curve)
    assert flows[0] == 0 and heads[-1] == 0
    assert (np.diff(flows) > 0).all() and (np.diff(heads) < 0).all()
    assert head_at(curve, flow) == pytest.approx(head)
