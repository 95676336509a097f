"""The PDF, PNG and DXF files, read back by other programs."""

import shutil
import subprocess
from dataclasses import replace

import ezdxf
import numpy as np
import pytest
from PIL import Image

from sangis_core.i18n import using_language
from sangis_core.output.drawing import pens
from sangis_core.output.drawing.canvas import save_png
from sangis_core.output.drawing.items import Text
from sangis_core.output.drawing.pdf import Pdf
from sangis_core.output.drawing.plan import Plan, mapped_points
from sangis_core.output.dxf import writer as dxf
from sangis_core.output.dxf.plan import plan_sheet
from sangis_core.output.job import Job
from sangis_core.output.profiles import writer as profiles
from tests.output.drawings import cases
from tests.samples import sample_system
from tests.towns import design_lines

needs_poppler = pytest.mark.skipif(not shutil.which("pdftotext"), reason="needs Poppler's pdftotext")
HOSTILE = r"../São %%c $x$ \P\U+0041 ^J %<a>% (1"


def written(writer, system, folder, **options):
    job = Job(folder, **options)
    with using_language(system.language):
        writer.write(system, job)
    return job


def poppler(*command):
    done = subprocess.run(list(map(str, command)), capture_output=True, encoding="utf-8", check=True)
    assert done.stderr == ""
    return done.stdout


def hostile_town():
    system = cases.street([0, 50], lambda x, y: 10 - 0.01 * x, {"name": HOSTILE}, id=[f"{HOSTILE}-1"])
    assert system.sewers.stretches.collector[0] == HOSTILE
    return system


@pytest.fixture(scope="module")
def sumare(tmp_path_factory):
    system, folder = sample_system("sumare", "pt-BR"), tmp_path_factory.mktemp("sumare")
    assert written(dxf, system, folder).remarks == []
    return system, ezdxf.readfile(folder / "design.dxf")


def on_layer(document, kind, layer):
    return list(document.modelspace().query(f'{kind}[layer=="{layer}"]'))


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
    written(profiles, hostile_town(), tmp_path)
    (path,) = tmp_path.rglob("*.pdf")
    assert path.parent == tmp_path / "profiles"
    text = poppler("pdftotext", "-enc", "UTF-8", "-layout", path, "-")
    assert f"Coletor {HOSTILE}" in " ".join(text.split())
    assert "8,950" in text


@needs_poppler
def test_a_pdf_holds_several_pages_and_more_letters_than_one_font_takes(tmp_path):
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


def test_the_dxf_passes_the_audit_and_names_all_its_layers(sumare):
    auditor = sumare[1].audit()
    assert not auditor.errors
    assert not auditor.fixes
    used = {entity.dxf.layer for entity in sumare[1].modelspace()}
    assert used == {layer.dxf.name for layer in sumare[1].layers} - {"0", "Defpoints"}
    assert {"SAN-PLANTA-REDE-DN150", "SAN-PERFIL-TERRENO", "SAN-PERFIL-PIEZOMETRICA"} <= used


def test_the_dxf_plan_is_in_map_coordinates_with_the_figures_of_the_results(sumare):
    system, document = sumare
    network, sheet, manholes = system.sewers.network, system.sewers.stretches, system.sewers.manholes
    pipes = on_layer(document, "LINE", "SAN-PLANTA-REDE-DN150")
    ends = np.array([(*line.dxf.start.vec2, *line.dxf.end.vec2) for line in pipes])
    assert (
        np.abs(ends - np.hstack([network.nodes.xy[network.up], network.nodes.xy[network.down]])).max() < 1e-3
    )
    labels = on_layer(document, "TEXT", "SAN-PLANTA-TEXTO-TRECHOS")
    assert all(-90 < label.dxf.rotation < 100 for label in labels)
    found = {word for label in labels for word in label.dxf.text.replace(",", ".").split()}
    assert {*sheet.id, *(f"L={x:.2f}" for x in sheet.length_m), *(f"i={x:.5f}" for x in sheet.slope)} <= found
    flags = [text.dxf.text.replace(",", ".") for text in on_layer(document, "TEXT", "SAN-PLANTA-TEXTO-PV")]
    for name, kind, ground_m, invert_m in zip(
        manholes.id, manholes.kind, manholes.ground_m, manholes.invert_m, strict=True
    ):
        first = flags.index(f"{kind} {name}")
        assert flags[first + 1 : first + 3] == [f"CT {ground_m:.3f}", f"CF {invert_m:.3f}"]


