"""The exported models, run in SWMM and EPANET themselves."""

import re
from types import SimpleNamespace

import pytest

import sangis_core
from sangis_core.output.models.inp import Ids
from sangis_core.output.writers import write_outputs
from tests.epanet import FLOW, HEADLOSS, LINK_COUNT, PUMP, solved
from tests.samples import sample_system
from tests.towns import design_lines, make_town

FREE_LIFTS = {"station_brl": 0, "station_per_ls_brl": 0, "kwh_price_brl": 0}
AWKWARD = ["São João; 1", "sao_joao,_1", '[x] "y"', "ç" * 40 + "a", "ç" * 40 + "b"]


def run_swmm(folder):
    """Return the continuity error, the flooded volume, and each link's and outfall's flow through time."""
    pyswmm = pytest.importorskip("pyswmm")
    with pyswmm.Simulation(str(folder / "model.swmm.inp")) as simulation:
        links, nodes = list(pyswmm.Links(simulation)), list(pyswmm.Nodes(simulation))
        flows = {link.linkid: [] for link in links}
        outfalls = {node: [] for node in nodes if node.is_outfall()}
        simulation.step_advance(60)
        for _step in simulation:
            for link in links:
                flows[link.linkid].append(link.flow)
            for node, series in outfalls.items():
                series.append(node.total_inflow)
        flooded = sum(node.statistics["flooding_volume"] for node in nodes)
        heads = {node.nodeid: node.head for node in nodes}
        outfalls = {node.nodeid: series for node, series in outfalls.items()}
    report = (folder / "model.swmm.rpt").read_text()
    error = float(re.search(r"Continuity Error \(%\) \.+ +(\S+)", report)[1])
    return SimpleNamespace(error=error, flooded=flooded, flows=flows, outfalls=outfalls, heads=heads)


def run_epanet(path):
    """Return the flow of all the pumps and the head of the first."""
    with solved(path) as model:
        links = range(1, model.ENgetcount(LINK_COUNT) + 1)
        pumps = [link for link in links if model.ENgetlinktype(link) == PUMP]
        flow_ls = sum(model.ENgetlinkvalue(pump, FLOW) for pump in pumps)
        head_m = -model.ENgetlinkvalue(pumps[0], HEADLOSS)
    return flow_ls, head_m


@pytest.mark.parametrize("name", ["sumare", "two_basins", "padre_tiago", "praia_do_futuro"])
def test_swmm_keeps_the_water_and_carries_the_design_flows(tmp_path, name):
    system = sample_system(name)
    write_outputs(system, tmp_path, "swmm")
    run = run_swmm(tmp_path)
    assert abs(run.error) < 1
    assert (run.flooded > 0) == ("pump_flow_low" in {finding.code for finding in system.findings})
    for station in system.stations.values():
        assert max(run.flows[Ids().of(0, station.name)]) == pytest.approx(station.pumps.flow_ls, rel=0.01)
    if sewers := system.sewers:
        last = sewers.network.following < 0
        peaks = [max(run.flows[stretch][-90:]) for stretch in sewers.stretches.id[last]]
        assert peaks == pytest.approx(sewers.stretches.flow_final_ls[last], rel=0.01)


@pytest.mark.parametrize("levels_m", [(99, 129, 104, 107), (99, 112, 103, 110), (99, 97, 92, 85)])
def test_swmm_finds_the_true_head_over_a_summit(tmp_path, levels_m):
    rows = (f"{at_m},{level_m}" for at_m, level_m in zip((0, 400, 700, 1400), levels_m, strict=True))
    (tmp_path / "p.csv").write_text("\n".join(["chainage_m,pipe_m", *rows]))
    # The pumps never stop at this inflow, so the head at the start of the main settles.
    given = {"name": "E", "inlet_invert_m": 97, "inflow": {"max_ls": 20}, "surge": {"enabled": False}}
    given["force_main"] = {"profile": str(tmp_path / "p.csv")}
    design = sangis_core.design(sangis_core.make_project({"station": [given]}))
    design.write(tmp_path, "swmm")
    run = run_swmm(tmp_path)
    start_m = design.results["stations"]["E"]["force_main"]["profile"]["head_m"][0]
    # SWMM takes Manning's formula up to a free surface. All losses on the summit would add 8 m or more.
    assert abs(run.error) < 1 and run.heads["E_0"] == pytest.approx(start_m, abs=0.4)


