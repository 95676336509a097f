"""Steep ground: pipes at the greatest slope, and stations when manholes are added."""

import numpy as np
import pytest

from sangis_core.gravity.laying import lay
from sangis_core.surge import works
from tests.towns import design_lines


def test_a_pipe_at_the_greatest_slope_goes_no_lower_than_its_dip_asks():
    """At 0.17 it passes 13.4 m down at 46 m, so it starts 13.4 - 0.17 * 46 down."""
    up_m, down_m, _rule = lay(0.0, -21.0, 92.0, [(46.0, -13.4)], 0.005, 0.17, 0)
    assert (up_m, down_m) == pytest.approx((-5.58, -5.58 - 0.17 * 92))


def test_added_manholes_redesign_only_the_stations_that_they_touch(monkeypatch):
    def ground(x, y):
        return 100 - np.where(y == 0, 0.9, 0.01) * x

    def design():
        lines = [[(0, y), (80, y)] for y in (0, 200)]
        mains = [[(80, y), (80, y + 60)] for y in (0, 200)]
        stations = [
            {"name": name, "force_main": {"outlet_level_m": 105}, "surge": {"enabled": False}}
            for name in "AB"
        ]
        settings = {"station": stations, "gravity": {"max_velocity_ms": 2.5}}
        return design_lines(lines, ground, settings, mains=mains, stations=["A", "B"])

    same, answers = works.are_same, []

    def watched(one, other, within):
        answer = same(one, other, within)
        answers.append((one.site.name, answer))
        return answer

    monkeypatch.setattr(works, "are_same", watched)
    quick = design().results
    assert sorted(answers) == [("A", False), ("B", True)]
    monkeypatch.setattr(works, "are_same", lambda _one, _other, _within: False)
    assert design().results["stations"] == quick["stations"]
