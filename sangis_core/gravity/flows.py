"""What each stretch receives along its length and at its upstream manhole."""

from dataclasses import dataclass

import numpy as np

from sangis_core.arrays import Flags, Floats, Ints
from sangis_core.errors import InputError
from sangis_core.hydraulics.demand import mean_flow_ls
from sangis_core.i18n import _
from sangis_core.network import Network, require_flow, uses_stored_flows
from sangis_core.project import DemandSettings


@dataclass(frozen=True)
class Flows:
    """Minimum, mean and peak flows in L/s, at one time of the plan."""

    min_ls: float
    mean_ls: float
    max_ls: float

    def __add__(self, other: "Flows") -> "Flows":
        return Flows(self.min_ls + other.min_ls, self.mean_ls + other.mean_ls, self.max_ls + other.max_ls)


@dataclass(frozen=True)
class Loads:
    """The loads at one time of the plan. All are by stretch, except those poured into nodes."""

    people: Floats
    infiltration_ls: Floats
    point_ls: Floats
    node_point_ls: Floats
    mean_per_person_ls: float
    peak_factor: float
    low_factor: float

    @property
    def along_ls(self) -> Floats:
        """The peak flow that each stretch gathers along its length."""
        return self.people * self.mean_per_person_ls * self.peak_factor + self.infiltration_ls

    def flows(self, people: float, steady_ls: float) -> Flows:
        """Return the flows of some people, with infiltration and point flows added unpeaked."""
        sewage_ls = people * self.mean_per_person_ls
        return Flows(*(sewage_ls * factor + steady_ls for factor in (self.low_factor, 1, self.peak_factor)))

    def of(self, stretches: Ints, nodes: Ints) -> Flows:
        """Return what some stretches and nodes gather."""
        steady_ls = self.infiltration_ls[stretches].sum() + self.point_ls[stretches].sum()
        return self.flows(
            float(self.people[stretches].sum()), float(steady_ls + self.node_point_ls[nodes].sum())
        )


def plan_loads(network: Network, demand: DemandSettings) -> tuple[Loads, Loads]:
    """Return the initial and the final loads. Later stages take no part in the initial ones."""
    own_ls, node_ls = _point_flows(network.fields), _point_flows(network.nodes.fields)
    stored = uses_stored_flows(network, demand)
    require_flow(network, demand)
    per_person_ls = mean_flow_ls(1.0, demand.per_capita_l_day, demand.return_coefficient)

    def loads(time: str, built: Flags, own_ls: Floats, node_ls: Floats, peak_factor: float) -> Loads:
        length_m = network.length_m * built
        by_length = length_m * np.nan_to_num(network.fields["sides"], nan=2.0)
        people = network.fields.get(f"people_{time}")
        if (population := getattr(demand, f"population_{time}")) is not None or people is None:
            people = _spread(population or 0, by_length if people is None else people * built)
        served = people * built * getattr(demand, f"coverage_{time}")
        infiltration_ls = length_m * (0 if stored else demand.infiltration_ls_km / 1000)
        own_ls = own_ls + _gained(network, network.fields[f"given_{time}_ls"]) if stored else own_ls
        return Loads(served, infiltration_ls, own_ls, node_ls, per_person_ls, peak_factor, demand.k3)

    return (
        loads("initial", ~(network.fields["stage"] > 1), own_ls[0], node_ls[0], demand.k2),
        loads("final", np.ones(len(network), bool), own_ls[1], node_ls[1], demand.k1 * demand.k2),
    )


def _gained(network: Network, total_ls: Floats) -> Floats:
    """Return what each stretch must gain for its flow to be a given total."""
    return total_ls - np.bincount(network.following + 1, total_ls, len(network) + 1)[1:]


def point_inflows(network: Network, loads: Loads, pumped_ls: Floats, stretches: Ints) -> Floats:
    """Return what enters some stretches at their upstream manholes. A dry head takes none of a manhole's."""
    node = network.up[stretches]
    poured_ls = np.where(network.leaving[node] == stretches, loads.node_point_ls[node] + pumped_ls[node], 0)
    return loads.point_ls[stretches] + poured_ls


def _point_flows(fields: dict[str, Floats]) -> tuple[Floats, Floats]:
    """A flow given for the start alone goes on to the end; one given for the end alone comes later."""
    initial = np.nan_to_num(fields["point_initial_ls"])
    return initial, np.where(np.isnan(fields["point_final_ls"]), initial, fields["point_final_ls"])


def _spread(people: float, weight: Floats) -> Floats:
    if people and not weight.any():
        raise InputError(_("No stretch serves the population: check the sides and stage fields."))
    return people * weight / (weight.sum() or 1)
