"""What Brazilian cadastres say in texts, and in names that have two senses."""

from itertools import pairwise

import numpy as np
import pytest
from pytest import approx

import sangis_core
from tests.survey.test_fields import DEPTH, DN, GROUND, INVERT, NODES, SIZES, checked, ends, remarks
from tests.survey.village import PEOPLE, TRUNK
from tests.towns import UTM, line_frame, point_frame

LEVELS = ends("cf_mont", "cf_jus", INVERT)


@pytest.mark.parametrize(
    ("field", "text"), [("TUBO", "Concreto DN 200"), ("OBS", "Rua 15, Ø200 em concreto")]
)
def test_a_size_inside_a_text(field, text):
    design = checked({field: [text] * 3} | LEVELS)
    assert "field_guessed:warning" in remarks(design)
    assert set(design.layer("stretches").material) == {"concrete"}


@pytest.mark.parametrize("field", ["TIPO", "SITUACAO"])
def test_only_what_is_built_and_stays_is_existing(field):
    design = checked(SIZES | {field: ["REDE EXISTENTE", "EXISTENTE A SUBSTITUIR", "NÃO EXISTENTE"]})
    assert list(design.layer("stretches").existing) == [True, False, False]
    assert remarks(design) == ["field_guessed:warning"]


@pytest.mark.parametrize(("more", "severity"), [({}, "warning"), ({"prof": DEPTH}, "note")])
def test_a_soleira_in_every_manhole_is_its_floor(more, severity):
    design = checked({"dn": DN}, {"COTA_TAMPA": GROUND, "COTA_SOLEI": INVERT} | more)
    assert remarks(design) == [f"field_guessed:{severity}", "inverts_from_manholes:note"]


def test_a_soleira_in_a_few_manholes_is_a_house():
    design = checked(SIZES, {"COTA_TAMPA": GROUND, "COTA_SOLEI": [99.8, np.nan, np.nan, np.nan]})
    assert remarks(design) == []


def test_the_pipe_at_each_end_is_its_invert():
    assert remarks(checked({"dn": DN} | ends("COL_MONT", "COL_JUS", INVERT))) == ["field_guessed:note"]


def test_a_slope_that_the_inverts_contradict_is_said():
    true = -np.diff(INVERT) / [80, 80, 70]
    assert remarks(checked(SIZES | {"DECLIV": 100 * true})) == []
    assert remarks(checked(SIZES | {"DECLIV": [true[0], 0.005, true[2]]})) == ["levels_disagree:warning"]


def designed(folder=".", **layers):
    return sangis_core.design(sangis_core.make_project({"demand": PEOPLE}, folder, crs=UTM, **layers))


def test_lines_that_stop_at_the_wall_reach_their_first_and_last_manholes():
    lines = [[(x0 + 0.6, 0), (x1 - 0.6, 0)] for (x0, _y0), (x1, _y1) in pairwise(NODES)]
    design = designed(collectors=line_frame(lines), manholes=point_frame(NODES, ground_m=GROUND))
    assert list(design.layer("stretches").length_m) == approx([80, 80, 70])


def test_points_with_no_header_and_decimal_commas(tmp_path):
    rows = [
        f"1;{9_590_000 + y},125;{350_000 + x},0;{100 - x / 50:.3f};TN" for x in (-10, 300) for y in (-20, 20)
    ]
    (tmp_path / "t.txt").write_text("\n".join(rows).replace(".", ","))
    design = designed(tmp_path, collectors=line_frame(TRUNK), terrain="t.txt")
    assert list(design.layer("manholes").ground_m) == approx(GROUND)
