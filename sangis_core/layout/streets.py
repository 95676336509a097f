"""Read the streets, and tell from their fields which are served, optional or left out."""

import re
from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from sangis_core.arrays import Flags, Floats, Ints, texts
from sangis_core.errors import raise_any
from sangis_core.findings import Finding
from sangis_core.i18n import N_, _
from sangis_core.layout.graph import EASEMENT, KIND, SERVED, STRUCTURE, Graph, make_graph
from sangis_core.network import lengths_m, nearest, pairs_within, point_at, project_on, sine, steps
from sangis_core.survey import Features
from sangis_core.tables import Column, fold

_WIDTH_NAMES = ("largura", "width", "larg", "larg via", "largura via", "largura pista", "largura rua")
COLUMNS = (
    Column("sewer", N_("Sewer: yes, no or easement"), "text", ("esgoto",)),
    Column("sides", N_("Sides served (0 to 2)"), aliases=("lados",), least=0, most=2),
    Column("position", N_("Position: centre or sidewalks"), "text", ("posição",)),
    Column("width_m", N_("Width between kerbs"), "text", _WIDTH_NAMES),
    Column("name", N_("Street name"), "text", ("nome", "logradouro")),
    Column("highway", N_("Class of the street"), "text", ("fclass",)),
    Column("bridge", N_("Bridge"), "text", ("ponte", "viaduto")),
    Column("tunnel", N_("Tunnel"), "text", ("tunel",)),
    Column("layer", N_("Level of the street"), "text"),
    Column("oneway", N_("One way"), "text"),
    Column("other_tags", N_("Other OpenStreetMap tags"), "text"),
)
_SEWER = Column("sewer", "", "flag")
_LEFT_OUT = -1
_EASEMENT_WORDS = {"easement", "servidao", "faixa"}
_POSITIONS = dict.fromkeys(("centre", "center", "centro", "eixo", "leito", "rua"), "centre") | {"": ""}
_POSITIONS |= dict.fromkeys(
    ("sidewalks", "sidewalk", "passeio", "passeios", "calcada", "calcadas"), "sidewalks"
)
_WIDTH = re.compile(r"(\d+(?:[.,]\d+)?)\s*m?")
_WIDTHS_M = 2, 80
_NOT_SET = {"", "no", "nao", "n", "f", "false", "falso", "0", "b", "buildingpassage"}
_OPTIONAL_CLASSES = re.compile(r"service|track.*|(trunk|primary|secondary|tertiary)link")
_OTHER_CLASSES = re.compile(
    r"motorway.*|footway|path|steps|cycleway|bridleway|corridor|platform|elevator|raceway|busway"
    r"|proposed|construction|abandoned"
)
_CARRIAGEWAYS_M = 3.0, 25.0
_PARALLEL = 0.17
"""The sine of 10°."""
_BY_SEGMENT = "segments", "kind", "label", "chosen", "position", "width_m"


@dataclass(frozen=True)
class Streets:
    """The drawn segments that a pipe may follow."""

    segments: Floats
    kind: np.ndarray
    label: np.ndarray
    """How to name each one to the user."""
    chosen: Flags
    """The user said what it is, in its field or by its layer."""
    position: np.ndarray
    """Its own choice of ``layout.position``, or empty."""
    width_m: Floats
    findings: tuple[Finding, ...]

    def only(self, kept: Ints) -> "Streets":
        return Streets(**{name: getattr(self, name)[kept] for name in _BY_SEGMENT}, findings=self.findings)

    def under(self, segments: Floats) -> Ints:
        """Return the drawn segment that each stretch follows."""
        real = np.flatnonzero(lengths_m(self.segments) > 0)
        return real[nearest(segments.mean(axis=1), self.segments[real, 0], self.segments[real, 1]).segment]

    def graph(self) -> Graph:
        return make_graph(self.segments, self.kind, np.empty((0, 2)))

    def label_at(self, xy: Floats) -> str:
        """Name the street nearest to a point."""
        return self.label[project_on(xy, self.segments[:, 0], self.segments[:, 1])[1].argmin()]


def classify(streets: Features, easements: Features | None) -> Streets:
    """Return the segments of both layers with their kinds."""
    layers = [_classify(streets, SERVED), *([_classify(easements, EASEMENT)] if easements else [])]
    columns = {name: np.concatenate([getattr(layer, name) for layer in layers]) for name in _BY_SEGMENT}
    return Streets(**columns, findings=tuple(finding for layer in layers for finding in layer.findings))


