"""From clean lines to a numbered tree."""

import numpy as np
import pytest

import sangis_core
from sangis_core.network.mains import link_mains
from tests.survey.village import (
    BRANCH,
    LINES,
    MAIN,
    TRUNK,
    Built,
    clean,
    drawn,
    plane,
    project,
    refusal,
    spot_heights,
)
from tests.towns import ORIGIN, design_lines, line_frame, make_town, point_frame


def test_the_longest_path_is_collector_one_and_manholes_follow_the_sheet():
    network = clean().network
    assert clean().names == ["1-1", "1-2", "1-3", "1-4", "2-1"]
    assert clean().table[:, :2].tolist() == [[80, 130], [80, 60], [80, 0], [160, 0], [0, 0]]
    assert list(network.nodes.name[network.up]) == list("12346")
    assert (list(network.following), clean().codes) == ([1, 2, 3, -1, 2], [])
    assert network.nodes.ground_m == pytest.approx(plane(*clean().xy.T))
    assert sorted(network.graph.predecessors("3")) == ["2", "6"]


def test_polylines_are_cut_at_their_vertices():
    assert drawn([[(0, 0), (80, 0), (160, 0), (230, 0)], [(80, 130), (80, 60), (80, 0)]]).is_clean()


def test_manholes_are_added_at_equal_steps_but_not_on_existing_pipes():
    assert list(drawn([[(0, 0), (201, 0)]]).network.length_m) == pytest.approx([67] * 3)
    assert list(drawn([[(0, 0), (200, 0)]]).network.length_m) == [100, 100]
    assert list(Built(collectors=line_frame([[(0, 0), (201, 0)]], existente=["sim"])).network.length_m) == [
        201
    ]


def test_a_cut_line_shares_out_its_name_inverts_and_point_flow():
    fields = {"id": ["3"], "invert_up": [98.0], "invert_dn": [94.0], "q_point_f": [2.0], "ponta_seca": ["S"]}
    network = Built(collectors=line_frame([[(0, 0), (50, 0), (200, 0)]], **fields)).network
    assert (list(network.name), list(network.fields["dry_head"])) == (
        ["3-1", "3-2", "3-3"],
        [True, False, False],
    )
    assert list(network.fields["invert_down_m"]) == pytest.approx([97, 95.5, 94])
    assert np.nansum(network.fields["point_final_ls"]) == 2


def test_an_added_manhole_with_no_terrain_takes_its_neighbours_ground():
    built = drawn([[(0, 0), (150, 0)]], terrain=None, manholes=spot_heights(points=[(0, 0), (150, 0)]))
    assert (list(built.network.nodes.ground_m), built.codes) == ([100, 98.5, 97], ["ground_interpolated"])


def test_basins_are_numbered_from_the_longest():
    network = drawn([[(0, -50), (40, -50)], [(40, -50), (90, -50)], *LINES]).network
    assert (list(network.basin), list(network.collector)) == ([0] * 5 + [1] * 2, list("1111233"))
    assert (network.nodes.xy[network.outlets] - ORIGIN).tolist() == [[230, 0], [90, -50]]


def test_a_dry_head_closes_a_block_and_an_undeclared_one_is_a_split():
    lines = [*LINES, [(80, 60), (160, 60), (160, 0)]]
    built = Built(collectors=line_frame(lines, dry_head=[0, 0, 0, 0, 0, 1]))
    assert (built.codes, int(built.network.fields["dry_head"].sum()), len(built.network.outlets)) == (
        [],
        1,
        1,
    )
    (problem,) = refusal(collectors=line_frame(lines), force_mains=line_frame(MAIN)).problems
    assert "features 5, 6 leave the same manhole" in problem.message
    assert (problem.x, problem.y) == tuple(np.add(ORIGIN, (80, 60)))


def test_a_loop_says_where():
    (problem,) = refusal(collectors=line_frame([*LINES, [(230, 0), (200, 50), (160, 0)]])).problems
    assert "features 3, 6 form a loop" in problem.message
    assert problem.x > ORIGIN[0]


def test_repeated_names_are_told_apart():
    built = Built(
        collectors=line_frame(LINES, id=["C1", "C1", "C1", "C1-2", "b"]),
        manholes=point_frame([(0, 0), (160, 0)], id=["PV", "PV"]),
    )
    assert sorted(built.names) == ["C1-1", "C1-2", "C1-2_2", "C1-3", "b"]
    assert len(set(built.network.nodes.name)) == 6
    assert built.codes == ["name_repeated"] * 3


