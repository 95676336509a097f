"""Figures printed in the Sumaré and Padre Tiago memos."""

import csv
from pathlib import Path

import pytest

from sangis_core.hydraulics import sewer
from tests.samples import sample_system

# The memo lays its flattest pipes at 0.00452, where the standard's formula gives 0.00455.
TOLERANCES = {
    "length_m": 0.005,
    "flow_initial_ls": 0.002,
    "flow_final_ls": 0.002,
    "diameter_mm": 0,
    "slope": 0.0002,
    "invert_up_m": 0.02,
    "invert_down_m": 0.02,
    "fill_initial": 0.01,
    "fill_final": 0.01,
    "velocity_initial_ms": 0.015,
    "velocity_final_ms": 0.015,
    "shear_pa": 0.07,
    "critical_velocity_ms": 0.03,
}


@pytest.mark.parametrize("column", TOLERANCES)
def test_sumare_sheet(column):
    sheet = sample_system("sumare").sewers.stretches
    with (Path(__file__).parent / "data" / "sumare_sheet.csv").open(encoding="utf-8") as file:
        printed = {row["id"]: float(row[column]) for row in csv.DictReader(file)}
    designed = dict(zip(sheet.id, getattr(sheet, column), strict=True))
    assert designed == pytest.approx(printed, abs=TOLERANCES[column] + 1e-9)


@pytest.mark.parametrize(
    ("year", "people", "flows_ls"),
    [
        (2014, 715, (0.95, 1.45, 2.24)),
        (2019, 805, (1.01, 1.57, 2.47)),
        (2024, 905, (1.08, 1.71, 2.72)),
        (2029, 1018, (1.16, 1.87, 3.00)),
        (2034, 1144, (1.25, 2.04, 3.31)),
    ],
)
def test_sumare_yearly_table(year, people, flows_ls):
    row = sample_system("sumare").sewers.demand.years[year]
    assert row.population == pytest.approx(people, abs=1.5)
    assert (row.min_ls, row.mean_ls, row.max_ls) == pytest.approx(flows_ls, abs=0.01)


def test_padre_tiago_outfall():
    fill = sewer.fill_at(0.01285, 0.2, 0.00907, 0.011)
    area_m2, radius_m = sewer.section(fill, 0.2)
    assert fill == pytest.approx(0.407, abs=0.001)
    assert 0.01285 / area_m2 == pytest.approx(1.07, abs=0.005)
    assert sewer.shear_pa(radius_m, 0.00907) == pytest.approx(3.94, abs=0.01)
