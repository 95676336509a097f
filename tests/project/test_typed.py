"""Numbers and texts as they are typed in Brazil, and values that cannot be meant."""

from pathlib import Path

import numpy as np
import pytest

from sangis_core import InputError, load_project, make_project
from sangis_core.commands.design import people
from sangis_core.project.plausible import implausible_settings


def loaded(folder, text):
    (folder / "project.toml").write_text(text, "utf-8")
    return load_project(folder)


def test_a_population_with_a_thousands_point(tmp_path):
    project = loaded(tmp_path, "[demand]\npopulation_initial = 1.500\npopulation_final = 2300\nk1 = 1.200")
    assert (project.settings.demand.population_initial, project.settings.demand.k1) == (1500, 1.2)
    assert [(f.code, f.element) for f in project.findings] == [
        ("thousands_read", "demand.population_initial")
    ]
    assert list(map(people, ["1.500", "2,300", "1.200.000", "715"])) == [1500, 2300, 1_200_000, 715]


def test_the_bounds_decide_and_a_length_is_pointed_out(tmp_path):
    lines = ["[[station]]", "name = 1", "ground_m = 1.250", "pumps = { speed_rpm = 1.750 }"]
    project = loaded(tmp_path, "\n".join([*lines, "force_main = { reach = [{ length_m = 1.250 }] }"]))
    (station,) = project.settings.station
    assert (station.name, station.ground_m, station.pumps.speed_rpm) == ("1", 1.25, 1750)
    assert project.findings[1].code == "value_implausible" and "1250 / 1.25" in project.findings[1].message


@pytest.mark.parametrize(
    ("typed", "advice"),
    [("1,500", "1500 / 1.5"), ("1.500.000", "1500000"), ("1.500,5", "1500.5"), ('"1.500"', "1500 / 1.5")],
)
def test_the_advice_is_never_a_spelling_that_is_misread(tmp_path, typed, advice):
    with pytest.raises(InputError, match=f"as {advice}\\."):
        loaded(tmp_path, f"[demand]\npopulation_initial = {typed}\npopulation_final = 2300")


def test_a_document_s_values_are_taken_as_typed(tmp_path):
    text = "[document]\ndate = 19/12/2026  # issue\nrevision = 01\nart = 123456\n"
    text += "registration = 12.345-D\n[demand]\nk1 = 1.3"
    document = loaded(tmp_path, text).settings.document
    assert [document.date, document.revision, document.art, document.registration] == [
        "19/12/2026",
        "01",
        "123456",
        "12.345-D",
    ]
    assert loaded(tmp_path, "document = { date = 2026-12-19 }").settings.document.date == "2026-12-19"


@pytest.mark.parametrize(
    ("demand", "keys"),
    [
        ({"population_initial": 1.5, "population_final": 2.3}, ["population_initial", "population_final"]),
        ({"population_initial": 6000, "population_final": 12}, ["population_final"]),
        ({"population_initial": 0, "population_final": 1234.5}, []),
        ({"population_initial": 6000, "population_final": 5000}, []),
        (
            {"infiltration_ls_km": 0.0002, "per_capita_l_day": 0.15},
            ["per_capita_l_day", "infiltration_ls_km"],
        ),
    ],
)
def test_values_that_cannot_be_meant(demand, keys):
    found = implausible_settings(make_project({"demand": demand}).settings)
    assert [finding.element for finding in found] == [f"demand.{key}" for key in keys]


def test_numpy_values_and_paths_are_settings_too():
    given = {"input": {"collectors": Path("a.shp")}, "gravity": {"diameters_mm": np.array([150, 200])}}
    settings = make_project(given | {"demand": {"k1": np.float32(1.5)}}).settings
    assert (settings.input.collectors, settings.gravity.diameters_mm, settings.demand.k1) == (
        "a.shp",
        (150, 200),
        1.5,
    )
