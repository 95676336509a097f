import math
from dataclasses import replace
from decimal import ROUND_HALF_UP, Decimal
from pathlib import Path

import numpy as np
import openpyxl
import pytest

import sangis_core
from sangis_core.budget.remarks import summary_lines
from sangis_core.budget.totals import make_budget
from sangis_core.costs.model import CostModel
from tests.budget.street import lines_of, price_findings, quantities_of, street
from tests.towns import make_town, point_frame

SP_FILE = (
    Path(__file__).parents[3]
    / "shared/data/prices/SINAPI_Custo_Ref_Composicoes_Sintetico_SP_202412_NaoDesonerado.xlsx"
)
# Widths of 0.65, 0.85 and 1.05 m give floors of 32.5, 68 and 42 m². With the bedding, the trenches are
# 1.3, 2.5 and 3.7 m deep. Manholes: a TL of 1.05 m, and PVs of 1.95, 3.2 and 4.0 m, whose bases take 1.35 m.
SPOIL_M3 = 1.3 * (32.5 * 0.55 + 68 * 0.55 + 42 * 0.70)
PAVING_M2 = 50 * 0.95 + 80 * 1.15 + 40 * 1.35
SEWERS = [
    ("SINAPI 99063", 170, "11.19"),
    ("SINAPI 90695", 130, "95.94"),
    ("SINAPI 90698", 40, "378.89"),
    ("SINAPI 90099", 32.5 * 1.3, "16.77"),  # to 1.5 m deep, under 0.8 m wide
    ("SINAPI 90102", 68 * 2.5, "12.99"),  # to 3 m, 0.8 to 1.5 m
    ("SINAPI 90086", 42 * 3.7, "9.39"),  # to 4.5 m, under 1.5 m
    ("SINAPI 101578", 2 * 80 * 2.4, "40.10"),
    ("SINAPI 101586", 2 * 40 * 3.6, "55.25"),
    ("SINAPI 101622", 14.25, "201.41"),
    ("SINAPI 94339", 32.5 * 0.45 - 50 * math.pi * 0.075**2, "73.82"),
    ("SINAPI 94341", 68 * 0.45 - 80 * math.pi * 0.075**2, "67.69"),
    ("SINAPI 94333", 42 * 0.60 - 40 * math.pi * 0.15**2, "68.95"),
    ("SINAPI 93378", 32.5 * 0.75, "25.62"),
    ("SINAPI 93381", 68 * 1.95, "13.53"),
    ("SINAPI 93372", 42 * 3.0, "17.25"),
    ("SINAPI 100977", SPOIL_M3, "8.19"),
    ("SINAPI 97914", SPOIL_M3 * 5, "3.13"),
    ("SINAPI 102098", PAVING_M2 * 0.05, "1961.83"),
    ("SINAPI 101849", PAVING_M2 * 0.15, "154.80"),
    ("SINAPI 98410", 3, "1269.75"),
    ("SINAPI 97983", 0.85 + 1.65, "556.85"),
    ("Sabesp 082806", 1, "501.30"),
    ("SINAPI 104086", 0.05, "105.30"),
    ("SINAPI 98050", 0.6 + 1 + 1, "308.51"),
    ("SINAPI 98114", 4, "483.63"),
    ("Sabesp 082803", 0.6, "251.83"),
]
# 30 people make 10 connections, each of 5 m in a trench of 0.5 by 0.8 m.
CONNECTIONS = [
    ("SINAPI 104076", 10, "50.32"),
    ("SINAPI 104063", 10, "73.90"),
    ("SINAPI 97905", 10, "262.73"),
    ("SINAPI 104085", 50, "59.17"),
    ("SINAPI 90099", 20, "16.77"),
    ("SINAPI 93378", 20, "25.62"),
    ("SINAPI 102098", 40 * 0.05, "1961.83"),
    ("SINAPI 101849", 40 * 0.15, "154.80"),
]


def centavos(amount):
    return amount.quantize(Decimal("0.01"), ROUND_HALF_UP)


def prices_in_the_file():
    sheet = openpyxl.load_workbook(SP_FILE, read_only=True).worksheets[0]
    sheet.reset_dimensions()
    rows = sheet.iter_rows(min_row=7, values_only=True)
    return {f"SINAPI {row[6]}": row[10].replace(".", "").replace(",", ".") for row in rows}


@pytest.mark.parametrize("from_file", [False, True])
def test_a_small_network_matches_its_worked_budget_to_the_centavo(from_file):
    if from_file and not SP_FILE.exists():
        pytest.skip("needs Caixa's file")
    in_file = prices_in_the_file() if from_file else {}
    results = street({"sinapi": str(SP_FILE), "state": "SP"} if from_file else {}).results
    total = tender = Decimal(0)
    for line, (reference, quantity, price) in zip(
        results["budget"]["lines"], SEWERS + CONNECTIONS, strict=True
    ):
        amount, brl = Decimal(f"{quantity:.9f}"), Decimal(in_file.get(reference, price))
        with_bdi = centavos(centavos(amount) * centavos(brl * Decimal("1.2449")))
        assert (line["reference"], line["unit_price_brl"]) == (reference, float(brl))
        assert (line["quantity"], line["total_brl"]) == pytest.approx(
            (quantity, float(amount * brl)), abs=1e-5
        )
        assert line["tender_brl"] == float(with_bdi)
        assert line["origin"] == ("sinapi" if reference in in_file else "indicative")
        assert (line["state"], line["month"]) == ("SP", "2024-12" if "SINAPI" in reference else "")
        total, tender = total + amount * brl, tender + with_bdi
    assert (round(results["network"]["cost"], 2), results["budget"]["tender_brl"]) == (
        float(centavos(total)),
        float(tender),
    )


