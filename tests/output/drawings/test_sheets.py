"""The sheets of profiles: true to scale, complete, and with no label on another."""

from pathlib import Path

import numpy as np
import pytest

from sangis_core.output.drawing import pens
from sangis_core.output.drawing.items import Stroke
from sangis_core.output.job import Job
from tests.output.drawings import cases
from tests.output.drawings.cases import albums_of, ink, overlaps, street, texts_of, with_drawing
from tests.samples import sample_system

SYSTEMS = {
    "sumare": lambda: sample_system("sumare", "pt-BR"),
    "crowded": cases.crowded,
    "crowded at 1:5000": lambda: with_drawing(cases.crowded(), horizontal_scale=5000),
    "long and hilly": cases.long_and_hilly,
    "faulty": cases.faulty,
    "faulty at 1:100": lambda: with_drawing(cases.faulty(), horizontal_scale=100, vertical_scale=50),
    "long main": cases.long_main,
}


def words(album):
    return [text.text for sheet in album.sheets for text in texts_of(sheet.items)]


def lines_of(sheet, pen):
    return [
        part for item in sheet.items if isinstance(item, Stroke) and item.pen == pen for part in item.parts()
    ]


def row(sheet, label):
    texts = texts_of(sheet.items)
    heading = next(text for text in texts if text.text == label)
    return [text.text for text in texts if text.y == heading.y and text.x > heading.x]


@pytest.mark.parametrize("name", SYSTEMS)
def test_labels_stay_apart_and_inside_the_border(name):
    for album in albums_of(SYSTEMS[name]()).values():
        for sheet in album.sheets:
            assert overlaps(sheet.items) == []
            corners = np.concatenate([ink(text) for text in texts_of(sheet.items)])
            low, high = np.reshape(sheet.cut.paper.border, (2, 2))
            assert (corners > low).all()
            assert (corners < high).all()


@pytest.mark.parametrize("name", ["sumare", "crowded", "crowded at 1:5000", "long and hilly"])
def test_the_table_has_every_stretch_once_and_in_order(name):
    system = SYSTEMS[name]()
    table = system.sewers.stretches
    drawn = [
        sheet for key, album in albums_of(system).items() if "collector" in key for sheet in album.sheets
    ]
    for label, values, decimals in (
        ("Extensão (m)", table.length_m, 2),
        ("Declividade (m/m)", table.slope, 5),
    ):
        cells = [cell for sheet in drawn for cell in row(sheet, label)]
        assert cells == [f"{value:.{decimals}f}".replace(".", ",") for value in values]
    inverts = {cell for sheet in drawn for cell in row(sheet, "Cota de fundo, saída (m)")}
    assert inverts == {f"{value:.3f}".replace(".", ",") for value in table.invert_up_m}


def test_a_sheet_measures_true_at_the_scales_that_it_states():
    system = street([0, 80], lambda x, y: 100 - 0.025 * x)
    (sheet,) = albums_of(with_drawing(system, horizontal_scale=500, vertical_scale=50))["collector_1"].sheets
    assert "H 1:500 V 1:50" in [text.text for text in texts_of(sheet.items)]
    (ground,), (pipe,) = lines_of(sheet, pens.GROUND), lines_of(sheet, pens.SEWER)
    assert ground[-1] - ground[0] == pytest.approx([160, -40])
    assert ground[0] - pipe[0] == pytest.approx([0, 21])  # 0.90 m of cover and a bore of 0.15 m
    level_100 = next(text for text in texts_of(sheet.items) if text.text == "100,0")
    assert level_100.y == pytest.approx(ground[0, 1])


def test_a_long_collector_is_cut_at_manholes_and_stays_inside_each_plot():
    drawn = albums_of(cases.long_and_hilly())["collector_1"].sheets
    edges_m = [0, *(sheet.frame.end_m for sheet in drawn)]
    assert [sheet.frame.start_m for sheet in drawn] == edges_m[:-1]
    assert edges_m[-1] == pytest.approx(5000)
    assert np.round(edges_m) % 100 == pytest.approx(0)
    for sheet in drawn:
        xy, frame = np.concatenate(lines_of(sheet, pens.GROUND) + lines_of(sheet, pens.SEWER)), sheet.frame
        assert len(lines_of(sheet, pens.SEWER)) == round((frame.end_m - frame.start_m) / 100)
        assert (xy < (frame.right, frame.top)).all()


def test_faults_drops_tributaries_and_crossings_are_named():
    album = albums_of(cases.faulty())["collector_1"]
    expected = {
        "Cover (m) 0.35 < 0.90",
        "Drop pipe 0.55 m",
        "Takes 2-1",
        "DN 150  IL 97.750",
        "crown ≤ 97.200",
    }
    assert expected <= set(words(album))
    (red,) = lines_of(album.sheets[0], pens.BROKEN["error"])
    assert red == pytest.approx(lines_of(album.sheets[0], pens.SEWER)[0][:2])


def test_a_vertical_scale_that_cannot_fit_gives_way_and_says_so():
    job = Job(Path())
    album = albums_of(with_drawing(cases.faulty(), vertical_scale=10), job)["collector_1"]
    assert album.sheets[0].cut.vertical > 10
    assert f"H 1:1000 V 1:{album.sheets[0].cut.vertical}" in words(album)
    assert "Collector 1" in job.remarks[0]


def test_a_long_main_is_drawn_whole_and_then_with_every_estaca():
    whole, *parts = albums_of(cases.long_main())["force_main_EEE São João"].sheets
    assert (whole.frame.start_m, whole.frame.end_m) == (0, 3000)
    assert {cell for sheet in parts for cell in row(sheet, "Estaca")} == set(map(str, range(151)))
    assert row(whole, "Diameter (mm)") == ["200", "100"]
    assert {"Air valve", "Est. 30", "Drain", "Est. 55"} <= {
        text.text.partition(" DN")[0] for text in texts_of(whole.items)
    }


def test_the_surge_sheet_draws_the_envelopes_and_only_the_simulated_devices():
    system = cases.long_main()
    transient, album = system.transients["EEE São João"], albums_of(system)["surge_EEE São João"]
    (sheet,), envelope = album.sheets, transient.envelope
    (low,), (pipe,) = lines_of(sheet, pens.SURGE_LOW), lines_of(sheet, pens.MAIN)
    pressure_m = (low[:, 1] - np.interp(low[:, 0], *pipe.T)) * sheet.cut.vertical / 1000
    assert pressure_m == pytest.approx(envelope.min_m, abs=0.01)
    assert f"Pressure (m) {transient.min_pressure_m:.2f} < -4.00" in words(album)
    assert len(lines_of(sheet, pens.LIMIT)) == 2
    assert not transient.air_valves
    assert not any("Air valve" in word for word in words(album))


def test_a_main_over_a_summit_shows_the_true_line_and_where_it_runs_part_full():
    (sheet, *_parts) = albums_of(cases.over_a_hill())["force_main_EEE"].sheets
    frame = sheet.frame
    (head,), (free,) = lines_of(sheet, pens.HEAD), lines_of(sheet, pens.PART_FULL)
    # The line touches the summit, 50 m at 400 m, and ends at the outlet's 20 m, not at the summit's level.
    assert np.interp(frame.x(np.array([400, 1000])), *head.T) == pytest.approx(
        frame.y(np.array([50, 20])), abs=0.1
    )
    assert free[0] == pytest.approx([frame.x(400), frame.y(50)], abs=0.1)
    assert "Runs part full" in [text.text for text in texts_of(sheet.items)]
