"""The nodes and links of a SWMM input file, in metres and L/s, and the project that it stands for."""

import itertools
import math
import re
from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any, NamedTuple

from sangis_core.errors import InputError
from sangis_core.files import read_text
from sangis_core.i18n import _
from sangis_core.tables import unit_factor

SWMM_SUFFIX = ".inp"
SWMM_LAYERS = "collectors", "manholes", "force_mains"
_FLOW_UNITS = {"CFS": "cfs", "GPM": "gpm", "MGD": "mgd", "CMS": "m³/s", "LPS": "L/s", "MLD": "ML/d"}
_IN_FEET, _FOOT_M = ("CFS", "GPM", "MGD"), 0.3048
_WORDS = re.compile(r'"([^"]*)"|(\S+)')
_ROUND = "CIRCULAR", "FORCE_MAIN"
_DIVIDER_FIGURES = {"OVERFLOW": 0, "CUTOFF": 1, "TABULAR": 1, "WEIR": 3}

Point = tuple[float, float]


class _Line(NamedTuple):
    place: str
    words: list[str]

    def number(self, index: int, default: float = math.nan) -> float:
        if index >= len(self.words) or self.words[index] in ("*", ""):
            return default
        try:
            return float(self.words[index].replace(",", "."))
        except ValueError:
            raise InputError(
                f"{self.place}: " + _("'{cell}' is not a number.", cell=self.words[index])
            ) from None

    def word(self, index: int) -> str:
        """SWMM's names and keywords are the same in any case."""
        return self.words[index].upper() if index < len(self.words) else ""


@dataclass
class SwmmNode:
    name: str
    invert_m: float
    depth_m: float
    """NaN where the model leaves it to the highest crown."""
    is_outfall: bool
    xy: Point | None = None
    sewage_ls: float = 0.0
    """The dry-weather flow at the peak of its patterns."""
    inflow_ls: float = 0.0


@dataclass
class SwmmLink:
    name: str
    kind: str
    """Its section of the file."""
    up: SwmmNode
    down: SwmmNode
    invert_up_m: float
    invert_down_m: float
    length_m: float = math.nan
    manning_n: float = math.nan
    shape: str = ""
    diameter_mm: float = math.nan
    vertices: list[Point] = field(default_factory=list)


@dataclass(frozen=True)
class SwmmModel:
    nodes: list[SwmmNode]
    links: list[SwmmLink]
    """All but those of ``mains``."""
    mains: list[list[SwmmLink]]
    """For each wet well, one of its pumps and the links that it pumps through."""
    flow_unit: str
    sections: set[str]


def read_swmm(path: Path) -> SwmmModel:
    """Read a model, or raise what is wrong with it."""
    sections = _sections(path)
    if not sections["CONDUITS"]:
        message = _(
            "{file}: it has no [CONDUITS]. Give a model of SWMM, and not one of EPANET.", file=path.name
        )
        raise InputError(message)
    options = {line.word(0): line.word(1) for line in sections["OPTIONS"]}
    flow_unit = options.get("FLOW_UNITS", "CFS")
    if flow_unit not in _FLOW_UNITS:
        raise InputError(f"{path.name}, FLOW_UNITS: " + _("'{value}' is not an option.", value=flow_unit))
    to_m = _FOOT_M if flow_unit in _IN_FEET else 1.0
    nodes = _nodes(sections, to_m, unit_factor(_FLOW_UNITS[flow_unit], "L/s") or 1.0)
    links = _links(sections, nodes, to_m, by_level=options.get("LINK_OFFSETS") == "ELEVATION")
    mains = list(_mains(links))
    pumped = {id(link) for main in mains for link in main}
    wells = {main[0].up.name for main in mains}
    others = [
        link
        for link in links
        if id(link) not in pumped and not (link.kind == "PUMPS" and link.up.name in wells)
    ]
    return SwmmModel(
        list(nodes.values()), others, mains, flow_unit, {name for name in sections if sections[name]}
    )


def swmm_settings(path: Path) -> dict[str, Any]:
    """Return the tables of a project that reads a model, with the lengths and the lift of its mains."""
    model, stations = read_swmm(path), []
    fed = {link.down.name for link in model.links}
    for main in (main for main in model.mains if main[0].up.name in fed):
        pipes = [link for link in main if link.kind == "CONDUITS"]
        runs = itertools.groupby(pipes, key=lambda link: str(link.diameter_mm))
        reaches = [
            {"length_m": max(round(sum(link.length_m for link in run), 2), 0.01)} for _size, run in runs
        ]
        top_m = max([main[-1].down.invert_m, *(link.invert_down_m for link in pipes)])
        stations.append(
            {"name": main[0].up.name, "force_main": {"reach": reaches, "outlet_level_m": round(top_m, 3)}}
        )
    return {"name": path.stem, "input": dict.fromkeys(SWMM_LAYERS, path.name), "station": stations}


def _sections(path: Path) -> dict[str, list[_Line]]:
    sections: dict[str, list[_Line]] = defaultdict(list)
    name = ""
    for number, text in enumerate(read_text(path).splitlines(), 1):
        if (text := text.partition(";")[0].strip()).startswith("["):
            name = text.strip("[] ").upper()
        elif text:
            words = [quoted or bare for quoted, bare in _WORDS.findall(text)]
            sections[name].append(_Line(f"{path.name}:{number}", words))
    return sections


