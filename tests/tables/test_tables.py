"""Tables and project files as people save them."""

import openpyxl
import pytest

from sangis_core import InputError, load_project
from sangis_core.tables.columns import Column
from sangis_core.tables.reading import Tables

COLUMNS = (
    Column("chainage_m", "", aliases=("distância",), required=True, least=0, most=1e6),
    Column("ground_m", "", aliases=("cota",), required=True, least=-500, most=9000),
    Column("note", "", "text", ("observação",)),
)
CLEAN = {"chainage_m": [0, 850.5, 1200], "ground_m": [101.25, 99.125, 1003]}
SAVED = {
    "plain": "chainage_m,ground_m\n0,101.25\n850.5,99.125\n1200,1003\n",
    "semicolons": "Distância (m);Cota (m)\r\n0;101,25\r\n850,5;99,125\r\n1200;1003\r\n",
    "thousands": "distancia;COTA\n0,00;101,25\n850,50;99,125\n1.200;1.003,00\n",
    "english thousands": 'chainage_m,ground_m\n0,101.25\n850.5,99.125\n"1,200","1,003.0"\n',
    "spaced thousands": "distância;cota\n0;101,25\n850,5;99,125\n1\u00a0200;1 003\n",
    "quoted commas": 'distância,cota\n0,"101,25"\n"850,5","99,125"\n1200,1003\n',
    "titles": "Perfil, revisão 2\n\n;;\ndistância;cota;\n\n0;101,25;\n850,5;99,125;\n1200;1003;\n;;\n",
    "units below": "Distância;Cota\n(m);(m)\n0;101,25\n850,5;99,125\n1200;1003\n",
    "tabs": "cota\tdistância\n101,25\t0\n99,125\t850,5\n1003\t1200",
    "spaces": "distância   cota\n   0   101.25\n 850.5  99.125\n1200  1003\n",
    "spaces and commas": "distância cota\n0 101,25\n850,5 99,125\n1200,0 1003,0\n",
    "sep line": "sep=;\rdistância;cota\r0;101,25 m\r850,5;99,125 m\r1200;1003 m\r",
    "semicolon in a note": "distância,cota,observação\n0,101.25,a; b\n850.5,99.125,\n1200,1003,\n",
}


def read(folder, content, name="t.csv", columns=COLUMNS):
    if content is not None:
        (folder / name).write_bytes(content.encode() if isinstance(content, str) else content)
    tables = Tables(folder)
    table = {key: list(values) for key, values in tables.read(name, columns).items() if key in CLEAN}
    stored = Tables(folder / "elsewhere", tables.cells).read(name, columns)
    assert table == {key: list(stored[key]) for key in table}
    return table


@pytest.mark.parametrize("form", SAVED)
def test_text_tables(tmp_path, form):
    assert read(tmp_path, SAVED[form]) == CLEAN


@pytest.mark.parametrize("encoding", ["utf-8-sig", "cp1252", "utf-16", "utf-16-le", "utf-16-be"])
def test_encodings(tmp_path, encoding):
    assert read(tmp_path, SAVED["semicolons"].encode(encoding), "perfil São João.txt") == CLEAN


def test_workbook_with_a_cover_sheet_and_numbers_as_text(tmp_path):
    book = openpyxl.Workbook()
    book.active.append(["Projeto"])
    sheet = book.create_sheet("Perfil")
    for row in (["Perfil"], [], [None, "Distância", "Cota"], [None, 0, "101,25"], [None, 850.5, 99.125]):
        sheet.append(row)
    sheet.append([None, 1200, 1003])
    book.save(tmp_path / "t.xlsx")
    assert read(tmp_path, None, "t.xlsx") == read(tmp_path, None, "t.xlsx|layername=perfil") == CLEAN
    with pytest.raises(InputError, match=r"no sheet called 'Perfis'\. Did you mean 'Perfil'"):
        read(tmp_path, None, "t.xlsx|layername=Perfis")


@pytest.mark.parametrize(
    ("content", "expected"),
    [
        ("distância;cota\n0;101\n1.200;99\n", r"line 3, column distância: '1.200' could be 1.2 or 1200"),
        ("distância,cota\n0,101\n850,5,99,1\n", "line 3: there are more cells.*semicolons"),
        ("distância;cota\n0;abc\n1;1_0\n", "line 2, column cota: 'abc' is not a number.\n.*line 3"),
        ("distância;cota\n0;1.2.3\n", "'1.2.3' is not a number"),
        ("distância;cota\n0;-\n", "line 2, column cota: the cell is empty"),
        ("distância;cota\n0;99999\n", "outside the range"),
        ("distância (L/s);cota\n0;1\n", "needs a header with chainage_m, ground_m"),
        ("distância;cota;Cota\n0;1;2\n", "two columns are called"),
        ("", "needs a header"),
        (bytes(range(256)), "needs a header"),
    ],
)
def test_a_doubtful_table_is_refused_with_its_place(tmp_path, content, expected):
    with pytest.raises(InputError, match=expected):
        read(tmp_path, content)


def test_three_decimals_are_settled_by_the_range_or_the_delimiter(tmp_path):
    assert read(tmp_path, "distância;cota\n0;101.250\n10;8.125\n")["ground_m"] == [101.25, 8.125]
    assert read(tmp_path, "distância,cota\n0,1.250\n1.200,2.125\n")["chainage_m"] == [0, 1.2]
    assert read(tmp_path, "distância;cota\n0;1,250\n")["ground_m"] == [1.25]


@pytest.mark.parametrize(
    ("name", "expected"), [("t.xls", "save this workbook"), ("t.xlsx", "cannot be read")]
)
def test_other_workbooks(tmp_path, name, expected):
    with pytest.raises(InputError, match=expected):
        read(tmp_path, b"not a workbook", name)


@pytest.mark.parametrize("encoding", ["utf-8-sig", "cp1252", "utf-16"])
def test_a_project_saved_by_notepad(tmp_path, encoding):
    lines = [
        'name = "São \\"João\\""  # a "b\\c.shp"',
        "[input]\xa0",
        'collectors = "gis\\rede nova.gpkg|layername=trechos"',
        'terrain = ["gis\\terreno.tif", "C:\\Users\\ana\\b.tif", "gis\\\\c.tif", \'gis\\d.tif\']',
    ]
    (tmp_path / "project.toml").write_bytes("\r\n".join(lines).encode(encoding))
    settings = load_project(tmp_path).settings
    assert (settings.name, settings.input.collectors) == (
        'São "João"',
        r"gis\rede nova.gpkg|layername=trechos",
    )
    assert settings.input.terrain == (r"gis\terreno.tif", r"C:\Users\ana\b.tif", r"gis\c.tif", r"gis\d.tif")


def test_a_row_of_other_units_is_converted(tmp_path):
    assert read(tmp_path, "Distância;Cota\nkm;m\n0;101,25\n1,2;99\n")["chainage_m"] == [0, 1200]


def test_one_windows_byte_does_not_garble_a_utf8_file(tmp_path):
    (tmp_path / "project.toml").write_bytes('name = "São João"'.encode() + " # revisão".encode("cp1252"))
    assert load_project(tmp_path).settings.name == "São João"


def test_a_decimal_comma_in_a_project_shows_the_line(tmp_path):
    (tmp_path / "project.toml").write_text("[demand]\nk1 = 1,2\n")
    with pytest.raises(InputError, match=r"line 2.*Write 1,2 as 1\.2\.\n +k1 = 1,2"):
        load_project(tmp_path)
