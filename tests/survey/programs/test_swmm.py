"""A SWMM model as a project."""

import pytest
from pytest import approx

import sangis_core

MODEL = """[OPTIONS]
FLOW_UNITS {units}
[JUNCTIONS]
;;Name Elevation MaxDepth
A 100 6
b 97 7 ; a comment
D 92 0
E 110 5
[STORAGE]
W 90 12 0 FUNCTIONAL 0 0 4
[OUTFALLS]
O 108 FREE
X 99 FREE
[CONDUITS]
c1 A B 80 0.013 0 0.5
c2 B W 60 0.011 0 5
fm D E 200 0.011 0 0
c3 E O 50 0.013 0 0
[PUMPS]
P1 W D curve ON
P2 W D curve OFF
[WEIRS]
over W X TRANSVERSE 11 1.8
[XSECTIONS]
c1 CIRCULAR 0.5 0 0 0 1
c2 CIRCULAR 0.5 0 0 0 1
fm FORCE_MAIN 0.1084 130
c3 EGG 1 0 0 0 1
[DWF]
A FLOW 2 "" "" "day"
[PATTERNS]
day HOURLY 0.5 1.0
day 1.5 1.0
[COORDINATES]
A 0 0
B 800 0
W 1400 0
D 1400 10
E 1400 2000
O 1900 2000
X 1500 0
"""


def checked(folder, text=MODEL, units="LPS"):
    (folder / "m.inp").write_text(text.format(units=units))
    return sangis_core.check(sangis_core.load_project(folder / "m.inp"))


def test_conduits_levels_flows_and_a_station(tmp_path):
    design = checked(tmp_path)
    sheet = design.layer("stretches").set_index("id")
    columns = ["length_m", "diameter_mm", "manning_n", "invert_up_m", "invert_down_m", "ground_up_m"]
    assert list(sheet.loc["c1", columns]) == approx([80, 500, 0.013, 100, 97.5, 106])
    assert list(sheet.loc["c2", columns]) == approx([60, 500, 0.011, 97, 95, 104])
    assert sheet.flow_final_ls["c1"] == approx(2 * 1.5 + 80 * 0.1 / 1000)
    main = design.results["stations"]["W"]["force_main"]
    assert (main["length_m"], main["reaches"][0]["diameter_mm"]) == (200, 100)
    said = {finding.code: finding.message for finding in design.findings}
    assert "over" in said["setting_not_used"] and "0.1 m for each" in said["crs_assumed"]
    assert "EGG" in said["shape_not_modelled"]


def test_feet(tmp_path):
    text = MODEL.replace("0.1084", "0.3557").replace("FLOW 2", "FLOW 0.1")
    row = checked(tmp_path, text, "CFS").layer("stretches").set_index("id").loc["c1"]
    assert [row.length_m, row.diameter_mm, row.invert_up_m] == approx([24.384, 152.4, 30.48], abs=1e-3)
    assert row.flow_final_ls == approx(0.15 * 28.3168, abs=0.01)


def test_our_own_model_gives_our_network_again(tmp_path):
    from tests.survey.village import project

    first = sangis_core.design(project())
    first.write(tmp_path, "swmm")
    again = sangis_core.check(sangis_core.load_project(tmp_path / "model.swmm.inp"))
    one, other = (design.layer("stretches").set_index("id").sort_index() for design in (first, again))
    for name in ("length_m", "diameter_mm", "invert_up_m", "invert_down_m", "ground_up_m"):
        assert list(other[name]) == approx(list(one[name]), abs=1e-3)


@pytest.mark.parametrize(
    ("old", "new", "expected"),
    [
        ("[CONDUITS]", "[PIPES]", "not one of EPANET"),
        ("c1 A B 80", "c1 A Z 80", "m.inp:15: c1 joins a node"),
        ("A 100 6", "A 1OO 6", "m.inp:5: '1OO' is not a number"),
        ("B 800 0\n", "", r"no \[COORDINATES\]: b\."),
    ],
)
def test_faults_name_their_place(tmp_path, old, new, expected):
    with pytest.raises(sangis_core.InputError, match=expected):
        checked(tmp_path, MODEL.replace(old, new))
