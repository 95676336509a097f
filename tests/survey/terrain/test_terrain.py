"""Rasters and triangulated surfaces. A plane is interpolated exactly by both."""

import numpy as np
import pytest
from pyproj import CRS

from sangis_core.survey import compat, limits
from tests.survey.village import CORNERS, LINES, Built, plane, refusal, save, shapes, spot_heights
from tests.towns import ORIGIN, UTM, line_frame, point_frame, write_grid

EXTENT = (240, 140)


def raster(folder, ground, **settings):
    write_grid(folder / "t.asc", ground, settings.pop("extent", EXTENT), cell_m=10, margin_m=20)
    return {"folder": folder, "files": {"terrain": "t.asc"} | settings}


def holed(value, x0=120, y0=0):
    return lambda x, y: np.where(np.hypot(x - x0, y - y0) < 12, value, plane(x, y))


def virtual(folder, band, size=(28, 18), offset=(0, 0), bands=1, kind="Float64"):
    """A raster that shows t.asc somewhere in it, with its own nodata or scale."""
    west, north = np.add(ORIGIN, (-20 - 10 * offset[0], 160 + 10 * offset[1]))
    source = (
        '<SimpleSource><SourceFilename relativeToVRT="1">t.asc</SourceFilename>'
        '<SrcRect xOff="0" yOff="0" xSize="28" ySize="18"/>'
        f'<DstRect xOff="{offset[0]}" yOff="{offset[1]}" xSize="28" ySize="18"/></SimpleSource>'
    )
    (folder / "t.vrt").write_text(
        f'<VRTDataset rasterXSize="{size[0]}" rasterYSize="{size[1]}"><SRS>{UTM}</SRS>'
        f"<GeoTransform>{west}, 10, 0, {north}, 0, -10</GeoTransform>"
        + "".join(
            f'<VRTRasterBand dataType="{kind}" band="{i + 1}">{band}{source}</VRTRasterBand>'
            for i in range(bands)
        )
        + "</VRTDataset>"
    )
    return {"folder": folder, "files": {"terrain": "t.vrt"}}


def test_a_raster_is_bilinear_between_cell_centres(tmp_path):
    def saddle(x, y):
        return plane(x, y) + x * y / 5000

    built = Built(**raster(tmp_path, saddle))
    xy = np.random.default_rng(1).uniform((0, 0), EXTENT, (200, 2))
    assert built.survey.terrain.levels(xy + ORIGIN) == pytest.approx(saddle(*xy.T), abs=1e-4)


@pytest.mark.parametrize(
    ("value", "codes"),
    [
        (np.nan, []),
        (-32768, ["nodata_undeclared"]),
        (0, ["nodata_undeclared"]),
        (3e38, ["nodata_undeclared"]),
    ],
)
def test_nodata_is_never_a_level(tmp_path, value, codes):
    built = Built(**raster(tmp_path, holed(value)))
    assert built.is_clean("terrain_gap", *codes, tolerance=1e-4)
    assert 95 < built.network.ground.level_m.min() < built.network.ground.level_m.max() < 101
    (problem,) = refusal(**raster(tmp_path, holed(value, 160))).problems
    assert "no ground level here" in problem.message
    assert (problem.x, problem.y) == tuple(np.add(ORIGIN, (160, 0)))


def test_nan_cells_with_another_nodata(tmp_path):
    raster(tmp_path, plane)
    text = (tmp_path / "t.asc").read_text()
    (tmp_path / "t.asc").write_text(text.replace(f"{plane(125, 5):.3f}", "nan"))
    built = Built(**virtual(tmp_path, "<NoDataValue>-1</NoDataValue>"))
    assert "terrain_gap" in built.codes
    assert np.isfinite(built.network.ground.level_m).all()


def test_zero_is_a_level_on_the_coast(tmp_path):
    built = Built(**raster(tmp_path, lambda x, y: np.maximum(plane(x, y) - 96, 0)))
    assert (built.codes, built.network.nodes.ground_m.min()) == ([], 0)


def test_scale_and_offset(tmp_path):
    raster(tmp_path, lambda x, y: (plane(x, y) + 50) * 100)
    assert Built(**virtual(tmp_path, "<Scale>0.01</Scale><Offset>-50</Offset>")).is_clean()


def test_whole_metres_are_pointed_out(tmp_path):
    assert Built(**raster(tmp_path, lambda x, y: plane(x, y).round())).codes == ["terrain_whole_metres"]


