"""A converted project designs as the original does, from layers that hold only our fields."""

import numpy as np
import pytest
from shapely.geometry import box

import sangis_core
from sangis_core.output.conversion import convert_project
from sangis_core.project.loading import read_project
from sangis_core.survey import compat
from tests.survey.programs.test_qesg_redbasica import DATA, needs_samples, qesg
from tests.towns import ORIGIN, UTM, line_frame, write_grid


def both(original, folder):
    remarks = convert_project(read_project(original), folder)
    before, after = (sangis_core.design(sangis_core.load_project(path)) for path in (original, folder))
    return before.layer("stretches").set_index("id"), after.layer("stretches").set_index("id"), remarks


def test_qesg_keeps_its_data_and_drops_its_results(tmp_path):
    qesg(tmp_path, stages=(0, 1))
    before, after, remarks = both(next(tmp_path.glob("*.qg[sz]")), tmp_path / "new")
    assert after.node_up.to_dict() == {"1-1": "A", "1-2": "B"}
    assert after.length_m.tolist() == pytest.approx([80.4, 59.6])
    assert "up to 0.40 m" in remarks[-1]
    # The existing pipe keeps its levels, and the new one is sized again.
    assert after.invert_up_m["1-1"] == 47 and after.governed_by["1-2"] != "adopted"
    assert after.flow_final_ls["1-2"] == pytest.approx(before.flow_final_ls["1-2"], rel=1e-6)
    with pytest.raises(sangis_core.InputError, match="already exists"):
        convert_project(read_project(tmp_path / "new"), tmp_path / "new")


@needs_samples
@pytest.mark.parametrize(
    "project", ["qesg_sample/finished.qgs", "redbasica_guia/saniBID_Redbasica_-_Exemplo.qgz"]
)
def test_the_programs_own_samples(tmp_path, project):
    before, after, _remarks = both(DATA / project, tmp_path / "new")
    after = after.loc[before.index]
    for name in ("node_up", "node_down", "diameter_mm"):
        assert after[name].tolist() == before[name].tolist()
    assert after.flow_final_ls.tolist() == pytest.approx(before.flow_final_ls.tolist(), abs=0.02)
    assert after.invert_down_m.tolist() == pytest.approx(before.invert_down_m.tolist(), abs=0.02)


def test_large_blocks_keep_their_outlines_and_people(tmp_path):
    corners = [(0, 5, 90, 80), (95, 5, 105, 15), (110, 5, 190, 60)]
    shapes = [box(*(np.array(each) + np.tile(ORIGIN, 2))) for each in corners]
    blocks = compat.make_frame({"moradores": [300, 4, 200]}, shapes, UTM).to_crs(4674)
    compat.write_frame(blocks, tmp_path / "blocks.shp", "", "Polygon")
    given = {"terrain": write_grid(tmp_path / "t.asc", lambda x, y: 50 + 0.02 * x + 0 * y, 200, 10.0)}
    project = sangis_core.make_project(
        {"input": given | {"buildings": "blocks.shp"}}, tmp_path, collectors=line_frame([[(200, 0), (0, 0)]])
    )
    convert_project(project, tmp_path / "new")
    design = sangis_core.design(tmp_path / "new")
    assert design.results["demand"]["years"]["20"]["population"] == pytest.approx(504)
    copied = compat.read_frame(tmp_path / "new" / "survey.gpkg", "buildings").to_crs(UTM)
    assert copied.area.tolist() == pytest.approx([90 * 75, 100, 80 * 55])
