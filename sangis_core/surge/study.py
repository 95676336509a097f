"""The water-hammer study of a designed station: the bare main, then its protection."""

from collections.abc import Mapping
from dataclasses import replace

from sangis_core.errors import raise_any
from sangis_core.findings import Finding
from sangis_core.i18n import _
from sangis_core.progress import Progress, part, silent
from sangis_core.project import SurgeSettings
from sangis_core.station import Station, refusal
from sangis_core.surge.checks import assumptions_of, finding, findings_of
from sangis_core.surge.equipment import make_vessel
from sangis_core.surge.grid import choose_segments
from sangis_core.surge.model import Case, Line
from sangis_core.surge.protection import protect, size_vessel
from sangis_core.surge.report import alternatives_of, transient_of
from sangis_core.surge.results import Protection, Transient
from sangis_core.surge.search import Search, Trial
from sangis_core.surge.solver import Outcome, solve
from sangis_core.surge.station_line import adopted_devices, limits_of, line_of, problems
from sangis_core.surge.vessel_search import fill_vessel
from sangis_core.surge.work import too_much_work


def simulate_all(
    stations: Mapping[str, Station], progress: Progress = silent
) -> tuple[dict[str, Transient], list[Finding]]:
    """Return the study of every station that gets one, and a finding for each that cannot be simulated."""
    wanted = [station for station in stations.values() if _is_wanted(station)]
    transients, findings = {}, []
    for index, station in enumerate(wanted):
        if transient := simulate(station, part(progress, index / len(wanted), (index + 1) / len(wanted))):
            transients[station.name] = transient
        else:
            message = _("Water hammer was not simulated: {reason}", reason=_obstacle(station))
            findings.append(finding(station, "surge_not_simulated", "warning", message))
    return transients, findings


def simulate(station: Station, progress: Progress = silent) -> Transient | None:
    """Return a station's study; ``None`` when none is wanted, or the main is beyond the solver."""
    if not _is_wanted(station) or _obstacle(station):
        return None
    settings = station.settings.surge
    line = line_of(station, settings.flywheel_kgm2)
    raise_any(problems(station, line))
    adopted, segments = _adopted_case(settings, line), _segments(settings, line)
    for duration_s in (settings.duration_s,) if adopted else (settings.duration_s, None):
        if reason := too_much_work(line, segments, duration_s):
            raise refusal(station.name, "surge", reason)

    if adopted:
        is_bare = not (adopted.devices or settings.flywheel_kgm2)
        cases = [adopted] if is_bare else [Case(line_of(station)), adopted]
        outcomes = solve(cases, segments, settings.duration_s, progress)
        final = outcomes[-1]
        transient = transient_of(station, "none" if is_bare else "adopted", outcomes[0], final, ())
    else:
        transient, final = _search(station, line, progress)
    return replace(
        transient,
        findings=tuple(findings_of(station, transient, final.cut_short)),
        assumptions=tuple(assumptions_of(station, transient)),
    )


def _is_wanted(station: Station) -> bool:
    return station.settings.surge.is_wanted(has_profile=station.force_main.profile_source != "straight")


def _obstacle(station: Station) -> str:
    """Return why the main cannot be simulated, where no setting of the user's is the cause."""
    if station.pumps.total_head_m <= 0:
        return _("the water flows with no pumping.")
    settings, line = station.settings.surge, line_of(station)
    is_asked = settings.time_step_s or settings.duration_s or settings.closure_s
    if is_asked or not too_much_work(line, _segments(settings, line), None):
        return ""
    return _("it would take too many time steps. Check the main's length and losses, and the inertia.")


def _segments(settings: SurgeSettings, line: Line) -> int:
    return choose_segments(line, settings.time_step_s, (at_m for _key, at_m in settings.places()))


def _search(station: Station, line: Line, progress: Progress) -> tuple[Transient, Outcome]:
    """Size what is left out. That runs until the extremes are past, whatever duration the results show."""
    settings = station.settings.surge
    search = Search(line, limits_of(station), settings.time_step_s, settings.water_reserve)
    search.progress = part(progress, 0.1, 0.9)
    bare = search.judge(solve([Case(line_of(station))], search.segments, None, part(progress, 0, 0.1))[0])
    protection, chosen = _choose(station, search, bare)
    tried = alternatives_of([bare, *search.trials.values()], chosen) if search.trials else []
    shown = [trial.outcome for trial in dict.fromkeys([bare, chosen])]
    if settings.duration_s:
        shown = [
            solve([run.case], run.segments, settings.duration_s, part(progress, start, start + 0.05))[0]
            for run, start in zip(shown, (0.9, 0.95), strict=False)
        ]
    return transient_of(station, protection, shown[0], shown[-1], tried), shown[-1]


def _adopted_case(settings: SurgeSettings, line: Line) -> Case | None:
    """Return the devices when the settings leave nothing to search for."""
    devices, vessel = adopted_devices(settings, line), settings.vessel
    if vessel is None:
        is_open = settings.auto_protection and not (devices or settings.flywheel_kgm2)
        return None if is_open else Case(line, tuple(devices))
    if vessel.given_m3 and vessel.water_depth_m:
        return Case(line, (make_vessel(vessel, line, vessel.given_m3, 0.0), *devices))
    return None


def _choose(station: Station, search: Search, bare: Trial) -> tuple[Protection, Trial]:
    settings = station.settings.surge
    others, vessel = adopted_devices(settings, search.line), settings.vessel
    if vessel and vessel.given_m3:
        return "adopted", fill_vessel(search, vessel, others, vessel.given_m3)
    if vessel and (others or not settings.auto_protection):
        return "chosen", size_vessel(search, vessel, others)
    if bare.passes and not vessel:
        return "none", bare
    chosen = protect(search, bare, vessel, [valve.chainage_m for valve in station.force_main.air_valves])
    return "none" if chosen is bare else "chosen", chosen
