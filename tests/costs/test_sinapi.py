import shutil
from pathlib import Path

import openpyxl
import pytest

import sangis_core
from sangis_core.costs.price_table import read_prices
from sangis_core.costs.sinapi import books
from sangis_core.errors import InputError
from sangis_core.project.settings.cost import CostSettings
from sangis_core.tables.reading import Tables
from tests.budget.street import lines_of, price_findings, priced, street
from tests.costs.caixa import old_compositions, old_inputs, reference_book, write_rows, zipped

SHARED = Path(__file__).parents[3] / "shared/data/prices"
COMPOSITIONS = {
    90695: ("M", 100),
    98410: ("UN", 1234.5),
    98114: ("UN", 0),
    99063: ("M", None),
    90701: ("M", 70),
}
INPUTS = {9828: ("M", 1.234), 41936: ("M", 80)}
OLD = {90695: ("M", "101,50"), 98410: ("UN", "1.234,50"), 98114: ("UN", "0,00")}


def read(files, **cost):
    return read_prices(CostSettings(sinapi=files, **cost), Tables(Path()))


@pytest.fixture
def book(tmp_path):
    return reference_book(tmp_path / "SINAPI_Referência_2025_08.xlsx", COMPOSITIONS, INPUTS)


@pytest.mark.parametrize("named", [True, False])
@pytest.mark.parametrize(
    ("state", "relief", "more"), [("AC", None, 0), ("SP", False, 25), ("TO", True, 25.5)]
)
def test_the_workbook_of_all_states(tmp_path, named, state, relief, more):
    file = reference_book(tmp_path / "book.xlsx", COMPOSITIONS, INPUTS, every_state_named=named)
    members = {"SINAPI_Referência_2025_08.xlsx": file, "SINAPI_mao_de_obra_2025_08.xlsx": __file__}
    for given in (file, zipped(tmp_path / "SINAPI-2025-08-formato-xlsx.zip", **members)):
        prices = read(given, state=state, payroll_relief=relief)
        pipe, main = prices["pipe_pvc_150"], prices["main_pvc_defofo_150"]
        assert (pipe.brl, pipe.origin, pipe.state, pipe.month) == (100 + more, "sinapi", state, "2025-08")
        assert (main.brl, main.supply, main.reference) == (round(1.234 + more, 2), True, "SINAPI 9828")


@pytest.mark.parametrize("write_only", [False, True])
def test_a_workbook_saved_again_by_another_program(tmp_path, book, write_only):
    saved = openpyxl.Workbook(write_only=write_only)
    for sheet in openpyxl.load_workbook(book):
        copy = saved.create_sheet(sheet.title)
        for row in sheet.values:
            copy.append(row)
    saved.save(tmp_path / "saved.xlsx")
    assert read(str(tmp_path / "saved.xlsx"), state="SP")["manhole_base_1"].brl == 1259.5


def test_the_files_of_one_state_loose_zipped_or_in_a_folder(tmp_path):
    (folder := tmp_path / "CE").mkdir()
    files = old_compositions(folder / "a.xlsx", OLD), old_inputs(folder / "b.xlsx", INPUTS)
    inner = zipped(tmp_path / "inner.zip", **{"x/Sintetico.xlsx": files[0], "x/Insumos.XLSX": files[1]})
    for given in (files, str(folder), inner, zipped(tmp_path / "outer.zip", **{"inner.zip": inner})):
        prices = read(given)
        found = [prices[code] for code in ("pipe_pvc_150", "manhole_base_1", "main_pvc_defofo_150")]
        assert [(p.brl, p.state, p.month) for p in found] == [
            (brl, "CE", "2024-11") for brl in (101.5, 1234.5, 1.234)
        ]


def test_the_state_and_the_regime_choose_among_files(tmp_path):
    files = (
        old_compositions(tmp_path / "a.xlsx", {90695: ("M", "1,00")}, charges="ENCARGOS SOCIAIS DESONERADOS"),
        old_compositions(tmp_path / "b_NaoDesonerado.xlsx", {90695: ("M", "2,00")}),
        old_compositions(tmp_path / "c_NaoDesonerado.xlsx", {90695: ("M", "3,00")}, "SAO PAULO"),
    )
    choices = [(files, "CE", True), (files, "CE", None), (files, "SP", None), (files[0], None, None)]
    found = [
        read(given, state=state, payroll_relief=relief)["pipe_pvc_150"].brl
        for given, state, relief in choices
    ]
    assert found == [1, 2, 3, 1]
    for given, cost, words in [
        (files, {}, "several states"),
        (files[1], {"state": "BA"}, "for CE, not for BA"),
        (files[0], {"payroll_relief": False}, "are with payroll relief"),
    ]:
        with pytest.raises(InputError, match=words):
            read(given, **cost)


