"""Every format, encoding and way of naming fields gives the clean village."""

import json
import sqlite3
import zipfile
from contextlib import closing

import ezdxf
import numpy as np
import openpyxl
import pytest

from sangis_core.survey import limits
from tests.survey.village import CORNERS, LINES, Built, plane, refusal, save, shapes, spot_heights
from tests.towns import ORIGIN, UTM, line_frame, point_frame

NAMES = ["São João", "Conceição", "Av. “A”", "d", "e"]


def collectors(folder, reference, **settings):
    return Built(folder, {"collectors": reference} | settings)


def degrees(lines=LINES):
    return [list(line.coords) for line in line_frame(lines).to_crs(4326).geometry]


def geojson(lines, **properties):
    features = [
        {
            "type": "Feature",
            "properties": {name: values[i] for name, values in properties.items()},
            "geometry": {"type": "LineString", "coordinates": line},
        }
        for i, line in enumerate(lines)
    ]
    return json.dumps({"type": "FeatureCollection", "features": features}, ensure_ascii=False)


def test_shapefile_in_a_folder_with_accents_and_zipped(tmp_path):
    (folder := tmp_path / "São João").mkdir()
    save(line_frame(LINES), folder / "rede coletora.shp")
    assert collectors(tmp_path, "São João\\rede coletora.shp").is_clean()
    save(spot_heights(), folder / "cotas.shp", kind="Point")
    with zipfile.ZipFile(folder / "envio 1.zip", "w") as archive:
        for path in [*folder.glob("rede*"), *folder.glob("cotas*")]:
            archive.write(path, f"dados/{path.name}")
    assert Built(folder, {"collectors": "envio 1.zip", "terrain": "envio 1.zip|layername=cotas"}).is_clean()


def test_a_package_s_layer_is_found_by_name_or_geometry_and_never_guessed(tmp_path):
    save(spot_heights(), tmp_path / "a.gpkg", "cotas", "Point")
    save(line_frame(LINES), tmp_path / "a.gpkg", "projeto")
    assert collectors(tmp_path, "a.gpkg").is_clean()
    save(line_frame(LINES[:1]), tmp_path / "a.gpkg", "eixos")
    assert "Name one, as in a.gpkg|layername=" in str(refusal(tmp_path, {"collectors": "a.gpkg"}))
    assert "Did you mean 'projeto'" in str(refusal(tmp_path, {"collectors": "a.gpkg|layername=projet"}))
    save(line_frame(LINES), tmp_path / "a.gpkg", "Coletores")
    assert collectors(tmp_path, "a.gpkg").is_clean()


def test_a_package_s_features_are_known_by_their_ids(tmp_path):
    save(line_frame(LINES, dn=[150, 150, 150, 150, 15]), tmp_path / "a.gpkg")
    with closing(sqlite3.connect(tmp_path / "a.gpkg")) as db, db:
        for (trigger,) in db.execute("select name from sqlite_master where type = 'trigger'").fetchall():
            db.execute(f'drop trigger "{trigger}"')
        db.execute("update layer set fid = 10 * fid")
    assert "feature 50: dn: 15 is outside" in str(refusal(tmp_path, {"collectors": "a.gpkg"}))
    with closing(sqlite3.connect(tmp_path / "a.gpkg")) as db, db:
        db.executescript("update layer set dn = 150; alter table layer rename column fid to id")
    assert sorted(collectors(tmp_path, "a.gpkg").names) == ["10", "20", "30", "40", "50"]


def test_geojson(tmp_path):
    (tmp_path / "a.geojson").write_text(geojson(degrees()))
    assert collectors(tmp_path, "a.geojson").is_clean("crs_changed", tolerance=1e-3)
    (tmp_path / "b.geojson").write_bytes(geojson(degrees(), nome=NAMES).encode("cp1252"))
    assert sorted(collectors(tmp_path, "b.geojson").names) == sorted(NAMES)


def test_a_line_of_one_vertex_is_left_out(tmp_path):
    (tmp_path / "a.geojson").write_text(geojson([*degrees(), degrees()[0][:1]]))
    assert collectors(tmp_path, "a.geojson").is_clean("crs_changed", "geometry_empty", tolerance=1e-3)


