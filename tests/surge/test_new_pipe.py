"""A pump gives most on the day that its main opens, and the protection must hold then too."""

import pytest

import sangis_core

CURVE = [[0, 50], [12, 47], [20, 43], [28, 36], [36, 26], [42, 16]]
SMALL = {"volume_m3": 0.25, "height_m": 0.89, "water_depth_m": 0.704, "loss_in": 32200.0, "loss_out": 245.0}


@pytest.fixture
def design(tmp_path):
    (tmp_path / "profile.csv").write_text("chainage_m,ground_m\n0,100\n1500,112\n")

    def design(vessel=None, **pipe):
        reach = {"material": "ductile iron K7", "diameter_mm": 150} | pipe
        station = {
            "name": "E",
            "ground_m": 100,
            "inlet_invert_m": 97,
            "inflow": {"max_ls": 20, "mean_initial_ls": 6},
            "pumps": {"curve": CURVE, "pump_efficiency": 0.62},
            "force_main": {"profile": "profile.csv", "reach": [reach]},
            "surge": {"vessel": vessel, "compare_remedies": False},
        }
        found = sangis_core.design(sangis_core.make_project({"station": [station]}, tmp_path))
        return found.results["stations"]["E"]["surge"], {each.code: each.message for each in found.findings}

    return design


def test_an_adopted_vessel_that_fails_only_with_new_pipe_is_warned_of(design):
    _old, said = design(SMALL)
    new, broken = design(SMALL, hazen_c=130)
    assert "pressure_low" in broken and "pressure_low" not in said
    low_m = float(said["surge_new_pipe"].split("from ")[1].split()[0])
    assert low_m == pytest.approx(min(new["envelope"]["min_m"]), abs=0.1)


def test_the_chosen_vessel_holds_with_new_pipe(design):
    chosen = design()[0]["vessel"]
    _surge, said = design({key: chosen[key] for key in SMALL}, hazen_c=130)
    assert not {"pressure_low", "pressure_high", "vessel_empties"} & said.keys()
    assert chosen["volume_m3"] <= 1.5 * design(hazen_c=130)[0]["vessel"]["volume_m3"]