def _nodes(sections: dict[str, list[_Line]], to_m: float, to_ls: float) -> dict[str, SwmmNode]:
    nodes = {}
    for kind in ("JUNCTIONS", "STORAGE", "DIVIDERS", "OUTFALLS"):
        for line in sections[kind]:
            place = 4 + _DIVIDER_FIGURES.get(line.word(3), 0) if kind == "DIVIDERS" else 2
            depth_m = math.nan if kind == "OUTFALLS" else (line.number(place) or math.nan) * to_m
            nodes[line.word(0)] = SwmmNode(
                line.words[0], line.number(1, 0) * to_m, depth_m, kind == "OUTFALLS"
            )
    for line in (line for line in sections["COORDINATES"] if line.word(0) in nodes):
        nodes[line.word(0)].xy = line.number(1), line.number(2)
    patterns = _pattern_peaks(sections["PATTERNS"])
    for line in (line for line in sections["DWF"] if line.word(1) == "FLOW" and line.word(0) in nodes):
        peaks: dict[str, float] = {}
        for period, peak in (patterns[name] for name in map(str.upper, line.words[3:]) if name in patterns):
            peaks[period] = max(peaks.get(period, 0), peak)
        nodes[line.word(0)].sewage_ls = line.number(2, 0) * math.prod(peaks.values()) * to_ls
    for line in (line for line in sections["INFLOWS"] if line.word(1) == "FLOW" and line.word(0) in nodes):
        nodes[line.word(0)].inflow_ls = line.number(6, 0) * patterns.get(line.word(7), ("", 1))[1] * to_ls
    return nodes


def _pattern_peaks(lines: list[_Line]) -> dict[str, tuple[str, float]]:
    """Return the period and the greatest factor of each pattern. A weekend's hours replace a weekday's."""
    peaks: dict[str, tuple[str, float]] = {}
    for line in lines:
        is_first = line.word(1).isalpha()
        period, peak = peaks.get(line.word(0), (line.word(1).replace("WEEKEND", "HOURLY"), 0.0))
        peaks[line.word(0)] = period, max([peak, *map(line.number, range(1 + is_first, len(line.words)))])
    return peaks


def _links(
    sections: dict[str, list[_Line]], nodes: dict[str, SwmmNode], to_m: float, *, by_level: bool
) -> list[SwmmLink]:
    def invert_m(node: SwmmNode, offset: float) -> float:
        if math.isnan(offset):
            return node.invert_m
        return max(offset * to_m + (0 if by_level else node.invert_m), node.invert_m)

    links = {}
    for kind in ("CONDUITS", "PUMPS", "WEIRS", "ORIFICES", "OUTLETS"):
        for line in sections[kind]:
            if line.word(1) not in nodes or line.word(2) not in nodes:
                message = _(
                    "{name} joins a node that the model does not have. Mend it in SWMM.", name=line.words[0]
                )
                raise InputError(f"{line.place}: {message}")
            up, down = nodes[line.word(1)], nodes[line.word(2)]
            links[line.word(0)] = link = SwmmLink(line.words[0], kind, up, down, up.invert_m, down.invert_m)
            if kind == "CONDUITS":
                link.length_m, link.manning_n = line.number(3) * to_m, line.number(4)
                link.invert_up_m, link.invert_down_m = (
                    invert_m(up, line.number(5)),
                    invert_m(down, line.number(6)),
                )
    for line in sections["XSECTIONS"]:
        if (pipe := links.get(line.word(0))) and pipe.kind == "CONDUITS":
            pipe.shape = line.word(1)
            if pipe.shape in _ROUND:
                pipe.diameter_mm = round(line.number(2) * to_m * 1000, 1)
                if (barrels := line.number(6, 1)) > 1:
                    pipe.shape = f"{barrels:g} x {pipe.shape}"
    for line in (line for line in sections["VERTICES"] if line.word(0) in links):
        links[line.word(0)].vertices.append((line.number(1), line.number(2)))
    return list(links.values())


def _mains(links: list[SwmmLink]) -> Iterator[list[SwmmLink]]:
    """Follow each pump through force mains, and through pipes that rise and take no other flow."""
    leaving: dict[str, list[SwmmLink]] = defaultdict(list)
    by_gravity: dict[str, list[SwmmLink]] = defaultdict(list)
    for link in links:
        leaving[link.up.name].append(link)
        by_gravity[link.down.name] += [link] if link.kind != "PUMPS" else []
    for pumps in ([link for link in out if link.kind == "PUMPS"] for out in list(leaving.values())):
        main = pumps[:1]
        while (
            main
            and len(onward := leaving[main[-1].down.name]) == 1
            and not any(onward[0] is each for each in main)
        ):
            link, is_alone = onward[0], all(each is main[-1] for each in by_gravity[main[-1].down.name])
            goes_on = (
                link.invert_down_m > link.invert_up_m if link.kind == "CONDUITS" else link.kind != "PUMPS"
            )
            if not (link.shape == "FORCE_MAIN" or (is_alone and goes_on)):
                break
            main.append(link)
        if main and (main[1:] or math.dist(main[0].up.xy or (0, 0), main[0].down.xy or (0, 0)) > 0):
            yield main
