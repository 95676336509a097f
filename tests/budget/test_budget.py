import json
import math

import numpy as np
import pytest

import sangis_core
from sangis_core.costs.model import CostModel
from sangis_core.errors import InputError
from sangis_core.project.settings.root import Settings
from tests.towns import design_lines, make_town

STREET = [[(0, 0), (50, 0)], [(50, 0), (130, 0)], [(130, 0), (170, 0)]]


def street(cost=None, **fields):
    """Level ground at 100 m. Mean depths of 1.2, 2.4 and 3.6 m, with a step of 0.6 m after the first pipe."""
    given = {
        "diameter_mm": [150, 150, 300],
        "invert_up_m": [98.95, 98.05, 96.8],
        "invert_down_m": [98.65, 97.15, 96.0],
    }
    return design_lines(STREET, lambda x, y: 100, {"language": "en", "cost": cost or {}}, **given | fields)


def lines_of(design):
    return {line.code: line for line in design._system.budget.lines}


# Widths 0.65, 0.85 and 1.05 m; with 0.10 m of bedding the trenches are 1.3, 2.5 and 3.7 m deep.
FLOORS_M2 = 50 * 0.65, 80 * 0.85, 40 * 1.05
SPOIL_M3 = 1.3 * (32.5 * 0.55 + 68 * 0.55 + 42 * 0.70)
WORKED = {
    "pipe_pvc_150": (130, 85.78),
    "laying_pvc_150": (130, 9.19),
    "pipe_pvc_300": (40, 298.70),  # 85.78 × 2^1.8
    "laying_pvc_300": (40, 18.38),
    "excavation_1.5": (32.5 * 1.3 + 68 * 1.5 + 42 * 1.5, 18.43),
    "excavation_3": (68 * 1.0 + 42 * 1.5, 19.90),
    "excavation_4.5": (42 * 0.7, 19.90),
    "shoring_open": (2 * 80 * 2.4, 47.47),
    "shoring_closed": (2 * 40 * 3.6, 71.27),
    "bedding": (0.1 * sum(FLOORS_M2), 175.49),
    "sand": (100.5 * 0.45 + 42 * 0.6 - math.pi / 4 * (130 * 0.15**2 + 40 * 0.3**2), 175.49),
    "backfill": (32.5 * 0.75 + 68 * 1.95 + 42 * 3.0, 9.63),
    "spoil_loading": (SPOIL_M3, 3.93),
    "spoil_haul": (SPOIL_M3 * 5, 4.69),
    "paving": (50 * 0.95 + 80 * 1.15 + 40 * 1.35, 57.50),
    "manhole_pv_3": (1, 1346.10),  # 1.95 m, with the drop pipe
    "manhole_pv_4.5": (2, 1346.10),  # 3.2 and 4.0 m
    "manhole_pv_extra": (0.95 + 2.2 + 3.0, 638.92),
    "manhole_tl_1.5": (1, 403.83),
    "manhole_tl_extra": (0.05, 191.68),
    "drop_pipe": (0.6, 284.91),
}
WORKED_BRL = sum(quantity * price for quantity, price in WORKED.values())


def test_quantities_and_prices_match_a_worked_example(tmp_path):
    design = street()
    lines = lines_of(design)
    assert set(lines) == set(WORKED)
    for code, expected in WORKED.items():
        assert (lines[code].quantity, lines[code].unit_price_brl) == pytest.approx(expected), code
    assert (lines["pipe_pvc_150"].origin, lines["pipe_pvc_300"].origin) == ("indicative", "extrapolated")
    design.write(tmp_path, outputs=["json"])
    results = json.loads((tmp_path / "results.json").read_text("utf-8"))
    assert results["network"]["cost"] == pytest.approx(WORKED_BRL)
    assert sum(line["total_brl"] for line in results["budget"]["lines"]) == pytest.approx(WORKED_BRL)


def test_existing_pipes_and_their_manholes_cost_nothing():
    lines = lines_of(street(existing=[False, False, True]))
    assert not {"pipe_pvc_300", "shoring_closed", "manhole_pv_4.5"} & set(lines)
    assert street(existing=[True] * 3)._system.budget.total_brl == 0


def test_a_trench_on_the_shoring_limit_is_not_shored():
    design = street(invert_up_m=[98.9, 98.05, 96.8], invert_down_m=[98.6, 97.15, 96.0])
    assert lines_of(design)["shoring_open"].quantity == pytest.approx(2 * 80 * 2.4)


def test_the_fast_functions_add_up_to_the_budget(tmp_path):
    folder = make_town(300, hills_m=9).write(tmp_path, people_per_stretch=(200, 300))
    system = sangis_core.design(sangis_core.load_project(folder))._system
    sheet, manholes, model = system.sewers.stretches, system.sewers.manholes, CostModel(system.settings)
    assert len(set(sheet.diameter_mm)) > 3 and sheet.depth_down_m.max() > 4
    depth_m = (sheet.depth_up_m + sheet.depth_down_m) / 2
    rows = zip(sheet.material, sheet.diameter_mm, sheet.length_m, depth_m, strict=True)
    total = sum(length * model.sewer(material, size).one(depth) for material, size, length, depth in rows)
    total += sum(
        model.manhole(k).many(manholes.depth_m[manholes.kind == k]).sum() for k in ("PV", "TIL", "TL")
    )
    total += model.drop_pipe_brl * sheet.drop_m[sheet.drop_pipe].sum()
    assert total == pytest.approx(system.budget.total_brl, rel=1e-9)


