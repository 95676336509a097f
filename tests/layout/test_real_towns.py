"""Empty streets, sidewalks, avenues, small hollows, boundaries and rock."""

import re

import geopandas
import numpy as np
import pytest
from shapely.geometry import Polygon

import sangis_core
from sangis_core.survey import compat
from tests.layout.test_any_tree import tree_of
from tests.layout.test_choices import at, ridge
from tests.layout.towns import codes, grid, laid_out, length_m, manholes_of, outfalls, project_of, slope
from tests.towns import ORIGIN, UTM, line_frame, point_frame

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


@pytest.mark.parametrize(("bus_lanes", "layer"), [(0, ""), (1, ""), (0, "1")])
def test_the_two_halves_of_an_avenue_share_a_station(tmp_path, bus_lanes, layer):
    """OpenStreetMap gives a layer to some streets that are no bridges."""

    def ground(x, y):
        return 50 + 12 * np.minimum(np.abs(x - 400), 300) / 300 - 0.2 * np.maximum(100 - x, 0) + 0 * y

    halves = [[(0, 0), (700, 0)], [(700, 14), (0, 14)], [(0, 0), (0, 14)]]
    halves += [[(0, 7), (690, 7), (700, 14)]] * bus_lanes
    fields = {
        "highway": ["primary"] * 3 + ["service"] * bus_lanes,
        "oneway": ["yes", "yes", ""] + [""] * bus_lanes,
    }
    fields["layer"] = [layer] + [""] * (len(halves) - 1)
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


def test_each_station_says_what_gravity_would_take(tmp_path):
    """A sewer starts 1.05 m deep and falls 300 m at 0.002 to 0.0045, under 8.7 m of rise."""
    deep = sangis_core.lay_out(project_of(tmp_path, LANE, ridge(9), at((0, 0))))
    assert 10.3 <= float(re.search(r"a sewer ([\d.]+) m deep", str(deep))[1]) <= 11.2
    cheap = sangis_core.lay_out(project_of(tmp_path, LANE, ridge(3), {"cost": {"station_brl": 30_000}}))
    own, gravity = (
        cheap.results[name]["cost_with_stations_brl"] for name in ("layout", "shortest_path_gravity")
    )
    stated = re.search(r"deep sewers, R\$ ([\d,]+) dearer", str(cheap))[1]
    assert float(stated.replace(",", "")) == pytest.approx(gravity - own, abs=20_000)


def test_two_stations_that_an_easement_would_join(tmp_path):
    streets = [[(0, 0), (600, 0)], [(0, 0), (0, 100), (600, 100)]]

    def ground(x, y):
        return ridge(12)(x, y) + 0.02 * y

    apart = sangis_core.lay_out(project_of(tmp_path, streets, ground, at((0, 0))))
    assert apart.results["layout"]["stations"] == 2
    assert 100 <= finding(apart, "stations_close").value < 150
    way = line_frame([[(600, 100), (600, 0)]])
    joined = sangis_core.lay_out(project_of(tmp_path, streets, ground, at((0, 0)), easements=way))
    assert joined.results["layout"]["stations"] == 1 and "stations_close" not in codes(joined, "note")


@pytest.mark.parametrize(("rock_y", "used_y"), [(40, -40), (-40, 40)])
def test_the_search_pays_for_rock(tmp_path, rock_y, used_y):
    """Two easements of one length lead from the street to the outlet."""
    ways = line_frame([[(200, 0), (160, y), (40, y), (0, 0)] for y in (40, -40)])
    box = np.add([(30, rock_y - 20), (170, rock_y - 20), (170, rock_y + 20), (30, rock_y + 20)], ORIGIN)
    zones = compat.make_frame({"soil": ["rocha"]}, [Polygon(box)], UTM)
    _layout, design = laid_out(
        tmp_path,
        [[(200, 0), (300, 0)]],
        lambda x, y: slope(x, 0 * y),
        at((0, 0)),
        easements=ways,
        zones=zones,
    )
    assert set(manholes_of(design)[:, 1].round()) == {0, used_y}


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


@pytest.mark.parametrize(
    "drawn",
    [
        [(200, 100), (100, 100)],
        [(150, 100), (50, 100)],
        [(200, 100), (100, 100), (0, 100), (0, 0)],
        [(195, 105), (105, 105)],
        [(150, 170), (150, 100), (100, 100)],
    ],
)
def test_sidewalks_join_a_drawn_collector(tmp_path, drawn):
    settings = options((0, 0), position="sidewalks")
    _layout, design = laid_out(tmp_path, grid(4, 3, 100), slope, settings, collectors=line_frame([drawn]))
    assert outfalls(design) == [[0, 0]] and not codes(design)


def test_a_station_for_a_collector_that_lies_too_high_says_so(tmp_path):
    """The street's sewer needs 1.05 m at its low end, 1 m below the existing manhole, and then 0.45 %."""
    existing = line_frame(
        [[(100, 0), (0, 0)]], existing=[1], diameter_mm=[150], invert_up_m=[51.0], invert_down_m=[49.0]
    )

    few = {"demand": {"population_initial": 100, "population_final": 150}}

    def ground(x, y):
        return np.interp(x, [0, 100, 200], [50, 52, 51]) + 0 * y

    layout, _design = laid_out(tmp_path, [[(0, 0), (200, 0)]], ground, few, collectors=existing)
    (under_m,) = re.findall(r"a sewer (\S+) m below the collector", str(layout))
    assert float(under_m) == pytest.approx(51 - (51 - 1.05 - 100 * 0.0045), abs=0.02)


@pytest.mark.parametrize(("fields", "offset_m"), [({"LARG_VIA": [14.0]}, 8), ({"bitola": [14.0]}, 5)])
def test_a_width_is_read_or_said_to_be_assumed(tmp_path, fields, offset_m):
    layout, design = laid_out(tmp_path, LANE, slope, options(position="sidewalks"), fields)
    assert np.abs(manholes_of(design)[:, 1]).max() == pytest.approx(offset_m)
    assert ("street_width_assumed" in codes(layout, "note")) == (offset_m == 5)
    assert next(iter(fields)) in str(layout)


def test_a_way_across_an_avenue_does_not_repeat_a_drawn_collector(tmp_path):
    halves, fields = [[(0, 0), (300, 0)], [(300, 14), (0, 14)]], {"oneway": ["yes", "yes"]}
    drawn = line_frame([[(150, 14), (150, 0)]])
    layout, design = laid_out(tmp_path, halves, slope, at((0, 0)), fields, collectors=drawn)
    assert outfalls(design) == [[0, 0]] and "line_repeated" not in codes(layout, "warning", "note")
    town = tree_of(project_of(tmp_path, halves, slope, at((0, 0)), fields, collectors=drawn)).arcs.town
    assert "line_repeated" not in {finding.code for finding in town.network.findings}
