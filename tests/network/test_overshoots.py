"""Ends that miss: overshoots, gaps, the ends of force mains, and all faults in one run."""

import numpy as np
import pytest

import sangis_core
from tests.survey.village import BRANCH, LINES, MAIN, TRUNK, Built, drawn, project, refusal, spot_heights
from tests.towns import line_frame, make_town, point_frame

UPPER = [(0, 200), (60, 200)]
UNSIMULATED = {"station": [{"name": "EEE-1", "surge": {"enabled": False}}]}


@pytest.mark.parametrize(
    ("lines", "codes"),
    [
        ([*TRUNK, BRANCH[0], [(80, 60), (80, -0.4)]], []),
        ([*TRUNK, BRANCH[0], [(80, 60), (80, 0), (80.2, -1.5)]], []),
        ([[(0, 0), (160, 0)], TRUNK[2], BRANCH[0], [(80, 60), (80, -1.9)]], ["line_cut"]),
        ([[(0, 0), (80.6, 0)], *TRUNK[1:], *BRANCH], []),
        ([*TRUNK, [(80, 130), (80, 59.5)], BRANCH[1]], []),
        ([TRUNK[0], [(79.5, 0), (160, 0)], TRUNK[2], *BRANCH], []),
    ],
    ids=["past a manhole", "by a vertex", "past a pipe", "along the next", "along a branch", "a start"],
)
def test_an_overshoot_is_trimmed(lines, codes):
    assert drawn(lines).is_clean("line_trimmed", *codes)


def test_two_lines_that_both_overshoot_a_corner():
    built = drawn([[(0, 0), (80.5, 0)], [(80, 0.4), (80, -60)]])
    assert (built.xy.tolist(), built.codes.count("line_trimmed")) == ([[0, 0], [80, 0], [80, -60]], 2)


def test_an_end_that_is_meant_is_kept():
    lines = [[(0, 0), (160, 0)], [(80, 60), (80, -1.5)]]
    assert drawn(lines, manholes=point_frame([(80, -1.5)], outlet=[True])).codes == ["lines_cross"]
    assert drawn(lines, [[(80, -1.5), (80, -90)]]).codes == ["lines_cross"]
    assert "line_trimmed" not in drawn([*lines, [(0, -1.5), (160, -1.5)]]).codes


@pytest.mark.parametrize("seed", range(4))
def test_a_town_drawn_with_overshoots_is_the_same_town(seed):
    town, rng = make_town(150, seed), np.random.default_rng(seed)
    start, end = town.xy[town.collectors.T]
    goes_on = np.isin(town.collectors[:, 1], town.collectors[:, 0])
    tails_m = rng.uniform(0.25, 1.5, len(end)) * (rng.random(len(end)) < 0.3) * goes_on
    past = end + (end - start) * (tails_m / np.hypot(*(end - start).T))[:, None]
    terrain = spot_heights(town.ground, [(x, y) for x in (-99, 2000) for y in (-99, 2000)])
    clean, found = (
        Built(collectors=line_frame(np.stack([start, to], 1)), terrain=terrain) for to in (end, past)
    )
    assert (found.names, found.table) == (clean.names, pytest.approx(clean.table))
    assert found.codes == ["line_trimmed"] * np.count_nonzero(tails_m)


def test_a_branch_that_stops_a_street_short_of_another_basin():
    assert drawn([*TRUNK, BRANCH[0], [(80, 60), (80, 11)]]).codes == ["gap_suspected"]
    assert drawn([*TRUNK, BRANCH[0], [(80, 60), (80, 25)]]).codes == []


def pumped(*mains):
    design = sangis_core.design(
        project(settings=UNSIMULATED, collectors=line_frame([*LINES, UPPER]), force_mains=line_frame(mains))
    )
    sheet = design.layer("stretches")
    about_lines = sorted(
        each.code for each in design.findings if "feature" in each.element or "turned" in each.code
    )
    return [
        round(line.coords[0][0] % 1000, 2) for line in sheet.geometry[sheet.point_final_ls > 0]
    ], about_lines


@pytest.mark.parametrize("y", [0.6, -1.8])
def test_a_main_that_ends_beside_a_pipe_gets_a_manhole(y):
    assert pumped([(60, 200), (40, y)]) == ([40], ["ends_joined", "line_cut"])
    assert pumped([(40, y), (60, 200)]) == ([40], ["ends_joined", "line_cut", "line_turned"])


def test_copies_and_scraps_among_the_mains_are_left_out():
    main = [(60, 200), (0, 0)]
    found = pumped(main, main[::-1], [(300, 200), (301, 200)], [(5, 5), (5, 5)])
    assert found == ([0], ["fragment_dropped", "line_empty", "line_repeated"])


def test_a_main_that_stops_a_street_short_is_doubted():
    assert pumped([(60, 200), (40, 10)]) == ([], ["gap_suspected"])


def test_one_run_names_every_fault():
    lines = [
        *LINES,
        [(80, 60), (160, 60), (160, 0)],
        [(200, 50), (200, 0.4)],
        [(0, -50), (50, -50), (25, -90), (0, -50)],
    ]
    mains = line_frame([*MAIN, [(260, 0), (300, 0)]])
    text = str(refusal(collectors=line_frame(lines), force_mains=mains, settings={"demand": {}}))
    faults = (
        "the flow splits",
        "ends 0.40 m",
        "form a loop",
        "nearest outlet is 30.0 m",
        "Give the population",
    )
    assert [text.count(fault) for fault in faults] == [1] * len(faults)


def test_hundreds_of_like_faults_hide_no_other():
    trunk = [[(0, 0), (400, 0)]]
    error = refusal(
        collectors=line_frame(trunk + [[(x, 30), (x, 0.4)] for x in range(2, 398, 2)]),
        force_mains=line_frame([[(0, -50), (50, -50)]]),
    )
    assert len(error.problems) == 199
    assert len(str(error).splitlines()) < 8
    assert "does not start at the outlet" in str(error)


def test_hundreds_of_like_findings_are_one_line_with_the_worst():
    lines = [[(x, 0), (x + 1, 0)] for x in range(300)]
    design = sangis_core.design(
        project(collectors=line_frame(lines, diameter_mm=[140] * 150 + [100] + [140] * 149))
    )
    (line,) = (line for line in str(design).splitlines() if "least of 150" in line)
    assert "1-151 (+299): Diameter of 100 mm" in line
