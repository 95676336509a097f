"""The figure of a transient's histories."""

from sangis_core.output.plots.style import png_bytes
from sangis_core.output.plots.surge_history import draw
from sangis_core.surge.study import simulate
from tests.surge.stations import HILL, station


def titles(figure):
    return [axes.get_title("left") for axes in figure.axes]


def test_a_bare_main_shows_only_its_pumps():
    transient = simulate(station(surge={"auto_protection": False, "duration_s": 5}))
    figure = draw(r"EE $\x$", transient)
    [curve] = figure.axes[0].lines
    assert curve.get_ydata().tolist() == transient.history.pressure_m.tolist()
    assert len(figure.axes) == 3
    assert png_bytes(figure).startswith(b"\x89PNG")


def test_each_kind_of_device_has_a_row():
    surge = {
        "duration_s": 5,
        "vessel": {"volume_m3": 0.1, "height_m": 1, "water_depth_m": 0.7},
        "air_valve": [{"chainage_m": at} for at in range(200, 800, 100)],
        "relief_valve": [{}],
        "one_way_tank": [{"chainage_m": 350, "area_m2": 1, "water_depth_m": 1}],
    }
    figure = draw("EE", simulate(station(HILL, surge=surge)))
    assert titles(figure)[3::2] == [
        "Air vessel: at 0 m",
        "Air valves: the 4 largest volumes of 6",
        "Relief valves: at 0 m",
        "One-way tanks: at 350 m",
    ]
    assert [len(axes.lines) for axes in figure.axes] == [2, 1, 1, 1, 1, 4, 4, 1, 1, 1, 1]
