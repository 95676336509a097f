"""Filters, files that are cut off, and paths that the libraries would take for addresses."""

import json
import shutil
import zipfile
from pathlib import Path

import pytest

import sangis_core
from sangis_core.files import long_path, parse_reference, with_prefix, without_prefix
from sangis_core.survey import compat
from sangis_core.survey.sources import open_layer
from tests.survey.village import LINES, Built, plane, project, refusal, save
from tests.towns import line_frame, write_grid

OLD = [(0, 50), (40, 90)]


def cadastre(folder, suffix):
    frame = line_frame([OLD, *LINES], state=[0, 1, 1, 1, 1, 1], tipo=["Água", *["Esgoto"] * 4, "D'Or|x=1"])
    if suffix == ".geojson":
        named = {"crs": {"type": "name", "properties": {"name": "EPSG:31984"}}}
        (folder / "a.geojson").write_text(json.dumps(json.loads(frame.to_json()) | named))
    else:
        save(frame, folder / f"a{suffix.replace('.zip', '.shp')}")
    if suffix == ".zip":
        pack(folder)
    return f"a{suffix}"


def pack(folder):
    with zipfile.ZipFile(folder / "a.zip", "w") as archive:
        for suffix in (".shp", ".shx", ".dbf", ".prj", ".cpg"):
            archive.write(folder / f"a{suffix}", f"a{suffix}")


@pytest.mark.parametrize("suffix", [".shp", ".gpkg", ".geojson", ".zip"])
@pytest.mark.parametrize(
    "condition",
    [
        "state = 1",
        "\"STATE\" = '1' AND tipo <> 'Água'",
        "tipo ILIKE 'esg%' OR tipo || '' = 'D''Or|x=1'",
        'SELECT * FROM "layer" WHERE state IN (1, 2)',
    ],
)
def test_a_filter_means_the_same_in_every_format(tmp_path, suffix, condition):
    frame = open_layer(tmp_path, f"{cadastre(tmp_path, suffix)}|subset={condition}")
    assert (list(frame.index), frame.attrs["numbers"]) == ([2, 3, 4, 5, 6], True)


def test_a_filtered_layer_designs(tmp_path):
    reference = f"{cadastre(tmp_path, '.gpkg')}|subset=fid > 1|layername=layer|geometrytype=LineString"
    assert Built(tmp_path, {"collectors": reference}).names == Built().names


@pytest.mark.parametrize(
    ("condition", "said"),
    [
        ('"stat" <> 0', "names 'stat', which is not one of its fields. Did you mean 'state'?"),
        ("state = 7", "none of its 6 rows meets the filter state = 7"),
        ("state = = 1", "cannot be applied"),
        ("ST_Length(state) > 1", "cannot be applied (no such function"),
    ],
)
def test_a_wrong_filter_is_never_an_empty_or_a_whole_layer(tmp_path, condition, said):
    assert said in str(refusal(tmp_path, {"collectors": f"{cadastre(tmp_path, '.shp')}|subset={condition}"}))


def test_a_layer_whose_name_has_an_apostrophe():
    parsed = parse_reference(Path(), "a.gpkg|layername=d'água|subset=a = 'b'")
    assert (parsed.layer, parsed.subset) == ("d'água", "a = 'b'")


@pytest.mark.parametrize("part", ["a.shp", "a.shx", "a.dbf", "a.gpkg", "a.zip"])
def test_a_file_that_is_cut_off(tmp_path, part):
    name = cadastre(tmp_path, Path(part).suffix if part in ("a.gpkg", "a.zip") else ".shp")
    (tmp_path / part).write_bytes((tmp_path / part).read_bytes()[:-24])
    assert f"{part}: the file is cut off" in str(refusal(tmp_path, {"collectors": name}))
    if name == "a.shp":
        pack(tmp_path)
        assert f"{part}: the file is cut off" in str(refusal(tmp_path, {"collectors": "a.zip"}))


def test_a_table_from_another_version_of_the_shapefile(tmp_path):
    save(line_frame(LINES, state=[1] * 5), tmp_path / "b.shp")
    name = cadastre(tmp_path, ".shp")
    shutil.copy(tmp_path / "b.dbf", tmp_path / "a.dbf")
    assert "a.shp has 6 shapes, but a.dbf has 5 rows" in str(refusal(tmp_path, {"collectors": name}))


@pytest.mark.parametrize(("folder", "stem"), [("Urgente!", "rede"), ("a;b #1", "v1;2"), ("x.zip!y", "já!")])
@pytest.mark.parametrize("suffix", [".shp", ".gpkg"])
def test_marks_in_a_path(tmp_path, folder, stem, suffix):
    (home := tmp_path / folder).mkdir()
    write_grid(home / f"{stem}-t.asc", plane, (240, 140), cell_m=10, margin_m=20)
    files = {"collectors": save(line_frame(LINES), home / f"{stem}{suffix}"), "terrain": f"{stem}-t.asc"}
    assert Built(home, files).is_clean(tolerance=1e-4)
    if suffix == ".gpkg":
        sangis_core.design(project(home, files)).write(home / "final!", outputs=["gpkg"])
        assert {"stretches", "manholes"} <= set(compat.list_layers(home / "final!" / "design.gpkg"))
    assert [path.name for path in tmp_path.iterdir()] == [folder]


def test_a_project_deeper_than_260_characters(tmp_path):

    home = tmp_path.joinpath(*["Projeto executivo de esgotamento sanitário"] * 7)
    long_path(home).mkdir(parents=True)
    write_grid(long_path(home / "t.asc"), plane, (240, 140), cell_m=10, margin_m=20)
    for name in ("a.shp", "a.gpkg"):
        save(line_frame(LINES), home / name)
        assert Built(home, {"collectors": name, "terrain": "t.asc"}).is_clean(tolerance=1e-4)


@pytest.mark.parametrize(
    ("plain", "extended"),
    [(r"C:\obra", r"\\?\C:\obra"), (r"\\servidor\obras\a", r"\\?\UNC\servidor\obras\a")],
)
def test_the_extended_form_of_windows_paths(plain, extended):
    assert (with_prefix(plain), with_prefix(extended, 260)) == (None, None)
    assert (with_prefix(plain, 260), without_prefix(extended)) == (extended, plain)
