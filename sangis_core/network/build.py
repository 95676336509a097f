"""Build the network from the survey."""

from collections import Counter
from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from sangis_core.arrays import Floats, Ints
from sangis_core.errors import InputError, Problem, raise_any
from sangis_core.findings import Finding, Severity
from sangis_core.i18n import _
from sangis_core.network import manhole_points
from sangis_core.network.ground import ground_along, node_levels
from sangis_core.network.model import Network, Nodes
from sangis_core.network.numbering import number_nodes, number_stretches
from sangis_core.network.segments import cut
from sangis_core.network.tree import link, shared_heads
from sangis_core.project.settings import Settings
from sangis_core.survey.model import Features, Survey


def build_network(survey: Survey, settings: Settings) -> Network | None:
    """Return the numbered network with its ground, or ``None`` for a project with no collectors."""
    if (lines := survey.collectors) is None:
        return None
    segments = cut(lines, settings.input.snap_m, settings.gravity.max_spacing_m)
    if not len(segments.up):
        raise InputError(_("{file}: the layer is empty. Draw the collectors in it.", file=lines.source))
    shared = shared_heads(segments)
    segments.fields["dry_head"] |= shared
    leaving, order = link(segments, lines)
    numbering = number_stretches(segments, leaving[segments.down], order)
    node_fields, findings = manhole_points.match(survey.manholes, segments.xy, settings.input.snap_m)
    ground_m, guessed = node_levels(segments, node_fields["ground_m"], survey.terrain)

    # From here on, stretches and nodes are in the order of the calculation sheet.
    old = numbering.sheet_order
    visits = np.column_stack([segments.up[old], segments.down[old]]).ravel()
    old_node = np.argsort(np.unique(visits, return_index=True)[1])
    new, new_node = np.append(np.argsort(old), -1), np.argsort(old_node)
    node_fields = {name: values[old_node] for name, values in node_fields.items()}
    nodes = Nodes(number_nodes(node_fields["id"]), segments.xy[old_node], ground_m[old_node], node_fields)
    up, down, length_m = new_node[segments.up[old]], new_node[segments.down[old]], segments.length_m[old]
    ground, gaps = ground_along(survey.terrain, nodes.xy, nodes.ground_m, up, down, length_m)
    network = Network(
        nodes=nodes,
        name=numbering.name[old],
        collector=numbering.collector[old],
        up=up,
        down=down,
        length_m=length_m,
        feature=segments.feature[old],
        fields={name: values[old] for name, values in segments.fields.items()},
        leaving=new[leaving[old_node]],
        order=new[order],
        basin=numbering.basin[old],
        outlets=new_node[numbering.outlets],
        ground=ground,
    )
    raise_any([*_missing_ground(network, lines), *_repeated_names(network, lines)])
    findings += _remarks(network, np.flatnonzero(shared[old]), new_node[guessed], gaps)
    for feature in np.setdiff1d(np.arange(len(lines)), segments.feature).tolist():
        message = _("This line has no length and was left out.")
        findings.append(
            _finding("line_empty", "note", lines.describe(feature), message, lines.vertices(feature)[0])
        )
    return replace(network, findings=tuple(findings))


def _finding(code: str, severity: Severity, element: str, message: str, xy: Floats) -> Finding:
    return Finding(code, severity, element, message, x=float(xy[0]), y=float(xy[1]))


def _missing_ground(network: Network, lines: Features) -> Iterator[Problem]:
    feature = np.empty(len(network.nodes), int)
    feature[network.down] = feature[network.up] = network.feature
    message = _("no ground level here. Extend the terrain, or add a manhole point with ground_m.")
    for node in np.flatnonzero(np.isnan(network.nodes.ground_m)):
        yield lines.problem(feature[node], message, network.nodes.xy[node])


def _repeated_names(network: Network, lines: Features) -> Iterator[Problem]:
    uses = Counter(network.name.tolist())
    for stretch, name in enumerate(network.name if len(uses) < len(network) else ()):
        if uses[name] > 1:
            message = _("another stretch is also called '{name}'. Rename one or clear its id.", name=name)
            yield lines.problem(network.feature[stretch], message, network.point_on(stretch))
    uses = Counter(network.nodes.name.tolist())
    for node, name in enumerate(network.nodes.name if len(uses) < len(network.nodes) else ()):
        if uses[name] > 1:
            message = _("Two manholes are called '{name}'. Rename one or clear its id.", name=name)
            yield Problem(message, *network.nodes.xy[node].tolist())


def _remarks(network: Network, shared: Ints, guessed: Ints, gaps: Ints) -> Iterator[Finding]:
    message = _(
        "Starts beside another collector at a manhole that receives nothing, and was taken as a dry head. "
        "Mark it as dry_head, or reverse it if it is drawn against the flow."
    )
    for stretch in shared:
        yield _finding("shared_head", "warning", network.name[stretch], message, network.point_on(stretch, 0))
    message = _("Manhole added for spacing, with a ground level interpolated from its neighbours. Survey it.")
    for node in np.sort(guessed):
        yield _finding(
            "ground_interpolated", "warning", network.nodes.name[node], message, network.nodes.xy[node]
        )
    message = _(
        "The terrain has a gap along this stretch, where cover was not checked. Complete the terrain."
    )
    for stretch in gaps:
        yield _finding("terrain_gap", "warning", network.name[stretch], message, network.point_on(stretch))