def test_kml_with_folders_and_pins_and_kmz(tmp_path):
    marks = [
        f'<Placemark id="m{i}"><name>{name}</name><LineString><coordinates>'
        + " ".join(f"{x},{y},0" for x, y in line)
        + "</coordinates></LineString></Placemark>"
        for i, (name, line) in enumerate(zip(["1-3", "1-4", "1-5", "1-1", "1-2"], degrees(), strict=True))
    ]
    pin = "<Placemark><Point><coordinates>-40.3,-3.7</coordinates></Point></Placemark>"
    folders = "".join(
        f"<Folder><name>f{len(some)}</name>{''.join(some)}</Folder>" for some in (marks[:3], marks[3:], [pin])
    )
    text = f'<kml xmlns="http://www.opengis.net/kml/2.2"><Document>{folders}</Document></kml>'
    (tmp_path / "a.kml").write_text(text)
    with zipfile.ZipFile(tmp_path / "a.kmz", "w") as archive:
        archive.writestr("doc.kml", text)
    for name in ("a.kml", "a.kmz"):
        built = collectors(tmp_path, name)
        assert (built.codes, sorted(built.names)) == (
            ["crs_changed", "geometry_other"],
            [f"1-{i}" for i in "12345"],
        )
        assert built.network.length_m.sum() == pytest.approx(360, abs=1e-3)


def test_a_drawing_with_lines_contours_and_texts(tmp_path):
    drawing = ezdxf.new()
    space = drawing.modelspace()
    for line in LINES:
        space.add_lwpolyline((line + ORIGIN).tolist(), dxfattribs={"layer": "REDE"})
    for level in range(92, 106):
        contour = np.array([((100 + 0.01 * y - level) / 0.02, y) for y in (-20, 150)])
        space.add_lwpolyline((contour + ORIGIN).tolist(), dxfattribs={"layer": "CURVAS", "elevation": level})
    space.add_text("95", dxfattribs={"layer": "CURVAS", "insert": (*(ORIGIN + 50), 95)})
    drawing.saveas(tmp_path / "a.dxf")
    files = {"collectors": "a.dxf", "terrain": "a.dxf"}
    assert "a.dxf: the file has no coordinate system. Give the right one as input.crs" in str(
        refusal(tmp_path, files)
    )
    assert Built(tmp_path, files | {"crs": UTM}).is_clean(
        *["crs_assumed"] * 2, *["layer_chosen"] * 2, "elevation_missing"
    )
    files = {"collectors": "a.dxf|layername=rede", "terrain": "a.dxf|layername=CURVAS", "crs": 31984}
    assert Built(tmp_path, files).is_clean(*["crs_assumed"] * 2)


def test_an_arc_becomes_a_few_chords(tmp_path):
    drawing = ezdxf.new()
    start, end = np.add(ORIGIN, [(0, 0), (60, 0)])
    drawing.modelspace().add_lwpolyline([(*start, np.tan(np.pi / 8)), (*end, 0)], format="xyb")
    drawing.saveas(tmp_path / "a.dxf")
    built = collectors(tmp_path, "a.dxf", crs=UTM)
    assert built.codes == ["crs_assumed", "curve_straightened"]
    assert len(built.names) <= 8
    assert built.network.length_m.sum() == pytest.approx(np.pi / 2 * 60 / np.sqrt(2), rel=0.005)


@pytest.mark.parametrize(
    ("header", "row", "codes"),
    [
        ("Levantamento\n\nPonto;Norte;Este;Cota;Descrição\n", "{i};{n};{e};{z};TN\n", []),
        ("X (m)\tY (m)\tZ\n", "{e}\t{n}\t{z}\n", []),
        ("", "{i};{n};{e};{z};TN\n", ["columns_assumed"]),
        ("", "  {e}  {n}  {z}\n", ["columns_assumed"]),
    ],
)
def test_total_station_points(tmp_path, header, row, codes):
    rows = (
        row.format(i=i, e=x + ORIGIN[0], n=y + ORIGIN[1], z=plane(x, y)) for i, (x, y) in enumerate(CORNERS)
    )
    (tmp_path / "p.txt").write_bytes((header + "".join(rows).replace(".", ",")).encode("cp1252"))
    assert Built(tmp_path, {"terrain": "p.txt", "crs": UTM}).is_clean("crs_assumed", *codes)


