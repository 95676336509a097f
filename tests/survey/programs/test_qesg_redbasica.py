"""Projects of QEsg and RedBasica: small ones made here, and their own samples where those are at hand."""

import zipfile

import numpy as np
import pytest

import sangis_core
from sangis_core.cli import main
from sangis_core.network.build import build_network
from sangis_core.survey import compat
from sangis_core.survey.assemble import read_survey
from tests.samples import ROOT
from tests.survey.village import save
from tests.towns import line_frame, point_frame

DATA = ROOT.parent / "shared" / "data"
needs_samples = pytest.mark.skipif(not DATA.is_dir(), reason="the other programs' samples are not at hand")
LINES, NODES = [[(0, 0), (80.4, 0)], [(80.4, 0), (140, 0)]], [(0, 0), (80.4, 0), (140, 0)]


def qgis_project(block, entries, layers):
    maps = "".join(
        f"<maplayer><datasource>{source}</datasource><layername>{name}</layername>{inner}</maplayer>"
        for name, (source, inner) in layers.items()
    )
    settings = "".join(f'<{key} type="QString">{value}</{key}>' for key, value in entries.items())
    properties = f"<properties><{block}>{settings}</{block}></properties>"
    return f"<qgis><projectlayers>{maps}</projectlayers>{properties}</qgis>"


def sheet(design, names):
    return design.layer("stretches").set_index("id").loc[list(names)]


def qesg(folder, stages=(1, 1), **entries):
    fields = {
        "id": [5, 9],
        "Coletor": [1, 1],
        "Trecho": [1, 2],
        "DC_ID": ["1-1", "1-2"],
        "LENGTH": [80.0, 60.0],
    }
    fields |= {"PVM": ["A", "B"], "PVJ": ["B", "FIM"], "CTM": [50.0, 49.0], "CTJ": [49.0, 48.0]}
    fields |= {"CCM": [47.0, 46.5], "CCJ": [46.5, 46.0], "DIAMETER": [300, 300], "MANNING": [0.013] * 2}
    fields |= {"Q_CONC_INI": [0, 1.0], "Q_CONC_FIM": [0, 2.0], "CONTR_LADO": [2, 1], "ETAPA": list(stages)}
    fields |= {"PONTA_SECA": ["S", "N"], "REC_MIN": [0.9, 1.2], "LAM_MAX": [0.75] * 2}
    save(line_frame(LINES, **fields), folder / "Rede.shp")
    crossings = point_frame([(40, 0), (110, 1)], TIPO_INT=["TN", "Galeria"], CS=[49.0, 48.0], CI=[48.1, 46.9])
    save(crossings, folder / "Interf.shp", kind="Point")
    settings = {
        "PIPES": "Rede",
        "POPINI": 576,
        "POPFIM": 1152,
        "PERCAPTA": 150,
        "K1_DIA": 1.2,
        "K2_HORA": 1.5,
    }
    settings |= {
        "COEF_RET": 0.8,
        "COEF_INF": 0.0005,
        "DN_MIN": 200,
        "TUBOS_MAT": "[[150, 0.012], [200, 0.012]]",
    }
    layers = {"Rede": ("C:\\obra\\Rede.shp", ""), "Interf": ("./Interf.shp", "")}
    (folder / "p.qgs").write_text(qgis_project("QEsg", settings | entries, layers))
    return sangis_core.load_project(folder / "p.qgs")


def test_qesg_is_sized_again_with_its_settings(tmp_path):
    design = sangis_core.design(qesg(tmp_path, MAX_FORCAR=0.3))
    rows = sheet(design, ["1-1", "1-2"])
    assert [list(rows[name]) for name in ("node_down", "length_m", "diameter_mm", "manning_n")] == [
        ["B", "FIM"],
        pytest.approx([80, 60]),
        [200, 200],
        [0.012, 0.012],
    ]
    assert list(rows.flow_final_ls) == pytest.approx([2.88 * 80 / 110 + 0.04, 2.88 + 0.07 + 2])
    assert list(rows.invert_up_m) == pytest.approx([50 - 0.9 - 0.2, 49 - 1.2 - 0.2])
    assert {"sized_again", "setting_not_used"} <= {finding.code for finding in design.findings}


