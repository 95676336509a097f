"""Decide which of a drawing's levels are the ground, say so, and ask where that cannot be told.

The group that covers most, of those that look like ground by name or by form, leads. Each of the others joins
it if their levels agree.
"""

from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass, field

import numpy as np

from sangis_core.errors import InputError
from sangis_core.i18n import _
from sangis_core.survey.cad import names
from sangis_core.survey.cad.agreement import Comparison, Sample, Surface, sample_of
from sangis_core.survey.cad.drawing import Drawing, Kind, joined
from sangis_core.survey.cad.layers import Selection, report_hidden, some, unread_remark
from sangis_core.survey.cad.levels import Form, Group, groups_of
from sangis_core.survey.model import Log
from sangis_core.tables import Column

_NAME_WEIGHT, _POINTS_WEIGHT = 4.0, 0.5
"""What an area counts for under a name that says ground, and as points under one that says nothing."""
_CLEAR_LEAD = 3
"""Of two that disagree, one must count this many times more, or else the user is asked."""
_FAR_OFF_M, _TALLEST_M = 5.0, 30.0
"""Roofs and poles lie between these from the ground. What lies farther is a fault of the drawing."""
_MOST_LISTED = 25
_LAST_RESORT = Form.TEXTS, Form.SYMBOLS


@dataclass
class Choice:
    used: list[Sample] = field(default_factory=list)
    left: list[tuple[Sample, Comparison]] = field(default_factory=list)
    rivals: tuple[Sample, Sample, float] | None = None
    """Two that could each be the ground, and how far apart they lie."""


def ground_of(selection: Selection, column: Column, source: str, log: Log) -> Drawing:
    """Return the entities that are ground, with their levels as Z."""
    groups = groups_of(selection.drawing, column, selection.named)
    if selection.named:
        choice = _as_named(groups, selection.named, source, log)
    else:
        choice = choose([sample_of(group, source) for group in groups])
    hidden = groups_of(selection.hidden, column, [])
    if choice.rivals or not choice.used:
        raise InputError(_question(choice, groups, hidden, selection, source))
    _report(choice, selection, hidden, source, log)
    return joined([sample.group.drawing for sample in choice.used])


def choose(samples: Sequence[Sample]) -> Choice:
    """Choose with no word from the user."""
    ranked = sorted(((_weight(sample), sample) for sample in samples), key=lambda each: -each[0])
    if not ranked or not ranked[0][0]:
        return Choice()
    (most, leader), *others = ranked
    choice, surface = Choice([leader]), Surface([leader])
    for weight, sample in others:
        comparison = surface.compare(sample)
        if not comparison.differs and (weight or (comparison.overlaps and _may_join(sample.group))):
            choice.used.append(sample)
            surface = Surface(choice.used) if weight * _CLEAR_LEAD**2 > most else surface
        elif comparison.differs and _rivals(sample, weight, leader, most):
            return Choice(rivals=(leader, sample, comparison.offset_m))
        else:
            choice.left.append((sample, comparison))
    flat = len(np.unique(np.concatenate([sample.group.levels for sample in choice.used]))) < 2
    return Choice() if flat else choice


def _weight(sample: Sample) -> float:
    """Return how much speaks for a group as the ground; 0 if it cannot be that by itself."""
    group = sample.group
    if group.form in _LAST_RESORT or any(map(names.suggests_other, group.layers)):
        return 0.0
    called, varied = any(map(names.suggests_ground, group.layers)), len(group.levels) > 2
    if group.form == Form.CONTOURS and not group.interval_m:
        weight = float(called and (varied or _winds(group.drawing)))
    elif called:
        weight = _NAME_WEIGHT * (len(group.levels) > 1)
    elif group.form == Form.POINTS:
        weight = _POINTS_WEIGHT * varied
    else:
        weight = float(bool(group.interval_m) or (group.form == Form.FACES and varied))
    return weight * sample.cells if weight and (len(group.levels) == 1 or not sample.is_rough) else 0.0


