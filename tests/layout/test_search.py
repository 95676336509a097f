"""The changes that the search makes to stations, and how far it follows a trial."""

from math import inf

import numpy as np
import pytest

from sangis_core.layout import designing, moves, search
from sangis_core.layout.tree import pump
from sangis_core.progress import silent
from sangis_core.surge import StationWorks
from tests.layout.test_any_tree import tree_of
from tests.layout.test_choices import at, rolling
from tests.layout.towns import codes, laid_out, outfalls, project_of
from tests.towns import ORIGIN, point_frame


def street(folder, x_m, levels_m):
    """Return one street that drains to its west end, and its nodes from there."""
    lines = [[(0, 0), (x_m[-1], 0)]]
    project = project_of(folder, lines, lambda x, y: np.interp(x, x_m, levels_m) + 0 * y, at((0, 0)))
    tree = tree_of(project)
    return tree, np.argsort(tree.arcs.town.network.nodes.xy[:, 0]).tolist()


def x_of(tree, node):
    return tree.arcs.town.network.nodes.xy[node, 0] - ORIGIN[0]


def too_deep(tree):
    return [node for node in range(len(tree.out)) if (laid := tree.laid(node)) and laid.fault_m]


@pytest.mark.parametrize("own_manholes", [False, True])
def test_a_main_ends_at_an_outlet_that_every_street_falls_from(tmp_path, own_manholes):
    """A last sewer up to it would arrive 15 m deep."""
    layers = {"manholes": point_frame([(0, 0)], outlet=[1])} if own_manholes else {}
    layout, design = laid_out(
        tmp_path, [[(0, 0), (300, 0)]], lambda x, y: 90 - 0.15 * x + 0 * y, at((0, 0)), **layers
    )
    (main,) = design.layer("force_mains").geometry
    assert np.array(main.coords)[[0, -1], 0] - ORIGIN[0] == pytest.approx([300, 0])
    assert design.results["network"]["deepest_m"] == layout.results["layout"]["deepest_m"] < 1.2
    assert not outfalls(design) and "depth_high" not in codes(design)
    assert 45 < design.layer("stations")["static_head_m"].item() < 48


def test_a_main_goes_farther_where_its_sewer_would_be_too_deep(tmp_path):
    tree, nodes = street(tmp_path, [0, 100, 500], [50, 90, 50])
    far, low, next_up = nodes[-1], nodes[-3], nodes[-4]
    assert tree.change(moves.reroute(tree, far, pump(low), 1)) < inf
    tree.keep()
    assert tree.next[low] == next_up and low in too_deep(tree) and not tree.inlets(low)
    search.cure(tree)
    assert not too_deep(tree)
    assert tree.stations() == [far] and x_of(tree, tree.next[far]) < 150


def test_two_stations_in_series_become_one(tmp_path):
    """The second stands in a dip of 1 m, on a hill that the first can pump over alone."""
    tree, nodes = street(tmp_path, [0, 100, 300, 400, 600], [50, 70, 58, 59, 50])
    top, dip, bump, far = (
        min(nodes, key=lambda node: abs(x_of(tree, node) - x)) for x in (100, 300, 400, 600)
    )
    for station, target in ((dip, top), (far, bump)):
        steps = nodes.index(station) - nodes.index(target) - 1
        assert tree.change(moves.reroute(tree, station, pump(target), steps)) < inf
    tree.keep()
    assert sorted(tree.stations()) == sorted([dip, far]) and not list(moves.by_gravity(tree, dip))
    before_brl = tree.brl
    tree.change(*list(moves.mergers(tree, dip))[-1])
    assert tree.stations() == [far] and tree.next[far] == top and not too_deep(tree)
    assert tree.brl < before_brl - tree.arcs.costs.station_works_brl(0) / 2


def test_a_hopeless_trial_takes_no_longer_above_a_longer_sewer(tmp_path):
    """On level ground a station near the head raises the sewer all the way down, by too little to pay."""
    sizings = []
    for length_m in (1000, 3000):
        settings = at((0, 0)) | {"gravity": {"max_depth_m": 40}, "cost": {"station_brl": 5e6}}
        lines = [[(0, 0), (length_m, 0)]]
        tree = tree_of(
            project_of(tmp_path, lines, lambda x, y: 50 + 0 * x + 0 * y, settings, extent_m=3000, cell_m=100)
        )
        nodes = np.argsort(tree.arcs.town.network.nodes.xy[:, 0]).tolist()
        move, before, last = {nodes[-2]: pump(nodes[-3])}, tree._sizings, tree.laid(nodes[1])
        assert tree.change(move, most_brl=0) == inf
        sizings.append(tree._sizings - before)
        tree.undo()
        assert 0 < tree.change(move) < inf and tree.laid(nodes[1]).invert_down_m > last.invert_down_m
    assert sizings[0] == sizings[1] < 12


def test_a_second_design_takes_over_the_stations_that_are_the_same(tmp_path, monkeypatch):
    project = rolling(tmp_path, 2, settings={"gravity": {"max_depth_m": 3.5}})
    tree = tree_of(project)
    search.cure(tree)
    first = designing.design_tree(project, tree, silent)
    heads = [node for node in tree.stations() if set(tree.upstream(node)[1:]).isdisjoint(tree.stations())]
    assert tree.change({heads[0]: pump(tree.next[tree.next[heads[0]]])}) < inf
    made, work = [], StationWorks._work
    monkeypatch.setattr(
        StationWorks,
        "_work",
        lambda self, given, progress: made.append(given.site.name) or work(self, given, progress),
    )
    again = designing.design_tree(project, tree, silent, first)
    assert first.names[heads[0]] in made and not {first.names[node] for node in heads[1:]} & set(made)
    assert len(heads) > 1 and again.names == first.names
    fresh = designing.design_tree(project, tree, silent)
    assert again.system.budget.total_with_stations_brl == fresh.system.budget.total_with_stations_brl


@pytest.mark.parametrize("width_m", [4, 6, 8, 14])
def test_a_hilltop_outlet_between_sidewalks_is_reached(tmp_path, width_m):
    """The design refuses a main that ends beside a sewer, at no manhole."""
    settings = {"layout": at((200, 0))["layout"] | {"position": "sidewalks", "street_width_m": width_m}}
    lines = [[(0, 0), (400, 0)]]
    layout, design = laid_out(
        tmp_path, lines, lambda x, y: 90 - 0.15 * abs(x - 200) + 0 * y, settings, extent_m=400
    )
    assert len(design.results["stations"]) == 2 and layout.results["layout"]["too_deep"] == 0
    assert layout.results["shortest_path"]["too_deep"] == 0 and "comparison_failed" not in codes(
        layout, "note"
    )