@pytest.mark.parametrize("size", [100, 150, 200, 400, 1500])
def test_indicative_costs_never_fall_with_depth(size):
    assert np.diff(CostModel(Settings()).sewer("PVC", size).many(np.linspace(0, 15, 3001))).min() >= 0


def priced(tmp_path, text, encoding="utf-8"):
    (tmp_path / "prices.csv").write_text(text, encoding)
    return street({"prices": str(tmp_path / "prices.csv")})


def test_a_brazilian_table_wins_and_its_gaps_are_reported(tmp_path):
    text = (
        "Orçamento\nCódigo;Descrição;Preço unitário (R$)\n;Tubos;\nPIPE_PVC_150;Tubo;R$ 100,50\n"
        "manhole_pv;PV;2.000\nmanhole_pv_3,0;PV raso;1.500,00\npavng;Asfalto;70\n;Total;9\n"
    )
    design = priced(tmp_path, text, "cp1252")
    lines = lines_of(design)
    assert [lines[code].unit_price_brl for code in ("pipe_pvc_150", "manhole_pv_3", "manhole_pv_4.5")] == [
        100.5,
        1500,
        2000,
    ]
    assert (lines["pipe_pvc_150"].origin, lines["paving"].origin) == ("user", "indicative")
    findings = {finding.code: finding for finding in design._system.findings}
    assert findings["price_missing"].value == len(WORKED) - 3
    assert "pavng" in findings["price_unknown"].message


def test_a_budget_fed_back_with_doubled_prices_doubles(tmp_path):
    rows = "".join(f"{code},{2 * price}\n" for code, (_quantity, price) in WORKED.items())
    system = priced(tmp_path, "code,unit_price_brl\n" + rows)._system
    assert (system.budget.total_brl, system.budget.indicative_brl) == pytest.approx((2 * WORKED_BRL, 0))
    assert not [finding for finding in system.findings if finding.code.startswith("price")]


@pytest.mark.parametrize(
    ("rows", "words"),
    [
        ("sand;dear", "'dear'"),
        ("sand;-1", "outside the range"),
        ("sand;1\nsand;2", "two prices"),
        ("97914;12,5", "known code"),
    ],
)
def test_a_bad_table_says_what_is_wrong(tmp_path, rows, words):
    with pytest.raises(InputError, match=words):
        priced(tmp_path, f"code;price\n{rows}\n")


def test_a_force_main_is_measured_along_its_profile_and_its_station_is_kept_apart():
    reach = {"material": "PVC DEFoFo", "diameter_mm": 100}
    settings = {"language": "en", "station": [{"name": "EE", "force_main": {"reach": [reach]}}]}
    design = design_lines(STREET, lambda x, y: 100, settings, mains=[[(170, 0), (470, 0)]], stations=["EE"])
    budget, profile = design._system.budget, design._system.stations["EE"].force_main.profile
    lines = {line.code: line.quantity for line in budget.lines if line.group == "force_mains"}
    assert lines["main_pvc_defofo_100"] == lines["main_laying_pvc_defofo_100"] == pytest.approx(300)
    assert (lines["bedding"], lines["paving"]) == pytest.approx((300 * 0.65 * 0.1, 300 * 0.95))
    assert np.nanmax(profile.ground_m - profile.pipe_m) < 1.25
    assert lines["excavation_1.5"] == pytest.approx(300 * 0.65 * 1.1, rel=0.02)
    (station,) = budget.stations
    assert budget.total_brl == pytest.approx(sum(line.total_brl for line in budget.lines))
    assert budget.total_with_stations_brl - budget.total_brl == pytest.approx(
        station.works_brl + station.energy_brl
    )


@pytest.mark.parametrize("language", ["en", "pt-BR"])
def test_the_workbook_of_a_design_serves_as_its_price_table(tmp_path, language):
    (tmp_path / "prices.csv").write_text("code;price\nsand;200\n")
    first = design_lines(
        STREET, lambda x, y: 100, {"language": language, "cost": {"prices": str(tmp_path / "prices.csv")}}
    )
    first.write(tmp_path / "out", "sheets")
    again = design_lines(
        STREET, lambda x, y: 100, {"cost": {"prices": str(tmp_path / "out" / "design.xlsx")}}
    )
    assert again.results["network"]["cost"] == first.results["network"]["cost"]
    assert [code for code, line in lines_of(again).items() if line.origin == "user"] == ["sand"]
    assert not [finding for finding in again.findings if finding.code.startswith("price")]


def test_a_station_costs_its_works_and_its_discounted_energy():
    yearly_brl = 9.81 * 0.010 * 12 / 0.6 * 8760 * 0.8
    energy_brl = sum(yearly_brl / 1.08**year for year in range(1, 21))
    assert CostModel(Settings()).station_brl(18, 12) == pytest.approx(250_000 + 18 * 8000 + energy_brl)