@pytest.mark.parametrize("gravity", [{}, {"method": "least_cost", "inline_lifts": True}])
def test_swmm_outfalls_of_a_hilly_town(tmp_path, gravity):
    folder = make_town(47, seed=2, hills_m=12, basins=2).write(
        tmp_path, (200, 300), gravity=gravity, cost=FREE_LIFTS
    )
    design = sangis_core.design(sangis_core.load_project(folder))
    assert ("inline_lift" in {finding.code for finding in design.findings}) == bool(gravity)
    design.write(tmp_path, "swmm")
    run = run_swmm(tmp_path)
    expected = sorted(finding.value for finding in design.findings if finding.code == "free_outfall")
    assert abs(run.error) < 1
    assert sorted(series[-1] for series in run.outfalls.values()) == pytest.approx(expected, rel=0.01)


@pytest.mark.parametrize("name", ["sumare", "two_basins", "padre_tiago", "praia_do_futuro", "chapadinha"])
def test_epanet_finds_the_duty_point_of_each_sample(tmp_path, name):
    system = sample_system(name)
    write_outputs(system, tmp_path, "epanet")
    for station in system.stations.values():
        duty = station.pumps.flow_ls, station.pumps.total_head_m
        assert run_epanet(tmp_path / f"{station.name}.epanet.inp") == pytest.approx(duty, rel=0.01)


@pytest.mark.parametrize("friction", [({}, {}), ({"roughness_mm": 0.1},) * 2, ({"roughness_mm": 0.1}, {})])
@pytest.mark.parametrize(
    "curve", [[[0, 50], [20, 40], [40, 10]], [[0, 44], [5, 45], [15, 42], [30, 25], [35, 9]]]
)
def test_epanet_finds_the_operating_point_on_a_makers_curve(tmp_path, friction, curve):
    reaches = [
        {"length_m": 600, "diameter_mm": size} | own for size, own in zip((150, 200), friction, strict=True)
    ]
    station = {
        "name": "E",
        "inlet_invert_m": 10,
        "inflow": {"max_ls": 30},
        "pumps": {"duty": 2, "curve": curve},
    }
    station["force_main"] = {"outlet_level_m": 25, "reach": reaches}
    design = sangis_core.design(sangis_core.make_project({"station": [station]}))
    design.write(tmp_path, "epanet")
    pumps = design.results["stations"]["E"]["pumps"]
    assert run_epanet(tmp_path / "E.epanet.inp") == pytest.approx(
        (pumps["flow_ls"], pumps["total_head_m"]), rel=0.005
    )


def test_awkward_names_are_legal_and_distinct(tmp_path):
    lines = [[(50 * i, 0), (50 * i + 50, 0)] for i in range(5)]
    manholes = {"id": {line[0]: name for line, name in zip(lines, AWKWARD, strict=True)}}
    mains = {"mains": [[(250, 0), (250, 200)]], "stations": ["[EEE] Conceição/1"]}
    settings = {
        "name": "[JUNCTIONS]\nx",
        "station": [{"name": mains["stations"][0], "force_main": {"outlet_level_m": 105}}],
    }
    design = design_lines(lines, lambda x, y: 100 - x / 50, settings, manholes=manholes, id=AWKWARD, **mains)
    design.write(tmp_path, "swmm,epanet")
    run = run_swmm(tmp_path)
    assert len(run.flows) == 7 and run.flows["Sao_Joao__1"][-1] > 0 and abs(run.error) < 1
    assert run_epanet(tmp_path / "[EEE] Conceição_1.epanet.inp")[0] > 0
