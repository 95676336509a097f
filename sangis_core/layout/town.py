"""The town before any direction is chosen: its manholes, the stretches between them and its outlets."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import cast

import numpy as np
from scipy.sparse import coo_matrix
from scipy.sparse.csgraph import dijkstra
from scipy.spatial import cKDTree

from sangis_core.arrays import Flags, Floats, Ints
from sangis_core.costs import CostModel
from sangis_core.errors import InputError, Problem, raise_any
from sangis_core.findings import Finding
from sangis_core.i18n import N_, _
from sangis_core.layout import anchors
from sangis_core.layout.features import collector_lines
from sangis_core.layout.graph import SERVED, Graph
from sangis_core.layout.inputs import Inputs
from sangis_core.layout.manholes import densified, place_manholes
from sangis_core.layout.noding import node_streets, split_crossings, without_idle_ends
from sangis_core.layout.outlet import lowest, proposed_outlet
from sangis_core.layout.served import without_vacant
from sangis_core.layout.sidewalks import across_avenues, assumed_widths, under_sidewalks
from sangis_core.layout.streets import Streets
from sangis_core.network import (
    MAIN_REACH_M,
    OUTFALL_CLEAR_M,
    Network,
    build_network,
    components,
    lengths_m,
    pairs_within,
    point_at,
    steps,
)
from sangis_core.project import Settings
from sangis_core.survey import Features, Survey, unsure_m

DRAWN = -1
"""The use of a stretch that the user drew."""
_NO_STREET = N_("There is no street left to serve. Check the streets and their sewer field.")


@dataclass(frozen=True)
class Town:
    survey: Survey
    """With the collectors that the user drew, if any."""
    network: Network
    """Every possible stretch. Those not drawn are dry heads in an arbitrary direction."""
    use: Ints
    outlets: list[int]
    drawn_mains: dict[int, int]
    """From a station's node to the node where its main ends, or -1 at a final outfall."""
    findings: tuple[Finding, ...]
    vacant: Floats = field(default_factory=lambda: np.empty((0, 2, 2)))
    """The stretches that are only easements because they have no building."""

    @property
    def leaving(self) -> Ints:
        """The drawn collector that takes each node's flow; -1 where there is none."""
        wet = (self.use == DRAWN) & ~self.network.fields["dry_head"]
        return np.where(wet[self.network.leaving], self.network.leaving, -1)

    @property
    def needed(self) -> Flags:
        """The nodes that must drain."""
        return _ends_of(self.network, self.use <= SERVED)

    @cached_property
    def clear_outlets(self) -> list[int]:
        """The outlets where a main may end with no sewer. Beside one, the design would doubt that end."""
        network, needed = self.network, self.needed
        sewers = network.nodes.xy[np.column_stack([network.up, network.down])[self.use <= SERVED]]
        beside = pairs_within(network.nodes.xy[self.outlets], sewers, OUTFALL_CLEAR_M + MAIN_REACH_M)[0]
        return [node for place, node in enumerate(self.outlets) if needed[node] or place not in beside]


def make_town(
    inputs: Inputs, settings: Settings, costs: CostModel, pulse: Callable[[], None] = lambda: None
) -> Town:
    """Node the streets, place the manholes and keep what can reach an outlet."""
    survey, streets = inputs.survey, inputs.streets
    graph, drawn, given = _anchored(inputs, settings)
    pulse()
    graph = densified(graph, settings.gravity.max_spacing_m)
    known = np.isfinite(inputs.terrain.levels(graph.xy)[graph.ends].sum(axis=1))
    findings = [*streets.findings, *_left_out(graph.only(~known), streets, "street_off_terrain")]
    findings += assumed_widths(streets, settings.layout, inputs.source)
    pulse()
    graph = graph if known.all() else without_idle_ends(graph.only(known))
    if not (graph.kind["use"] == SERVED).any():
        if len(known) and not known.any():
            raise InputError(_("The terrain covers none of the streets. Check both coordinate systems."))
        raise InputError(_(_NO_STREET))
    graph = split_crossings(place_manholes(graph, inputs.terrain, settings, costs, pulse))
    pulse()
    pipes = steps(drawn.xy, drawn.owner)[0] if drawn else np.empty((0, 2, 2))
    graph = under_sidewalks(across_avenues(graph), streets, settings.layout, pipes, pulse)
    graph = graph.only(np.isfinite(inputs.terrain.levels(graph.xy)[graph.ends].sum(axis=1)))
    graph, vacant = without_vacant(graph, streets, survey)
    graph = without_idle_ends(graph)
    if drawn:
        graph, drawn = anchors.clear_of(graph, drawn)
        survey = replace(survey, collectors=drawn)

    pulse()
    town = _assemble(survey, graph, settings, given)
    pulse()
    outlets, remarks = _outlets(town, unsure_m(inputs.terrain))
    part = _parts(town)
    distance_m, node = cKDTree(town.network.nodes.xy).query(graph.segments[:, 0])
    stray = ~np.isin(part[node], part[outlets]) | (distance_m > settings.input.snap_m + MAIN_REACH_M)
    findings += [*remarks, *_left_out(graph.only(stray), streets, "street_unreached")]
    if stray.all():
        raise InputError(_("No street reaches an outlet. Join them with an easement, or move the outlet."))
    if stray.any():
        town = _assemble(survey, graph.only(~stray), settings, town.network.nodes.xy[outlets])
        outlets = town.outlets
    return replace(town, outlets=outlets, findings=tuple(findings), vacant=vacant)


