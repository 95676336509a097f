"""Empty streets, sidewalks, avenues, small hollows, boundaries and coarse terrains."""

import geopandas
import numpy as np
import pytest
from shapely.geometry import Polygon

import sangis_core
from sangis_core.survey import compat
from tests.layout.test_choices import at, ridge
from tests.layout.towns import codes, grid, laid_out, length_m, manholes_of, project_of, slope
from tests.towns import ORIGIN, UTM, point_frame, write_grid

LANE = [[(0, 0), (600, 0)]]


def options(*outlets, **layout):
    return {"layout": (at(*outlets)["layout"] if outlets else {}) | layout}


def finding(result, code):
    (found,) = [each for each in result.findings if each.code == code]
    return found


def test_an_empty_lane_gets_no_collector_and_no_station(tmp_path):
    homes = point_frame([(x, 12) for x in range(20, 290, 15)])
    layout, design = laid_out(tmp_path, LANE, ridge(12), at((0, 0)), buildings=homes)
    assert layout.results["layout"]["stations"] == 0
    assert length_m(design) == pytest.approx(300, abs=15)
    assert finding(layout, "street_vacant").value == pytest.approx(600 - length_m(design))
    assert design.layer("connections")["served"].tolist() == [True] * len(homes)
    forced = sangis_core.lay_out(
        project_of(tmp_path, LANE, ridge(12), at((0, 0)), {"esgoto": ["sim"]}, buildings=homes)
    )
    assert forced.results["layout"]["stations"] == 1


def test_an_empty_street_still_carries_the_flow(tmp_path):
    _layout, design = laid_out(
        tmp_path, LANE, slope, at((0, 0)), buildings=point_frame([(590, 10), (560, -10)])
    )
    assert length_m(design) == pytest.approx(600)


def test_each_station_has_its_people_and_cost(tmp_path):
    layout, design = laid_out(tmp_path, LANE, ridge(12), at((0, 0)))
    (row,) = geopandas.read_file(tmp_path / "out" / "layout.gpkg", layer="proposed_stations").itertuples()
    assert row.people == pytest.approx(1500, rel=0.03)  # half the street
    assert row.per_person_brl == pytest.approx(row.cost_brl / row.people)
    assert f"{row.per_person_brl:,.0f}" in str(layout) and row.name in design.results["stations"]


@pytest.mark.parametrize(("least", "stations"), [(1400, 1), (1600, 0)])
def test_a_hollow_of_too_few_people_is_left_for_on_site_treatment(tmp_path, least, stations):
    layout, design = laid_out(tmp_path, LANE, ridge(12), options((0, 0), min_station_population=least))
    assert len(design.results["stations"]) == stations
    if not stations:
        left = geopandas.read_file(tmp_path / "out" / "layout.gpkg", layer="on_site")
        assert left.length.sum() + length_m(design) == pytest.approx(600)
        people = finding(layout, "on_site_treatment").value
        assert people == pytest.approx(3000 * left.length.sum() / 600)
        served = sangis_core.load_project(tmp_path / "out").settings.demand.population_final
        assert served == pytest.approx(3000 - people, abs=1)


def test_a_boundary_cuts_the_streets_and_shows_where_an_outlet_would_do(tmp_path):
    area = compat.make_frame(
        {}, [Polygon(np.add([(-50, -50), (520, -50), (520, 50), (-50, 50)], ORIGIN))], UTM
    )
    layout, design = laid_out(tmp_path, LANE, ridge(12), at((0, 0)), boundary=area)
    assert (length_m(design), finding(layout, "street_outside_boundary").value) == pytest.approx((520, 80))
    found = finding(layout, "outlet_would_replace_station")
    assert (found.element, found.x - ORIGIN[0]) == ("EEE-1", pytest.approx(520))


def test_a_station_that_a_little_more_depth_would_spare(tmp_path):
    """A sewer starts 1.05 m deep, passes under 3.95 m of ridge, and falls 300 m at 0.0035 to 0.0045."""
    layout = sangis_core.lay_out(project_of(tmp_path, LANE, ridge(4.25), at((0, 0))))
    assert any(f"about 6.{tenth} m deep" in finding(layout, "station_in_doubt").message for tenth in "1234")


