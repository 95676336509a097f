"""Crossings, low houses and people from layers, worked out by hand.

The ground falls 2 % along the trunk, so a free pipe's crown is 0.9 m under it.
576 people give a mean of 0.8 L/s.
"""

import numpy as np
import pytest

import sangis_core
from tests.survey.village import TRUNK, Built, project, refusal, shapes
from tests.towns import line_frame, point_frame

DRY = {"infiltration_ls_km": 0}


def design(demand=None, **layers):
    settings = None if demand is None else {"demand": DRY | demand}
    return sangis_core.design(project(settings=settings, **{"collectors": line_frame(TRUNK)} | layers))


def crown_m(result, stretch, at_m):
    row = result.layer("stretches").iloc[stretch]
    return row.invert_up_m - row.slope * at_m + row.bore_mm / 1000


def codes(result):
    return sorted(finding.code for finding in result.findings if finding.code != "free_outfall" and finding.x)


def test_a_pipe_goes_under_a_crossing_with_the_clearance():
    result = design(crossings=point_frame([(120, 1)], top_m=[97.0], bottom_m=[96.4]))
    assert crown_m(result, 1, 40) == pytest.approx(96.4 - 0.3, abs=1e-3)
    assert (result.layer("stretches").governed_by[1], codes(result)) == ("crossing", [])
    assert "gravity.crossing_clearance_m" in [assumption.key for assumption in result._system.assumptions]


def test_a_pipe_passes_over_a_deep_crossing_unless_it_has_no_top():
    assert crown_m(design(crossings=point_frame([(120, 0)], cs=[96.0], ci=[95.0])), 1, 40) == pytest.approx(
        96.7
    )
    result = design(crossings=point_frame([(120, 0)], fundo=[95.0], folga=[0.5]))
    assert crown_m(result, 1, 40) == pytest.approx(94.5, abs=1e-3)


def test_a_line_crosses_every_pipe_on_its_way():
    gallery = line_frame(
        [[(20, -9), (20, 100), (200, 100)], [(0, -50), (9, -50)]], topo=[99, 99], fundo=[98, 98]
    )
    built = Built(crossings=gallery)
    found = [(built.names[o.stretch], o.at_m, o.crown_max_m, o.invert_min_m) for o in built.network.obstacles]
    assert found == [("1-1", pytest.approx(30), 97.7, 99.3), ("2-1", pytest.approx(20), 97.7, 99.3)]
    assert built.codes == ["crossing_unused"]


def test_crossings_that_cannot_be_used():
    assert Built(crossings=point_frame([(120, 30)], top_m=[97], bottom_m=[96])).codes == ["crossing_unused"]
    assert "needs a bottom level" in str(
        refusal(crossings=point_frame([(120, 0)], top_m=[96], bottom_m=[97]))
    )


def test_a_low_house_pushes_the_pipe_down():
    result = design(houses=point_frame([(40, 15), (120, -10), (120, -200)], soleira=[105, 96.5, 90]))
    assert crown_m(result, 0, 40) == pytest.approx(98.3)
    assert crown_m(result, 1, 40) == pytest.approx(96.5 - 0.5 - 0.02 * 10, abs=1e-3)
    assert codes(result) == ["connection_unreached", "house_unused"]


def test_a_manhole_may_give_its_deepest_house():
    result = design(manholes=point_frame([(80, 0), (230, 0)], sill_m=[97.0, 93.0]))
    assert (crown_m(result, 1, 0), crown_m(result, 2, 70)) == pytest.approx((96.5, 92.5), abs=1e-3)


def test_an_adopted_pipe_that_hits_them_is_reported():
    pipe = line_frame(TRUNK[:1], dn=[150], ccm=[98.9], ccj=[97.3])
    layers = {
        "crossings": point_frame([(40, 0)], cs=[98.5], ci=[98.0]),
        "houses": point_frame([(20, 5)], sill=[98]),
    }
    assert codes(design(collectors=pipe, **layers)) == [
        "connection_low",
        "crossing_conflict",
        "house_conflict",
    ]


def flows(result):
    sheet = result.layer("stretches")
    return [*sheet.flow_initial_ls, *sheet.flow_final_ls]


def test_buildings_give_their_people_to_the_nearest_stretch():
    buildings = point_frame([(10, 20), (200, -20), (200, 250)], pop_ini=[576, 0, 5], pop_fim=[576, 1152, 5])
    result = design({}, buildings=buildings)
    assert flows(result) == pytest.approx([1.2, 1.2, 1.2, 1.44, 1.44, 4.32])
    assert codes(result) == ["demand_unserved"]
    years = list(result.results["demand"]["years"].values())
    assert (years[0]["population"], years[-1]["population"]) == pytest.approx((576, 1728))


def test_households_are_weights_of_a_given_population_or_need_their_size():
    homes = shapes([f"POLYGON (({x} 5, {x + 9} 5, {x + 9} 15, {x} 15, {x} 5))" for x in (10, 30, 50, 100)])
    expected = pytest.approx([0.9, 1.2, 1.2, 1.08, 1.44, 1.44])
    assert flows(design({"population_initial": 576, "population_final": 576}, buildings=homes)) == expected
    assert flows(design({"people_per_household": 4}, buildings=homes.assign(economias=36))) == expected
    assert "counts households, not people" in str(refusal(settings={"demand": {}}, buildings=homes))


def test_a_census_area_is_shared_by_area_with_its_holes_left_out():
    area = "POLYGON ((0 -40, 160 -40, 160 40, 0 40, 0 -40), (96 -24, 144 -24, 144 24, 96 24, 96 -24))"
    people = Built(collectors=line_frame(TRUNK), buildings=shapes([area], pop=[1000])).network.fields[
        "people_final"
    ]
    assert people == pytest.approx(1000 * np.array([6400, 6400 - 48**2, 0]) / (12800 - 48**2))


def test_a_stretch_that_serves_no_side_takes_no_people():
    built = Built(
        collectors=line_frame(TRUNK, lados=[2, 0, 2]), buildings=point_frame([(100, 5)], pop=[1500])
    )
    assert list(built.network.fields["people_final"]) == [1500, 0, 0]


def test_an_area_mostly_out_of_reach_is_pointed_out():
    built = Built(buildings=shapes(["POLYGON ((0 0, 0 -400, 200 -400, 200 0, 0 0))"], pop=[1500]))
    assert built.codes == ["buildings_as_blocks", "demand_partly_served"]
    assert built.network.fields["people_final"].sum() == pytest.approx(1500)