def test_manholes_in_a_workbook(tmp_path):
    book, corners = openpyxl.Workbook(), sorted({vertex for line in LINES for vertex in line})
    book.active.append(["PV", "E", "N", "Cota do terreno"])
    for i, corner in enumerate(corners):
        book.active.append([f"PV{i}", *(corner + ORIGIN), plane(*corner)])
    book.save(tmp_path / "p.xlsx")
    built = Built(tmp_path, {"manholes": "p.xlsx", "crs": UTM}, terrain=None)
    assert built.is_clean("crs_assumed")
    assert sorted(built.network.nodes.name) == [f"PV{i}" for i in range(6)]


@pytest.mark.parametrize("encoding", ["utf-8", "cp1252"])
@pytest.mark.parametrize("declared", [None, "UTF-8", "1252", "ISO-8859-1"])
def test_text_is_right_whatever_the_shapefile_declares(tmp_path, encoding, declared):
    stand_ins = [f"name{i}".ljust(20, "_") for i in range(5)]
    save(line_frame(LINES, nome=stand_ins, xxxxxxxxxx=["S", "N", "N", "N", "N"]), tmp_path / "a.shp")
    table = (
        (tmp_path / "a.dbf").read_bytes().replace(b"xxxxxxxxxx", "calçada".encode(encoding).ljust(10, b"\0"))
    )
    for stand_in, name in zip(stand_ins, NAMES, strict=True):
        table = table.replace(stand_in.encode(), name.encode(encoding).ljust(20))
    (tmp_path / "a.dbf").write_bytes(table)
    (tmp_path / "a.cpg").write_text(declared) if declared else (tmp_path / "a.cpg").unlink()
    network = collectors(tmp_path, "a.shp").network
    assert sorted(network.name) == sorted(NAMES)
    assert list(network.name[network.fields["sidewalk"]]) == NAMES[:1]


@pytest.mark.parametrize(
    "fields",
    [
        {"diameter_mm": [200], "invert_up_m": [98.125], "point_final_ls": [1.5]},
        {"DIAMETER_M": [200], "INVERT_UP_": [98.125], "POINT_FINA": [1.5]},
        {"Diâmetro (mm)": ["DN 200"], "CCM": ["98,125"], "Q_CONC_FIM": [" 1,5\n"]},
        {"diameter_mm": [None], "dn": ["200 mm"], "invert_up": ["98.125"], "q_point_f": ["1.5"]},
    ],
)
def test_field_names_and_numbers_as_text(fields):
    found = Built(collectors=line_frame(LINES[:1], **fields)).network.fields
    assert [found[name][0] for name in ("diameter_mm", "invert_up_m", "point_final_ls")] == [200, 98.125, 1.5]


def test_zero_for_not_given_is_no_size_and_no_level():
    zeros = {
        "id": [0] * 5,
        "dn": [0, 0, 200, 0, 0],
        "manning": [0.0] * 5,
        "ccm": [0, 0, 95, 0, 0],
        "ccj": [0] * 5,
    }
    built = Built(
        collectors=line_frame(LINES, **zeros), manholes=point_frame([(0, 0), (80, 0)], cota=[0, 98.4])
    )
    assert built.is_clean(*["level_zero_ignored"] * 2)
    given = [
        (~np.isnan(built.network.fields[name])).sum()
        for name in ("diameter_mm", "invert_up_m", "invert_down_m")
    ]
    assert given == [1, 1, 0]


def test_zero_near_the_sea_is_a_level_and_is_pointed_out():
    built = Built(collectors=line_frame(LINES[:2], ccm=[0.6, 0.0]))
    assert (list(built.network.fields["invert_up_m"]), built.codes) == ([0.6, 0.0], ["level_zero_kept"])


def test_an_id_that_counts_rows_is_no_name():
    assert Built(collectors=line_frame(LINES, id=[1, 2, 3, 4, 5])).is_clean("id_not_a_name")
    assert sorted(Built(collectors=line_frame(LINES, id=[7.0, 2, 3, 4, 5])).names) == list("23457")


