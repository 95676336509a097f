"""Water hammer: one long run beside rthym-moc, and the automatic protection of the samples."""

from importlib import import_module
from importlib.util import find_spec
from time import process_time

from sangis_core.surge.model import Vessel
from sangis_core.surge.recall import forget
from sangis_core.surge.study import simulate
from tests.samples import sample_system
from tests.surge.lines import pipe, pumped, run
from tests.surge.peer import peer_heads, peer_solver
from tests.surge.stations import praia_do_futuro

SEGMENTS, DURATION_S = 400, 200


def fastest(work, repeats=3):
    times = []
    for _repeat in range(repeats):
        start = process_time()
        result = work()
        times.append(process_time() - start)
    return result, min(times)


def long_run():
    line = pumped([pipe(11_638, 0.5, 1000, 0.02, 0.245)], 0.245, 40, 0.5)
    vessel = Vessel(0, 200, 0.2, 0.15, -0.15, 300, 3)  # flat and at the pipe's level, as rthym-moc has it
    outcome, seconds = fastest(lambda: run(line, vessel, segments=SEGMENTS, duration=DURATION_S))
    heads = outcome.start_head_m
    print(f"{SEGMENTS} reaches, {len(heads) - 1} steps, pump and vessel")
    print(f"  SanGIS     {seconds:.3f} s (target 1); heads {heads.min():.1f} to {heads.max():.1f} m")
    if not find_spec("rthym_moc"):
        print("  rthym-moc is not installed")
        return
    rthym, step_s = import_module("rthym_moc"), line.travel_s / SEGMENTS
    solver = peer_solver(rthym, line, vessel)
    (_times, heads), seconds = fastest(lambda: peer_heads(rthym, solver, step_s, DURATION_S))
    print(f"  rthym-moc  {seconds:.3f} s; heads {heads.min():.1f} to {heads.max():.1f} m")


def protection(name, station, target_s):
    forget()
    transient, seconds = fastest(lambda: simulate(station), 1)
    vessel = f"{transient.vessel.volume_m3:g} m³ vessel" if transient.vessel else "no vessel"
    print(
        f"{name} at {transient.flow_ls:g} L/s, automatic protection: {seconds:.2f} s (target {target_s}); "
        f"{len(transient.alternatives)} alternatives; {vessel}, {len(transient.air_valves)} air valves; "
        f"{transient.min_pressure_m:.1f} to {transient.max_pressure_m:.1f} m"
    )


def main():
    long_run()
    protection("Praia do Futuro", praia_do_futuro(), 15)
    protection("Sumaré", sample_system("sumare").stations["EEE-Sumare"], 1)
