"""Profiles and pump curves as engineers and makers lay them out."""

import numpy as np
import pytest
from pytest import approx

from sangis_core import InputError
from sangis_core.project.schema import build
from sangis_core.project.settings.station import StationSettings
from sangis_core.station.force_main.profile_table import read_profile
from sangis_core.station.pumps.curve_table import read_pumps
from sangis_core.tables.reading import Tables

LEVELS = ["100,0;98,9", "120,0;118,9", "112,0;110,9"]


def tables(folder, text, **options):
    (folder / "t.csv").write_text(text, "utf-8")
    return Tables(folder, **options)


def profile(folder, header, *starts, below="", **options):
    rows = (f"{start};{levels}" for start, levels in zip(starts, LEVELS, strict=True))
    read = tables(folder, "\n".join([header, *rows, below]), **options)
    ground, pipe, _length_m = read_profile("E", "t.csv", read)
    assert (list(ground.level_m), list(pipe.level_m)) == ([100, 120, 112], [98.9, 118.9, 110.9])
    return list(pipe.chainage_m), [finding.code for finding in read.findings]


@pytest.mark.parametrize(
    ("header", "starts", "codes"),
    [
        ("Estaca", ["0+0,00", "12+5,30", "30+0,00"], []),
        ("Est.", ["E0", "E12 + 5.3", "Est. 30"], []),
        ("Estaca", ["10", "22+5,30", "40"], ["unit_converted"]),
        ("Estaca;Fração", ["0;", "12;5,3", "30;0"], []),
        ("Progressiva", ["0+000", "0+245,30", "0+600"], []),
        ("Distância (km)", ["0", "0,2453", "0,6"], []),
        ("Distância parcial", ["", "245,3", "354,7"], []),
        ("Distância parcial", ["245,3", "354,7", "0"], []),
        ("Estaca;Distância", ["0;0", "12+5,30;245,3", "30;354,7"], ["field_guessed"]),
        ("Distância (m);Distância acumulada (m)", ["0;0", "245,3;245,3", "354,7;600"], []),
    ],
)
def test_distances(tmp_path, header, starts, codes):
    assert profile(tmp_path, f"{header};Terreno;Tubo", *starts) == ([0, 245.3, 600], codes)


def test_whole_stakes_are_20_m_unless_they_look_like_metres(tmp_path):
    assert profile(tmp_path, "Estaca;Terreno;Tubo", 0, 1, 2) == ([0, 20, 40], ["unit_converted"])
    with pytest.raises(InputError, match=r'could be stakes of 20 m or metres.*chainage_m = "Estaca"'):
        profile(tmp_path, "Estaca;Terreno;Tubo", 0, 20, 40)
    mapped = {"profile": {"chainage_m": "Estaca"}}
    assert profile(tmp_path, "Estaca;Terreno;Tubo", 0, 20, 40, fields=mapped) == ([0, 20, 40], [])
    with pytest.raises(InputError, match=r"'1\+35' is no stake of 20 m"):
        profile(tmp_path, "Estaca;Terreno;Tubo", "0+0", "1+35", "2+0")


def test_merged_headings_totals_and_a_footer(tmp_path):
    header = (
        "Perfil da linha\nDistância;;Cotas;\nParcial;Acumulada;Terreno;Geratriz inferior\n(m);(m);(m);(m)"
    )
    found = profile(
        tmp_path, header, "0;0", "20;20", "15;35", below="TOTAL;35;;\nFonte: levantamento de 2024"
    )
    assert found == ([0, 20, 35], ["row_skipped"])


def test_a_thousands_point_is_told_by_the_order_of_the_distances(tmp_path):
    assert read_profile("E", "t.csv", tables(tmp_path, "Distância;Tubo\n0;98\n850;99\n1.200;100"))[2] == 1200


def test_equal_steps_are_partial_distances(tmp_path):
    read = tables(tmp_path, "Distância;Tubo\n0;98\n20;99\n20;100\n20;101\n12;102")
    assert read_profile("E", "t.csv", read)[2] == 72


def test_a_zero_is_no_level_and_a_depth_gives_the_pipe(tmp_path):
    read = tables(tmp_path, "Distância;Terreno;Tubo\n0;100;98,9\n245,3;120;0\n600;112;110,9")
    assert list(read_profile("E", "t.csv", read)[1].chainage_m) == [0, 600]
    assert [finding.code for finding in read.findings] == ["level_zero_ignored", "value_implausible"]
    read = tables(tmp_path, "Distância;TN;Prof.\n0;100;1,1\n600;112;1,5")
    assert read_profile("E", "t.csv", read)[1].level_m == approx([98.9, 110.5])


def test_a_bare_level_is_asked_about(tmp_path):
    with pytest.raises(InputError, match=r'\[input.fields.profile\] ground_m = "Cota"'):
        read_profile("E", "t.csv", tables(tmp_path, "Distância;Cota\n0;100\n600;112"))


