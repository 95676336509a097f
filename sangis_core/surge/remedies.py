"""The remedies that pass beside the chosen one, and what each adds to the cost."""

from collections.abc import Iterator, Sequence

import numpy as np

from sangis_core.catalogue.sewers import material_label
from sangis_core.costs import CostModel
from sangis_core.i18n import _
from sangis_core.progress import Progress
from sangis_core.project import ReliefValveSettings, VesselSettings
from sangis_core.station import ForceMain, Station
from sangis_core.surge.envelope import too_high_m
from sangis_core.surge.equipment import make_relief_valve
from sangis_core.surge.model import AirValve, Device, ReliefValve
from sangis_core.surge.other_pipes import other_pipes
from sangis_core.surge.protection import MANY_VALVES, Protector
from sangis_core.surge.report import whole_envelope
from sangis_core.surge.results import Remedy, RemedyKind
from sangis_core.surge.search import Trial
from sangis_core.surge.station_line import installed_valves, search_of
from sangis_core.surge.wording import air_valves_named

_USUAL_COVER_M = 1.0


def remedies_of(
    station: Station,
    protector: Protector,
    chosen: Trial,
    costs: CostModel | None,
    progress: Progress,
    *,
    compare: bool,
) -> tuple[Remedy, ...]:
    """Return the chosen protection, if it holds, and with ``compare`` the others that do."""
    found = [(station, chosen)] if protector.search.holds(chosen) else []
    is_free = bool(found) and set(chosen.devices) <= set(protector.installed)
    if compare and not is_free:
        offers = Protector(search_of(station, progress, is_final=False), protector.bare, protector.installed)
        found += [(station, trial) for trial in _other_devices(offers, chosen, holds=bool(found))]
        found += other_pipes(station)
    remedies = [_remedy(station, variant, trial, costs, chosen=trial is chosen) for variant, trial in found]
    return tuple(sorted(remedies, key=lambda remedy: remedy.cost_brl or 0))


def _other_devices(protector: Protector, chosen: Trial, *, holds: bool) -> Iterator[Trial]:
    search, bare = protector.search, protector.bare
    if chosen.vessel and holds and (valves := protector.valves_alone(MANY_VALVES)):
        yield valves
    if not chosen.vessel and len(chosen.air_valves) > len(protector.installed):
        vessel = protector.vessel(VesselSettings())
        # One that keeps every valve only adds to the chosen remedy.
        if search.holds(vessel) and len(vessel.air_valves) < len(chosen.air_valves):
            yield vessel
    if too_high_m(bare.envelope).any():
        at_m = float(search.line.chainage_m[-1]) if search.line.outlet.closure_s is not None else 0.0
        devices: list[Device] = [
            make_relief_valve(ReliefValveSettings(chainage_m=at_m), search.line),
            *protector.first_valves,
        ]
        if search.screen(devices).passes and search.holds(relief := search.confirm(devices)):
            yield relief


def _remedy(
    station: Station, variant: Station, trial: Trial, costs: CostModel | None, *, chosen: bool
) -> Remedy:
    main, line, envelope = variant.force_main, trial.outcome.case.line, whole_envelope(variant, trial.outcome)
    valves = sorted({*installed_valves(variant, line), *trial.air_valves}, key=lambda valve: valve.chainage_m)
    relief = [device for device in trial.devices if isinstance(device, ReliefValve)]
    kind: RemedyKind = "vessel" if trial.vessel else "relief_valve" if relief else "air_valves"
    parts = [_("air vessel of {volume:.4g} m³", volume=trial.volume_m3)] if trial.vessel else []
    parts += [_("relief valve DN {size:g}", size=1000 * valve.bore_m) for valve in relief]
    if variant is not station:
        kind = "pipe"
        parts.append(
            _("main in {material} DN {size:g}", material=material_label(main.material), size=main.diameter_mm)
        )
        if abs(variant.pumps.flow_ls / station.pumps.flow_ls - 1) > 0.01:
            parts.append(_("pumps for {flow:.1f} L/s", flow=variant.pumps.flow_ls))
    parts += [air_valves_named(len(valves))] if valves else []
    cost_brl = None
    if costs:
        cost_brl = _valves_brl(valves, costs) - _valves_brl(installed_valves(station, line), costs)
        cost_brl += costs.vessel_brl(trial.volume_m3) if trial.vessel else 0.0
        cost_brl += sum(costs.relief_valve_brl(1000 * valve.bore_m) for valve in relief)
        cost_brl += _line_brl(variant, costs) - _line_brl(station, costs) if variant is not station else 0.0
    return Remedy(
        kind=kind,
        description=", ".join(parts),
        chosen=chosen,
        vessel_m3=trial.volume_m3 or None,
        air_valves_m=tuple(valve.chainage_m for valve in valves),
        material=main.material if kind == "pipe" else None,
        diameter_mm=main.diameter_mm if kind == "pipe" else None,
        min_pressure_m=float(envelope.min_m.min()),
        max_pressure_m=float(envelope.max_m.max()),
        cost_brl=cost_brl,
    )


def _valves_brl(valves: Sequence[AirValve], costs: CostModel) -> float:
    return sum(costs.air_valve_brl(1000 * each.inflow) for each in valves if isinstance(each.inflow, float))


def _line_brl(station: Station, costs: CostModel) -> float:
    """Return the buried main, the station's works, and the energy over the plan."""
    pumps = station.pumps
    energy_brl = costs.station_energy_brl(station.inflow.mean_ls, pumps.total_head_m)
    return _pipe_brl(station.force_main, costs) + costs.station_works_brl(pumps.flow_ls) + energy_brl


def _pipe_brl(main: ForceMain, costs: CostModel) -> float:
    known_m = (main.profile.ground_m - main.profile.pipe_m)[np.isfinite(main.profile.ground_m)]
    return sum(
        reach.length_m
        * costs.force_main(reach.material, reach.diameter_mm).one(
            float(known_m.mean()) if known_m.size > 1 else _USUAL_COVER_M + reach.diameter_mm / 1000
        )
        for reach in main.reaches
    )
