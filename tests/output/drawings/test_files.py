"""The loose PDF and PNG files, read back by other programs."""

import numpy as np
from PIL import Image

from sangis_core.output.drawing import pens
from sangis_core.output.drawing.canvas import save_png
from sangis_core.output.drawing.items import Text
from sangis_core.output.drawing.pdf import Pdf
from sangis_core.output.profiles import sheets
from sangis_core.output.profiles import writer as profiles
from tests.output.drawings import cases
from tests.output.drawings.reading import HOSTILE, needs_poppler, poppler, written
from tests.samples import sample_system


def test_profiles_has_each_collector_each_main_and_the_stations_plots(tmp_path):
    system = sample_system("sumare")
    written(profiles, system, tmp_path)
    stems = [f"collector_{name}" for name in set(system.sewers.stretches.collector)]
    stems += ["force_main_EEE-Sumare", "surge_EEE-Sumare"]
    plots = {f"{kind}_EEE-Sumare.png" for kind in ("pump_curves", "well", "histories")}
    expected = {name for stem in stems for name in (f"{stem}.pdf", f"{stem}_p1.png")} | plots
    assert {path.name for path in (tmp_path / "profiles").iterdir()} == expected
    with Image.open(tmp_path / "profiles" / "collector_1_p1.png") as image:
        assert image.size == (2480, 1754)  # A3 at 150 dpi


@needs_poppler
def test_a_users_text_is_safe_as_a_file_name_and_literal_in_the_pdf(tmp_path):
    written(profiles, cases.hostile(), tmp_path)
    (path,) = tmp_path.rglob("*.pdf")
    assert path.parent == tmp_path / "profiles"
    text = poppler("pdftotext", "-enc", "UTF-8", "-layout", path, "-")
    assert f"Coletor {HOSTILE}" in " ".join(text.split())
    assert "8,950" in text


@needs_poppler
def test_a_pdf_holds_several_pages_and_letters_beyond_latin(tmp_path):
    letters = "".join(filter(str.isalpha, map(chr, [*range(0xC0, 0x130), *range(0x400, 0x482)])))
    pdf = Pdf("Letters")
    for line in (letters[:150], letters[150:]):
        pdf.add_page([Text(pens.TITLE, 5, 50, line, 0)], 420, 297)
    (tmp_path / "a.pdf").write_bytes(pdf.finish())
    assert poppler("pdftotext", "-enc", "UTF-8", tmp_path / "a.pdf", "-").split() == [
        letters[:150],
        letters[150:],
    ]


@needs_poppler
def test_the_pdf_and_the_png_show_the_same_sheet(tmp_path):
    (sheet,) = cases.albums_of(cases.faulty())["collector_1"].sheets
    size_mm, pdf = (sheet.cut.paper.width_mm, sheet.cut.paper.height_mm), Pdf("")
    pdf.add_page(sheet.items, *size_mm)
    (tmp_path / "a.pdf").write_bytes(pdf.finish())
    poppler("pdftoppm", "-r", 300, "-png", "-singlefile", tmp_path / "a.pdf", tmp_path / "a")
    save_png(sheet.items, *size_mm, tmp_path / "b.png", 300)
    a, b = (np.ravel(Image.open(tmp_path / n).convert("L").resize((297, 210))) for n in ("a.png", "b.png"))
    assert np.corrcoef(a, b)[0, 1] > 0.95


def test_a_default_run_leaves_out_the_collectors_pictures_and_then_their_files(tmp_path, monkeypatch):
    def kinds(folder, **options):
        (tmp_path / folder).mkdir()
        remarks = written(profiles, cases.faulty(), tmp_path / folder, **options).remarks
        assert all("--outputs profiles" in remark for remark in remarks)
        return {path.suffix for path in (tmp_path / folder / "profiles").iterdir()}, len(remarks)

    monkeypatch.setattr(profiles, "MOST_PICTURED", 3)
    assert kinds("a", asked_by_name=False) == ({".pdf"}, 1)
    for module in (profiles, sheets):
        monkeypatch.setattr(module, "MOST_STRETCHES", 3)
    assert kinds("b", asked_by_name=False) == (set(), 1)
    assert kinds("c") == ({".pdf", ".png"}, 0)
