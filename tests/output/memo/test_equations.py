"""The printed formulas give the printed results, so the text cannot drift from the code."""

import pytest

import sangis_core
from sangis_core.output.memo.compose import compose
from sangis_core.output.memo.values import Value
from sangis_core.output.memo.worksheet import Worksheet
from sangis_core.pipeline import design_system
from tests.output.memo.reading import SAMPLE_NAMES, Written, wrong_equations
from tests.samples import sample_system
from tests.towns import design_lines

pytestmark = pytest.mark.usefixtures("no_pictures")


def station(**more):
    main = {"outlet_level_m": 32.0, "reach": [{"length_m": 900}]} | more.pop("force_main", {})
    usual = {"name": "A", "ground_m": 10.0, "inflow": {"max_ls": 40}, "surge": {"enabled": False}}
    return {"station": [usual | more | {"force_main": main}]}


PROJECTS = {
    "population": station(
        inflow={"population_initial": 3000, "population_final": 5000, "sewer_length_m": 8000}
    )
    | {"demand": {"coverage_initial": 0.7, "coverage_final": 0.9}},
    "darcy": station(force_main={"reach": [{"length_m": 300, "roughness_mm": 0.1}], "pumping_hours": 16}),
    "many reaches": station(
        force_main={"reach": [{"length_m": 100 + i} for i in range(5)], "extra_loss_fraction": 0.05}
    ),
    "economics": station(economics={"discount_rate": 0.12}, pumps={"duty": 2, "curve": [[20, 35]]}),
    "large": station(inflow={"max_ls": 900}, pretreatment={}, wet_well={"shape": "rectangular"}),
    "below the sea": station(ground_m=-3.0, pretreatment={"grit": {"kind": "none"}}),
    "valve and devices": station(
        force_main={"reach": [{"length_m": 900, "material": "ductile iron"}]},
        surge={
            "event": "valve_closure",
            "closure_s": 2,
            "duration_s": 10,
            "flywheel_kgm2": 0.5,
            "relief_valve": [{}],
            "one_way_tank": [{"chainage_m": 600, "area_m2": 1, "water_depth_m": 2}],
        },
    ),
    "downhill": station(force_main={"outlet_level_m": -40.0}, pretreatment={"screen": []}),
    "shrinking town": {
        "supply": {"population_initial": 900, "growth_rate": -0.01, "sources": 2, "reservoir_m3": 5}
    },
}


@pytest.mark.parametrize("name", SAMPLE_NAMES)
def test_no_sample_has_a_formula_withheld(name):
    assert compose(sample_system(name, "pt-BR")).withheld == []


@pytest.mark.parametrize("name", PROJECTS)
def test_other_projects_in_english(name):
    system = design_system(sangis_core.make_project(PROJECTS[name]))
    assert compose(system).withheld == []
    assert wrong_equations(Written(system)) == []


def test_stages_and_point_flows():
    lines = [[(0, 0), (80, 0)], [(80, 0), (170, 0)], [(80, 70), (80, 0)]]
    fields = {"stage": [1, 1, 2], "point_initial_ls": [2.0, 0, 0], "point_final_ls": [30.0, 0, 0]}
    system = design_lines(lines, lambda x, y: 20 - x / 200, {"language": "en"}, **fields)._system
    written = Written(system)
    assert compose(system).withheld == []
    assert wrong_equations(written) == []
    assert all(
        "Length of the first stage" in text and "Final point flows" in text for text in written.texts()
    )


def test_a_formula_that_misses_its_result_is_not_printed():
    sheet = Worksheet()
    sheet.let(a=Value("Side", 2.0, "m"))
    sheet.calculate("A = a**2", Value("Area", 4.1, "m²"))
    assert sheet.blocks[0].lines == ()
    assert sheet.blocks[0].result.value == "4.10\xa0m²"
    assert len(sheet.withheld) == 1
