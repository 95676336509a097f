"""Build the network from the survey."""

from collections import Counter
from dataclasses import dataclass, replace
from typing import Any

import numpy as np
from numpy.typing import NDArray

from sangis_core.arrays import Flags, Floats, Ints
from sangis_core.errors import placed_in, raise_any
from sangis_core.i18n import _
from sangis_core.network import doubts, node_ground
from sangis_core.network.blocks import report_blocks
from sangis_core.network.demand import add_people, require_flow
from sangis_core.network.direction import MAIN_REACH_M, station_nodes
from sangis_core.network.drainage import Drainage, drain
from sangis_core.network.edges import Edges
from sangis_core.network.ground import node_levels
from sangis_core.network.ground_checks import check_ground
from sangis_core.network.kept_names import EarlierNames, keep_names
from sangis_core.network.mains import link_mains
from sangis_core.network.manhole_points import match
from sangis_core.network.model import Ground, Network, Nodes
from sangis_core.network.nearby import tree_of
from sangis_core.network.numbering import number_nodes, number_stretches, tell_apart
from sangis_core.network.obstacles import add_obstacles
from sangis_core.network.repair import repaired
from sangis_core.network.segments import Segments
from sangis_core.network.stated_direction import as_stated
from sangis_core.network.tree import last_stretch
from sangis_core.project import Settings
from sangis_core.survey import Features, Log, Survey


@dataclass(frozen=True)
class _Request:
    settings: Settings
    earlier: EarlierNames | None
    check: bool
    added: Floats


def build_network(
    survey: Survey,
    settings: Settings,
    *,
    earlier: EarlierNames | None = None,
    check: bool = False,
    added: Floats | None = None,
) -> Network | None:
    """Return the numbered network with its ground, or ``None`` for a project with no collectors.

    Every fault of the survey and of the drawing is raised in one error. A ``check`` takes every pipe as
    built, and makes findings of what it can work round. ``added`` are points of new pipes that get a manhole.
    """
    if survey.collectors is None:
        return None
    log, network = (
        Log(list(survey.problems), inputs={(each.key, each.source): each for each in survey.inputs}),
        None,
    )
    request = _Request(settings, earlier, check, np.empty((0, 2)) if added is None else added)
    lines = as_stated(survey.collectors, survey, settings.input.snap_m, log)
    with log.catching():
        network = _build(replace(survey, collectors=lines), lines, request, log)
    if network and log.problems:
        with log.catching():
            link_mains(survey, network, [station.name for station in settings.station], settings.input.snap_m)
        with log.catching():
            if not (survey.buildings or survey.problems):  # a layer that was refused may hold the flows
                require_flow(network, settings.demand)
    with placed_in(survey.crs_wkt):
        raise_any(log.problems)
    return network and replace(network, findings=tuple(log.findings))


def _build(survey: Survey, lines: Features, request: _Request, log: Log) -> Network:
    settings, check, has_terrain = request.settings, request.check, survey.terrain is not None
    segments = repaired(survey, lines, settings, check=check, added=request.added, log=log)
    node_fields = match(survey, segments.xy, settings.input.snap_m, log, check=check)
    faults = len(log.problems)
    check_ground(survey, segments.xy, node_fields["ground_m"], log)
    # A terrain that cannot be read, or points that miss the lines, already explain a lack of ground.
    explained = not has_terrain and (bool(survey.problems) or len(log.problems) > faults)
    ground_m, guessed = node_levels(segments, node_fields["ground_m"], survey.terrain)
    if not has_terrain:
        guessed = np.union1d(guessed, node_ground.bridge(segments, ground_m))
    if not (check or explained):
        node_ground.refuse_missing(segments, lines, ground_m, has_terrain, log)
    stations = np.zeros(len(segments.xy), bool)
    stations[
        station_nodes(Edges(segments.xy, segments.up, segments.down, segments.feature), survey.force_mains)
    ] = True
    drainage = drain(
        segments, lines, ground_m=ground_m, marked=node_fields["outlet"], stations=stations, log=log
    )
    _report_doubts(survey, segments, lines, drainage.leaving, node_fields["outlet"], log)

    network, new, new_node = _in_sheet_order(
        segments, lines, node_fields, ground_m, drainage, request.earlier
    )
    ground, gaps = node_ground.ground_over(network, None if log.problems else survey.terrain)
    network = _with_distinct_names(replace(network, ground=ground, checked=check), lines, log)
    if check:
        node_ground.report_missing(network, lines, has_terrain, log)
    _report_added(network, request.added, log)
    _report_loops(network, new[drainage.loops], log)
    _report_guesses(network, np.sort(new[np.flatnonzero(drainage.shared)]), new_node[guessed], gaps, log)
    network = add_obstacles(network, survey, settings.gravity, log)
    report_blocks(survey, network, settings, log)
    return add_people(network, survey.buildings, settings.demand, log)


