"""design.xlsx, read back by another library."""

import math
import re
from dataclasses import replace

import openpyxl
import pytest

import sangis_core
from sangis_core.gravity.setting_out import set_out
from sangis_core.output.job import Job
from sangis_core.output.results import results_of
from sangis_core.output.sheets import book, writer
from sangis_core.output.writers import write_outputs
from tests.budget.street import street
from tests.cadastres import awkward
from tests.samples import sample_system
from tests.towns import design_lines, make_town


def table(sheet):
    header, *rows = sheet.values
    return [dict(zip(header, row, strict=True)) for row in rows]


@pytest.fixture(scope="module")
def path(tmp_path_factory):
    folder = tmp_path_factory.mktemp("sheets")
    write_outputs(sample_system("sumare"), folder, "sheets")
    return folder / "design.xlsx"


def test_the_sheets_hold_the_figures_of_the_results(path):
    sheets, results = openpyxl.load_workbook(path, data_only=True), results_of(sample_system("sumare"))
    network, station = table(sheets["Network"]), results["stations"]["EEE-Sumare"]
    assert len(network) == results["network"]["stretches"] == len(table(sheets["Manholes"])) - 1
    assert sum(row["Length (m)"] for row in network) == pytest.approx(results["network"]["length_m"])
    assert table(sheets["Yearly flows"])[-1]["Peak flow (L/s)"] == pytest.approx(
        results["demand"]["flow_final_ls"]
    )
    figures = {(row["Part"], row["Result"]): (row["Value"], row["Unit"]) for row in table(sheets["Stations"])}
    assert figures["Pumps", "Total head"] == (pytest.approx(station["pumps"]["total_head_m"]), "m")
    heads = [row["Piezometric level (m)"] for row in table(sheets["Piezometric line"])]
    assert heads == pytest.approx(station["force_main"]["profile"]["head_m"])
    assert [row["Code"] for row in table(sheets["Findings"])] == [
        found["code"] for found in results["findings"]
    ]
    assert all(sheet.freeze_panes == "B2" for sheet in sheets)


@pytest.mark.parametrize("language", ["en", "pt-BR"])
def test_the_budget_can_be_edited_and_used_as_the_price_table(tmp_path, language):
    town = make_town(8)
    design = sangis_core.design(sangis_core.load_project(town.write(tmp_path)), language=language)
    design.write(tmp_path / "results", "sheets")
    sheets = openpyxl.load_workbook(tmp_path / "results" / "design.xlsx")
    for row in sheets.worksheets[-2].iter_rows(min_row=2):
        if row[4].data_type == "n" and row[4].value is not None:
            row[4].value *= 2
    sheets.save(tmp_path / "prices.xlsx")
    priced = sangis_core.design(
        sangis_core.load_project(town.write(tmp_path, cost={"prices": "prices.xlsx"}))
    )
    assert priced.results["network"]["cost"] == pytest.approx(2 * design.results["network"]["cost"])


def test_names_stay_text(tmp_path):
    names = ["=1+1", "{=A1}", "http://example.invalid", "007", "@São\x07"]
    lines = [[(50 * i, 0), (50 * i + 50, 0)] for i in range(5)]
    design_lines(lines, lambda x, y: 100 - x / 50, {"name": "=cmd\x00"}, id=names).write(tmp_path, "sheets")
    sheets = openpyxl.load_workbook(tmp_path / "design.xlsx")
    cells = [cell for (cell,) in sheets["Network"].iter_rows(min_row=2, max_col=1)]
    assert [cell.value for cell in cells][:4] == names[:4]
    assert {(cell.data_type, cell.hyperlink) for cell in cells} == {("s", None)}


def test_setting_out_by_hand():
    inverts = {"invert_up_m": [98.5, 98.0], "invert_down_m": [98.0, 97.0], "diameter_mm": [150, 150]}
    design = design_lines([[(0, 0), (50, 0)], [(50, 0), (80, 0)]], lambda x, y: 100 - x / 500, **inverts)
    sewers = design._system.sewers
    sheet = set_out(sewers.network, sewers.stretches)
    places = list(zip(sheet.manhole, sheet.estaca, sheet.plus_m, strict=True))
    assert places == [
        ("1", 0, 0),
        ("", 1, 0),
        ("", 2, 0),
        ("2", 2, 10),
        ("2", 2, 10),
        ("", 3, 0),
        ("3", 4, 0),
    ]
    assert sheet.invert_m == pytest.approx([98.5, 98.3, 98.1, 98, 98, 98 - 1 / 3, 97])
    assert sheet.depth_m[:3] == pytest.approx([1.5, 1.66, 1.82])
    assert list(sheet.rod_m) == [3] * 4 + [4] * 3
    assert sheet.board_height_m[[0, -1]] == pytest.approx([1.5, 1.16])


def test_a_large_network_overflows_into_more_sheets_and_is_set_out_on_request(tmp_path, monkeypatch):
    monkeypatch.setattr(book, "_MOST_ROWS", 20)
    monkeypatch.setattr(writer, "MOST_SET_OUT", 20)
    job = Job(tmp_path, asked_by_name=False)
    writer.write(sample_system("sumare"), job)
    sheets = openpyxl.load_workbook(tmp_path / "design.xlsx")
    assert [len(table(sheets[name])) for name in ("Network", "Network 2")] == [20, 14]
    assert "Setting out" not in sheets and "--outputs sheets" in job.remarks[0]


def test_a_cadastre_with_missing_sizes_has_blanks_and_a_budget_of_the_rest(tmp_path):
    design = sangis_core.check(awkward(), language="en")
    design.write(tmp_path, "sheets")
    sheets = openpyxl.load_workbook(tmp_path / "design.xlsx", data_only=True)
    assert not [
        cell
        for sheet in sheets
        for row in sheet.values
        for cell in row
        if re.search(r"\bnan\b|#NUM", str(cell))
    ]
    assert math.isfinite(design.results["budget"]["tender_brl"])
    assert "not_measured" in {finding.code for finding in design.findings}


def test_the_changes_against_an_earlier_design_have_a_sheet(tmp_path):
    street().write(tmp_path / "first", "gpkg")
    project = street(diameter_mm=[150, 200, 300])._system.project
    inputs = replace(project.settings.input, previous=str(tmp_path / "first" / "design.gpkg"))
    design = sangis_core.design(replace(project, settings=replace(project.settings, input=inputs)))
    design.write(tmp_path / "second", "sheets")
    rows = table(openpyxl.load_workbook(tmp_path / "second" / "design.xlsx")["Changes"])
    change_brl = design.results["network"]["cost"] - street().results["network"]["cost"]
    (stretch,) = (row for row in rows if row["Kind"] == "Stretch")
    assert (stretch["Change"], stretch["Value (R$)"]) == ("Changed", pytest.approx(change_brl, abs=0.01))
    assert [row["Value (R$)"] for row in rows if row["What changed"] == "Change in cost"] == [
        stretch["Value (R$)"]
    ]
