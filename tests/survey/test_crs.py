"""Coordinate systems. Lengths must be true, and nothing is guessed."""

import pytest
from pyproj import CRS

from tests.survey.test_formats import geojson
from tests.survey.village import LINES, Built, refusal, save, spot_heights
from tests.towns import ORIGIN, UTM, line_frame

FEET = "+proj=utm +zone=24 +south +ellps=GRS80 +units=ft"


@pytest.mark.parametrize("crs", [4674, 4326, 3857, 5880, FEET])
def test_a_crs_that_distorts_is_left_for_utm(crs):
    built = Built(collectors=line_frame(LINES).to_crs(crs))
    assert built.is_clean("crs_changed", tolerance=1e-3)
    assert CRS(built.survey.crs_wkt).to_epsg() == 31984


@pytest.mark.parametrize("crs", [4326, 3857, 31983, 29194])
def test_other_layers_follow_the_collectors(crs):
    codes = ["datum_shifted"] if crs == 29194 else []
    assert Built(terrain=spot_heights().to_crs(crs)).is_clean(*codes, tolerance=1e-3)


def test_a_shapefile_with_no_prj_needs_the_setting(tmp_path):
    save(line_frame(LINES), tmp_path / "a.shp")
    (tmp_path / "a.prj").unlink()
    assert "a.shp: the file has no coordinate system" in str(refusal(tmp_path, {"collectors": "a.shp"}))
    assert Built(tmp_path, {"collectors": "a.shp", "crs": UTM}).is_clean("crs_assumed")
    assert "'UTM 99' is not a coordinate system" in str(
        refusal(tmp_path, {"collectors": "a.shp", "crs": "UTM 99"})
    )


def test_the_setting_does_not_override_a_layer_s_own():
    assert Built(files={"crs": "EPSG:31983"}).is_clean()


def test_a_package_with_an_undefined_crs_has_none(tmp_path):
    save(line_frame(LINES, crs=None), tmp_path / "a.gpkg")
    assert "has no coordinate system" in str(refusal(tmp_path, {"collectors": "a.gpkg"}))


def test_metres_that_are_declared_as_degrees(tmp_path):
    (tmp_path / "a.geojson").write_text(geojson((LINES + ORIGIN).tolist()))
    assert "cannot be in WGS 84" in str(refusal(tmp_path, {"collectors": "a.geojson"}))
    assert Built(tmp_path, {"collectors": "a.geojson", "crs": UTM}).is_clean("crs_assumed")


def test_degrees_that_are_declared_as_metres():
    frame = line_frame(LINES).to_crs(4674).set_crs(UTM, allow_override=True)
    assert "cannot be in SIRGAS 2000 / UTM zone 24S" in str(refusal(collectors=frame))


def test_a_layer_in_the_wrong_zone_is_named():
    terrain = spot_heights().set_crs(31982, allow_override=True)
    (problem,) = refusal(terrain=terrain).problems
    assert "terrain: read as SIRGAS 2000 / UTM zone 22S, it lies far from the other layers" in problem.message


@pytest.mark.parametrize("shift", [(5e6, 0), (2e7, 0), -ORIGIN])
def test_coordinates_outside_their_zone_are_taken_as_drawn(shift):
    layers = {"collectors": line_frame(LINES), "terrain": spot_heights()}
    built = Built(**{key: frame.set_geometry(frame.translate(*shift)) for key, frame in layers.items()})
    assert built.codes == ["crs_outside_area"]
    assert built.network.length_m.sum() == pytest.approx(360)