def _in_sheet_order(
    segments: Segments,
    lines: Features,
    node_fields: dict[str, NDArray[Any]],
    ground_m: Floats,
    drainage: Drainage,
    earlier: EarlierNames | None,
) -> tuple[Network, Ints, Ints]:
    """Return the network with no ground along its pipes, and the new place of each segment and each node."""
    following = drainage.leaving[segments.down]
    numbering, names = number_stretches(segments, following, drainage.order), None
    if earlier:
        numbering, names = keep_names(earlier, segments, node_fields["id"], following, numbering)
    old = numbering.sheet_order
    visits = np.column_stack([segments.up[old], segments.down[old]]).ravel()
    old_node = np.argsort(np.unique(visits, return_index=True)[1])
    new, new_node = np.append(np.argsort(old), -1), np.argsort(old_node)
    node_fields = {name: values[old_node] for name, values in node_fields.items()}
    names = number_nodes(node_fields["id"]) if names is None else names[old_node]
    network = Network(
        nodes=Nodes(names, segments.xy[old_node], ground_m[old_node], node_fields),
        name=numbering.name[old],
        collector=numbering.collector[old],
        up=new_node[segments.up[old]],
        down=new_node[segments.down[old]],
        length_m=segments.length_m[old],
        feature=segments.feature[old],
        feature_number=lines.numbers[segments.feature[old]],
        fields={name: values[old] for name, values in segments.fields.items()},
        leaving=new[drainage.leaving[old_node]],
        order=new[drainage.order],
        basin=numbering.basin[old],
        outlets=new_node[numbering.outlets],
        ground=Ground(np.empty(0, int), np.empty(0), np.empty(0)),
        bends=segments.bends.renumbered(new),
    )
    return network, new, new_node


def _report_doubts(
    survey: Survey, segments: Segments, lines: Features, leaving: Ints, marked: Flags, log: Log
) -> None:
    declared, outlet_of = marked.copy(), segments.down[last_stretch(leaving[segments.down])]
    if survey.force_mains:
        ends = np.flatnonzero(leaving < 0)
        declared[ends] |= (
            tree_of(survey.force_mains.ends.reshape(-1, 2)).query(segments.xy[ends])[0] <= MAIN_REACH_M
        )
    if np.ptp(outlet_of):
        doubts.report_gaps(segments, lines, outlet_of, declared, log)
        doubts.report_lone_lines(segments, lines, outlet_of, declared, log)
    doubts.report_crossings(segments, lines, log)


def _report_added(network: Network, added: Floats, log: Log) -> None:
    message = _("Manhole added on steep ground, to spare a deep drop or a deep trench.")
    for node in np.unique(tree_of(network.nodes.xy).query(added)[1]).tolist() if len(added) else ():
        log.remark("manhole_added", "note", network.nodes.name[node], message, network.nodes.xy[node])


def _report_loops(network: Network, opened: Ints, log: Log) -> None:
    for stretch in opened.tolist():
        message = _(
            "It closes a loop that has no outlet. The flow was taken to end at manhole {name}, where it "
            "starts. Check the directions of the loop's pipes.",
            name=network.nodes.name[network.up[stretch]],
        )
        log.remark("flow_loop", "error", network.name[stretch], message, network.point_on(stretch, 0))


def _with_distinct_names(network: Network, lines: Features, log: Log) -> Network:
    given = lines.fields["id"]
    uses = Counter(given[np.unique(network.feature[network.fields["id"] != ""])].tolist())
    for stretch in (
        np.flatnonzero(network.fields["id"] != "").tolist() if max(uses.values(), default=0) > 1 else ()
    ):
        if (count := uses.pop(label := network.fields["id"][stretch], 0)) > 1:
            message = _(
                "{count} lines are called '{name}', and were numbered downstream.", count=count, name=label
            )
            log.remark("name_repeated", "note", network.name[stretch], message, network.point_on(stretch))
    (names, stretches), (node_names, nodes) = tell_apart(network.name), tell_apart(network.nodes.name)
    changes = [(network.name[i], names[i], network.point_on(i)) for i in stretches]
    changes += [(network.nodes.name[i], node_names[i], network.nodes.xy[i]) for i in nodes]
    for old, new, xy in changes:
        message = _("The name '{old}' is taken, so this one is called '{new}'. Rename it.", old=old, new=new)
        log.remark("name_repeated", "warning", new, message, xy)
    return replace(network, name=names, nodes=replace(network.nodes, name=node_names))


def _report_guesses(network: Network, shared: Ints, guessed: Ints, gaps: Ints, log: Log) -> None:
    message = _(
        "Starts beside another collector at a manhole that receives nothing, and was taken as a dry head. "
        "Mark it as dry_head, or reverse it if it is drawn against the flow."
    )
    for stretch in shared:
        log.remark("shared_head", "warning", network.name[stretch], message, network.point_on(stretch, 0))
    message = _("Its ground level was interpolated from the manholes on either side. Survey it.")
    for node in np.sort(guessed):
        log.remark(
            "ground_interpolated", "warning", network.nodes.name[node], message, network.nodes.xy[node]
        )
    message = _(
        "The terrain has a gap along this stretch, where cover was not checked. Complete the terrain."
    )
    for stretch in gaps:
        log.remark("terrain_gap", "warning", network.name[stretch], message, network.point_on(stretch))