def test_the_dxf_profiles_are_true_in_length_and_state_their_scales(sumare):
    system, document = sumare
    sheet, titles = system.sewers.stretches, [t.dxf.text for t in on_layer(document, "TEXT", "SAN-TITULOS")]
    assert next(title for title in titles if title.startswith("H 1:")) == "H 1:2000 V 1:100"
    assert "Sumaré" in titles
    pipes = on_layer(document, "LWPOLYLINE", "SAN-PERFIL-COLETOR")
    runs = np.array([np.subtract(pipe[1][:2], pipe[0][:2]) for pipe in pipes])
    assert runs[:, 0] == pytest.approx(sheet.length_m, abs=1e-3)
    first = sheet.collector == "1"
    assert runs[first, 1] == pytest.approx(20 * (sheet.invert_down_m - sheet.invert_up_m)[first], abs=1e-3)


def test_a_users_text_is_never_a_dxf_code(tmp_path):
    written(dxf, hostile_town(), tmp_path)
    space = ezdxf.readfile(tmp_path / "design.dxf").modelspace()
    assert not space.query("MTEXT")
    shown = [ezdxf.decode_dxf_unicode(text.plain_text()) for text in space.query("TEXT")]
    assert HOSTILE.replace(" ", "") in [text.replace(" ", "") for text in shown]
    assert not any("%<" in text for text in shown)


@pytest.mark.parametrize("make", [cases.crowded, lambda: sample_system("sumare", "pt-BR")])
def test_no_label_of_the_plan_lies_on_another(make):
    system = make()
    points = mapped_points(system)
    assert cases.overlaps(plan_sheet(Plan(system, points[0], 1.0), points)[0]) == []


def test_labels_that_find_no_room_are_counted_in_a_remark(tmp_path):
    system = replace(cases.with_drawing(cases.crowded(), plan_scale=20_000), language="en")
    assert "drawing.plan_scale" in written(dxf, system, tmp_path).remarks[0]


def test_a_default_run_draws_only_the_pipes_of_a_city(tmp_path, monkeypatch):
    monkeypatch.setattr(dxf, "MOST_LABELLED", 3)
    assert "--outputs dxf" in written(dxf, cases.faulty(), tmp_path, asked_by_name=False).remarks[0]
    document = ezdxf.readfile(tmp_path / "design.dxf")
    (street,), (side,) = (on_layer(document, kind, "SAN-PLAN-SEWER-DN150") for kind in ("LWPOLYLINE", "LINE"))
    assert np.diff(street.get_points("xy"), axis=0).tolist() == [[60, 0]] * 3
    assert side.dxf.start.distance(side.dxf.end) == 50
    assert "SAN-PLAN-MANHOLE-LABELS" not in document.layers


def test_a_station_with_no_map_has_a_dxf_of_profiles(tmp_path):
    written(dxf, cases.long_main(), tmp_path)
    layers = {layer.dxf.name for layer in ezdxf.readfile(tmp_path / "design.dxf").layers}
    assert "SAN-SURGE-LOWEST" in layers
    assert not any("PLAN" in name for name in layers)


def test_a_main_shorter_than_an_estaca_after_a_stretch_of_half_a_metre_is_drawn(tmp_path):
    lines, mains = [[(0, 0), (0.5, 0)]], [[(0.5, 0), (8, 0)]]
    system = design_lines(lines, lambda x, y: 10 + 0.2 * x, {"language": "en"}, mains=mains)._system
    assert written(dxf, system, tmp_path).remarks == []
    texts = {text.dxf.text for text in ezdxf.readfile(tmp_path / "design.dxf").modelspace().query("TEXT")}
    assert {"0+0.50", "0+7.50", "EEE-1: force main"} <= texts