def test_qesg_s_sizes_are_kept_in_a_check_and_for_existing_pipes(tmp_path):
    assert list(sheet(sangis_core.check(qesg(tmp_path)), ["1-1", "1-2"]).invert_down_m) == [46.5, 46.0]
    rows = sheet(sangis_core.design(qesg(tmp_path, stages=(0, 1))), ["1-1", "1-2"])
    assert (rows.invert_down_m.iloc[0], rows.diameter_mm.iloc[0]) == (46.5, 300)
    assert rows.invert_down_m.iloc[1] != 46.0


def test_a_layer_that_qesg_has_not_made_yet_is_a_note(tmp_path):
    project = qesg(tmp_path, JUNCTIONS="Nos_ainda_nao")
    assert project.settings.input.manholes is None
    assert "layer_missing" in {finding.code for finding in sangis_core.design(project).findings}


def test_qesg_s_crossings_and_ground_points(tmp_path):
    first, second = sheet(
        sangis_core.design(qesg(tmp_path, INTERFERENCES="Interf")), ["1-1", "1-2"]
    ).itertuples()
    assert first.invert_up_m - first.slope * 80 * 40 / 80.4 + 0.2 == pytest.approx(49 - 0.9, abs=1e-3)
    assert second.invert_up_m - second.slope * 60 * 29.6 / 59.6 + 0.2 == pytest.approx(46.9, abs=1e-3)


def redbasica(folder):
    fields = {
        "ID_COL": ["C01"] * 2,
        "ID_TRM_(N)": ["C01-001", "C01-002"],
        "AUX_POS": [1, None],
        "DN": ["150"] * 2,
    }
    fields |= {"h_col_p1": ["1.05", "1.10"], "h_col_p2": ["1.05", "1.30\n"], "S": ["0.01244", "0.02013"]}
    fields |= {
        "n": ["0.0110"] * 2,
        "Mat_col": ["PVC"] * 2,
        "Qt_i": ["0.50", "2.00"],
        "Qt_f": ["1.00", "5.00"],
    }
    save(line_frame(LINES, **fields), folder / "Trechos.shp")
    nodes = {"CT_(N)": [50.0, 49.0, 48.0], "Id_NODO_(n": ["N1", "N2", "N3"], "ID_UC": ["Q1", "Q2, Q3", None]}
    save(point_frame(NODES, **nodes), folder / "Nodes.shp", kind="Point")
    blocks = {"ID_QE": ["Q1", "Q2", "Q3", "Q4"], "QE_IP": [1, 1, 1, 1], "QE_FP": [10, 10, 20, 99]}
    save(point_frame([(130, 20), (0, 20), (0, 30), (0, 40)], **blocks), folder / "Blocks.shp", kind="Point")
    layers = {name: (f"./layers/{name}.shp", "") for name in ("Trechos", "Nodes")}
    layers["Blocks"] = "./Blocks.shp", '<aliases><alias field="QE_FP"/></aliases>'
    with zipfile.ZipFile(folder / "p.qgz", "w") as archive:
        archive.writestr(
            "p.qgs", qgis_project("AutGeoAtt", {"LAYER": "Trechos", "NODE_LAYER": "Nodes"}, layers)
        )
    return folder / "p.qgz"


def test_redbasica_is_checked_with_its_depths_and_flows(tmp_path):
    rows = sheet(sangis_core.check(sangis_core.load_project(redbasica(tmp_path))), ["C01-001", "C01-002"])
    assert [*rows.invert_up_m, *rows.invert_down_m] == pytest.approx([48.95, 47.9, 47.95, 46.7], abs=1e-3)
    assert [*rows.flow_initial_ls, *rows.flow_final_ls] == pytest.approx([0.5, 2, 1, 5])
    assert (list(rows.manning_n), list(rows.node_up)) == ([0.011] * 2, ["N1", "N2"])


