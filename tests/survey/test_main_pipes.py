"""What a force main's layer says of its pipe and of its station."""

import pytest

import sangis_core
from tests.survey.village import MAIN, project
from tests.towns import line_frame

QUICK = {"surge": {"enabled": False}}


def designed(lines=MAIN, name="EEE-1", main=None, **fields):
    station = QUICK | {"name": name, "force_main": main or {}}
    design = sangis_core.design(
        project(settings={"station": [station]}, force_mains=line_frame(lines, **fields))
    )
    reaches = design.results["stations"][name]["force_main"]["reaches"]
    warnings = [finding.message for finding in design.findings if finding.code == "value_unread"]
    return [
        (reach["diameter_mm"], reach["material"], round(reach["length_m"])) for reach in reaches
    ], warnings


@pytest.mark.parametrize(
    "fields", [{"diameter_mm": [150], "material": ["ductile iron"]}, {"DIAM": [0.15], "MAT": ["F°F°"]}]
)
def test_the_layer_gives_the_pipe(fields):
    assert designed(**fields) == ([(150, "ductile iron K7", 150)], [])


def test_pieces_of_different_pipes_are_reaches():
    pieces = [[(230, 150), (230, 40)], [(230, 0), (230, 20)], [(230, 20), (230, 40)]]
    found = designed(pieces, dn=[75, 100, 100], material=["PVC PBA 15", "FoFo K9", "FoFo K9"])
    assert found == ([(100, "ductile iron K9", 40), (75, "PVC PBA 15", 110)], [])


def test_the_project_wins_and_what_is_not_used_is_said():
    (reach,), (warning,) = designed(main={"reach": [{"diameter_mm": 100}]}, dn=[150])
    assert reach[0] == 100 and "says DN 150" in warning
    (reach,), (warning,) = designed(dn=[100], material=["bambu"])
    assert reach[0] == 100 and "'bambu'" in warning


def test_two_spellings_are_one_station():
    assert len(designed(name="EEE 1 São João", station=["eee-01-sao-joao"])[0]) == 1