def _rivals(sample: Sample, weight: float, leader: Sample, most: float) -> bool:
    """True contours are seldom anything but ground, whatever the name of the other."""
    if weight and sample.group.interval_m and not leader.group.interval_m:
        return sample.cells * _CLEAR_LEAD**2 > leader.cells
    return weight * _CLEAR_LEAD > most


def _may_join(group: Group) -> bool:
    """A level line that is no contour is line work: a street drawn flat at about the town's level."""
    if group.form in _LAST_RESORT or any(map(names.suggests_other, group.layers)):
        return False
    return (
        group.form != Form.CONTOURS or any(map(names.suggests_ground, group.layers)) or _winds(group.drawing)
    )


def _winds(lines: Drawing) -> bool:
    return len(lines.xyz) > 10 * len(lines)


def _as_named(groups: list[Group], named: list[str], source: str, log: Log) -> Choice:
    """Take what the user named. Texts and symbols count only on a layer that holds nothing better."""
    parts = [
        group if group.label_layer in named else Group(group.form, own, group.label_layer)
        for group in groups
        if len(own := group.drawing.only(group.drawing.on(named))) or group.label_layer in named
    ]
    samples = sorted((sample_of(group, source) for group in parts), key=lambda sample: -sample.cells)
    choice, surface = Choice(), None
    for sample in sorted(
        samples, key=lambda sample: (sample.group.form in _LAST_RESORT, not _weight(sample))
    ):
        group, taken = sample.group, {layer for each in choice.used for layer in each.group.layers}
        if surface is None:
            choice.used, surface = [sample], Surface([sample])
            continue
        comparison = surface.compare(sample)
        # No name can part what shares a layer.
        if taken.issuperset(group.layers) and (comparison.differs or group.form in _LAST_RESORT):
            choice.left.append((sample, comparison))
            continue
        choice.used.append(sample)
        if comparison.differs:
            message = _(
                "{group} lies about {offset:+.1f} m off {other}. Both were used, as named. "
                "If they are not the same ground, name only one.",
                group=str(sample.group),
                offset=comparison.offset_m,
                other=some(choice.used[0].group.layers),
            )
            log.remark("levels_disagree", "warning", source, message, comparison.xy)
    return choice


def _question(
    choice: Choice, groups: list[Group], hidden: list[Group], selection: Selection, source: str
) -> str:
    file = source.partition("|")[0]
    groups = sorted(groups, key=lambda group: (-_by_name(group), -len(group.drawing.xyz)))
    if choice.rivals:
        one, other, offset_m = choice.rivals
        groups.sort(key=lambda group: (group is not one.group, group is not other.group))
        head = _(
            "{file}: {one} and {other} could each be the ground, but lie about {offset:.1f} m apart.",
            file=file,
            one=some(one.group.layers),
            other=some(other.group.layers),
            offset=abs(offset_m),
        )
    elif (groups or hidden) and not selection.named:
        head = _("{file}: it cannot be told which layers are the ground.", file=file)
    else:
        head = _(
            "{file}: no elevations found. Give the contours their elevation in the CAD program, "
            "or set input.terrain_field to the attribute that holds the blocks' levels.",
            file=source,
        )
    lines = [*(f"  {group}" for group in groups), *(f"  {group}, {_('frozen or off')}" for group in hidden)]
    if len(lines) > _MOST_LISTED:
        lines[_MOST_LISTED:] = ["  " + _("... and {count} more.", count=len(lines) - _MOST_LISTED)]
    if lines:
        first = max([*groups, *hidden], key=lambda group: _by_name(group) >= 0)
        ask = _(
            "These have levels. Name those that are ground, with commas between them, as in {example}",
            example=_naming(
                file, first.layers[:_MOST_LISTED] if _by_name(first) >= 0 else ["A", "B"], selection
            ),
        )
        lines.insert(0, ask)
    elif tags := list(selection.drawing.attribute_columns()):
        lines.append(_("The blocks' attributes are: {names}.", names=some(tags)))
    else:
        lines.append(_("All is at Z = 0 or out of range in: {names}.", names=some(selection.drawing.layers)))
    return "\n".join(filter(None, [head, *lines, unread_remark(selection.drawing)]))


