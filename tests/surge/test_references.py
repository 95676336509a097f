"""The solver against published runs and measurements."""

from dataclasses import replace

import numpy as np
import pytest

from sangis_core.surge.grid import choose_segments
from tests.surge.lines import bergant, hammer, praia_as_printed, run, table


def test_hammer_report_for_two_pipes_and_a_closing_valve():
    line = hammer()
    heads = run(line, segments=choose_segments(line), duration=60).end_head_m
    assert heads.max() == pytest.approx(761.8, abs=0.1)
    assert heads.min() == pytest.approx(738.3, abs=0.1)


@pytest.mark.parametrize("segments", [None, 16])
@pytest.mark.parametrize(
    ("velocity", "first_peak", "cavity_s", "collapse"),
    [(0.30, 62.5, 0.066, 95.6), (1.40, 210.9, 0.32, 204.6)],
)
def test_bergant_and_simpson_column_separation(segments, velocity, first_peak, cavity_s, collapse):
    line = bergant(velocity)
    outcome = run(line, segments=segments or choose_segments(line), duration=0.6)
    heads = outcome.end_head_m
    opens = np.argmax(heads < 2.03 + line.vapour_m - line.atmosphere_m + 1e-6)
    closes = opens + np.argmax(heads[opens:] > 22)
    assert heads[:opens].max() == pytest.approx(first_peak, rel=0.02)
    assert outcome.time_s[closes] - outcome.time_s[opens] == pytest.approx(cavity_s, rel=0.05)
    assert heads[closes:].max() == pytest.approx(collapse, rel=0.10)


@pytest.mark.parametrize("segments", [None, 337])
def test_praia_do_futuro_as_dyagats_printed_it(segments):
    line, printed = praia_as_printed(), table("praia_do_futuro_envelope.csv")
    outcome = run(line, segments=segments or choose_segments(line), duration=40)
    at = np.array([row["chainage_m"] for row in printed])
    highest = np.interp(at, outcome.chainage_m, outcome.max_head_m) - line.level_at(at)
    assert highest == pytest.approx([row["max_m"] for row in printed], abs=2)
    assert (outcome.min_head_m - line.level_at(outcome.chainage_m)).min() == pytest.approx(-42.3, rel=0.10)


def test_cavities_hold_that_main_at_vapour_pressure():
    line = replace(praia_as_printed(), cavities=True)
    outcome = run(line, segments=120, duration=40)
    assert (outcome.min_head_m - line.level_at(outcome.chainage_m)).min() == pytest.approx(0.24 - 10.33)
