"""Build the network from the survey."""

from collections import Counter
from dataclasses import replace
from typing import Any

import numpy as np
from numpy.typing import NDArray

from sangis_core.arrays import Flags, Floats, Ints
from sangis_core.errors import InputError, Problem, placed_in, raise_any
from sangis_core.i18n import _
from sangis_core.network import doubts, tidy
from sangis_core.network.demand import add_people
from sangis_core.network.direction import MAIN_REACH_M, orient
from sangis_core.network.edges import PIN_REACH_M, cut_at_junctions, cut_at_points, trace
from sangis_core.network.ground import ground_along, node_levels
from sangis_core.network.kept_names import EarlierNames, keep_names
from sangis_core.network.mains import link_mains
from sangis_core.network.manhole_points import match
from sangis_core.network.model import Ground, Network, Nodes
from sangis_core.network.nearby import tree_of
from sangis_core.network.numbering import number_nodes, number_stretches, tell_apart
from sangis_core.network.obstacles import add_obstacles
from sangis_core.network.segments import Segments, cut
from sangis_core.network.tree import last_stretch, link, shared_heads
from sangis_core.project import Settings
from sangis_core.survey import Features, Log, Survey


def build_network(
    survey: Survey, settings: Settings, *, earlier: EarlierNames | None = None
) -> Network | None:
    """Return the numbered network with its ground, or ``None`` for a project with no collectors.

    Every fault of the survey and of the drawing is raised in one error.
    """
    if (lines := survey.collectors) is None:
        return None
    log, network = Log(list(survey.problems)), None
    with log.catching():
        network = _build(survey, lines, settings, earlier, log)
    if network and log.problems:
        with log.catching():
            link_mains(survey, network, [station.name for station in settings.station], settings.input.snap_m)
    with placed_in(survey.crs_wkt):
        raise_any(log.problems)
    return network and replace(network, findings=tuple(log.findings))


def _build(
    survey: Survey, lines: Features, settings: Settings, earlier: EarlierNames | None, log: Log
) -> Network | None:
    segments = _repaired(survey, lines, settings, log)
    shared = shared_heads(segments)
    segments.fields["dry_head"] |= shared
    node_fields = match(survey, segments.xy, settings.input.snap_m, log)
    ground_m, guessed = node_levels(segments, node_fields["ground_m"], survey.terrain)
    if survey.terrain or not survey.problems:  # a terrain that could not be read is reported already
        _report_missing_ground(segments, lines, ground_m, survey.terrain is not None, log)
    before = len(log.problems)
    leaving, order = link(segments, lines, log)
    if len(log.problems) > before:
        return None
    _report_doubts(survey, segments, lines, leaving, node_fields["outlet"], log)
    terrain = None if log.problems else survey.terrain
    network, old, new_node = _in_sheet_order(segments, node_fields, ground_m, leaving, order, earlier)
    ground, gaps = ground_along(
        terrain, network.nodes.xy, network.nodes.ground_m, network.up, network.down, network.length_m
    )
    network = _with_distinct_names(replace(network, ground=ground), lines, log)
    _report_guesses(network, np.flatnonzero(shared[old]), new_node[guessed], gaps, log)
    network = add_obstacles(network, survey, settings.gravity, log)
    return add_people(network, survey.buildings, settings.demand, log)


def _repaired(survey: Survey, lines: Features, settings: Settings, log: Log) -> Segments:
    """Mend the drawing, and cut it into stretches."""
    snap_m, mains = settings.input.snap_m, survey.force_mains
    edges = trace(lines, snap_m, log)
    if not len(edges.up):
        raise InputError(_("{file}: the layer is empty. Draw the collectors in it.", file=lines.source))
    points = survey.manholes.xy if survey.manholes else np.empty((0, 2))
    main_ends = mains.ends if mains else np.empty((0, 2, 2))
    pins = np.concatenate([points, main_ends.reshape(-1, 2)])
    clear_m = np.maximum(np.repeat([PIN_REACH_M, MAIN_REACH_M], [len(points), len(main_ends)]), snap_m)
    edges = cut_at_junctions(edges, lines, snap_m, log)
    edges = cut_at_points(edges, lines, np.concatenate([points, main_ends[:, 1]]), clear_m, log)

    def ground(xy: Floats) -> Floats:
        places, place = np.unique(xy, axis=0, return_inverse=True)
        levels = match(survey, places, snap_m, Log())["ground_m"]
        levels = (
            np.where(np.isnan(levels), survey.terrain.levels(places), levels) if survey.terrain else levels
        )
        return levels[place.ravel()]

    edges = tidy.without_copies(edges, lines, ground, log)
    edges = tidy.without_scraps(tidy.straighten(edges, lines, pins, log), lines, pins, log)
    marked = np.empty(0, int)
    if survey.manholes and survey.manholes.fields["outlet"].any():
        marked = np.flatnonzero(match(survey, edges.xy, snap_m, Log())["outlet"])
    edges, turned = orient(edges, lines, marked, mains, ground, log)
    return cut(edges, lines, turned, settings.gravity.max_spacing_m, log)