def test_redbasica_with_a_population_spreads_it_by_its_blocks(tmp_path):
    arguments = ["--population", "576", "1152", "--outputs", "gpkg", "-o", str(tmp_path / "out")]
    assert main(["design", str(redbasica(tmp_path)), *arguments]) == 0
    rows = compat.read_frame(tmp_path / "out" / "design.gpkg", "stretches")
    assert list(rows.flow_final_ls) == pytest.approx([2.88 / 4 + 0.00804, 2.88 + 0.014], abs=1e-3)
    assert rows.depth_up_m.iloc[0] == pytest.approx(0.65 + 0.15)


def test_their_layers_need_no_project_file(tmp_path):
    qesg(tmp_path)
    redbasica(tmp_path)
    options = ["--outputs", "json", "-o", str(tmp_path / "out")]
    assert main(["design", str(tmp_path / "Rede.shp"), "--population", "576", "1152", *options]) == 0
    assert (
        main(["check", str(tmp_path / "Trechos.shp"), "--manholes", str(tmp_path / "Nodes.shp"), *options])
        == 0
    )


@pytest.mark.parametrize(
    ("content", "expected"),
    [
        ("<qgis/>", "neither a QEsg nor a RedBasica project"),
        ("<qgis", "cannot be read"),
        (qgis_project("QEsg", {"PIPES": "Rede"}, {}), "no layer called 'Rede'"),
        (
            qgis_project("QEsg", {"PIPES": "R", "POPINI": "many"}, {"R": ("r.shp", "")}),
            "POPINI cannot be read",
        ),
    ],
)
def test_a_qgis_project_that_cannot_be_used(tmp_path, content, expected):
    (tmp_path / "p.qgs").write_text(content)
    with pytest.raises(sangis_core.InputError, match=expected):
        sangis_core.load_project(tmp_path / "p.qgs")


@needs_samples
def test_qesg_s_own_sample_is_reproduced():
    theirs = compat.read_frame(DATA / "qesg_sample" / "shapes" / "Trechos.shp", None)
    ours = sheet(
        sangis_core.design(sangis_core.load_project(DATA / "qesg_sample" / "finished.qgs")), theirs.DC_ID
    )
    assert list(ours.diameter_mm) == list(theirs.DIAMETER)
    assert [*ours.invert_up_m, *ours.invert_down_m] == pytest.approx([*theirs.CCM, *theirs.CCJ], abs=0.01)
    assert list(ours.flow_final_ls) == pytest.approx(list(theirs.Q_FIM), abs=0.001)


@needs_samples
def test_redbasica_s_own_sample_gives_its_fills():
    folder = DATA / "redbasica_guia"
    theirs = compat.read_frame(folder / "Trechos.shp", None)
    ours = sheet(
        sangis_core.check(sangis_core.load_project(next(folder.glob("*.qgz")))), theirs["ID_TRM_(N)"]
    )
    fills = [float(percent) / 100 for percent in (*theirs.yrel_i, *theirs.yrel_f)]
    assert [*ours.fill_initial, *ours.fill_final] == pytest.approx(fills, abs=0.01)


@needs_samples
def test_contours_agree_with_the_raster_that_they_were_drawn_from():
    def levels(terrain):
        files = {"collectors": "../../cases/guia66/collectors.shp", "terrain": terrain}
        project = sangis_core.make_project({"input": files}, DATA / "redbasica_guia")
        return build_network(read_survey(project), project.settings).nodes.ground_m

    error_m = np.abs(levels("CN_1m.shp") - levels("MDT_Area_Example.tif"))
    assert error_m.max() < 1.0  # the contour interval
    assert error_m.mean() < 0.2