def _classify(lines: Features, usual: int) -> Streets:
    highway, bridge, tunnel, layer, oneway = (
        _tag(lines, key) for key in ("highway", "bridge", "tunnel", "layer", "oneway")
    )
    classes = [fold(text) for text in highway]
    raised, sunk = _is_set(bridge), _is_set(tunnel)
    other = np.array([usual == SERVED and bool(_OTHER_CLASSES.fullmatch(name)) for name in classes], bool)
    kind = np.zeros(len(lines), KIND)
    use = np.where([bool(_OPTIONAL_CLASSES.fullmatch(name)) for name in classes], EASEMENT, usual)
    use[raised | sunk] = STRUCTURE
    use[other] = _LEFT_OUT
    chosen, asked = _chosen(lines)
    kind["use"] = np.where(chosen, asked, use)
    # A drawing's layers are names. Only OpenStreetMap's, which come with a class, are levels.
    levels = [
        int(text) if name and re.fullmatch(r"-?\d", text) else 0
        for name, text in zip(classes, layer, strict=True)
    ]
    kind["level"] = np.where(levels, levels, raised.astype(int) - sunk)

    segments, line = steps(lines.xy.round(3), lines.owner)
    length_m = np.bincount(line, lengths_m(segments), len(lines)).astype(float)
    findings = list(_classes_left_out(lines, highway, other & ~chosen, length_m))
    kept = kind["use"][line] != _LEFT_OUT
    segments, line = segments[kept], line[kept]
    served = kind["use"] == SERVED
    usual_sides = np.where(_paired(segments, line, served & _is_set(oneway)), 1, 2)
    kind["sides"] = np.where(np.isnan(lines.fields["sides"]), usual_sides, lines.fields["sides"])
    kind["sides"][~served] = 0
    names = lines.fields["name"]
    label = texts(
        f"{lines.describe(i)} ({names[i]})" if names[i] else lines.describe(i) for i in range(len(lines))
    )
    return Streets(
        segments=segments,
        kind=kind[line],
        label=label[line],
        chosen=(chosen | (usual == EASEMENT))[line],
        position=_positions(lines)[line],
        width_m=_widths_m(lines, findings)[line],
        findings=tuple(findings),
    )


def _positions(lines: Features) -> np.ndarray:
    cells = lines.fields["position"]
    message = N_("position: '{cell}' is not an option. Write centre or sidewalks.")
    raise_any(
        lines.problem(row, _(message, cell=cell))
        for row, cell in enumerate(cells)
        if fold(cell) not in _POSITIONS
    )
    return texts(_POSITIONS[fold(cell)] for cell in cells)


def _widths_m(lines: Features, findings: list[Finding]) -> Floats:
    """OpenStreetMap's widths are free text, and an odd one should not stop a town."""
    cells = _tag(lines, "width", "width_m")
    found = (_WIDTH.fullmatch(cell) for cell in cells)
    width_m = np.array([float(each[1].replace(",", ".")) if each else np.nan for each in found])
    width_m[(width_m < _WIDTHS_M[0]) | (width_m > _WIDTHS_M[1])] = np.nan
    if odd := [
        row
        for row, cell in enumerate(lines.fields["width_m"])
        if cell.strip("0.,") and np.isnan(width_m[row])
    ]:
        message = _(
            "{count} widths, such as '{cell}', are not of a street in metres. Those streets take "
            "layout.street_width_m.",
            count=len(odd),
            cell=cells[odd[0]],
        )
        findings.append(lines.finding(odd[0], "value_unread", "warning", message))
    return width_m


def _tag(lines: Features, key: str, field: str = "") -> list[str]:
    """Return a field, or the tag of that name where OpenStreetMap's tags come as one text."""
    pattern = re.compile(f'"{key}"=>"([^"]*)"')
    pairs = zip(lines.fields[field or key], lines.fields["other_tags"], strict=True)
    return [own or (found[1] if (found := pattern.search(tags)) else "") for own, tags in pairs]


def _is_set(values: list[str]) -> Flags:
    return np.array([fold(value) not in _NOT_SET for value in values], bool)


def _chosen(lines: Features) -> tuple[Flags, Ints]:
    """Return which lines the user has marked, and as what."""
    cells = lines.fields["sewer"]
    optional = np.array([fold(cell) in _EASEMENT_WORDS for cell in cells], bool)
    served, faults = _SEWER.read(np.where(optional, "", cells))
    message = N_("sewer: '{cell}' is not an option. Write yes, no or easement.")
    raise_any(lines.problem(row, _(message, cell=cells[row])) for row, _fault in faults)
    return cells != "", np.where(optional, EASEMENT, np.where(served, SERVED, _LEFT_OUT))


def _paired(segments: Floats, line: np.ndarray, one_way: Flags) -> Flags:
    """Return the lines that are half of a dual carriageway: one-way, and mostly beside another."""
    segments, line = segments[one_way[line]], line[one_way[line]]
    middle = point_at(segments, np.full(len(line), 0.5))
    own, other, fraction, distance_m = pairs_within(middle, segments, _CARRIAGEWAYS_M[1])
    beside = (distance_m > _CARRIAGEWAYS_M[0]) & (fraction > 0) & (fraction < 1)
    beside &= sine(segments[own], segments[other]) < _PARALLEL
    share = np.where(np.isin(np.arange(len(line)), own[beside]), 1, -1) * lengths_m(segments)
    return np.bincount(line, share, len(one_way)) > 0


def _classes_left_out(
    lines: Features, highway: list[str], left: Flags, length_m: Floats
) -> Iterator[Finding]:
    if left.any():
        total_m = float(length_m[left].sum())
        message = _(
            "{length:,.0f} m were left out for their class ({names}). "
            "To use any of them, set its sewer field to yes or easement.",
            length=total_m,
            names=", ".join(sorted({highway[i] for i in np.flatnonzero(left)})),
        )
        yield Finding("street_class_left_out", "note", lines.source, message, total_m)