def test_whole_metres_are_smoothed_only_on_request(tmp_path):
    built = Built(**raster(tmp_path, lambda x, y: plane(x, y).round(), smooth_terrain=True))
    assert built.network.nodes.ground_m == pytest.approx(plane(*built.xy.T), abs=0.2)
    stepped = Built(**raster(tmp_path, lambda x, y: plane(x, y).round()))
    assert np.abs(stepped.network.nodes.ground_m - plane(*built.xy.T)).max() == pytest.approx(
        0.3
    )  # 99.7 as 100


def test_a_raster_that_is_too_small(tmp_path):
    error = refusal(**raster(tmp_path, plane, extent=(180, 140)))
    assert [(p.x, p.y) for p in error.problems] == [tuple(np.add(ORIGIN, (230, 0)))]
    completed = raster(tmp_path, plane, extent=(180, 140))
    completed["files"]["terrain"] = ["t.asc", save(spot_heights(), tmp_path / "p.shp", kind="Point")]
    assert Built(**completed).is_clean(tolerance=1e-4)


def test_a_raster_in_another_crs_or_in_none(tmp_path):
    given = raster(tmp_path, plane)
    assert Built(**given, collectors=line_frame(LINES).to_crs(31983)).network.nodes.ground_m == pytest.approx(
        Built().network.nodes.ground_m, abs=1e-4
    )
    (tmp_path / "t.prj").write_text(CRS(31982).to_wkt("WKT1_ESRI"))
    assert "The terrain has no level under the collectors" in str(refusal(**given))
    (tmp_path / "t.prj").unlink()
    assert "t.asc: the file has no coordinate system" in str(refusal(**given))
    assert Built(tmp_path, {"terrain": "t.asc", "crs": UTM}).is_clean("crs_assumed", tolerance=1e-4)


def test_a_huge_raster_is_read_by_windows(tmp_path):
    raster(tmp_path, plane)
    huge = virtual(tmp_path, "<NoDataValue>0</NoDataValue>", (300_000, 300_000), (102_390, 204_790))
    assert Built(**huge).is_clean(tolerance=1e-4)
    assert compat.open_raster(tmp_path / "t.vrt").width ** 2 < limits.RASTER_CELLS.number
    assert "raster cells, over the limit" in str(refusal(**virtual(tmp_path, "", (400_000, 400_000))))


def test_a_picture_and_a_cut_file_are_refused(tmp_path):
    given = raster(tmp_path, plane)
    assert "this is a picture" in str(refusal(**virtual(tmp_path, "", bands=3, kind="Byte")))
    (tmp_path / "t.asc").write_text((tmp_path / "t.asc").read_text()[:900])
    assert "t.asc: the file cannot be read" in str(refusal(**given))


def contours(z, **fields):
    rows = [[((100 + 0.01 * y - level) / 0.02, y, z(level)) for y in (-20, 150)] for level in range(92, 106)]
    return shapes(["LINESTRING Z ({} {} {}, {} {} {})".format(*a, *b) for a, b in rows], **fields)


def test_contours_take_their_field_or_their_z():
    levels = list(range(92, 106))
    assert Built(terrain=contours(lambda level: level, Elevation=[0.0] * 14)).is_clean()
    assert Built(terrain=contours(lambda level: 0, COTA=[f"{level},00" for level in levels])).is_clean()
    assert "input.terrain_field to the field that holds them (h)" in str(
        refusal(terrain=contours(lambda level: 0, h=levels))
    )
    assert Built(files={"terrain_field": "H"}, terrain=contours(lambda level: 0, h=levels)).is_clean()


def test_a_spot_height_at_zero_is_no_pit():
    points = point_frame([*CORNERS, (100, 10)], cota=[*(plane(*corner) for corner in CORNERS), 0])
    assert Built(terrain=points).is_clean("level_zero_ignored", "elevation_missing")


def test_two_levels_at_one_place_and_too_few_levels():
    points = point_frame([*CORNERS, CORNERS[0]], cota=[*(plane(*corner) for corner in CORNERS), 150])
    assert Built(terrain=points).is_clean("levels_disagree")
    assert "three levels that are not in one line" in str(refusal(terrain=spot_heights(points=CORNERS[:2])))


def test_a_surveyed_manhole_wins_and_the_terrain_is_shifted_to_meet_it():
    built = Built(collectors=line_frame(LINES[:1]), manholes=point_frame([(0.2, 0)], cota=[101.0]))
    at_m, level_m = built.network.ground.along(0)
    assert list(built.network.nodes.ground_m) == pytest.approx([101, 98.4])
    assert level_m == pytest.approx(101 - 2.6 * at_m / 80)
