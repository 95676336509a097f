"""The parts of a QML file, in the form that QGIS 3.22 writes and later versions read."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from html import escape
from typing import Any

NO_VALUE = "{2839923C-8B7D-419E-B84B-CA2FE9B80EC7}"
"""What a value list stores for NULL."""


def element(tag: str, /, *children: str, **attributes: Any) -> str:
    """Return an XML element. The children are XML already.

    >>> element("a", element("b"), text="1 < 2")
    '<a text="1 &lt; 2"><b></b></a>'
    """
    listed = "".join(f' {name}="{escape(str(value))}"' for name, value in attributes.items())
    return f"<{tag}{listed}>{''.join(children)}</{tag}>"


def option(value: Any, **name: str) -> str:
    """Return a value, a list or a table as QGIS's nested options."""
    if isinstance(value, Mapping):
        return element("Option", *(option(item, name=key) for key, item in value.items()), type="Map", **name)
    if isinstance(value, list):
        return element("Option", *map(option, value), type="List", **name)
    if isinstance(value, bool):
        return element("Option", type="bool", value=str(value).lower(), **name)
    return element("Option", type="QString", value=value, **name)


@dataclass(frozen=True)
class Part:
    """One layer of a symbol. Sizes are in mm; ``driven`` maps a property to its expression."""

    kind: str
    properties: Mapping[str, Any]
    driven: Mapping[str, str] | None = None
    markers: Sequence["Part"] = ()


def line(colour: str, width: float, dash: str = "solid", **driven: str) -> Part:
    properties = {"line_color": colour, "line_width": width, "line_style": dash, "capstyle": "flat"}
    return Part("SimpleLine", properties | {"joinstyle": "round"}, driven)


def marker(
    shape: str,
    size: float,
    fill: str,
    edge: str,
    edge_width: float = 0.25,
    /,
    angle: float = 0,
    **driven: str,
) -> Part:
    properties = {"name": shape, "size": size, "color": fill, "outline_color": edge, "angle": angle}
    return Part("SimpleMarker", properties | {"outline_width": edge_width, "joinstyle": "miter"}, driven)


def along(placement: str, *markers: Part, offset: float = 0, **driven: str) -> Part:
    """Return markers that turn with a line, at its ``centralpoint``, ``firstvertex`` or every ``vertex``."""
    properties = {"placement": placement, "rotate": 1, "offset_along_line": offset}
    return Part("MarkerLine", properties, driven, markers)


def _symbol(name: str, parts: Sequence[Part]) -> str:
    layers = []
    for place, part in enumerate(parts):
        driven = {
            key: {"active": True, "expression": text, "type": 3} for key, text in (part.driven or {}).items()
        }
        children = [
            option(part.properties),
            element("data_defined_properties", option({"properties": driven, "type": "collection"})),
            _symbol(f"@{name}@{place}", part.markers) if part.markers else "",
        ]
        layers.append(element("layer", *children, enabled=1, **{"class": part.kind}))
    kind = "marker" if parts[0].kind == "SimpleMarker" else "line"
    return element("symbol", *layers, name=name, type=kind, alpha=1, clip_to_extent=0)


@dataclass(frozen=True)
class Rule:
    """An entry of the legend. ``condition`` is a QGIS expression, or empty for every feature."""

    label: str
    condition: str
    parts: Sequence[Part]
    shown: bool = True


def renderer(rules: Sequence[Rule]) -> str:
    if len(rules) == 1 and not rules[0].condition:
        return element("renderer-v2", element("symbols", _symbol("0", rules[0].parts)), type="singleSymbol")
    entries = (
        element(
            "rule",
            key=f"rule{i}",
            symbol=i,
            label=rule.label,
            filter=rule.condition,
            checkstate=int(rule.shown),
        )
        for i, rule in enumerate(rules)
    )
    symbols = element("symbols", *(_symbol(str(i), rule.parts) for i, rule in enumerate(rules)))
    return element("renderer-v2", element("rules", *entries, key="root"), symbols, type="RuleRenderer")


@dataclass(frozen=True)
class Label:
    """A text that shows between two scales. ``side`` is ``above`` or ``below`` a line, or ``around``."""

    expression: str
    side: str
    colour: str
    size_pt: float = 7.0
    nearest_scale: int = 0
    farthest_scale: int = 100_000_000
    priority: int = 5
    distance_mm: float = 1.0
    bold: bool = False
    always: bool = False
    """Shown with a leader, and even where it overlaps another."""


def _label(label: Label) -> str:
    colour = ",".join(str(channel) for channel in bytes.fromhex(label.colour[1:] + "ff"))
    halo = element(
        "text-buffer", bufferDraw=1, bufferSize=0.5, bufferColor="255,255,255,255", bufferOpacity=0.85
    )
    text = {"fieldName": label.expression, "isExpression": 1, "fontSize": label.size_pt, "textColor": colour}
    # Bold is 75 in Qt 5 and 700 in Qt 6. Both take -1 as normal, and a driven property as bold.
    font = {"fontFamily": "Arial", "fontWeight": -1, "textOpacity": 1}
    driven = {"Bold": {"active": True, "expression": "true", "type": 3}} if label.bold else {}
    placement, flags = {"around": (6, 0), "above": (2, 10), "below": (2, 12)}[label.side]
    scales = {"scaleVisibility": 1, "scaleMin": label.nearest_scale, "scaleMax": label.farthest_scale}
    leader = {"enabled": str(int(label.always)), "lineSymbol": _symbol("leader", [line(label.colour, 0.15)])}
    return element(
        "settings",
        element("text-style", halo, **text, **font, multilineHeight=1),
        element("text-format", multilineAlign=3),
        element(
            "placement",
            placement=placement,
            placementFlags=flags,
            dist=label.distance_mm,
            priority=label.priority,
        ),
        element("rendering", drawLabels=1, obstacle=1, displayAll=int(label.always), **scales),
        element("dd_properties", option({"properties": driven, "type": "collection"})),
        element("callout", option(leader), type="simple"),
        calloutType="simple",
    )


def labelling(labels: Sequence[Label]) -> str:
    rules = (element("rule", _label(label), key=f"label{i}") for i, label in enumerate(labels))
    return element("labeling", element("rules", *rules, key="root"), type="rule-based") if labels else ""


Widget = tuple[str, Mapping[str, Any]]


def value_list(labels: Mapping[Any, str]) -> Widget:
    return "ValueMap", {"map": [{label: value} for value, label in labels.items()]}


def number_box(decimals: int) -> Widget:
    return "Range", {"Precision": decimals, "Min": -1e12, "Max": 1e12, "Style": "SpinBox", "AllowNull": True}


def form(fields: Iterable[tuple[str, str, Widget]]) -> str:
    """Return the alias and the widget of each field, given with its name."""
    aliases, widgets = [], []
    for name, alias, (kind, config) in [("fid", "", ("Hidden", {})), *fields]:
        aliases.append(element("alias", field=name, name=alias))
        widgets.append(
            element("field", element("editWidget", element("config", option(config)), type=kind), name=name)
        )
    return element("fieldConfiguration", *widgets) + element("aliases", *aliases)


def document(*parts: str, title_field: str, read_only: bool) -> str:
    title = element("previewExpression", escape(title_field))
    return element("qgis", *parts, title, version="3.22.0", labelsEnabled=1, readOnly=int(read_only))
