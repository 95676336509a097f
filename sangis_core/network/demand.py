"""Give each stretch the people of the buildings, blocks or census areas that are nearest to it."""

from dataclasses import replace

import numpy as np

from sangis_core.arrays import Flags, Floats
from sangis_core.errors import InputError, Problem
from sangis_core.findings import Assumption
from sangis_core.i18n import _
from sangis_core.network.edges import PIN_REACH_M
from sangis_core.network.model import Network
from sangis_core.network.nearby import Near
from sangis_core.project import DemandSettings
from sangis_core.survey import Features, Log

SERVICE_REACH_M = 100.0
_MOSTLY = 0.75
_SAME_TOTAL = 0.01


def takes_drains(network: Network) -> Flags:
    """Tell which stretches serve a side; all of them, where none does."""
    sides = network.fields["sides"]
    return (sides != 0) | (sides == 0).all()


def serving_stretch(network: Network, xy: Floats) -> Near:
    """Return the nearest stretch that takes house drains: at a manhole, the pipe that leaves it."""
    near = network.legs.nearest(xy, np.flatnonzero(takes_drains(network)))
    stretch = near.segment
    node = np.where(near.fraction < 0.5, network.up[stretch], network.down[stretch])
    on_node = (np.hypot(*(network.nodes.xy[node] - xy).T) <= PIN_REACH_M) & (network.leaving[node] >= 0)
    stretch, fraction = np.where(on_node, network.leaving[node], stretch), np.where(on_node, 0, near.fraction)
    return Near(near.point, stretch, fraction, near.distance_m)


def uses_stored_flows(network: Network, demand: DemandSettings) -> bool:
    """Tell whether the flows are those of a solved RedBasica project, for want of any count of people."""
    stored = [network.fields.get(f"given_{time}_ls", np.array([np.nan])) for time in ("initial", "final")]
    return (
        demand.population_final is None
        and "people_final" not in network.fields
        and not np.isnan(stored).any()
    )


def require_flow(network: Network, demand: DemandSettings) -> None:
    """Raise unless something gives the network a flow."""
    if demand.population_final is not None or "people_final" in network.fields:
        return
    for fields in (network.fields, network.nodes.fields):
        final_ls = fields["point_final_ls"]
        if np.nan_to_num(np.where(np.isnan(final_ls), fields["point_initial_ls"], final_ls)).any():
            return
    if not uses_stored_flows(network, demand):
        raise InputError(_("Give the population: demand.population_initial and demand.population_final."))


def _gives_people(buildings: Features, demand: DemandSettings) -> bool:
    people = buildings.fields["people_initial"], buildings.fields["people_final"]
    return bool(demand.people_per_household or np.nan_to_num(people).any())


def add_people(network: Network, buildings: Features | None, demand: DemandSettings, log: Log) -> Network:
    """Return the network with ``people_initial`` and ``people_final`` among its fields.

    Where the project gives the population, they are only the weights by which it is spread.
    """
    if uses_stored_flows(network, demand) and not (buildings and _gives_people(buildings, demand)):
        message = _(
            "With no population given, the flows are those that RedBasica stored. They are peaks with "
            "infiltration included, so mean and minimum flows are not known. Give the population for those."
        )
        return replace(
            network, assumptions=(*network.assumptions, Assumption("", "demand.population_final", message))
        )
    if not buildings:
        return network
    counts, are_people, assumptions = _counts(buildings, log)
    if not are_people and demand.people_per_household:
        counts, are_people = counts * demand.people_per_household, True
    if not are_people and demand.population_final is None:
        message = _(
            "{file}: the layer counts households, not people. "
            "Give demand.people_per_household, or the initial and final population.",
            file=buildings.source,
        )
        log.problems.append(Problem(message))
        return network
    initial, final = _by_stretch(network, buildings, counts, log)
    given = demand.population_final
    if are_people and given is not None and abs(final.sum() - given) > _SAME_TOTAL * given:
        message = _(
            "Its {own:.0f} people were scaled to the project's final population of {given:.0f}.",
            own=final.sum(),
            given=given,
        )
        log.remark("demand_scaled", "note", buildings.source, message)
    fields = network.fields | {"people_initial": initial, "people_final": final}
    return replace(network, fields=fields, assumptions=(*network.assumptions, *assumptions))


def _counts(buildings: Features, log: Log) -> tuple[Floats, bool, list[Assumption]]:
    """Return each feature's initial and final count, and whether they are people rather than households."""
    for kind in ("people", "homes"):
        initial, final = (buildings.fields[f"{kind}_{time}"] for time in ("initial", "final"))
        if not np.nan_to_num([initial, final]).any():
            continue
        for blank in np.flatnonzero(np.isnan(initial) & np.isnan(final)).tolist():
            message = _("It gives no count of people or households, and was taken as empty.")
            log.findings.append(buildings.finding(blank, "demand_missing", "warning", message))
        assumptions = []
        if np.isnan(initial).all() or np.isnan(final).all():
            initial = final = np.fmax(initial, final)
            message = _("The layer's one count holds for both the start and the end of the plan.")
            assumptions.append(Assumption(buildings.source, "input.buildings", message))
        return (
            np.nan_to_num([initial, np.where(np.isnan(final), initial, final)]),
            kind == "people",
            assumptions,
        )
    message = _("No field counts people or households, so each feature was taken as one household.")
    if 2 * (np.diff(buildings.offsets) > 1).sum() > len(buildings):  # most are too large to be houses
        log.remark("demand_missing", "warning", buildings.source, message)
    return np.ones((2, len(buildings))), False, [Assumption(buildings.source, "input.buildings", message)]


def _by_stretch(network: Network, buildings: Features, counts: Floats, log: Log) -> list[Floats]:
    """Share each feature evenly among those of its points that a collector can reach."""
    near, owner = serving_stretch(network, buildings.xy), buildings.owner
    reached = near.distance_m <= SERVICE_REACH_M
    points = np.bincount(owner, reached)
    if not points.any():
        message = _(
            "no feature is within {reach:g} m of a collector. Check the layer.", reach=SERVICE_REACH_M
        )
        log.problems.append(buildings.problem(0, message))
    shares = points / np.diff(buildings.offsets)
    for i in np.flatnonzero((shares < _MOSTLY) & counts.any(axis=0)).tolist():
        if shares[i]:
            message = _(
                "Only {share:.0f} % of this area is within {reach:g} m of a collector, "
                "and all its people were put there. Clip it if the others are not served.",
                share=100 * shares[i],
                reach=SERVICE_REACH_M,
            )
        else:
            message = _("No collector passes within {reach:g} m, so it was left out.", reach=SERVICE_REACH_M)
        code = "demand_partly_served" if shares[i] else "demand_unserved"
        log.findings.append(buildings.finding(i, code, "warning", message))
    each = counts / np.maximum(points, 1)
    stretch = near.segment[reached]
    return [np.bincount(stretch, time[owner[reached]], len(network)).astype(float) for time in each]
