"""Pipes, manholes and buildings from the layers of a drawing."""

import zipfile

import pytest

from tests.survey.cad.sheets import Sheet, record, said
from tests.survey.village import LINES, Built, clean, plane, refusal
from tests.towns import UTM

NODES = sorted({point for line in LINES for point in line})


@pytest.fixture
def sheet(tmp_path):
    return Sheet(tmp_path)


@pytest.mark.parametrize(
    "part",
    [
        "layername=TUBO_150,TUBO_200",
        "layername=tubo_150 , Tubo_200",
        "layername=TUBO_*",
        "layername=entities|geometrytype=LineString|subset=\"Layer\" LIKE 'TUBO%'",
    ],
)
def test_several_layers_make_one_input(sheet, part):
    built = sheet.pipes("TUBO_150", "TUBO_200").clutter().built(collectors=f"a.dxf|{part}")
    assert built.is_clean("crs_assumed")
    assert record(built, "collectors").cad_layers == ["TUBO_150", "TUBO_200"]


def test_with_no_name_the_layers_are_listed(sheet):
    sheet.pipes("ESGOTO_150", "ESGOTO_200").clutter()
    message = sheet.refusal(collectors="a.dxf")
    assert "ESGOTO_150 (3), ESGOTO_200 (2), A7 (11)" in message
    assert "as in a.dxf|layername=ESGOTO_150,ESGOTO_200" in message
    assert "no layer called 'ESGOTO_25'" in sheet.refusal(collectors="a.dxf|layername=ESGOTO_150,ESGOTO_25")


def test_frozen_pipes_are_left_out(sheet):
    sheet.document.layers.add("L2").freeze()
    built = sheet.pipes("L1").line("L2", [(0, 50), (80, 0)]).built(collectors="a.dxf")
    assert built.is_clean("crs_assumed", "layer_left_out")
    assert "L2" in said(built, "layer_left_out")


@pytest.mark.parametrize("by_attribute", [True, False])
def test_blocks_are_manholes(sheet, by_attribute):
    for number, place in enumerate(NODES):
        values = {"NOME": f"Poço {number}", "CT": f"CT={plane(*place):.2f}".replace(".", ",")}
        sheet.block("PV", place, **values) if by_attribute else sheet.block("PV", place, plane(*place))
    files = sheet.pipes("REDE").files(collectors="a.dxf", manholes="a.dxf|layername=PV")
    built = Built(sheet.folder, files | {"terrain": []})
    assert built.table == pytest.approx(clean().table)
    assert ("Poço 0" in built.network.nodes.name) == by_attribute


def test_texts_on_a_layer_are_not_dropped_in_silence(sheet):
    built = sheet.pipes("REDE").text("REDE", "CF=598,20", (5, 5)).built(collectors="a.dxf")
    assert "such as 'CF=598,20', were not read" in said(built, "field_unread")


def test_closed_lines_are_buildings(sheet):
    assert len(sheet.clutter().built(buildings="a.dxf|layername=A7").survey.buildings) == 11


@pytest.mark.parametrize(
    ("version", "page", "spelt"),
    [
        ("R12", b"ANSI_1252", "LIGAÇÃO".encode("cp1252")),
        ("R12", b"dos850", "LIGAÇÃO".encode("cp850")),
        ("R2000", b"ANSI_1252", "LIGAÇÃO".encode()),
        ("R2000", b"ANSI_1252", rb"LIGA\U+00C7\U+00C3O"),
        ("R2010", b"ANSI_1252", "LIGAÇÃO".encode("cp1252")),
    ],
)
def test_old_code_pages(tmp_path, version, page, spelt):
    Sheet(tmp_path, version).pipes("NAME_HERE").files()
    data = (tmp_path / "a.dxf").read_bytes().replace(b"NAME_HERE", spelt).replace(b"ANSI_1252", page)
    (tmp_path / "a.dxf").write_bytes(data)
    assert record(Built(tmp_path, {"collectors": "a.dxf", "crs": UTM}), "collectors").cad_layers == [
        "LIGAÇÃO"
    ]


def test_binary_zipped_and_cut_off(sheet, tmp_path):
    sheet.pipes("L1").clutter().files()
    sheet.document.saveas(tmp_path / "b.dxf", fmt="bin")
    with zipfile.ZipFile(tmp_path / "a.zip", "w") as archive:
        archive.write(tmp_path / "a.dxf", "obra/a.dxf")
    (tmp_path / "c.dxf").write_text((tmp_path / "a.dxf").read_text().removesuffix("  0\nEOF\n"))
    for name in ("b.dxf", "c.dxf", "a.zip"):
        assert Built(tmp_path, {"collectors": f"{name}|layername=L1", "crs": UTM}).is_clean("crs_assumed")
    (tmp_path / "a.dxf").write_bytes((tmp_path / "a.dxf").read_bytes()[:-4000])
    assert "a.dxf: the file is cut off" in str(refusal(tmp_path, {"collectors": "a.dxf", "crs": UTM}))
