"""From drawn centre lines to manholes."""

import geopandas
import numpy as np
import pytest

import sangis_core
from tests.layout.towns import codes, grid, has_manhole, laid_out, length_m, manholes_of, project_of, slope
from tests.towns import ORIGIN, line_frame


def test_unnoded_streets_meet_at_their_crossings(tmp_path):
    _layout, design = laid_out(tmp_path, grid(4, 3))
    assert length_m(design) == pytest.approx(3 * 240 + 4 * 160)
    assert len(manholes_of(design)) == 12
    assert design.layer("stretches").dry_head.sum() == 6  # one for each block
    assert not codes(design)


def test_gaps_overshoots_and_repeats_are_mended(tmp_path):
    lines = [[(0, 0), (240, 0)], [(60, 0.05), (200, 0.05)], [(80, 1.5), (80, 80)], [(160, -4), (160, 80)]]
    layout, design = laid_out(tmp_path, [*lines, [(241, 1), (300, 0)], lines[2][::-1]])
    assert length_m(design) == pytest.approx(300 + 80 + 80, abs=2)
    assert design.results["network"]["basins"] == 1
    assert not codes(layout)


def test_manholes_stand_at_bends_and_not_at_every_vertex(tmp_path):
    shaky = [(x, 0.2 * (-1) ** x) for x in range(90)] + [(90, y) for y in range(261)]
    _layout, design = laid_out(tmp_path, [shaky])
    assert has_manhole(design, (90, 0), 1.1)
    assert len(manholes_of(design)) == 5
    assert design.layer("stretches").length_m.max() <= 100


@pytest.mark.parametrize("offset_m", [0.5, 2.0])
def test_a_curve_takes_about_the_fewest_chords_that_keep_to_it(tmp_path, offset_m):
    turn = np.linspace(0, np.pi, 400)
    arc = 150 * np.column_stack([1 - np.cos(turn), np.sin(turn)])
    _layout, design = laid_out(tmp_path, [arc.tolist()], settings={"layout": {"max_offset_m": offset_m}})
    chords_m = design.layer("stretches").length_m
    assert (150 - np.sqrt(150**2 - (chords_m / 2) ** 2)).max() <= offset_m + 0.15
    assert len(chords_m) <= 1.4 * np.pi / (2 * np.arccos(1 - offset_m / 150))


@pytest.mark.parametrize("sign", [1, -1])
def test_a_summit_or_a_low_point_takes_a_manhole(tmp_path, sign):
    _layout, design = laid_out(
        tmp_path, [[(0, 0), (96, 0)]], lambda x, y: 50 + sign * 0.02 * abs(x - 40) + 0 * y
    )
    assert has_manhole(design, (40, 0), 8.1)


def test_a_ring_road_is_opened(tmp_path):
    _layout, design = laid_out(tmp_path, [[(0, 0), (90, 0), (90, 90), (0, 90), (0, 0)]])
    assert length_m(design) == pytest.approx(360)
    assert not codes(design)


@pytest.mark.parametrize(
    "fields",
    [{"bridge": ["F", "T", "F", "F"]}, {"other_tags": ["", '"lit"=>"no","bridge"=>"viaduct"', "", ""]}],
)
def test_a_flyover_joins_nothing_and_carries_only_a_force_main(tmp_path, fields):
    lines = [
        [(0, 0), (100, 0), (100, 150)],
        [(60, 90), (140, 90)],
        [(140, 90), (230, 90)],
        [(0, 0), (60, 90)],
    ]
    layout, design = laid_out(tmp_path, lines, fields=fields)
    assert length_m(design) == pytest.approx(250 + 90 + np.hypot(60, 90))
    assert layout.results["layout"]["stations"] == 1
    assert "structure_crossed" in codes(layout, "note")
    assert "lines_cross" not in codes(design)


def test_classes_and_the_sewer_field_choose_the_streets(tmp_path):
    lines = [[(0, 0), (300, 0)], *([(x, 0), (x, 50)] for x in (50, 100, 150, 200, 250))]
    fields = {
        "highway": ["residential", "footway", "steps", "service", "residential", "motorway"],
        "sewer": ["", "", "sim", "", "não", ""],
    }
    layout, design = laid_out(tmp_path, lines, fields=fields)
    assert length_m(design) == pytest.approx(350)
    assert has_manhole(design, (100, 50))
    assert [each.value for each in layout.findings if each.code == "street_class_left_out"] == [100]


def test_each_half_of_a_dual_carriageway_serves_one_side(tmp_path):
    lines = [[(0, 0), (200, 0)], [(200, 14), (0, 14)], [(0, 0), (0, 90)]]
    _layout, design = laid_out(tmp_path, lines, fields={"oneway": ["yes"] * 3})
    written = geopandas.read_file(tmp_path / "out" / "layout.gpkg", layer="collectors")
    assert written.length.groupby(written.sides).sum().to_dict() == pytest.approx({1: 400, 2: 90})
    assert not codes(design)


def test_streets_out_of_reach_or_off_the_terrain_are_findings(tmp_path):
    lines = [[(0, 0), (400, 0)], [(0, 200), (70, 200)]]
    layout, design = laid_out(
        tmp_path, lines, lambda x, y: np.where(x < 300, slope(x, y), np.nan), fields={"name": ["A", "Rua B"]}
    )
    found = {each.code: each for each in layout.findings}
    assert found["street_unreached"].value == pytest.approx(70)
    assert "Rua B" in found["street_unreached"].element
    assert found["street_unreached"].y == pytest.approx(ORIGIN[1] + 200)
    assert found["street_off_terrain"].value + length_m(design) == pytest.approx(400)
    assert not codes(design)


def test_streets_and_outlets_may_be_in_degrees(tmp_path):
    terrain = project_of(tmp_path, grid(3, 3)).settings.input.terrain
    streets = line_frame(grid(3, 3)).to_crs(4326)
    settings = {
        "input": {"terrain": terrain},
        "demand": {"population_initial": 500, "population_final": 700},
        "layout": {"outlets": [streets.geometry[1].coords[0]]},
    }
    layout = sangis_core.lay_out(sangis_core.make_project(settings, streets=streets))
    (outfall,) = (each for each in layout.findings if each.code == "free_outfall")
    assert np.array([outfall.x, outfall.y]) - ORIGIN == pytest.approx([0, 80], abs=0.01)
    assert layout.results["layout"]["length_m"] == pytest.approx(960, abs=0.1)


@pytest.mark.parametrize(
    ("options", "words"),
    [
        ({"fields": {"sewer": ["perhaps"]}}, "feature 1: sewer: 'perhaps'"),
        ({"fields": {"sewer": ["no"]}}, "no street left"),
        ({"fields": {"sewer": ["easement"]}}, "no street left"),
        ({"ground": lambda x, y: np.where(y > 300, slope(x, y), np.nan)}, "covers none of the streets"),
        ({"settings": {"layout": {"outlets": [[9_590_000, 350_000]]}}}, "from the nearest street"),
        ({"settings": {"layout": {"outlets": [[349_500, 9_590_000]]}}}, "extend the terrain"),
        ({"settings": {"demand": {}}}, "population"),
    ],
)
def test_bad_input_says_what_to_do(tmp_path, options, words):
    with pytest.raises(sangis_core.InputError, match=words):
        sangis_core.lay_out(project_of(tmp_path, [[(0, 0), (200, 0)]], **options))
