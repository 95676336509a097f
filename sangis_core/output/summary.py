"""The few lines that end a run."""

from collections import Counter
from collections.abc import Iterator

import numpy as np

from sangis_core.arrays import Flags
from sangis_core.budget import Budget
from sangis_core.catalogue.sewers import material_label
from sangis_core.findings import SEVERITY_LABELS, Finding
from sangis_core.gravity import Sewers, Stretches
from sangis_core.i18n import _, number
from sangis_core.station import Station
from sangis_core.surge import PROTECTION_LABELS, Transient
from sangis_core.system import System

_MOST_STATIONS = 10
_MOST_FINDINGS = 8


def summary_text(system: System) -> str:
    """Return lengths by diameter, the deepest point, the stations and the findings."""
    lines = [system.name]
    if system.sewers:
        lines += _network(system.sewers)
        lines += _spare(system.sewers.stretches, system.sewers.stretches.existing | system.checked)
    if supply := system.supply:
        message = _(
            "Water supply: {people:.0f} people, {flow:.2f} L/s pumped, reservoir of {volume:.1f} m³",
            people=supply.population_final,
            flow=supply.pumped_ls,
            volume=supply.reservoir_m3,
        )
        lines.append(message)
    for name in list(system.stations)[:_MOST_STATIONS]:
        lines += _station(system.stations[name], system.transients.get(name))
    if len(system.stations) > _MOST_STATIONS:
        lines.append(_("... and {count} more.", count=len(system.stations) - _MOST_STATIONS))
    if system.budget.lines:
        lines.append(_cost(system.budget))
    if system.sewers and system.sewers.saving:
        lines.append(system.sewers.saving.message)
    return "\n".join([*lines, *findings_lines(system.findings)])


def _network(sewers: Sewers) -> Iterator[str]:
    summary = sewers.summary
    yield _(
        "Network: {length:,.2f} m; stretches: {stretches}; manholes: {manholes}; basins: {basins}",
        length=summary.length_m,
        stretches=summary.stretches,
        manholes=len(sewers.manholes),
        basins=summary.basins,
    )
    for pipe in summary.pipes:
        size = _("No diameter") if np.isnan(pipe.diameter_mm) else f"DN {pipe.diameter_mm:g}"
        label = f"{size} {material_label(pipe.material)}"
        yield f"  {label:<18}{number(pipe.length_m, grouped=True):>14} m"
    yield "  " + _(
        "Flow: {first:.2f} L/s at the start, {last:.2f} L/s at the end",
        first=sewers.demand.flow_initial_ls,
        last=sewers.demand.flow_final_ls,
    )
    if summary.deepest_stretch:
        yield "  " + _(
            "Deepest point: {depth:.2f} m, in stretch {name}",
            depth=summary.deepest_m,
            name=summary.deepest_stretch,
        )
    if blank := int((~sewers.stretches.calculated).sum()):
        yield "  " + _("Stretches with no hydraulics calculated: {count}", count=blank)


def _cost(budget: Budget) -> str:
    return _(
        "Cost without stations: R$ {total:,.2f} ({share:.0f} % of it at indicative prices)",
        total=budget.total_brl,
        share=100 * budget.indicative_brl / (budget.total_brl or 1),
    )


def _spare(sheet: Stretches, given: Flags) -> Iterator[str]:
    if (given := given & sheet.calculated).any():
        tightest = np.where(given, sheet.spare_ls, np.inf).argmin()
        flow_ls, name = sheet.spare_ls[tightest], sheet.id[tightest]
        yield "  " + _("Least spare capacity: {flow:.2f} L/s, in stretch {name}", flow=flow_ls, name=name)


def _station(station: Station, transient: Transient | None) -> Iterator[str]:
    pumps, main = station.pumps, station.force_main
    yield _(
        "{name}: {flow:.2f} L/s at {head:.2f} m; {duty}+{standby} pumps of {motor:g} cv; "
        "main of {length:,.1f} m, DN {diameter:g}",
        name=station.name,
        flow=pumps.flow_ls,
        head=pumps.total_head_m,
        duty=pumps.duty,
        standby=pumps.standby,
        motor=pumps.motor_cv,
        length=main.length_m,
        diameter=main.diameter_mm,
    )
    if transient:
        yield "  " + _(
            "Water hammer: {low:.1f} m to {high:.1f} m. {protection}",
            low=transient.min_pressure_m,
            high=transient.max_pressure_m,
            protection=_(PROTECTION_LABELS[transient.protection]),
        )


def findings_lines(findings: tuple[Finding, ...]) -> Iterator[str]:
    """Show the first finding of each kind, so that one repeated fault hides no other."""
    counts = Counter[str](finding.severity for finding in findings)
    yield _(
        "Errors: {error}; warnings: {warning}; notes: {note}",
        **{name: counts[name] for name in SEVERITY_LABELS},
    )
    kinds: dict[str, list[Finding]] = {}
    for finding in findings:
        if finding.severity != "note":
            kinds.setdefault(finding.code, []).append(finding)
    for first, *others in list(kinds.values())[:_MOST_FINDINGS]:
        more = f" (+{len(others)})" if others else ""
        yield f"  {_(SEVERITY_LABELS[first.severity])}, {first.element}{more}: {first.message}"
    if hidden := sum(map(len, list(kinds.values())[_MOST_FINDINGS:])):
        yield "  " + _("... and {count} more.", count=hidden)
