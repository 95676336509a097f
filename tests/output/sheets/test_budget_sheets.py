"""The budget's formulas, recalculated by LibreOffice."""

import shutil
import subprocess
from collections import Counter
from dataclasses import replace

import openpyxl
import pytest

import sangis_core
from sangis_core.output.writers import write_outputs
from tests.samples import sample_system

OFFICE = shutil.which("soffice")


@pytest.fixture(scope="module")
def folder(tmp_path_factory):
    folder = tmp_path_factory.mktemp("budget")
    write_outputs(sample_system("two_basins"), folder, "sheets")
    return folder


def test_the_working_adds_up_to_the_lines(folder):
    header, *rows = openpyxl.load_workbook(folder / "design.xlsx")["Working of the quantities"].values
    worked, billed = Counter(), Counter()
    for row in (dict(zip(header, row, strict=True)) for row in rows):
        excavation_m3 = row["Length L (m)"] * row["Width w (m)"] * row["Depth of the trench H = h + b (m)"]
        worked[row["Item of the excavation"]] += excavation_m3
        worked[row["Item of the shoring"]] += row["Shoring, 2·L·h in soil (m²)"]
    for line in sample_system("two_basins").budget.lines:
        if line.code.startswith(("excavation", "shoring")) and line.group != "connections":
            billed[line.code] += line.quantity
    assert dict(+worked) == pytest.approx(dict(billed))


@pytest.mark.skipif(not OFFICE, reason="needs LibreOffice")
def test_the_formulas_give_the_stored_values_and_follow_a_price_and_a_bdi(folder):
    book = openpyxl.load_workbook(folder / "design.xlsx")  # saving drops the stored values
    book.save(folder / "same.xlsx")
    next(row for row in book["Budget"] if row[0].value == "paving_asphalt")[4].value = 1500
    next(row for row in book["Budget"] if row[1].value == "BDI on supplies (%)")[11].value = 15
    book.save(folder / "edited.xlsx")
    command = [
        OFFICE,
        f"-env:UserInstallation={(folder / 'office').as_uri()}",
        "--headless",
        "--convert-to",
        "xlsx",
    ]
    subprocess.run([*command, "--outdir", "again", "same.xlsx", "edited.xlsx"], cwd=folder, check=True)
    stored, same, edited = (
        openpyxl.load_workbook(folder / name, data_only=True)
        for name in ("design.xlsx", "again/same.xlsx", "again/edited.xlsx")
    )
    for name in ("Quantities", "By basin and stage", "ABC curve", "Budget"):
        for row, again in zip(stored[name].values, same[name].values, strict=True):
            assert again == pytest.approx(row, abs=1e-4), name

    project = sample_system("two_basins").project
    cost = replace(project.settings.cost, prices=str(folder / "again/edited.xlsx"), bdi_supplies=0.15)
    budget = sangis_core.design(
        replace(project, settings=replace(project.settings, cost=cost))
    )._system.budget
    totals = {row[1]: (row[5], row[13]) for row in edited["Budget"].values}
    assert totals["Total"] == pytest.approx((budget.works_brl, budget.tender_brl), abs=0.005)
    assert totals["Total, without stations"][0] == pytest.approx(budget.total_brl, abs=0.005)
    lots = [row[5] for row in edited["By basin and stage"].values if row[1].startswith("Basin ")]
    assert lots == pytest.approx([lot.tender_brl for lot in budget.lots], abs=0.005)