def test_a_missing_price_is_a_finding_and_never_zero(book):
    design = street({"sinapi": book, "state": "CE"})
    lines = lines_of(design)
    assert [
        (lines[code].unit_price_brl, lines[code].state)
        for code in ("pipe_pvc_150", "manhole_cover", "setting_out")
    ] == [
        (105, "CE"),
        (483.63, "SP"),
        (11.19, "SP"),
    ]
    missing, others = price_findings(design)
    assert (missing.code, missing.severity, others.code) == ("price_missing", "warning", "price_not_sinapi")
    assert "SINAPI 99063" in missing.message and "drop_pipe" in others.message


def test_another_code_takes_its_price_and_description_and_an_input_is_laid_apart(tmp_path, book):
    corrugated = lines_of(priced(tmp_path, "code;reference\npipe_pvc_150;90701\n", sinapi=book, state="AC"))
    line = corrugated["pipe_pvc_150"]
    assert (line.unit_price_brl, line.description, "laying_pvc_150" in corrugated) == (
        70,
        "ITEM 90701",
        False,
    )
    bought = lines_of(
        priced(tmp_path, "code;reference\npipe_pvc_150;SINAPI-I 41936\n", sinapi=book, state="AC")
    )
    assert (bought["pipe_pvc_150"].supply, bought["laying_pvc_150"].quantity) == (True, 130)


def test_an_exported_workbook_follows_a_newer_file_and_keeps_its_prices_without_one(tmp_path, book):
    street({"sinapi": book, "state": "AC"}).write(tmp_path / "out", "sheets")
    table = {"prices": str(tmp_path / "out" / "design.xlsx")}
    newer, alone = (
        lines_of(street(table | more))["pipe_pvc_150"] for more in ({"sinapi": book, "state": "AL"}, {})
    )
    assert [(line.unit_price_brl, line.state) for line in (newer, alone)] == [(101, "AL"), (100, "AC")]


def test_a_workbook_is_read_once_and_again_when_it_changes(tmp_path, book, monkeypatch):
    reads, real = [], books._workbook
    monkeypatch.setattr(books, "_workbook", lambda *given: reads.append(1) or real(*given))
    for _run in range(2):
        books._read.cache_clear()
        assert read(book, state="AC")["pipe_pvc_150"].brl == 100
    assert len(reads) == 1
    for cached in (tmp_path / "cache" / "sangis").iterdir():
        cached.write_text("[[")
    books._read.cache_clear()
    assert read(book, state="AC")["pipe_pvc_150"].brl == 100
    reference_book(book, {90695: ("M", 7)}, INPUTS)
    assert read(book, state="AC")["pipe_pvc_150"].brl == 7


def test_a_package_runs_again_without_caixas_files(tmp_path, book):
    design = street({"sinapi": book, "state": "AL"})
    design.write(tmp_path / "out", "gpkg")
    Path(book).unlink()
    again = sangis_core.design(sangis_core.load_project(tmp_path / "out" / "design.gpkg"))
    assert again.results["budget"] == design.results["budget"]


def test_bad_files_say_what_to_do(tmp_path, book):
    (tmp_path / "cut.zip").write_bytes(b"PK\x03\x04")
    for file, words in [
        (book, "cost.state"),
        (tmp_path / "absent.zip", "not found"),
        (tmp_path / "cut.zip", "cannot be read"),
        (shutil.copy(book, tmp_path / "old.xls"), "XLSX format"),
        (zipped(tmp_path / "pdf.zip"), "no SINAPI prices"),
        (write_rows(tmp_path / "other.xlsx", [["Código", "Preço"], [90695, 1]]), "no SINAPI prices"),
    ]:
        with pytest.raises(InputError, match=words):
            read(str(file))


@pytest.mark.skipif(not SHARED.exists(), reason="needs Caixa's files")
def test_caixas_own_files_hold_every_built_in_price_of_sinapi():
    from sangis_core.catalogue.prices import listed

    for interference in ("high", "low"):
        prices = read(tuple(map(str, SHARED.glob("SINAPI_*.xlsx"))), state="SP", interference=interference)
        for code, built_in in listed(interference == "low").items():
            price = prices[code]
            assert (price.brl, price.state, price.month) == (built_in.brl, built_in.state, built_in.month)
            assert (price.origin == "sinapi") == (built_in.source == "SINAPI"), code
    rows = books.listings_in(SHARED / "layouts/new_CSD_2026-10.csv", "AL", False)
    rows += books.listings_in(SHARED / "layouts/new_ISD_2026-10.csv", "AL", False)
    assert [
        (r.inputs, r.month, r.relief, [(code, item.brl) for code, item in r.items.items()]) for r in rows
    ] == [
        (False, "2026-10", False, [("104658", 165.44)]),
        (True, "2026-10", False, [("1379", 0.96)]),
    ]
