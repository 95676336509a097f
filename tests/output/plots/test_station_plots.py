from dataclasses import replace
from itertools import combinations

import pytest
from matplotlib.backends.backend_agg import FigureCanvasAgg

from sangis_core.i18n import using_language
from sangis_core.output.plots import pump_curves, wet_well
from tests.station.stations import plain_station


def rendered(module, station):
    figure = module.draw(station)
    FigureCanvasAgg(figure).draw()
    return figure.axes[0]


def legend(axes):
    return [text.get_text() for text in axes.get_legend().get_texts()]


def test_operating_points_are_marked_and_named():
    station = plain_station(pumps={"curve": [[0, 40], [10, 33], [25, 12]], "duty": 2})
    axes = rendered(pump_curves, station)
    marked = {tuple(line.get_xydata()[0]) for line in axes.lines if len(line.get_xydata()) == 1}
    assert marked == {(point.flow_ls, point.head_m) for point in station.pumps.operating_points}
    assert f"2 pumps: {station.pumps.flow_ls:.2f} L/s at {station.pumps.total_head_m:.2f} m" in legend(axes)


def test_no_curve_is_invented_and_a_missing_crossing_is_said():
    assert not [text for text in legend(rendered(pump_curves, plain_station())) if "pump" in text]
    weak = plain_station(pumps={"curve": [[0, 10], [30, 5]]})
    assert "1 pump: the curves do not cross" in legend(rendered(pump_curves, weak))


def test_crowded_levels_do_not_overlap():
    station = plain_station(inlet_invert_m=80, wet_well={"freeboard_m": 0, "useful_height_m": 0.1})
    with using_language("pt-BR"):
        axes = rendered(wet_well, station)
    assert [text.get_text().split(": ")[1] for text in axes.texts][1:] == [
        "79,900",
        "80,000",
        "80,000",
        "80,150",
        "99,700",
        "100,000",
    ]
    assert not any(
        a.get_window_extent().overlaps(b.get_window_extent()) for a, b in combinations(axes.texts, 2)
    )


def test_a_borehole_has_a_section_too():
    station = plain_station(inlet_invert_m=None, borehole={"dynamic_level_m": 40, "pump_depth_m": 50})
    texts = [text.get_text() for text in rendered(wet_well, station).texts]
    assert texts == ["Pump: 50.000", "Dynamic level: 60.000", "Ground: 100.000"]


@pytest.mark.parametrize("module", [pump_curves, wet_well])
def test_a_name_is_not_read_as_mathematics(module):
    axes = rendered(module, replace(plain_station(), name=r"EEE $\nonsense_$"))
    assert axes.get_title() == r"EEE \$\nonsense_\$"