def test_existing_pipes_and_their_manholes_cost_nothing():
    design = street(existing=[False, False, True])
    assert not {"pipe_pvc_300", "shoring_closed_4.5_w1.5", "manhole_rings_1"} & set(lines_of(design))
    budget = design._system.budget
    assert (budget.stretch_brl[2], budget.manhole_brl[2:].tolist()) == (0, [0, 0])
    assert budget.connections == 8  # 130 of the 170 m
    assert street(existing=[True] * 3)._system.budget.total_brl == 0


def test_a_trench_on_a_limit_stays_under_it():
    on_shoring = street(invert_up_m=[98.9, 98.05, 96.8], invert_down_m=[98.6, 97.15, 96.0])
    assert "shoring_open_1.5_w1.5" not in lines_of(on_shoring)
    on_band = street(invert_up_m=[98.7, 98.05, 96.8], invert_down_m=[98.5, 97.15, 96.0])
    assert quantities_of(on_band)["excavation_1.5_w0.8"] == pytest.approx(32.5 * 1.5)


def test_a_large_pipe_takes_a_wide_trench_and_a_larger_manhole():
    lines = lines_of(
        street({"interference": "low"}, diameter_mm=[150, 150, 900], material=["PVC", "PVC", "concreto"])
    )
    references = [
        lines[code].reference for code in ("pipe_concrete_900", "excavation_4.5_w2.5", "bedding_wide")
    ]
    assert references == ["SINAPI 92845", "SINAPI 90095", "SINAPI 101625"]
    assert (lines["manhole_base_1"].quantity, lines["manhole_base_1.5"].quantity) == (1, 2)


def test_the_lots_follow_the_stages_and_add_up():
    budget = street(stage=[2, 1, 1])._system.budget
    first, later = budget.lots
    assert [(lot.basin, lot.stage) for lot in budget.lots] == [(1, 1), (1, 2)]
    assert (first.total_brl + later.total_brl, first.tender_brl + later.tender_brl) == pytest.approx(
        (budget.total_brl, budget.tender_brl)
    )
    later_lines = {line.code: line.lots[1, 2] for line in budget.lines if (1, 2) in line.lots}
    assert (later_lines["pipe_pvc_150"], later_lines["manhole_cover"]) == (50, 1)


def test_the_number_of_connections_may_be_given():
    assert street({"connections": 7})._system.budget.connections == 7
    assert "connections" not in street({"connections": 0})._system.budget.groups_brl


def test_known_houses_are_counted_on_new_sewers_alone():
    system = street(existing=[False, False, True])._system
    assert (
        make_budget(CostModel(system.settings), system.sewers, (), houses=np.array([0, 0, 1, 2])).connections
        == 3
    )


def test_the_summary_names_the_connections_and_the_tables():
    connections_brl = sum(quantity * float(price) for _reference, quantity, price in CONNECTIONS)
    assert list(summary_lines(street()._system.budget))[1:3] == [
        f"  House connections: 10, for R$ {connections_brl:,.2f}",
        "  Prices: SINAPI SP 12/2024 (99 %)",
    ]


def test_a_state_without_its_files_is_warned_of():
    assert [finding.code for finding in price_findings(street({"state": "ce"}))] == ["price_other_state"]


def test_a_town_cites_public_tables_and_the_fast_functions_add_up_to_it(tmp_path):
    folder = make_town(300, hills_m=9).write(tmp_path, people_per_stretch=(200, 300), cost={"connections": 0})
    system = sangis_core.design(sangis_core.load_project(folder))._system
    sheet, manholes, model = system.sewers.stretches, system.sewers.manholes, CostModel(system.settings)
    assert len(set(sheet.diameter_mm)) > 3 and sheet.depth_down_m.max() > 4
    budget, network = system.budget, system.sewers.network
    assert sum(line.total_brl for line in budget.lines if line.reference) > 0.9 * budget.total_brl
    rows = zip(sheet.material, sheet.diameter_mm, (sheet.depth_up_m + sheet.depth_down_m) / 2, strict=True)
    metres = np.array([model.sewer(material, size).one(depth) for material, size, depth in rows])
    drops = model.drop_pipe_brl * sheet.drop_m * sheet.drop_pipe
    assert budget.stretch_brl == pytest.approx(metres * sheet.length_m + drops, rel=1e-9)
    widest = [sheet.diameter_mm[(network.up == i) | (network.down == i)].max() for i in range(len(manholes))]
    rows = zip(manholes.kind, widest, manholes.depth_m, strict=True)
    assert budget.manhole_brl == pytest.approx(
        [model.manhole(kind, size).one(depth) for kind, size, depth in rows]
    )
    assert budget.stretch_brl.sum() + budget.manhole_brl.sum() == pytest.approx(budget.total_brl)


def test_buildings_give_the_number_of_connections_and_low_houses_alone_do_not():
    project, places = street()._system.project, [(20, 12), (70, -12), (90, 12)]

    def counted(**layers):
        design = sangis_core.design(replace(project, layers={**project.layers, **layers}))
        return design.results["budget"]["connections"]

    assert counted(buildings=point_frame(places)) == 3
    assert counted(houses=point_frame(places, sill_m=[101] * 3)) == 10
