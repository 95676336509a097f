"""Both files of each sample, read back and held against results.json."""

import re
import shutil
import subprocess

import pytest

from sangis_core.i18n import using_language
from sangis_core.output.digest import input_digest
from sangis_core.output.memo.settings_named import in_words
from sangis_core.output.results import results_of
from sangis_core.version import __version__
from tests.output.memo.reading import SAMPLE_NAMES, W, sample_memo, wrong_equations
from tests.samples import sample_system

each_sample = pytest.mark.parametrize("name", SAMPLE_NAMES)


def portuguese(amount, decimals=2):
    return f"{amount:,.{decimals}f}".translate(str.maketrans(".,", ",."))


def main_figures(results):
    if results["network"]:
        yield portuguese(results["network"]["length_m"]) + " m"
        yield portuguese(results["demand"]["flow_final_ls"]) + " L/s"
    if results["supply"]:
        yield portuguese(results["supply"]["reservoir_m3"], 1) + " m³"
    for station in results["stations"].values():
        pumps, surge = station["pumps"], station["surge"]
        yield portuguese(pumps["flow_ls"]) + " L/s"
        yield portuguese(pumps["power_cv"]) + " cv"
        heads_m = pumps["total_head_m"], pumps["npsh_available_m"], station["force_main"]["total_loss_m"]
        yield from (portuguese(head_m) + " m" for head_m in (*heads_m, surge["estimate"]["surge_m"]))
        yield from (portuguese(head_m, 3) for head_m in station["force_main"]["profile"]["head_m"])
        yield from (portuguese(block["thrust_kgf"], 1) for block in station["force_main"]["thrust_blocks"])
        if station["wet_well"]:
            yield portuguese(station["wet_well"]["detention_min"]) + " min"
        if "max_pressure_m" in surge:
            yield portuguese(surge["max_pressure_m"]) + " m"
    yield from (in_words(each["message"]) for each in (*results["findings"], *results["assumptions"]))


@each_sample
def test_figures_of_the_results_are_in_both_files(name):
    system = sample_system(name, "pt-BR")
    with using_language("pt-BR"):
        wanted = [*main_figures(results_of(system)), input_digest(system), __version__]
    for text in sample_memo(name).texts():
        assert [figure for figure in wanted if figure not in text] == []


@each_sample
def test_a_calculator_confirms_every_equation(name):
    assert len(sample_memo(name).equations()[0]) > 15
    assert wrong_equations(sample_memo(name)) == []


@each_sample
def test_every_broken_check_is_shown_as_broken(name):
    system, page = sample_system(name, "pt-BR"), sample_memo(name).page
    for station in system.stations.values():
        [title] = [each for each in page.iter("h2") if each.text_content().endswith(f": {station.name}")]
        chapter = ""
        for element in title.itersiblings():
            if element.tag == "h2" or element.text_content().endswith(" Simulação"):
                break
            chapter += element.text_content()
        missed = [check.advisory for check in station.checks if not check.met]
        assert chapter.count("Não atende") == missed.count(False)
        assert chapter.count("Ver as notas") == missed.count(True)


@each_sample
def test_the_bill_has_every_line_and_the_total(name):
    memo, budget = sample_memo(name), results_of(sample_system(name, "pt-BR"))["budget"]
    rows = memo.table("Quantitativos e preços")
    wanted = [line["quantity"] for line in budget["lines"]]
    assert [memo.number(row[3]) for row in rows if row[3]] == pytest.approx(wanted, abs=0.0051)
    assert memo.number(rows[-1][5]) == pytest.approx(budget["total_brl"], abs=0.0051)


