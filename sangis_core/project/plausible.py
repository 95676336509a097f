"""Settings that are within their bounds, and yet can hardly be meant."""

from collections.abc import Iterator

from sangis_core.findings import Finding
from sangis_core.i18n import _
from sangis_core.project.settings import Settings

_FEW_PEOPLE = 100
"""A projection gives fractions of a person, but not of a population this small."""
_MOST_SHRINKING, _MOST_GROWTH = 4, 200
_USUAL_WATER_L_DAY = 20, 1000
_LEAST_INFILTRATION_LS_KM = 0.005
"""A rate under this was typed in L/s per metre, as QEsg and most spreadsheets have it."""


def implausible_settings(settings: Settings) -> Iterator[Finding]:
    """Yield a warning for each."""
    demand, supply = settings.demand, settings.supply
    yield from _people("demand", demand.population_initial, demand.population_final)
    for station in settings.station:
        yield from _people(
            f"{station.name}: inflow", station.inflow.population_initial, station.inflow.population_final
        )
    if supply:
        yield from _people("supply", supply.population_initial, None)
    least, most = _USUAL_WATER_L_DAY
    for key, table in (("demand", demand), ("supply", supply)):
        if table and not least <= table.per_capita_l_day <= most:
            message = _(
                "{value:g} litres a day can hardly be one person's use. Check its unit.",
                value=table.per_capita_l_day,
            )
            yield _finding(f"{key}.per_capita_l_day", message, table.per_capita_l_day)
    if 0 < (rate := demand.infiltration_ls_km) < _LEAST_INFILTRATION_LS_KM:
        message = _(
            "{value:g} L/s·km is next to no infiltration. If it is in L/s·m, write {meant}.",
            value=rate,
            meant=f"{1000 * rate:g}",
        )
        yield _finding("demand.infiltration_ls_km", message, rate)


def _people(table: str, initial: float | None, final: float | None) -> Iterator[Finding]:
    fractional = {
        key: count
        for key, count in (("initial", initial), ("final", final))
        if count and count < _FEW_PEOPLE and count % 1
    }
    for time, count in fractional.items():
        message = _(
            "{value:g} people can hardly be meant. For {meant} people, write {meant}, with no separator.",
            value=count,
            meant=f"{1000 * count:.0f}",
        )
        yield _finding(f"{table}.population_{time}", message, count)
    if (
        initial
        and final is not None
        and not fractional
        and not 1 / _MOST_SHRINKING <= final / initial <= _MOST_GROWTH
    ):
        message = _(
            "The population goes from {initial:.0f} to {final:.0f} people. "
            "Check both, and write them with no "
            "separator.",
            initial=initial,
            final=final,
        )
        yield _finding(f"{table}.population_final", message, final)


def _finding(key: str, message: str, value: float) -> Finding:
    return Finding("value_implausible", "warning", key, message, value)