def _by_name(group: Group) -> int:
    return any(map(names.suggests_ground, group.layers)) - any(map(names.suggests_other, group.layers))


def _naming(file: str, layers: list[str], selection: Selection) -> str:
    if selection.by_filter:
        return f"{file}|subset=Layer IN ({', '.join(map(repr, layers))})"
    return f"{file}|layername={','.join(layers)}"


def _report(choice: Choice, selection: Selection, hidden: list[Group], source: str, log: Log) -> None:
    drawing, named = selection.drawing, selection.named
    used = list(dict.fromkeys(layer for sample in choice.used for layer in sample.group.layers))
    record = log.record(source)
    record.cad_layers = used
    record.cad_layers_left = sorted({*drawing.layers, *selection.hidden.layers} - set(used))
    if not named:
        message = _(
            "The ground was taken from: {groups}. To choose other layers, name them as in {example}",
            example=_naming(source.partition("|")[0], used[:_MOST_LISTED], selection),
            groups=some([str(sample.group) for sample in choice.used]),
        )
        log.remark("layer_chosen", "note", source, message)
    unseen = (layer for group in hidden for layer in group.layers if not named or layer in named)
    report_hidden(list(dict.fromkeys(unseen)), source, log)
    _report_left(choice, source, log)
    for group in (sample.group for sample in choice.used):
        if group.form in (Form.LABELLED_POINTS, Form.LABELLED_CONTOURS, Form.TEXTS):
            message = _(
                "The levels of {group} were read from texts. Check some against the drawing.",
                group=str(group),
            )
            log.remark("levels_from_texts", "warning", source, message, group.drawing.first[0, :2])
    flat = Counter(drawing.layer[(drawing.kind != Kind.TEXT) & drawing.on(named or drawing.layers)].tolist())
    for sample in (*choice.used, *(sample for sample, _comparison in choice.left)):
        flat.subtract(sample.group.drawing.layer[sample.group.drawing.kind != Kind.TEXT].tolist())
    if counts := [f"{layer} ({count})" for layer, count in flat.most_common() if count > 0]:
        counts.sort(key=lambda text: text.rpartition(" (")[0] not in used)
        message = _(
            "What lies at Z = 0 or has no level was left out of the terrain: {names}.", names=some(counts)
        )
        forgotten = any(flat[layer] > 0 and names.suggests_ground(layer) for layer in used)
        log.remark("elevation_missing", "warning" if forgotten else "note", source, message)
    if remark := unread_remark(drawing):
        log.remark("layer_left_out", "warning", source, remark)


def _report_left(choice: Choice, source: str, log: Log) -> None:
    quiet = []
    for sample, comparison in choice.left:
        group = sample.group
        expected = group.form in _LAST_RESORT or any(map(names.suggests_other, group.layers))
        far_off = abs(comparison.offset_m) > _FAR_OFF_M and group.form != Form.TEXTS
        if comparison.differs and (far_off or not expected):
            message = _(
                "{group} lies about {offset:+.1f} m off the ground, and was left out.",
                group=str(group),
                offset=comparison.offset_m,
            )
            usual = expected and abs(comparison.offset_m) < _TALLEST_M
            log.remark("terrain_outlier", "note" if usual else "warning", source, message, comparison.xy)
        else:
            quiet.append(str(group))
    if quiet:
        message = _(
            "These have levels but do not look like ground, and were left out: {groups}.", groups=some(quiet)
        )
        log.remark("layer_left_out", "note", source, message)