def pump(folder, text, **options):
    read = tables(folder, text, **options)
    (found,) = read_pumps(build(StationSettings, {"name": "E", "pumps": {"choose_from": "t.csv"}}), read)
    curve = found.curve
    return np.column_stack([curve.flow_ls, curve.head_m, curve.efficiency, curve.npsh_m]), read


CURVE = [[0, 40.5, 0, 1.5], [25, 28.2, 0.4, 3.1], [40, 12.4, 0.35, 6.2]]
ROWS = "0;40,5;0;1,5\n90;28,2;40;3,1\n144;12,4;35;6,2\n"


@pytest.mark.parametrize(
    "text",
    [
        "Q (m³/h);Hm (m.c.a.);Rend. (%);NPSH requerido (m)\n" + ROWS,
        "Modelo;Q (L/s);H;η;NPSH\n---;---\nAlfa;0;40,5;0;1,5\nALFA;25;28,2;40;3,1\n;40;12,4;35;6,2",
        "Q;H;η;NPSHr\nm³/h;mca;%;m\n" + ROWS,
        "Q (m³/h);H;η;NPSH\n" + ROWS + "Total;81,1;75;10,8",
        "Q (m³/h);H;η;NPSH\n" + ROWS + "234;81,1;75;10,8",
        "Vazão;Altura;Rendimento;NPSH\n0 L/s;40,5 m;0%;1,5\n25 L/s;28,2 m;40 %;3,1\n40 L/s;12,4 m;35%;6,2",
        "Flow_m3s,Head "
        "(kPa),Efficiency,NPSHr\n0.000,397.169,0,1.5\n0.025,276.548,0.4,3.1\n0.040,121.602,0.35,6.2",
    ],
)
def test_pump_curves(tmp_path, text):
    points, read = pump(tmp_path, text)
    assert points == approx(np.array(CURVE), abs=1e-3)
    assert {finding.code for finding in read.findings} <= {"row_skipped"}


def test_a_flow_with_no_unit_is_asked_about_and_the_answer_works(tmp_path):
    with pytest.raises(InputError, match=r'unit of Q cannot be told.*flow_ls = "Q \(L/s\)"'):
        pump(tmp_path, "Q;H;η;NPSH\n" + ROWS)
    points, read = pump(tmp_path, "Q;H;η;NPSH\n" + ROWS, fields={"pump_curve": {"flow_ls": "Q (m3/h)"}})
    assert points == approx(np.array(CURVE))
    assert (read.inputs[0].read["npsh_m"], read.inputs[0].units) == ("NPSH", {"flow_ls": "m³/h"})


def test_a_column_that_is_left_is_named_and_two_heads_are_asked_about(tmp_path):
    _points, read = pump(tmp_path, "Q (m³/h);H;Rendimento do motor;Corrente\n" + ROWS)
    (finding,) = read.findings
    assert finding.code == "field_unread" and "Rendimento do motor." in finding.message
    assert read.inputs[0].left == ["Rendimento do motor", "Corrente"]
    with pytest.raises(InputError, match="H 180 and H 200 could both be head_m"):
        pump(tmp_path, "Q (L/s);H 180;H 200\n0;30;40\n10;20;30")


def test_a_total_shows_that_growing_distances_are_partial(tmp_path):
    text = "Ponto;Extensão;CT;CF\n1;0;100;98,9\n2;100;120;118,9\n3;150;112;110,9\nTOTAL;{};;"
    assert [read_profile("E", "t.csv", tables(tmp_path, text.format(total)))[2] for total in (250, 150)] == [
        250,
        150,
    ]


def test_a_point_between_stakes_may_give_its_metres_alone(tmp_path):
    assert profile(tmp_path, "Estaca;CT;CF", "0", "12", "+5,30")[0] == [0, 240, 245.3]


@pytest.mark.parametrize(
    "text",
    [
        "Q (L/s);H (m);Potência (cv)\n0;40;10\n25;30;20\n40;15;16",
        "Q (L/s);H (m);Pot. (kW)\n0;40;7,355\n25;30;14,71\n40;15;11,768",
        "Vazão (L/s);0;25;40\nAltura (m);40;30;15\nRendimento (%);0;50;50",
    ],
)
def test_a_curve_by_its_power_or_typed_in_rows(tmp_path, text):
    settings = build(StationSettings, {"name": "E", "pumps": {"curve": "t.csv"}})
    (pump,) = read_pumps(settings, tables(tmp_path, text))
    # 25·30/(75·20) and 40·15/(75·16)
    assert (list(pump.curve.head_m), list(pump.curve.efficiency)) == (
        [40, 30, 15],
        approx([0, 0.5, 0.5], abs=1e-4),
    )
