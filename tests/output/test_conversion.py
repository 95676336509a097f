"""A converted project designs as the original does, from layers that hold only our fields."""

import pytest

import sangis_core
from sangis_core.output.conversion import convert_project
from sangis_core.project.loading import read_project
from tests.survey.programs.test_qesg_redbasica import DATA, needs_samples, qesg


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
