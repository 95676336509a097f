"""Each figure is the same in the JSON, the layers, the memo, the workbook and the drawings."""

import json
import re
import sqlite3
import tempfile
from collections import Counter
from contextlib import closing
from functools import cache
from pathlib import Path

import ezdxf
import lxml.html
import numpy as np
import openpyxl
import pytest

import sangis_core
from tests.output.memo.conftest import no_pictures  # noqa: F401
from tests.towns import line_frame, write_grid

pytestmark = pytest.mark.usefixtures("no_pictures")
VESSEL = {"volume_m3": 0.5, "height_m": 1.2, "water_depth_m": 0.8}
STATIONS = [
    {},
    {"surge": {"vessel": VESSEL, "air_valve": [{"chainage_m": 133}]}, "pretreatment": {}},
    {"pumps": {"duty": 2, "curve": [[0, 48], [10, 42], [20, 30], [30, 8]]}, "surge": {"vessel": {}}},
    {"force_main": {"head_rule": "summit_plus_losses", "reach": [{"length_m": 90, "material": "FoFo"}, {}]}},
    {"surge": {"event": "valve_closure", "closure_s": 1, "relief_valve": [{"chainage_m": 300}]}},
]
each_project = pytest.mark.parametrize("seed", range(len(STATIONS)))


class Outputs:
    """Two basins on rolling ground, one pumped into the other, as their files have them."""

    def __init__(self, seed, folder):
        random = np.random.default_rng(seed)
        hill_m, wave_m, people = random.uniform([2, 180, 3000], [7, 330, 14_000]).tolist()

        def ground(x, y):
            return 50 + 0.012 * x + hill_m * np.sin(x / wave_m * np.pi) ** 2 + 0.015 * y

        streets = [[(x, y + 130), (x, y)] for x in (0, 620) for y in (130, 0)]
        values = {
            "language": "en",
            "input": {"terrain": write_grid(folder / "ground.asc", ground, (620, 260))},
            "demand": {"population_initial": round(people), "population_final": round(1.4 * people)},
            "station": [{"name": "EE"} | STATIONS[seed]],
        }
        main = line_frame([[(0, 0), (400, 40), (620, 260)]], station=["EE"])
        project = sangis_core.make_project(values, collectors=line_frame(streets), force_mains=main)
        sangis_core.design(project).write(out := folder / "out", ["gpkg", "json", "memo", "sheets", "dxf"])
        self.results = json.loads((out / "results.json").read_text("utf-8"))
        self.station = self.results["stations"]["EE"]
        self.page = lxml.html.fromstring((out / "memo.html").read_text("utf-8").replace("\xa0", " "))
        drawing = ezdxf.readfile(out / "design.dxf").modelspace()
        self.labels = [(each.dxf.layer, each.dxf.text) for each in drawing.query("TEXT")]
        self.texts = [text for _layer, text in self.labels]
        self.sheets = {}
        for sheet in openpyxl.load_workbook(out / "design.xlsx", data_only=True):
            header, *rows = sheet.iter_rows(values_only=True)
            self.sheets[sheet.title] = [dict(zip(header, row, strict=True)) for row in rows]
        with closing(sqlite3.connect(out / "design.gpkg")) as package:
            package.row_factory = sqlite3.Row
            names = "stretches", "stations", "force_mains", "force_main_points", "findings"
            self.layers = {name: list(map(dict, package.execute(f"SELECT * FROM {name}"))) for name in names}

    def table(self, caption):
        """A memo's table, as a list of rows by heading; none where the memo lacks it."""
        for table in self.page.iter("table"):
            if table.find("caption").text.partition(" – ")[2] in (caption, f"{caption}: EE"):
                header = [each.text for each in table.iter("th")]
                return [
                    dict(zip(header, (c.text or "" for c in row), strict=True)) for row in table.find("tbody")
                ]
        return []

    def listed(self, caption, column="Value"):
        return {row["Item"]: row[column] for row in self.table(caption)}

    def in_workbook(self, part, label):
        [found] = [
            row["Value"] for row in self.sheets["Stations"] if (row["Part"], row["Result"]) == (part, label)
        ]
        return found

    def drawn(self, pattern):
        return {found[1] for text in self.texts if (found := re.fullmatch(pattern, text))}

    def billed(self, code):
        budget = self.results["budget"]
        lines = [*budget["lines"], *(line for station in budget["stations"] for line in station["lines"])]
        return sum(line["quantity"] for line in lines if re.fullmatch(code, line["code"]))