def test_network_sheet_has_two_rows_for_each_stretch():
    memo, sheet = sample_memo("sumare"), sample_system("sumare", "pt-BR").sewers.stretches
    rows = memo.table("Planilha de cálculo da rede coletora")
    upper, lower = rows[::2], rows[1::2]
    assert [row[1] for row in upper] == list(sheet.id)
    columns = {
        8: ("flow_initial_ls", "flow_final_ls"),
        11: ("ground_up_m", "ground_down_m"),
        12: ("invert_up_m", "invert_down_m"),
    }
    for place, names in columns.items():
        for half, field in zip((upper, lower), names, strict=True):
            assert [memo.number(row[place]) for row in half] == pytest.approx(
                getattr(sheet, field), abs=5.1e-4
            )
    # The rates of the real design's sheet.
    assert (memo.number(upper[0][4]), memo.number(lower[0][4])) == pytest.approx((1.07, 1.83), abs=0.005)


def test_only_the_sheet_is_landscape_and_every_table_repeats_its_header():
    memo = sample_memo("sumare")
    assert [part.page_width > part.page_height for part in memo.word.sections].count(True) == 1
    assert all(table.find(f"{W}tr/{W}trPr/{W}tblHeader") is not None for table in memo.body.iter(f"{W}tbl"))


@each_sample
def test_long_tables_are_in_annexes_that_the_body_names(name):
    page = sample_memo(name).page
    body, _found, annexes = page.find(".//main").text_content().partition("Assinatura:")
    for table in page.iter("table"):
        _word, number, _dash, *caption = table.find("caption").text.split()
        is_read_in_place = " ".join(caption) in ("Valores admitidos", "Erros, avisos e notas")
        assert len(table.find("tbody")) <= 26 or not number.isdigit() or is_read_in_place
    for title in page.xpath("//h2[@class='annex']/text()"):
        assert title in annexes and title.partition(" – ")[0] in body


@each_sample
def test_no_key_of_the_project_file_and_no_plural_in_brackets(name):
    """The names of the user's own files and fields stay as they are."""
    text = re.sub(r"“[^”]*”|\S+\.(?:shp|csv|tif)", "", sample_memo(name).texts()[0])
    assert re.findall(r"\b[a-z]+_[a-z_]+\b|\[station|\w\((?:s|es)\)", text) == []


def test_only_the_parts_that_the_project_has():
    town, borehole = (set(sample_memo(name).headings()) for name in ("sumare", "chapadinha"))
    sewage = {"Rede coletora", "Bacias e etapas", "Tratamento preliminar", "Poço de sucção"}
    assert sewage <= town and not sewage & borehole
    assert "Demanda de água" in borehole - town


@each_sample
def test_html_is_self_contained_and_has_the_pictures_of_the_docx(name):
    memo = sample_memo(name)
    links = [link for _element, _attribute, link, _place in memo.page.iterlinks()]
    pictures = [link for link in links if link.startswith("data:image/png;base64,iVBOR")]
    assert set(links) - set(pictures) <= {f"#{target}" for target in memo.page.xpath("//@id")}
    assert len(pictures) == len(memo.word.inline_shapes) >= 2


@pytest.mark.skipif(not (shutil.which("soffice") and shutil.which("pdftotext")), reason="needs LibreOffice")
def test_libreoffice_lists_each_chapter_on_its_page(tmp_path):
    (tmp_path / "memo.docx").write_bytes(sample_memo("padre_tiago").docx_bytes)
    profile = f"-env:UserInstallation={(tmp_path / 'profile').as_uri()}"
    for command in (
        ["soffice", profile, "--headless", "--convert-to", "pdf", "memo.docx"],
        ["pdftotext", "-layout", "memo.pdf"],
    ):
        subprocess.run(command, cwd=tmp_path, check=True, capture_output=True)
    pages = (tmp_path / "memo.txt").read_text("utf-8").split("\f")
    entries = re.findall(r"^ *([\d.]+|Anexo) +(.+?)\.{4,} *(\d+)$", pages[1], re.MULTILINE)
    assert len(entries) == len(sample_memo("padre_tiago").page.xpath("//nav/a"))
    for number, title, page in entries:
        assert re.search(rf"{number} +{re.escape(title.strip())}", pages[int(page) - 1])