def test_the_two_halves_of_an_avenue_share_a_station(tmp_path):
    def ground(x, y):
        return 50 + 12 * np.minimum(np.abs(x - 400), 300) / 300 - 0.2 * np.maximum(100 - x, 0) + 0 * y

    halves = [[(0, 0), (700, 0)], [(700, 14), (0, 14)], [(0, 0), (0, 14)]]
    fields = {"highway": ["primary"] * 3, "oneway": ["yes", "yes", ""]}
    layout, design = laid_out(tmp_path, halves, ground, at((0, 0)), fields)
    assert layout.results["layout"]["stations"] == 1 and "depth_high" not in codes(design)


def test_sidewalks_have_a_collector_each_and_few_crossings(tmp_path):
    _layout, design = laid_out(tmp_path, grid(3, 3), slope, options(position="sidewalks"))
    lines = geopandas.read_file(tmp_path / "out" / "layout.gpkg", layer="collectors")
    walks, across = lines[lines["sidewalk"] == 1], lines[lines["sidewalk"] == 0]
    # Four blocks of 70 m a side, and the outer ring of 170 m a side, each 5 m from the centre line.
    assert walks.length.sum() == pytest.approx(16 * 70 + 4 * 170)
    assert (set(walks["sides"]), set(across["sides"])) == ({1}, {0})
    assert 4 <= len(across) <= 6 and across.length.max() < 15  # each block needs one
    assert design.layer("stretches")["cover_m"].min() == pytest.approx(0.65, abs=0.005)
    assert not codes(design)


def test_a_street_has_its_own_position_and_width(tmp_path):
    streets = [[(0, 0), (200, 0)], [(100, 0), (100, 90)], [(200, 0), (290, 0)]]
    fields = {"posicao": ["passeios", "", "calçada"], "largura": ["12,0", "", ""]}
    _layout, design = laid_out(tmp_path, streets, slope, options((0, 0), street_width_m=6), fields)
    x, y = manholes_of(design).round(2).T
    assert set(np.abs(y[(x > 20) & (x < 190) & (y < 20)])) == {0, 7}
    assert set(np.abs(y[x > 280])) == {4} and set(x[y > 20]) == {100}
    with pytest.raises(sangis_core.InputError, match="position: 'left' is not an option"):
        laid_out(tmp_path, LANE, fields={"position": ["left"]})


def test_the_bumps_of_a_coarse_terrain_take_no_manhole(tmp_path):
    """A gentle slope with 0.4 m of noise, in whole metres on 30 m cells."""

    def ground(x, y):
        return np.round(50 + 0.006 * x + 0.4 * np.sin(x / 13) + 0 * y)

    files = {"terrain": write_grid(tmp_path / "coarse.asc", ground, 700, 30.0)}
    project = project_of(tmp_path, LANE, settings=at((0, 0)))
    project = sangis_core.make_project(
        {"input": files, "demand": {"population_initial": 500, "population_final": 600}} | at((0, 0)),
        tmp_path,
        streets=project.layers["streets"],
    )
    written = sangis_core.load_project(sangis_core.lay_out(project).write(tmp_path / "out"))
    design = sangis_core.design(written)
    assert written.settings.input.smooth_terrain and len(manholes_of(design)) <= 8  # 600 m at under 100 m
    ground_m = design.layer("manholes")["ground_m"]
    assert np.abs(ground_m - 50 - 0.006 * manholes_of(design)[:, 0]).max() < 0.4


def test_a_layout_can_be_cancelled_inside_its_search(tmp_path):
    class CancelledError(Exception):
        pass

    seen = []

    def progress(fraction, step):
        seen.append(fraction)
        if step == "Improving the layout" and seen[-2] == fraction:
            raise CancelledError

    with pytest.raises(CancelledError):
        sangis_core.lay_out(project_of(tmp_path, grid(7, 7)), progress=progress)
    assert seen == sorted(seen)
