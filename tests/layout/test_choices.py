"""Directions, stations, outlets and what the user fixes."""

import itertools

import geopandas
import numpy as np
import pytest

import sangis_core
from sangis_core.costs.model import CostModel
from sangis_core.layout import search, starts
from sangis_core.layout.arcs import Arcs
from sangis_core.layout.inputs import read_inputs
from sangis_core.layout.lifts import Lifts
from sangis_core.layout.town import make_town
from sangis_core.layout.tree import Tree
from sangis_core.progress import silent
from sangis_core.project.schema import dump
from tests.layout.towns import codes, grid, has_manhole, laid_out, length_m, outfalls, project_of, slope
from tests.samples import ROOT
from tests.towns import ORIGIN, line_frame, point_frame
from tests.towns import make_town as rolling_town

GUIA = ROOT.parent / "shared" / "cases" / "guia66"


def ridge(height_m):
    """Two low ends, the west a little lower, and a ridge between them."""
    return lambda x, y: 50 + 0.001 * x + height_m * (1 - abs(x - 300) / 300) + 0 * y


def at(*points):
    return {"layout": {"outlets": (np.array(points) + ORIGIN).tolist()}}


def rolling(folder, seed, corners=50, **options):
    town = rolling_town(corners, seed, hills_m=12)
    return project_of(folder, town.xy[town.streets].tolist(), town.ground, **options)


def test_no_drawing_of_a_small_town_is_cheaper(tmp_path):
    """Design every direction of every street, with every choice of dry heads."""
    corners = {(0, 0): 50.0, (80, 0): 51.4, (160, 0): 50.5, (0, 80): 50.4, (80, 80): 50.7, (160, 80): 51.2}
    xy, levels = list(corners), list(corners.values())
    streets = [(0, 1), (1, 2), (3, 4), (4, 5), (0, 3), (1, 4), (2, 5)]

    def ground(x, y):
        south, north = (np.interp(x, [0, 80, 160], row) for row in (levels[:3], levels[3:]))
        return south + (north - south) * y / 80

    project = project_of(tmp_path, [[xy[a], xy[b]] for a, b in streets], ground, extent_m=200)
    costs = []
    for below in itertools.product(*([a + b - n for a, b in streets if n in (a, b)] for n in range(1, 6))):
        wet, reached = list(enumerate(below, 1)), {0}
        for _step in range(5):
            reached |= {up for up, down in wet if down in reached}
        others = [(pair, pair[::-1]) for pair in streets if pair not in wet and pair[::-1] not in wet]
        for dry in itertools.product(*others) if len(reached) == 6 else ():
            lines = line_frame([[xy[a], xy[b]] for a, b in (*wet, *dry)], dry_head=[0] * 5 + [1] * 2)
            drawn = type(project)(project.settings, tmp_path, {"collectors": lines})
            costs.append(sangis_core.design(drawn).results["network"]["cost"])
    assert len(costs) == 15 * 4
    assert sangis_core.lay_out(project).results["layout"]["cost_brl"] <= min(costs) + 0.01


@pytest.mark.parametrize("seed", [1, 2, 3])
def test_a_hilly_town_is_served_within_the_depth_and_reported_as_designed(tmp_path, seed):
    project = rolling(tmp_path, seed, settings={"gravity": {"max_depth_m": 3.5}})
    layout = sangis_core.lay_out(project)
    written = sangis_core.load_project(layout.write(tmp_path / "out"))
    # A layout's cost leaves out the protection against water hammer.
    mains = geopandas.read_file(tmp_path / "out" / "layout.gpkg", layer="force_mains")
    stations = [{"name": name, "surge": {"enabled": False}} for name in mains["station"]]
    design = sangis_core.design(
        sangis_core.make_project(dump(written.settings) | {"station": stations}, written.folder)
    )
    own, plain = layout.results["layout"], layout.results["shortest_path"]
    assert length_m(design) == pytest.approx(project.layers["streets"].length.sum(), rel=1e-3)
    assert own["deepest_m"] == design.results["network"]["deepest_m"] <= 3.5
    assert own["cost_brl"] == design.results["network"]["cost"]
    assert own["cost_with_stations_brl"] == design.results["budget"]["total_with_stations_brl"]
    assert own["stations"] == len(design.results["stations"])
    assert own["cost_with_stations_brl"] < plain["cost_with_stations_brl"]
    assert plain["deepest_m"] <= 3.5
    assert set(codes(layout)) <= {"detention_high"}