def test_manhole_points_that_clash_or_lie_apart():
    assert Built(manholes=point_frame([(0, 0), (0, 0.1)], cota=[100, 100])).is_clean()
    assert Built(manholes=point_frame([(40, 9)], cota=[50])).is_clean("manhole_unused")
    assert "has a different ground_m" in str(refusal(manholes=point_frame([(0, 0)] * 2, cota=[100, 101])))


def test_lines_may_give_their_manholes_ground():
    ends = {"ctm": [plane(*line[0]) for line in LINES], "ctj": [plane(*line[1]) for line in LINES]}
    assert Built(collectors=line_frame(LINES, **ends), terrain=None).is_clean()
    ends["ctj"][0] += 0.5
    assert Built(collectors=line_frame(LINES, **ends), terrain=None).is_clean("manhole_disagrees")


def mains_of(built):
    return link_mains(built.survey, built.network, (), 0.1)


def test_mains_in_series_and_one_that_ends_between_manholes():
    upper = [[(0, 200), (60, 200)]]
    built = drawn(LINES + upper, [*MAIN, [(60, 200), (40, 0)]])
    first, second = mains_of(built)
    assert (first.basin, first.tier, second.basin, second.tier, second.end_node) == (1, 0, 0, 1, None)
    assert (built.xy[first.end_node].tolist(), built.codes) == ([40, 0], ["line_cut"])


def test_a_main_discharges_at_a_marked_outlet_from_which_a_dry_head_starts():
    lines, marked = [[(0, 0), (80, 0)]], {"outlet": {(0, 0): True}}
    main = [[(80, 0), (80, 20), (0, 20), (0, 0)]]
    design = design_lines(lines, lambda x, y: 50 - 0.02 * x, manholes=marked, mains=main, dry_head=[True])
    assert list(design.layer("stretches").flow_final_ls) == pytest.approx([1500 * 120 * 1.8 / 86400 + 0.008])
    assert list(design.results["stations"]) == ["EEE-1"]


def test_a_main_in_pieces_or_drawn_backwards():
    built = drawn(LINES, [[(230, 150), (230, 70)], [(230, 0), (230, 30)], [(230, 30), (230, 70)]])
    (main,) = mains_of(built)
    assert built.is_clean("parts_joined")
    assert (main.basin, list(main.chainage_m)) == (0, [0, 30, 70, 150])
    built = drawn([*LINES, [(0, 200), (60, 200)]], [[(80, 130), (60, 200)]])
    (main,) = mains_of(built)
    assert (main.basin, main.turned, built.xy[main.end_node].tolist(), built.codes) == (
        1,
        True,
        [80, 130],
        [],
    )


@pytest.mark.parametrize(
    ("mains", "expected"),
    [
        ([[(0, 0), (0, 90)]], "does not start at the outlet"),
        ([[(160, 0), (160, 90)]], "does not start at the outlet"),
        ([*MAIN, [(230, 0), (300, 0)]], "another force main leaves the same outlet"),
        ([[(230, 0), (80, 130)]], "comes back to the same station"),
    ],
)
def test_mains_that_cannot_be_tied(mains, expected):
    assert expected in str(refusal(force_mains=line_frame(mains)))


def town_of(town, pairs, **layers):
    corners = [tuple(xy) for xy in town.xy]
    return Built(
        collectors=town.frame(pairs), manholes=spot_heights(town.ground, corners), terrain=None, **layers
    )


@pytest.mark.parametrize("seed", range(4))
def test_a_random_town_needs_no_repair_and_survives_shuffling_and_turning(seed):
    town, rng = make_town(150, seed, hills_m=1.0, basins=2), np.random.default_rng(seed)
    pairs = town.collectors
    expected = town_of(town, pairs)
    assert expected.codes == []
    mains = line_frame([[xy, xy - (500, 900)] for xy in expected.xy[expected.network.outlets]])
    turned = rng.random(len(pairs)) < 0.25
    found = town_of(
        town, rng.permutation(np.where(turned[:, None], pairs[:, ::-1], pairs)), force_mains=mains
    )
    assert (found.names, found.table.tolist()) == (expected.names, expected.table.tolist())
    assert found.codes == ["line_turned"] * turned.sum()


def test_the_order_of_features_changes_no_size():
    def sheet(lines):
        return sangis_core.design(project(collectors=line_frame(lines))).layer("stretches")

    assert sheet(LINES).equals(sheet(BRANCH[::-1] + TRUNK[::-1]))
