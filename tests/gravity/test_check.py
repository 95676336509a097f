"""Networks whose sizes are given, in whole or in part."""

import math

import pytest

import sangis_core
from tests.gravity.recheck import reported, rows
from tests.towns import line_frame, point_frame

LINES = [[(0, 0), (150, 0)], [(150, 0), (200, 0)]]
GIVEN = {"diameter_mm": [200, 200], "invert_up_m": [98.5, 97.0], "invert_down_m": [97.0, 96.95]}


def project(**fields):
    settings = {"demand": {"population_initial": 576, "population_final": 1152, "infiltration_ls_km": 0}}
    manholes = point_frame([(0, 0), (150, 0), (200, 0)], ground_m=[100, 99, 99])
    return sangis_core.make_project(
        settings, collectors=line_frame(LINES, id=["a", "b"], **fields), manholes=manholes
    )


def test_a_check_changes_nothing_and_reports_every_broken_rule():
    checked = sangis_core.check(project(**GIVEN))
    assert {name: list(checked.layer("stretches")[name]) for name in GIVEN} == GIVEN
    assert reported(checked) == {("a", "spacing_high"), ("b", "shear_low"), ("b", "backwater")}


def test_spare_capacity_is_what_fits_up_to_three_quarters():
    checked = sangis_core.check(project(**GIVEN))
    full_ls = 1000 * math.pi * 0.01 * 0.05 ** (2 / 3) * 0.01**0.5 / 0.013
    assert rows(checked)[0].spare_ls == pytest.approx(0.9119 * full_ls - 2.16, abs=0.01)
    assert "Least spare capacity: 6.58 L/s, in stretch b" in str(checked)


def test_a_check_names_what_is_missing():
    checked = sangis_core.check(project(**GIVEN | {"invert_down_m": [97.0, None]}))
    assert reported(checked) == {("a", "spacing_high"), ("b", "data_missing")}
    assert "It has no invert_down_m" in checked.findings[0].message


def test_a_check_with_nothing_to_check_is_refused():
    with pytest.raises(sangis_core.InputError, match="needs invert_up_m, invert_down_m, which no pipe has"):
        sangis_core.check(project(diameter_mm=[200, 200]))


def test_a_new_pipe_continues_an_existing_one():
    old = {name: [values[0], None] for name, values in GIVEN.items()}
    first, second = rows(sangis_core.design(project(existing=[1, 0], **old)))
    assert (first.existing, first.length_m, first.invert_down_m) == (True, 150, 97.0)
    assert (second.existing, second.diameter_mm, second.invert_up_m) == (False, 200, 97.0)


def test_an_existing_pipe_with_no_levels_is_not_sized_in_silence():
    assert ("a", "existing_unsurveyed") in reported(sangis_core.design(project(existing=[1, 0])))
