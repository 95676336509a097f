"""What the matcher takes a name for."""

import pytest

from sangis_core.station.force_main.profile_table import COLUMNS as PROFILE
from sangis_core.station.pumps.curve_table import COLUMNS as PUMP
from sangis_core.survey.fields import ELEVATION, LAYER_FIELDS
from sangis_core.tables.columns import Fit

PIPE, MANHOLE = LAYER_FIELDS["collectors"], LAYER_FIELDS["manholes"]
NAMES = [
    (PIPE, "invert_up_m", "cota_fundo_montante|CotaColMont|CGI_MONT|COTA_FUN_M|Invert (Start) (m)|USINVERT"),
    (PIPE, "invert_up_m", "COTA_BATEA_ARRIBA|UpStreamIn|INV_UP_ELV|INVERT_UP_|Cota do coletor a montante"),
    (PIPE, "invert_down_m", "cf_fim|INV_DN|STOP_INV|Cota solera aguas abajo|DWNSTRM_IN|COTAFUNDOJ"),
    (PIPE, "ground_up_m", "cota_tampa_mont|COTA_TN_MO|Elevation Ground (Start) (m)"),
    (PIPE, "depth_down_m", "prof_jusante|Profundidad final"),
    (PIPE, "diameter_mm", "diametro_nominal_mm|VL_DIAMETRO|Ø|PIPE_SIZE|DIAMETRO_N|Diámetro (pulg)"),
    (PIPE, "node_up", "Start Node|FROMMH|pv_inicial|no_mont|COD_PV_MON"),
    (PIPE, "manning_n", "Manning's n|COEF_MANN|rugosidade"),
    (
        PIPE,
        None,
        "PIPE_LENGTH|DEPTH|prof_media|NUM_INI|DATA_INI|X_INI|Shape_Leng|Q_INI|cota_na_mont|cota_fundo",
    ),
    (
        MANHOLE,
        "ground_m",
        "cota_terr|cota_topo|COTA_TAMPAO|RIMELEV|Elevation (Ground) (m)|C_RASANTE|COVER_LEVE",
    ),
    (MANHOLE, "invert_m", "cota_fundo|Cfondo|INVERTELEV|Elevation (Invert) (m)|COTA_GI"),
    (MANHOLE, "depth_m", "PROFUNDIDA|Prof. (m)|MH_DEPTH|altura_pv"),
    (MANHOLE, None, "DIAM_TAMPA|TIPO_TAMPA|cota_na|cota_terreno (L/s)|ground_temperature"),
    (PUMP, "head_m", "Hm (m.c.a.)|Alt. Man. (m)|AMT|Altura manométrica total|Total Dynamic Head (ft)"),
    (PUMP, "flow_ls", "Q (m³/h)|Vazao_m3h|Caudal (l/s)|Flow_m3s|m³/h"),
    (PUMP, "efficiency", "Rend. (%)|η|n (%)|Efficiency_pct|Rendimento da bomba"),
    (PUMP, "npsh_m", "NPSH requerido (m)|NPSHr|NPSH req.|NPSH3"),
    ((ELEVATION,), "elevation_m", "ALT_ORTOM|Alt. Ortométrica|Cota ortométrica"),
    ((ELEVATION,), None, "h|altura"),
    (PUMP, "power_cv", "Potência (cv)|Pot. no eixo (kW)|BHP"),
    (PUMP, None, "NPSH disponível|NPSHd|Rendimento do motor|Potência do motor (cv)"),
    (PROFILE, "chainage_m", "Dist. acum.|Progressiva|Abscisa|L acum"),
    (PROFILE, "pipe_m", "Cota da geratriz inferior|G.I.|Cota da tubulação"),
    (PROFILE, None, "Cota|Cota piezométrica|Cota do fundo da vala"),
]


@pytest.mark.parametrize(("columns", "meant", "headers"), NAMES, ids=lambda value: str(value)[:16])
def test_a_name_is_read_by_its_words(columns, meant, headers):
    for header in headers.split("|"):
        found = [column.name for column in columns if column.find([header], Fit.WORDS)]
        assert found == ([meant] if meant else []), header


def test_a_last_letter_is_an_end_only_beside_its_twin():
    (invert,) = (column for column in PIPE if column.name == "invert_up_m")
    assert invert.find(["CF_J", "CF_M"]) == "CF_M"
    assert invert.find(["CF_M"]) is None
    assert invert.find(["fundo_1", "fundo_2"]) == "fundo_1"
    assert invert.find(["cota_fundo", "cota_fun_1", "cota_fun_2"]) is None
