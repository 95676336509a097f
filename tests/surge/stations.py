"""Stations for the tests of the study."""

from functools import cache

from sangis_core.i18n import using_language
from sangis_core.project.loading import read_project
from sangis_core.project.schema import build
from sangis_core.project.settings.demand import DemandSettings
from sangis_core.project.settings.station import StationSettings
from sangis_core.station.design import design_station
from sangis_core.station.site import Site
from sangis_core.tables.reading import Tables
from tests.samples import SAMPLES

RISE = [(0, 100), (600, 125)]
HILL = [(0, 100), (350, 124), (550, 116), (900, 130)]


def station(profile=RISE, flow=20, reach=None, pumps=None, main=None, **settings):
    """A lift station whose well lies just under the start of its main."""
    main = {"reach": reach or [], **(main or {})}
    cells = {"main.csv": [["chainage_m", "pipe_m"], *([str(at), str(level)] for at, level in profile or [])]}
    values = {
        "name": "EE",
        "inflow": {"max_ls": flow, "mean_ls": flow / 1.8},
        "pumps": {"flow_ls": flow, **(pumps or {})},
        "force_main": main | ({"profile": "main.csv"} if profile else {}),
    }
    if "borehole" not in settings:
        values["inlet_invert_m"] = (profile[0][1] if profile else 100) - 1
    return _design(values | settings, Tables(SAMPLES, cells))


@cache
def praia_do_futuro():
    project = read_project(SAMPLES / "praia_do_futuro")
    with using_language("en"):
        return design_station(
            Site("PF2"),
            project.settings.station[0],
            demand=DemandSettings(),
            supply=None,
            tables=Tables(project.folder),
        )


def _design(values, tables):
    settings = build(StationSettings, values)
    return design_station(Site(settings.name), settings, demand=DemandSettings(), supply=None, tables=tables)


def codes(transient):
    return [finding.code for finding in transient.findings]