def test_the_running_cost_of_the_search_is_that_of_a_fresh_sizing(tmp_path):
    project = rolling(tmp_path, 2, settings={"gravity": {"max_depth_m": 3.5}, "cost": {"connections": 0}})
    costs = CostModel(project.settings)
    town = make_town(read_inputs(project), project.settings, costs)
    arcs, lifts = Arcs(town, project.settings, costs), Lifts(town, project.settings, costs)
    tree = Tree(arcs, lifts, starts.following_ground(arcs, lifts))
    search.improve(tree, silent)
    fresh = Tree(arcs, lifts, tree.out)
    fresh.change({}, tree.way)
    assert tree.brl == pytest.approx(fresh.brl, abs=0.01)
    designed_brl = sangis_core.lay_out(project).results["layout"]["cost_with_stations_brl"]
    assert tree.brl == pytest.approx(designed_brl, rel=0.01)


def test_the_order_and_direction_of_the_streets_do_not_matter(tmp_path):
    town, random, layers = rolling_town(30, 4, hills_m=12), np.random.default_rng(1), []
    lines = town.xy[town.streets].tolist()
    for name in "ab":
        sangis_core.lay_out(project_of(tmp_path, lines, town.ground)).write(tmp_path / name)
        layers.append(geopandas.read_file(tmp_path / name / "layout.gpkg", layer="collectors").to_wkt())
        lines = [lines[i][:: random.choice([1, -1])] for i in random.permutation(len(lines))]
    assert layers[0].equals(layers[1])


def test_a_ridge_too_high_takes_a_station_that_pumps_at_most_to_its_top(tmp_path):
    layout, design = laid_out(tmp_path, [[(0, 0), (600, 0)]], ridge(9))
    (main,) = design.layer("force_mains").geometry
    start_x, end_x = np.array(main.coords)[[0, -1], 0] - ORIGIN[0]
    assert start_x > 600 - 4.95 / 0.029  # from any higher, the low end's sewer would pass 6 m
    assert 300 - 8 < end_x < 300 + 4.95 / 0.029  # the same holds for a sewer that starts short of the top
    lines = line_frame([[(300, 0), (0, 0)], [(300, 0), (600, 0)]], dry_head=[0, 1])
    layers = {"collectors": lines, "force_mains": line_frame([[(600, 0), (300, 0)]])}
    project = project_of(tmp_path, [[(0, 0), (600, 0)]], ridge(9))
    to_the_top = sangis_core.design(type(project)(project.settings, tmp_path, layers))
    key = "total_with_stations_brl"
    assert design.results["budget"][key] <= to_the_top.results["budget"][key]
    assert layout.results["layout"]["deepest_m"] <= 6 < layout.results["shortest_path_gravity"]["deepest_m"]
    assert set(codes(design)) <= {"detention_high"}


@pytest.mark.parametrize(("station_brl", "stations"), [(30_000, 1), (900_000, 0)])
def test_a_station_is_placed_where_it_is_cheaper_than_depth(tmp_path, station_brl, stations):
    settings = {"cost": {"station_brl": station_brl}}
    layout, _design = laid_out(tmp_path, [[(0, 0), (600, 0)]], ridge(3), settings)
    assert layout.results["shortest_path_gravity"]["too_deep"] == 0
    assert layout.results["layout"]["stations"] == stations


def test_two_outlets_share_the_town(tmp_path):
    _layout, design = laid_out(tmp_path, [[(0, 0), (600, 0)]], ridge(9), at((0, 0), (600, 40)))
    assert outfalls(design) == [[0, 0], [600, 40]]
    assert not design.results["stations"]
    assert not codes(design)


def test_an_outlet_on_a_hill_is_reached_by_pumping(tmp_path):
    def ground(x, y):
        return slope(x, y) + 0.1 * np.maximum(y - 160, 0)

    layout, design = laid_out(tmp_path, grid(3, 3), ground, at((80, 400)))
    (main,) = design.layer("force_mains").geometry
    assert np.array(main.coords[-1][:2]) - ORIGIN == pytest.approx([80, 400])
    assert layout.results["layout"]["too_deep"] == 0