def test_empty_and_foreign_geometries_are_left_out():
    lines = [f"LINESTRING ({a} {b}, {c} {d})" for (a, b), (c, d) in LINES]
    frame = shapes([None, *lines, "LINESTRING EMPTY", "POINT (1 1)", "LINESTRING (9 9, 9 9)"])
    assert Built(collectors=frame).is_clean(
        "geometry_empty", "geometry_empty", "geometry_other", "line_empty"
    )


def test_z_is_the_ground_only_when_nothing_else_is_and_never_when_zero():
    def lines(z):
        return shapes([f"LINESTRING Z ({a} {b} {z(a, b)}, {c} {d} {z(c, d)})" for (a, b), (c, d) in LINES])

    assert Built(collectors=lines(lambda x, y: 7)).is_clean()
    assert Built(collectors=lines(plane), terrain=None).is_clean("ground_from_z")
    assert "There is no ground level" in str(refusal(collectors=lines(lambda x, y: 0), terrain=None))


def test_measured_and_curved_lines(tmp_path):
    import struct

    save(line_frame(LINES), tmp_path / "a.gpkg", kind="Unknown")
    with closing(sqlite3.connect(tmp_path / "a.gpkg")) as db, db:
        for (trigger,) in db.execute("select name from sqlite_master where type = 'trigger'").fetchall():
            db.execute(f'drop trigger "{trigger}"')
        for fid, line in enumerate(LINES, 1):
            with_m = struct.pack("<BII6d", 1, 2002, 2, *np.column_stack([line + ORIGIN, [5, 6]]).ravel())
            blob = (
                struct.pack("<2sBBi", b"GP", 0, 1, 31984)
                + (struct.pack("<BII", 1, 2009, 1) * (fid % 2))
                + with_m
            )
            db.execute("update layer set geom = ? where fid = ?", [blob, fid])
    assert collectors(tmp_path, "a.gpkg").is_clean()


@pytest.mark.parametrize(
    "suffix", ["shp", "gpkg", "geojson", "kml", "kmz", "dxf", "dwg", "zip", "csv", "tif", "xlsx"]
)
@pytest.mark.parametrize("key", ["collectors", "terrain"])
def test_a_damaged_or_missing_file_is_named(tmp_path, suffix, key):
    assert f"a.{suffix}" in str(refusal(tmp_path, {key: f"a.{suffix}"}))
    for content in (b"", np.random.default_rng(1).bytes(500)):
        (tmp_path / f"a.{suffix}").write_bytes(content)
        assert f"a.{suffix}" in str(refusal(tmp_path, {key: f"a.{suffix}"}))


def test_other_refusals(tmp_path):
    save(line_frame(LINES), tmp_path / "a.shp")
    assert "'filter=dn > 150' is not understood" in str(
        refusal(tmp_path, {"collectors": "a.shp|filter=dn > 150"})
    )
    (tmp_path / "a.dbf").unlink()
    assert "a.dbf is missing" in str(refusal(tmp_path, {"collectors": "a.shp"}))
    assert "expected lines, found points" in str(refusal(collectors=spot_heights()))
    assert "the layer is empty" in str(refusal(collectors=line_frame(LINES).iloc[:0]))
    assert "expected a GeoDataFrame" in str(refusal(collectors=line_frame(LINES).to_wkt()))
    assert "9596 km apart" in str(refusal(collectors=line_frame([*LINES, [(0, 0), -ORIGIN + 1]])))


def test_too_many_stretches_are_refused_before_they_are_made(tmp_path, monkeypatch):
    zigzag = [(40_000 * (i % 2), 20 * i) for i in range(300)]
    error = refusal(collectors=line_frame([zigzag]), settings={"gravity": {"max_spacing_m": 5}})
    assert "stretches, over the limit of 2,000,000" in str(error)
    monkeypatch.setattr(limits, "FEATURES", limits.Most(4, "features"))
    assert "5 features, over the limit of 4" in str(
        refusal(tmp_path, {"collectors": save(line_frame(LINES), tmp_path / "a.shp")})
    )
