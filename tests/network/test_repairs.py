"""Faulty drawings give the clean village and a finding, or a message. Clean ones are left alone."""

import numpy as np
import pytest

from tests.survey.village import BRANCH, LINES, MAIN, TRUNK, Built, drawn, refusal, shapes, spot_heights
from tests.towns import ORIGIN, line_frame, point_frame

FLAT = {"terrain": spot_heights(lambda x, y: 100)}


def turned(*which):
    return [line[::-1] if i in which else line for i, line in enumerate(LINES)]


def test_ends_a_few_centimetres_apart():
    built = drawn([*TRUNK, BRANCH[0], [(80, 60), (80.04, 0.05)]])
    assert built.is_clean("ends_joined")
    assert "collectors, feature 5" in built.findings[0].element


@pytest.mark.parametrize("y", [0, 0.06, -0.06])
def test_a_line_that_ends_on_the_middle_of_another(y):
    built = drawn([[(0, 0), (160, 0)], TRUNK[2], BRANCH[0], [(80, 60), (80, y)]])
    assert built.is_clean("line_cut", tolerance=abs(y) + 1e-6)


def test_a_manhole_point_on_the_middle_of_a_line():
    lines = [TRUNK[0], [(80, 0), (230, 0)], *BRANCH]
    assert drawn(lines, manholes=point_frame([(160, 0)])).is_clean("line_cut")


def test_a_wider_gap_is_asked_about():
    y = 0.4
    lines = [*TRUNK, BRANCH[0], [(80, 60), (80, y)]]
    (problem,) = refusal(collectors=line_frame(lines)).problems
    assert "feature 5: it ends 0.40 m from feature" in problem.message
    assert (problem.x, problem.y) == tuple(np.add(ORIGIN, (80, y)))
    assert drawn(lines, files={"snap_m": 0.5}).is_clean("ends_joined")


def test_a_gap_of_metres_is_a_warning_unless_the_outlet_is_declared():
    lines = [*TRUNK, BRANCH[0], [(80, 60), (80, 3)]]
    assert drawn(lines).codes == ["gap_suspected"]
    assert drawn(lines, manholes=point_frame([(80, 3)], outlet=["sim"])).codes == []


@pytest.mark.parametrize("copy", [LINES[1], LINES[1][::-1], LINES[0][::-1], [(0, 0), (80, 0), (160, 0)]])
def test_a_repeated_line_is_counted_once(copy):
    for lines in ([*LINES, copy], [copy, *LINES]):
        built = drawn(lines)
        assert built.is_clean(*["line_repeated"] * len(built.codes))
        assert built.codes


def test_a_line_drawn_over_two_others():
    assert drawn([*LINES, [(80, 0), (230, 0)]]).is_clean("line_cut", "line_repeated", "line_repeated")


def test_copies_keep_the_fields_or_are_refused_when_those_differ():
    assert Built(collectors=line_frame([LINES[0]] * 2, dn=[None, 200])).network.fields["diameter_mm"] == [200]
    assert "with another diameter_mm" in str(refusal(collectors=line_frame([LINES[0]] * 2, dn=[150, 200])))


def test_parts_in_any_order_and_direction_are_one_line():
    parts = [
        "MULTILINESTRING ((160 0, 230 0), (0 0, 80 0), (160 0, 80 0))",
        "MULTILINESTRING ((80 130, 80 60, 80 0))",
    ]
    built = Built(collectors=shapes(parts, q_point_f=[3.0, None]))
    assert built.is_clean("parts_joined")
    assert np.nan_to_num(built.network.fields["point_final_ls"]).tolist() == [0, 0, 0, 0, 3]


def test_parts_that_branch_cannot_share_a_point_flow():
    parts = ["MULTILINESTRING ((0 0, 80 0), (80 0, 160 0, 230 0), (80 130, 80 60, 80 0))"]
    assert Built(collectors=shapes(parts)).is_clean()
    assert "Split it into single parts" in str(refusal(collectors=shapes(parts, q_point_f=[3.0])))


@pytest.mark.parametrize("step_m", [0.05, 1, 5])
def test_a_densified_line(step_m):
    dense = [(x, 0) for x in np.linspace(80, 160, round(80 / step_m) + 1)]
    assert drawn([TRUNK[0], dense, TRUNK[2], *BRANCH]).is_clean("curve_straightened")


def test_crossing_lines_are_not_joined():
    built = drawn([*LINES, [(120, 40), (125, -40)], [(125, -40), (200, -40)]])
    assert (built.codes, len(built.network.outlets)) == (["lines_cross"], 2)
    assert (built.findings[0].x, built.findings[0].y) == pytest.approx(tuple(np.add(ORIGIN, (122.5, 0))))


def test_stray_fragments():
    assert drawn([*LINES, [(900, 900), (901, 900)]]).is_clean("fragment_dropped")
    assert drawn([*LINES, [(0, 90), (30, 90)]]).codes == ["fragment"]


@pytest.mark.parametrize("which", [(0,), (1,), (2,), (4,), (1, 2), (0, 2, 3), (0, 1, 2, 3, 4)])
def test_lines_are_turned_towards_a_force_main_or_a_marked_outlet(which):
    expected = ["line_turned"] * len(which)
    assert drawn(turned(*which), MAIN).is_clean(*expected)
    assert drawn(turned(*which), manholes=point_frame([(230, 0)], outlet=[True])).is_clean(*expected)
    assert drawn(turned(*which), MAIN, **FLAT).codes == expected


@pytest.mark.parametrize("which", [(0,), (1,), (3,), (4,), (3, 4), (0, 1, 2, 3, 4)])
def test_with_no_outlet_a_line_is_turned_when_it_also_climbs(which):
    assert drawn(turned(*which)).is_clean(*["line_turned"] * len(which))


def test_with_no_outlet_and_flat_ground_nothing_is_turned():
    assert "the flow splits" in str(refusal(collectors=line_frame(turned(0)), **FLAT))


def test_a_turned_line_takes_its_inverts_and_point_flow_along():
    fields = {"invert_up": [94.0], "invert_dn": [98.6], "q_point_f": [1.0]}
    network = Built(
        collectors=line_frame([[(230, 0), (160, 0)]], **fields), force_mains=line_frame(MAIN)
    ).network
    assert (network.fields["invert_up_m"], network.fields["invert_down_m"]) == ([98.6], [94])
    line = line_frame([[(230, 0), (200, 0), (160, 0)]], **fields)
    network = Built(collectors=line, force_mains=line_frame(MAIN), **FLAT).network
    assert np.nan_to_num(network.fields["point_final_ls"]).tolist() == [1, 0]


def test_a_ridge_between_a_station_and_an_outfall_is_not_turned():
    built = drawn([*LINES, [(80, 130), (150, 130), (220, 130)]], MAIN)
    assert (built.codes, len(built.network.outlets)) == (["shared_head"], 2)


def test_sidewalk_pairs_short_stretches_and_dry_heads_are_left_alone():
    lines = [
        [(0, 0), (80, 0), (80.5, 0), (83, 3), (160, 3)],
        [(0, 1), (78, 1), (80, 0)],
        [(0, -8), (160, -8), (160, 3)],
        [(83, 3), (83, 50), (160, 50), (160, 3)],
        [(84, 4), (158, 4), (160, 3)],
    ]
    built = Built(collectors=line_frame(lines, dry_head=[0, 0, 0, 1, 0]))
    assert (built.codes, len(built.names), len(built.network.outlets)) == ([], 14, 1)