def _anchored(inputs: Inputs, settings: Settings) -> tuple[Graph, Features | None, Floats]:
    survey = inputs.survey
    graph, drawn = node_streets(inputs.streets.graph(), settings.layout.gap_m), survey.collectors
    if not len(graph.ends):
        raise InputError(_(_NO_STREET))
    graph, outlets = anchors.reach_outlets(graph, inputs.outlets, drawn.xy if drawn else np.empty((0, 2)))
    if drawn:
        graph, drawn = anchors.fit_collectors(graph, drawn)
    for xy in (_main_ends(survey).reshape(-1, 2), *([survey.manholes.xy] if survey.manholes else [])):
        graph = anchors.pin(graph, xy[cKDTree(drawn.xy).query(xy)[0] > MAIN_REACH_M] if drawn else xy)
    return without_idle_ends(graph), drawn, outlets


def _main_ends(survey: Survey) -> Floats:
    return survey.force_mains.ends if survey.force_mains else np.empty((0, 2, 2))


def _towards_outlets(graph: Graph, outlets: Floats) -> Floats:
    """Return the segments drawn to the outlets, or to one node: other dead ends would be taken for gaps."""
    count = len(graph.xy)
    links = coo_matrix((np.ones(len(graph.ends)), graph.ends.T), (count, count)).tocsr()
    piece, given = components(count, *graph.ends.T), cKDTree(graph.xy).query(outlets)[1]
    first = np.unique(piece, return_index=True)[1]
    roots = np.append(given, first[~np.isin(piece[first], piece[given])])
    away = dijkstra(links, directed=False, indices=roots, min_only=True)[graph.ends]
    return np.where((away[:, 0] < away[:, 1])[:, None, None], graph.segments[:, ::-1], graph.segments)


def _assemble(survey: Survey, graph: Graph, settings: Settings, outlets: Floats) -> Town:
    lines = collector_lines(
        survey.collectors,
        _towards_outlets(graph, outlets),
        np.ones(len(graph.ends), bool),
        graph.kind["sides"],
        graph.kind["sidewalk"],
    )
    network = cast(Network, build_network(replace(survey, collectors=lines), settings))
    use = np.append(np.full(len(lines) - len(graph.ends), DRAWN), graph.kind["use"])[network.feature]
    nodes = cKDTree(network.nodes.xy)
    distance_m, node = nodes.query(outlets)
    message = _("No collector can reach this outlet. Move it on to a street, or extend the terrain to it.")
    raise_any(Problem(message, *xy) for xy in outlets[distance_m > anchors.REACH_M].tolist())
    distance_m, ends = nodes.query(_main_ends(survey))
    mains = {a: b for a, b in np.where(distance_m <= MAIN_REACH_M, ends, -1).tolist() if a >= 0}
    return Town(survey, network, use, sorted(set(node.tolist())), mains, ())


def _ends_of(network: Network, stretches: Flags) -> Flags:
    return np.isin(np.arange(len(network.nodes)), [network.up[stretches], network.down[stretches]])


def _parts(town: Town) -> Ints:
    """Return the connected piece of each node."""
    network = town.network
    links = np.array([link for link in town.drawn_mains.items() if link[1] >= 0], int).reshape(-1, 2)
    return components(
        len(network.nodes), np.append(network.up, links[:, 0]), np.append(network.down, links[:, 1])
    )


def _outlets(town: Town, unsure_m: float) -> tuple[list[int], list[Finding]]:
    """Add to the given outlets those that the drawing implies. Propose one if the town still has none."""
    network, part = town.network, _parts(town)
    free = (town.leaving < 0) & ~np.isin(np.arange(len(part)), list(town.drawn_mains))
    drawn_ends = free & np.isin(np.arange(len(part)), network.down[town.use == DRAWN])
    outlets = {
        *(_last_drawn(town, node) for node in town.outlets),
        *(node for node, end in town.drawn_mains.items() if end < 0),
    }
    outlets.update(np.flatnonzero(drawn_ends & ~_ends_of(network, town.use != DRAWN)).tolist())
    largest = np.bincount(part[network.up], network.length_m * (town.use <= SERVED)).argmax()
    findings = []
    if not town.outlets and largest not in part[list(outlets)]:
        node, finding = proposed_outlet(
            network, np.flatnonzero(free & town.needed & (part == largest)), unsure_m
        )
        outlets.add(node)
        findings.append(finding)
    for piece in np.setdiff1d(part[drawn_ends], part[list(outlets)]):
        outlets.add(lowest(network, np.flatnonzero(drawn_ends & (part == piece))))
    return sorted(outlets), findings


def _last_drawn(town: Town, node: int) -> int:
    """An outlet on a drawn collector stands for that collector's end."""
    while (stretch := town.leaving[node]) >= 0:
        node = int(town.network.down[stretch])
    return node


_LEFT_OUT = {
    "street_off_terrain": N_(
        "{length:,.0f} m of streets lie outside the terrain and got no collector. Extend the terrain."
    ),
    "street_unreached": N_(
        "{length:,.0f} m of streets reach no outlet and got no collector. "
        "Join them with an easement, or give them an outlet of their own."
    ),
}


def _left_out(graph: Graph, streets: Streets, code: str) -> Iterator[Finding]:
    """Report each connected piece of streets that should have been served."""
    piece = components(len(graph.xy), *graph.ends.T)[graph.ends[:, 0]]
    length_m = lengths_m(graph.segments) * (graph.kind["use"] == SERVED)
    for number in np.unique(piece[length_m > 0]):
        longest, total_m = (
            np.where(piece == number, length_m, 0).argmax(),
            float(length_m[piece == number].sum()),
        )
        xy = point_at(graph.segments[[longest]], np.array([0.5]))[0]
        yield Finding(
            code,
            "warning",
            streets.label_at(xy),
            _(_LEFT_OUT[code], length=total_m),
            value=total_m,
            x=float(xy[0]),
            y=float(xy[1]),
        )
