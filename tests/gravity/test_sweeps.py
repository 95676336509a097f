"""Seeded systems of stages and stations in series, against flows and hydraulics that are worked out apart."""

import os
from functools import cache
from types import SimpleNamespace

import numpy as np
import pytest

import sangis_core
from tests.gravity import oracle
from tests.gravity.recheck import broken_rules, reported, rows
from tests.towns import ORIGIN, line_frame, point_frame

SEEDS = range(int(os.environ.get("SANGIS_SWEEP", "12")))
METHODS = [
    {},
    {"method": "least_cost"},
    {"real_bores": True, "material": "concrete"},
    {"standard": "NBR 14486"},
]


def project_of(system, gravity, collectors=None):
    places, pipes = list(system.ground_m), system.pipes
    poured = np.array([system.poured_ls.get(place, (np.nan, np.nan)) for place in places])
    demand = {"population_initial": system.people[0], "population_final": system.people[1]}
    if collectors is None:
        fields = {name: [getattr(pipe, name) for pipe in pipes] for name in ("stage", "sides", "dry_head")}
        collectors = line_frame([[pipe.start, pipe.end] for pipe in pipes], **fields)
    return sangis_core.make_project(
        {
            "demand": demand | {"infiltration_ls_km": 1000 * oracle.SEEPAGE_LS_M},
            "gravity": gravity,
            "station": [{"name": name, "surge": {"enabled": False}} for name in system.mains],
        },
        collectors=collectors,
        manholes=point_frame(
            places,
            ground_m=list(system.ground_m.values()),
            point_initial_ls=poured[:, 0],
            point_final_ls=poured[:, 1],
        ),
        force_mains=line_frame(
            [
                [well, (well[0], -50), (end[0] - 30, -50), (end[0] - 30, end[1]), end]
                for well, end in system.mains.values()
            ],
            station=list(system.mains),
        ),
    )


@cache
def designed(seed):
    system = oracle.random_system(seed)
    design = sangis_core.design(project_of(system, METHODS[seed % len(METHODS)]))
    pumps = {name: station["pumps"] for name, station in design.results["stations"].items()}
    first_ls = {name: each.get("flow_initial_ls") or each["flow_ls"] for name, each in pumps.items()}
    last_ls = {name: each["flow_ls"] for name, each in pumps.items()}
    return system, design, (oracle.flows_of(system, 0, first_ls), oracle.flows_of(system, 1, last_ls))


def ends_of(row):
    return [tuple(np.round(xy - ORIGIN, 3).tolist()) for xy in np.array(row.geometry.coords)[[0, -1]]]


def with_true_flows(system, design, flows):
    """Return the sheet with the oracle's flows, on the stretches that end at a drawn manhole."""
    for row in rows(design):
        start, end = ends_of(row)
        arriving = (pipe for pipe in system.pipes if pipe.end == end)
        along = np.sign(np.subtract(start, end)).tolist()
        pipe = next(
            (each for each in arriving if np.sign(np.subtract(each.start, end)).tolist() == along), None
        )
        first_ls, last_ls = (time.pipe_ls[pipe.start, end] for time in flows) if pipe else (None, None)
        true = {"flow_initial_ls": first_ls, "flow_final_ls": last_ls} if pipe else {}
        yield row, SimpleNamespace(**row._asdict() | true)


@pytest.mark.parametrize("seed", SEEDS)
def test_every_pipe_has_the_flow_that_reaches_it_and_meets_the_rules_with_it(seed):
    system, design, flows = designed(seed)
    printed, true = zip(*with_true_flows(system, design, flows), strict=True)
    for name in ("flow_initial_ls", "flow_final_ls"):
        assert [getattr(row, name) for row in printed] == pytest.approx([getattr(row, name) for row in true])
    broken = broken_rules(true, shear_pa=lambda row: 0.6 if row.manning_n == 0.010 else 1.0)
    assert broken <= reported(design)
    assert {code for _name, code in broken} <= {"depth_high"}


@pytest.mark.parametrize("seed", SEEDS)
def test_every_station_gets_what_reaches_it_and_keeps_up_with_it(seed):
    _system, design, (first, last) = designed(seed)
    for name, station in design.results["stations"].items():
        true = [
            time[name]
            for time in (first.well_peak_ls, first.well_mean_ls, last.well_peak_ls, last.well_mean_ls)
        ]
        keys = "max_initial_ls", "mean_initial_ls", "max_ls", "mean_ls"
        assert [station["inflow"][key] for key in keys] == pytest.approx(true)
        assert station["pumps"]["flow_ls"] >= max(true) * 0.999


@pytest.mark.parametrize("seed", SEEDS)
def test_every_well_lies_under_its_sewers_and_no_drop_is_deep_in_silence(seed):
    system, design, _flows = designed(seed)
    for name, (well, _discharge) in system.mains.items():
        lowest_m = min(row.invert_down_m for row in rows(design) if ends_of(row)[1] == well)
        assert design.results["stations"][name]["wet_well"]["level_max_m"] <= lowest_m
    for row in rows(design):
        inlets_m = [other.invert_down_m for other in rows(design) if other.node_down == row.node_up]
        if inlets_m and not row.dry_head and row.ground_up_m - row.ground_down_m > 0.1 * row.length_m:
            assert min(inlets_m) - row.invert_up_m < 2.02 or (row.id, "drop_high") in reported(design)


@pytest.mark.parametrize("seed", SEEDS[::3])
def test_a_check_of_a_design_finds_the_same_figures(seed):
    system, design, _flows = designed(seed)
    sheet = design.layer("stretches")
    given = sheet[
        ["id", "stage", "dry_head", "diameter_mm", "material", "invert_up_m", "invert_down_m", "geometry"]
    ]
    given = given.assign(
        sides=[system.pipes[number - 1].sides for number in design._system.sewers.stretches.feature]
    )
    checked = sangis_core.check(project_of(system, METHODS[seed % len(METHODS)], given))
    again = checked.layer("stretches").set_index("id").loc[sheet.id]
    for name in ("flow_initial_ls", "flow_final_ls", "fill_final", "shear_pa"):
        assert list(again[name]) == pytest.approx(list(sheet[name]))
    assert not [
        each for each in checked.findings if each.severity == "error" and each.element in set(sheet.id)
    ]