def _in_sheet_order(
    segments: Segments,
    node_fields: dict[str, NDArray[Any]],
    ground_m: Floats,
    leaving: Ints,
    order: Ints,
    earlier: EarlierNames | None,
) -> tuple[Network, Ints, Ints]:
    """Return the network with no ground along its pipes, each stretch's segment and each node's new place."""
    numbering = number_stretches(segments, leaving[segments.down], order)
    names = None
    if earlier:
        numbering, names = keep_names(earlier, segments, node_fields["id"], leaving[segments.down], numbering)
    old = numbering.sheet_order
    visits = np.column_stack([segments.up[old], segments.down[old]]).ravel()
    old_node = np.argsort(np.unique(visits, return_index=True)[1])
    new, new_node = np.append(np.argsort(old), -1), np.argsort(old_node)
    node_fields = {name: values[old_node] for name, values in node_fields.items()}
    network = Network(
        nodes=Nodes(
            number_nodes(node_fields["id"]) if names is None else names[old_node],
            segments.xy[old_node],
            ground_m[old_node],
            node_fields,
        ),
        name=numbering.name[old],
        collector=numbering.collector[old],
        up=new_node[segments.up[old]],
        down=new_node[segments.down[old]],
        length_m=segments.length_m[old],
        feature=segments.feature[old],
        fields={name: values[old] for name, values in segments.fields.items()},
        leaving=new[leaving[old_node]],
        order=new[order],
        basin=numbering.basin[old],
        outlets=new_node[numbering.outlets],
        ground=Ground(np.empty(0, int), np.empty(0), np.empty(0)),
    )
    return network, old, new_node


def _report_missing_ground(
    segments: Segments, lines: Features, ground_m: Floats, has_terrain: bool, log: Log
) -> None:
    missing = np.isnan(ground_m[: len(ground_m) - len(segments.added_between)])
    if missing.all():
        message = (
            _(
                "The terrain has no level under the collectors. "
                "Check its extent, coordinate system and nodata."
            )
            if has_terrain
            else _("There is no ground level. Give input.terrain, or manhole points with ground_m.")
        )
        log.problems.append(Problem(message, *segments.xy[0].tolist()))
    elif missing.any():
        feature = np.empty(len(ground_m), int)
        feature[segments.down] = feature[segments.up] = segments.feature
        message = _(
            "no ground level here. Extend the terrain or fill its hole, or add a manhole point with ground_m."
        )
        log.problems += [
            lines.problem(feature[node], message, segments.xy[node]) for node in np.flatnonzero(missing)
        ]


def _report_doubts(
    survey: Survey, segments: Segments, lines: Features, leaving: Ints, marked: Flags, log: Log
) -> None:
    message = _("it leaves a manhole that is marked as an outlet. Mark it as dry_head, or reverse it.")
    for node in np.flatnonzero(marked & (leaving >= 0) & ~segments.fields["dry_head"][leaving]).tolist():
        log.problems.append(lines.problem(segments.feature[leaving[node]], message, segments.xy[node]))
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
    message = _("Manhole added for spacing, with a ground level interpolated from its neighbours. Survey it.")
    for node in np.sort(guessed):
        log.remark(
            "ground_interpolated", "warning", network.nodes.name[node], message, network.nodes.xy[node]
        )
    message = _(
        "The terrain has a gap along this stretch, where cover was not checked. Complete the terrain."
    )
    for stretch in gaps:
        log.remark("terrain_gap", "warning", network.name[stretch], message, network.point_on(stretch))