def test_an_easement_is_used_only_where_it_pays(tmp_path):
    lines = [[(0, 0), (300, 0), (300, 90), (0, 90)]]
    easements = line_frame([[(0, 90), (0, 0)], [(200, 90), (200, 0)]])
    without = sangis_core.lay_out(project_of(tmp_path, lines)).results["layout"]
    layout, design = laid_out(tmp_path, lines, easements=easements)
    assert (without["stations"], layout.results["layout"]["stations"]) == (1, 0)
    assert length_m(design) == pytest.approx(690 + 90)
    assert not codes(design)


def test_drawn_collectors_are_kept_and_the_streets_join_them(tmp_path):
    # Off the centre line, against the ground, and with no vertex at the middle street.
    drawn = line_frame([[(0, 83), (160, 83)]], id=["T"], diameter_mm=[250.0], node_up=["PV-A"])
    _layout, design = laid_out(tmp_path, grid(3, 3), lambda x, y: slope(x / 10, y), collectors=drawn)
    sheet = design.layer("stretches")
    kept = sheet[sheet.id.str.startswith("T")]
    assert kept.diameter_mm.tolist() == [250, 250]
    assert [line.coords[0][0] - ORIGIN[0] for line in kept.geometry] == [0, 80]
    assert kept.node_up.iloc[0] == "PV-A"
    assert length_m(design) == pytest.approx(960, abs=1)
    assert outfalls(design) == [[0, 0]]
    assert not codes(design)


def test_an_existing_interceptor_is_the_outlet(tmp_path):
    sizes = {"diameter_mm": [400.0], "invert_up_m": [48.0], "invert_down_m": [46.5], "existing": [True]}
    drawn = line_frame([[(0, 0), (-80, 0)]], **sizes)
    layout, design = laid_out(tmp_path, grid(3, 3), collectors=drawn)
    assert outfalls(design) == [[-80, 0]]
    assert "outlet_proposed" not in codes(layout, "note")
    assert not codes(design)


def test_a_drawn_force_main_is_kept(tmp_path):
    mains = line_frame([[(600, 0), (450, 30), (296, 0)]], station=["EEE-1"])
    _layout, design = laid_out(tmp_path, [[(0, 0), (600, 0)]], ridge(9), force_mains=mains)
    assert list(design.results["stations"]) == ["EEE-1"]
    assert design.results["stations"]["EEE-1"]["y"] == ORIGIN[1]
    assert outfalls(design) == [[0, 0]]


def test_buildings_give_the_demand_and_manhole_points_stay(tmp_path):
    layers = {
        "buildings": point_frame([(40, 10), (120, 150)], people=[900, 300]),
        "manholes": point_frame([(37, 2)], id=["Escola"], point_final_ls=[2.0]),
    }
    _layout, design = laid_out(tmp_path, grid(3, 3), settings={"demand": {"infiltration_ls_km": 0}}, **layers)
    assert design.layer("stretches").flow_final_ls.max() <= design.results["demand"]["flow_final_ls"] + 1e-9
    assert design.results["demand"]["flow_final_ls"] == pytest.approx(1200 * 150 * 0.8 * 1.8 / 86400 + 2)
    assert has_manhole(design, (37, 2))
    assert not codes(design)


@pytest.mark.skipif(not GUIA.exists(), reason="the shared cases are absent")
def test_guia66_is_no_dearer_than_drawn():
    drawn = sangis_core.load_project(GUIA)
    streets = geopandas.read_file(GUIA / "collectors.shp")
    given = drawn.settings.input
    settings = {
        "input": {"terrain": given.terrain, "force_mains": given.force_mains},
        "demand": vars(drawn.settings.demand),
    }
    figures = sangis_core.lay_out(sangis_core.make_project(settings, GUIA, streets=streets)).results["layout"]
    assert figures["cost_brl"] <= sangis_core.design(drawn).results["network"]["cost"]
    assert figures["length_m"] == pytest.approx(streets.length.sum(), rel=1e-3)
