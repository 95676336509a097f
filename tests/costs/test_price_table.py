import math

import pytest

from sangis_core.catalogue.pressure_pipes import material_names
from sangis_core.catalogue.prices import listed
from sangis_core.costs.items import describe
from sangis_core.costs.model import pipe_codes
from sangis_core.costs.prices import PriceList, unit_key
from sangis_core.errors import InputError
from tests.budget.street import lines_of, price_findings, priced, street

SPOIL_M3 = 1.3 * (32.5 * 0.55 + 68 * 0.55 + 42 * 0.70)
# The street, in the items and the measurement of format 1.
FIRST_FORMAT = {
    "pipe_pvc_150": 130,
    "laying_pvc_150": 130,
    "pipe_pvc_300": 40,
    "laying_pvc_300": 40,
    "excavation_1.5": 32.5 * 1.3 + 68 * 1.5 + 42 * 1.5,
    "excavation_3": 68 * 1.0 + 42 * 1.5,
    "excavation_4.5": 42 * 0.7,
    "shoring_open": 2 * 80 * 2.4,
    "shoring_closed": 2 * 40 * 3.6,
    "bedding": 14.25,
    "sand": 100.5 * 0.45 + 42 * 0.6 - math.pi / 4 * (130 * 0.15**2 + 40 * 0.3**2),
    "backfill": 32.5 * 0.75 + 68 * 1.95 + 42 * 3.0,
    "spoil_loading": SPOIL_M3,
    "spoil_haul": SPOIL_M3 * 5,
    "paving": 50 * 0.95 + 80 * 1.15 + 40 * 1.35,
    "manhole_pv_3": 1,
    "manhole_pv_4.5": 2,
    "manhole_pv_extra": 0.95 + 2.2 + 3.0,
    "manhole_tl_1.5": 1,
    "manhole_tl_extra": 0.05,
    "drop_pipe": 0.6,
}


def test_a_table_of_the_first_format_prices_the_same_quantities(tmp_path):
    rows = "".join(f"{code},{10 + place}\n" for place, code in enumerate(FIRST_FORMAT))
    design = priced(tmp_path, "code,unit_price_brl\n" + rows, connections=0)
    lines = lines_of(design)
    assert lines.keys() - FIRST_FORMAT.keys() == {"setting_out", "manhole_cover"}
    for place, (code, quantity) in enumerate(FIRST_FORMAT.items()):
        assert (lines[code].quantity, lines[code].unit_price_brl) == (pytest.approx(quantity), 10 + place), (
            code
        )
    assert [(finding.code, finding.value) for finding in price_findings(design)] == [("price_missing", 2)]


def test_a_brazilian_table_wins_and_its_gaps_are_reported(tmp_path):
    text = (
        "Orçamento\nCódigo;Descrição;Preço unitário (R$)\n;Tubos;\nPIPE_PVC_150;Tubo;R$ 100,50\n"
        "manhole_pv;PV;2.000\nmanhole_pv_3,0;PV raso;1.500,00\npavng;Asfalto;70\n;Total;9\n"
    )
    design = priced(tmp_path, text, "cp1252")
    lines = lines_of(design)
    codes = "pipe_pvc_150", "laying_pvc_150", "manhole_pv_3", "manhole_pv_4.5"
    assert [lines[code].unit_price_brl for code in codes] == [100.5, 4.98, 1500, 2000]
    assert [(lines[code].origin, lines[code].supply) for code in codes[:2]] == [
        ("user", True),
        ("indicative", False),
    ]
    missing, unknown = price_findings(design)
    assert (missing.code, unknown.code) == ("price_missing", "price_unknown") and "pavng" in unknown.message


def test_laying_priced_alone_is_taken_out_of_the_composition(tmp_path):
    lines = lines_of(priced(tmp_path, "code;price\nlaying_pvc_150;9\n"))
    assert (lines["pipe_pvc_150"].unit_price_brl, lines["laying_pvc_150"].unit_price_brl) == (90.96, 9)


def test_a_code_is_replaced_with_or_without_a_price(tmp_path):
    text = (
        "código;referência;preço;fonte;UF;mês\nexcavation_3_w1.5;90108;;;;\nsand;SINAPI 94327;;;;\n"
        "manhole_cover;ORSE 1;700,00;ORSE;SE;2025-03\nbedding;1;;;;\n"
    )
    design = priced(tmp_path, text)
    lines = lines_of(design)
    cited = [
        (line.reference, line.unit_price_brl, line.state, line.month)
        for line in map(lines.get, ("excavation_3_w1.5", "sand", "manhole_cover", "bedding"))
    ]
    assert cited == [
        ("SINAPI 90108", 8.18, "SP", "2024-12"),
        ("SINAPI 94327", 79.06, "SP", "2024-12"),
        ("ORSE 1", 700, "SE", "2025-03"),
        ("SINAPI 101622", 201.41, "SP", "2024-12"),
    ]
    assert any("SINAPI 1 (bedding)" in finding.message for finding in price_findings(design))


def test_a_whole_connection_may_have_one_price(tmp_path):
    assert priced(tmp_path, "code;price\nconnection;400\n")._system.budget.groups_brl["connections"] == 4000


@pytest.mark.parametrize(
    ("rows", "words"),
    [
        ("sand;dear;", "'dear'"),
        ("sand;-1;", "outside the range"),
        ("sand;1;\nsand;2;", "two prices"),
        ("bedding;;101622\nbedding;;101625", "two references"),
        ("97914;12,5;", "known code"),
        ("bedding;;90695", "measured in m³"),
        ("sand;;1", "sand has no price"),
    ],
)
def test_a_bad_table_says_what_is_wrong(tmp_path, rows, words):
    with pytest.raises(InputError, match=words):
        priced(tmp_path, f"code;price;reference\n{rows}\n")


@pytest.mark.parametrize("language", ["en", "pt-BR"])
def test_the_workbook_serves_as_its_own_price_table_twice_over(tmp_path, language):
    import sangis_core

    first = priced(tmp_path, "code;price\nsand;200\npipe_pvc_300;250\nexcavation_3;30\n")
    design = sangis_core.design(first._system.project, language=language)
    for folder in ("a", "b"):
        design.write(tmp_path / folder, "sheets")
        design = street({"prices": str(tmp_path / folder / "design.xlsx")})
        assert design.results["budget"]["lines"] == first.results["budget"]["lines"]
        assert not price_findings(design)


def test_every_listed_item_is_described_in_its_tables_unit():
    for low in (False, True):
        for code, price in listed(low).items():
            assert unit_key(describe(code)[1]) == price.unit, code


def test_every_pipe_has_a_price_that_grows_with_its_size():
    prices = PriceList()
    for material, main in [
        *((name, True) for name in material_names()),
        ("Cerâmico", False),
        ("concrete", False),
    ]:
        codes = [pipe_codes(material, size, main=main) for size in (50, 100, 200, 400, 800, 1500, 3000)]
        laid = [prices[pipe].brl + prices[pipe].supply * prices[laying].brl for pipe, laying in codes]
        assert laid == sorted(laid) and laid[0] > 0, material