@cache
def outputs(seed):
    with tempfile.TemporaryDirectory() as name:
        return Outputs(seed, Path(name))


def number(text):
    return float(re.search(r"-?\d[\d,]*\.?\d*", text)[0].replace(",", ""))


def printed(amount, decimals=2):
    return pytest.approx(amount, abs=0.501 * 10**-decimals)


@each_project
def test_a_stations_figures(seed):
    files = outputs(seed)
    pumps, well, [layer] = files.station["pumps"], files.station["wet_well"], files.layers["stations"]
    summary, order = files.listed("Summary of the pumping", "EE"), files.listed("Pump sets", "Required")
    for key, in_memo, in_workbook in (
        ("flow_ls", "Pumped flow", "Flow of all duty pumps"),
        ("static_head_m", "Static head", "Static head"),
        ("total_head_m", "Total head", "Total head"),
        ("motor_cv", "Motor rating", "Motor rating"),
    ):
        assert [layer[key], files.in_workbook("Pumps", in_workbook)] == pytest.approx([pumps[key]] * 2)
        assert number(summary[in_memo]) == printed(pumps[key])
    assert number(order["Total head"]) == printed(pumps["total_head_m"])
    assert number(order["Flow of each pump"]) == printed(pumps["flow_ls"] / pumps["duty"])
    assert files.drawn(r"Total head (.*) m") == {f"{pumps['total_head_m']:.2f}"}
    assert files.drawn(r"Lowest water\D*(.*)") == {f"{well['level_min_m']:.3f}"}
    assert (layer["level_min_m"], layer["well_depth_m"]) == pytest.approx(
        (well["level_min_m"], well["depth_m"])
    )
    assert files.billed(r"pump_.*") == pumps["duty"] + pumps["standby"] == layer["duty"] + layer["standby"]


@each_project
def test_the_pressure_at_each_place(seed):
    files = outputs(seed)
    profile, envelope = files.station["force_main"]["profile"], files.station["surge"]["envelope"]
    at_m, steady_m = profile["chainage_m"], profile["pressure_m"]
    points = [row for row in files.layers["force_main_points"] if row["kind"] == "profile"]
    sheet, memo = files.sheets["Piezometric line"], files.table("Piezometric line")
    assert [row["pressure_m"] for row in points] == pytest.approx(steady_m, abs=1e-6)
    assert [row["Pressure head (m)"] for row in sheet] == pytest.approx(steady_m, abs=1e-6)
    assert [number(row["Pressure head (m)"]) for row in memo] == printed(steady_m)
    assert np.interp(at_m, envelope["chainage_m"], envelope["steady_m"]) == pytest.approx(steady_m, abs=0.005)
    for side, heading in (("min", "Lowest pressure (m)"), ("max", "Highest pressure (m)")):
        wanted = np.interp(at_m, envelope["chainage_m"], envelope[f"{side}_m"])
        assert [row[f"surge_{side}_m"] for row in points] == pytest.approx(wanted, abs=1e-6)
        assert [row[heading] for row in sheet] == pytest.approx(wanted, abs=1e-6)


@each_project
def test_the_extremes_of_the_surge(seed):
    files = outputs(seed)
    surge, summary = files.station["surge"], files.listed("Summary of the pumping", "EE")
    for key, word in (("min_pressure_m", "Lowest"), ("max_pressure_m", "Highest")):
        assert number(summary[f"{word} transient pressure"]) == printed(surge[key])
        assert all(number(text) == printed(surge[key]) for text in files.drawn(rf"{word} pressure (.*) m"))
    assert files.drawn(r"(?:Lowest|Highest) pressure (.*) m")
    blocks = files.station["force_main"]["thrust_blocks"]
    assert blocks and all(
        block["pressure_m"]
        >= np.interp(block["chainage_m"], *map(surge["envelope"].get, ("chainage_m", "max_m"))) - 1e-6
        for block in blocks
    )


