"""Buildings, lots and low houses that a layout does not serve are neither counted nor connected."""

import numpy as np
import pytest
from shapely.geometry import box

import sangis_core
from sangis_core.survey import compat
from tests.layout.test_choices import at, ridge
from tests.layout.test_real_towns import LANE, finding, options
from tests.layout.towns import laid_out, slope
from tests.towns import ORIGIN, UTM, line_frame, point_frame, write_grid

X_M = np.arange(10, 600, 20)
HOMES = [(x, 12) for x in X_M]


def boxes(*corners, **fields):
    shapes = [box(*(np.array(each) + np.tile(ORIGIN, 2))) for each in corners]
    return compat.make_frame(fields, shapes, UTM)


WEST = boxes((-50, -50, 200, 50))


def people_of(design):
    return design.results["demand"]["years"]["20"]["population"]


def test_buildings_past_the_boundary_are_left_out(tmp_path):
    homes = point_frame(HOMES, moradores=np.full(30, 4))
    low = point_frame([(250, -15)], sill_m=[50.0])
    layout, design = laid_out(
        tmp_path, LANE, slope, at((0, 0)) | {"demand": {}}, boundary=WEST, buildings=homes, houses=low
    )
    assert people_of(design) == 10 * 4 and len(design.layer("connections")) == 10
    assert [each.value for each in layout.findings if each.code == "homes_left_out"] == [20, 1]
    assert design.results["network"]["deepest_m"] < 1.2
    assert design.results["network"]["cost"] == pytest.approx(layout.results["layout"]["cost_brl"])


def test_outlines_past_the_boundary_are_left_out(tmp_path):
    homes = boxes(*((x - 5, 8, x + 5, 18) for x in X_M)).to_crs(4674)
    layout, design = laid_out(tmp_path, LANE, slope, at((0, 0)), boundary=WEST, buildings=homes)
    assert design.layer("connections")["length_m"].tolist() == pytest.approx([13] * 10, abs=0.05)
    assert design.results["network"]["cost"] == pytest.approx(layout.results["layout"]["cost_brl"])


def test_lots_past_the_boundary_are_left_out(tmp_path):
    lots = boxes(*((x - 10, 5, x + 10, 30) for x in X_M))
    layout, design = laid_out(tmp_path, LANE, slope, at((0, 0)), boundary=WEST, lots=lots)
    assert len(design.layer("connections")) == 10 and finding(layout, "homes_left_out").value == 20


def test_the_people_of_a_hollow_leave_the_population(tmp_path):
    homes = point_frame(HOMES, moradores=np.full(30, 4))
    settings = options((0, 0), min_station_population=100) | {"demand": {}}
    layout, design = laid_out(tmp_path, LANE, ridge(12), settings, buildings=homes)
    served = int((design.results["network"]["length_m"] > X_M).sum())
    assert 12 <= served <= 20 and len(design.layer("connections")) == served
    assert people_of(design) == 4 * served == 120 - finding(layout, "on_site_treatment").value


@pytest.mark.parametrize("file", ["homes.csv", "homes.shp", "homes.gpkg"])
def test_the_copy_reads_as_the_file_did(tmp_path, file):
    """Only the whole table tells that 1.200 is a thousand and two hundred."""
    counts = np.where(X_M == 10, 1200, np.where(X_M == 590, 2.5, 3))
    if file.endswith("csv"):
        cells = {1200: "1.200", 2.5: "2,5", 3: "3"}
        rows = [
            f"{x + ORIGIN[0]:.0f};{12 + ORIGIN[1]:.0f};{cells[count]}"
            for x, count in zip(X_M, counts, strict=True)
        ]
        (tmp_path / file).write_text("\n".join(["E;N;gente", *rows]))
    else:
        repeated = {"fid": np.ones(30)} if file.endswith("shp") else {}
        homes = point_frame(HOMES, gente=counts, **repeated)
        compat.write_frame(homes, tmp_path / file, "homes", "Point")
    given = {"terrain": write_grid(tmp_path / "t.asc", slope, 700, 10.0), "buildings": file, "crs": UTM}
    given["fields"] = {"buildings": {"people_final": "gente"}}
    project = sangis_core.make_project(
        {"input": given} | at((0, 0)), tmp_path, streets=line_frame(LANE), boundary=WEST
    )
    layout = sangis_core.lay_out(project)
    for _again in range(2):
        design = sangis_core.design(layout.write(tmp_path / "out"))
        assert people_of(design) == 1200 + 9 * 3