@each_project
def test_the_devices_drawn_listed_ordered_and_budgeted(seed):
    files = outputs(seed)
    main, surge = files.station["force_main"], files.station["surge"]
    on_the_map = Counter(row["kind"] for row in files.layers["force_main_points"])
    in_the_memo = Counter(row["Device"].rstrip(" *") for row in files.table("Air valves and drains"))
    for key, word, sheet, code in (
        ("air_valve", "Air valve", "Air valves", r"air_valve_\d+"),
        ("drain", "Drain", "Drain valves", r"drain(_\d+)?"),
    ):
        drawn = Counter(layer for layer, text in files.labels if re.fullmatch(f"{word}( DN.*)?", text))
        ordered = re.findall(r"(\d+) ×", files.listed(sheet, "Required").get("Quantity", ""))
        counts = [on_the_map[key], in_the_memo[word], sum(map(int, ordered)), files.billed(code)]
        assert [*counts, drawn["SAN-PLAN-DEVICES"]] == [len(main[f"{key}s"])] * 5
        # The profile of the surge repeats the valves that took part in it.
        again = len(surge["air_valves"]) if key == "air_valve" else 0
        assert drawn["SAN-PROFILE-NOTES"] >= len(main[f"{key}s"]) + again
    assert all(
        any(abs(valve["chainage_m"] - built["chainage_m"]) <= 0.5 for built in main["air_valves"])
        for valve in surge["air_valves"]
    )
    if surge["protection"] == "chosen":
        assert len(surge["air_valves"]) == len(main["air_valves"])
    assert on_the_map["relief_valve"] == len(surge["relief_valves"]) == files.billed(r"relief_valve.*")
    vessel = surge["vessel"]
    assert on_the_map["vessel"] == bool(vessel) == files.billed(r"vessel.*")
    if vessel:
        assert files.layers["stations"][0]["vessel_m3"] == vessel["volume_m3"]
        assert number(files.listed("Air vessel")["Total volume"]) == 1000 * vessel["volume_m3"]
        assert set(map(number, files.drawn(r"Air vessel (.*) m³"))) == {vessel["volume_m3"]}


@each_project
def test_the_sewers_and_the_lengths(seed):
    files = outputs(seed)
    layer, sheet = files.layers["stretches"], files.sheets["Network"]
    memo = [list(row.values()) for row in files.table("Calculation sheet of the sewer network")]
    for key, heading, column, half in (
        ("invert_up_m", "Upstream invert (m)", 12, 0),
        ("invert_down_m", "Downstream invert (m)", 12, 1),
        ("flow_final_ls", "Final flow (L/s)", 8, 1),
    ):
        wanted = [row[key] for row in layer]
        assert [row[heading] for row in sheet] == pytest.approx(wanted)
        assert [number(row[column]) for row in memo[half::2]] == printed(wanted, 3)
    assert {f"{row['invert_down_m']:.3f}" for row in layer} <= set(files.texts)
    total_m = files.results["network"]["length_m"]
    assert [sum(row["length_m"] for row in layer), files.billed(r"pipe_.*_\d+")] == pytest.approx(
        [total_m] * 2
    )
    assert number(files.listed("Summary of the sewer network")["Total length"]) == printed(total_m)
    main_m = files.station["force_main"]["length_m"]
    assert sum(row["length_m"] for row in files.layers["force_mains"]) == pytest.approx(main_m)
    assert files.billed(r"main_(?!laying).*") == pytest.approx(main_m)
    [basin] = [row for row in files.table("Basins and their destinations") if row["Lift station"] == "EE"]
    assert number(basin["Final flow (L/s)"]) == printed(files.station["inflow"]["max_ls"])


@each_project
def test_the_findings_and_the_total(seed):
    files = outputs(seed)
    messages, budget = sorted(each["message"] for each in files.results["findings"]), files.results["budget"]
    assert sorted(row["message"] for row in files.layers["findings"]) == messages
    assert sorted(row["Message"] for row in files.sheets["Findings"]) == messages
    assert len(files.table("Errors, warnings and notes")) == len(messages)
    assert number(files.table("Summary of the budget")[-1]["Total (R$)"]) == printed(budget["works_brl"])
    billed = [row["Total (R$)"] for row in files.sheets["Budget"] if row["Unit"]]
    assert sum(billed) == pytest.approx(budget["works_brl"])
