"""The settings and layers that QEsg and RedBasica keep in a QGIS project, as those of a project.toml."""

from __future__ import annotations

import json
import zipfile
from pathlib import Path
from typing import TYPE_CHECKING, Any

from sangis_core.errors import InputError
from sangis_core.files import exists, resolve, unreadable
from sangis_core.findings import Finding
from sangis_core.i18n import _

if TYPE_CHECKING:
    from lxml.etree import _Element

SUFFIXES = ".qgs", ".qgz"

_QESG_NUMBERS = {
    "POPINI": ("demand", "population_initial", 1),
    "POPFIM": ("demand", "population_final", 1),
    "PERCAPTA": ("demand", "per_capita_l_day", 1),
    "K1_DIA": ("demand", "k1", 1),
    "K2_HORA": ("demand", "k2", 1),
    "COEF_RET": ("demand", "return_coefficient", 1),
    "COEF_INF": ("demand", "infiltration_ls_km", 1000),
    "DN_MIN": ("gravity", "min_diameter_mm", 1),
    "Q_MIN": ("gravity", "min_flow_ls", 1),
    "REC_MIN": ("gravity", "min_cover_m", 1),
    "LAM_MAX": ("gravity", "max_fill", 1),
    "V_MAX": ("gravity", "max_velocity_ms", 1),
    "DEG_IGNORE": ("gravity", "level_tolerance_m", 1),
}
_QESG_LAYERS = {"PIPES": "collectors", "JUNCTIONS": "manholes", "INTERFERENCES": "crossings"}
_QESG_UNUSED = "MAX_FORCAR", "DEG_MIN", "IGUALA_GS"
_REDBASICA_LAYERS = {"LAYER": "collectors", "NODE_LAYER": "manholes"}
_LARGEST_BYTES = 500_000_000


def read_qgis_file(path: Path) -> tuple[dict[str, Any], tuple[Finding, ...]]:
    """Return the tables of settings, and a finding for each option that has no equal here."""
    root = _parse(path)
    qesg, redbasica = (
        {entry.tag: (entry.text or "").strip() for entry in root.iterfind(f"properties/{block}/*")}
        for block in ("QEsg", "AutGeoAtt")
    )
    values: dict[str, Any] = {"name": root.get("projectname") or path.stem, "demand": {}, "gravity": {}}
    findings: list[Finding] = []
    if qesg.get("PIPES"):
        values["input"] = _layers(root, path, qesg, _QESG_LAYERS, findings)
        return values, (*findings, *_qesg_settings(qesg, values, path.name))
    if not redbasica.get("LAYER"):
        message = _(
            "{file}: this is neither a QEsg nor a RedBasica project. "
            "Give a project.toml or a layer of collectors.",
            file=path.name,
        )
        raise InputError(message)
    values["input"] = _layers(root, path, redbasica, _REDBASICA_LAYERS, findings)
    field = redbasica.get("QEF", "QE_FP")
    blocks = root.xpath("//maplayer[.//*[@name=$field or @field=$field]]", field=field)
    if len(blocks) == 1 and exists(
        resolve(path.parent, (found := _reference(blocks[0], path)).split("|")[0])
    ):
        values["input"]["buildings"] = found
    return values, tuple(findings)


def _parse(path: Path) -> _Element:
    from lxml import etree

    try:
        if zipfile.is_zipfile(path):
            with zipfile.ZipFile(path) as archive:
                name = next((name for name in archive.namelist() if name.lower().endswith(".qgs")), "*.qgs")
                data = archive.open(name).read(_LARGEST_BYTES)
        else:
            data = path.read_bytes()
        return etree.fromstring(
            data, etree.XMLParser(resolve_entities=False, no_network=True, huge_tree=True)
        )
    except Exception as error:  # zip, zlib and XML each have their own classes
        raise unreadable(path, error) from error


def _layers(
    root: _Element, path: Path, entries: dict[str, str], keys: dict[str, str], findings: list[Finding]
) -> dict[str, str]:
    layers = {}
    for entry, key in keys.items():
        if not (name := entries.get(entry)):
            continue
        found = root.xpath("//maplayer[layername=$name or id=$name]", name=name)
        if found and (key == "collectors" or found[0].findtext("provider") != "memory"):
            layers[key] = _reference(found[0], path)
        elif key == "collectors":
            raise InputError(_("{file}: there is no layer called '{name}'.", file=path.name, name=name))
        else:  # both programs name their other layers before they make them
            message = _(
                "Its settings name a layer '{name}', which it does not hold. None was read.", name=name
            )
            findings.append(Finding("layer_missing", "note", path.name, message))
    return layers


def _reference(layer: _Element, path: Path) -> str:
    """Return a layer's file. One that has moved with the project is looked for in the project's folder."""
    file, mark, options = (layer.findtext("datasource") or "").partition("|")
    parts = file.replace("\\", "/").removeprefix("./").split("/")
    tails = ("/".join(parts[first:]) for first in range(len(parts)))
    return next((tail for tail in tails if exists(path.parent / tail)), file) + mark + options


def _qesg_settings(entries: dict[str, str], values: dict[str, Any], file: str) -> tuple[Finding, ...]:
    def number(key: str) -> float:
        return float((entries.get(key) or "0").replace(",", "."))

    key, gravity = "", values["gravity"]
    try:
        for key, (table, name, factor) in _QESG_NUMBERS.items():
            if entries.get(key):
                values[table][name] = round(number(key) * factor, 9)
        gravity["diameters_may_shrink"] = entries.get("DIAM_PROGRESS") == "0"
        gravity["crossing_clearance_m"] = 0.0  # its crossings' levels are the limits themselves
        unused = [name for name in _QESG_UNUSED if number(key := name)]
        if pipes := json.loads(entries.get(key := "TUBOS_MAT") or "0"):
            gravity["diameters_mm"] = [float(size) for size, _n in pipes]
            if len(roughness := {float(n) for _size, n in pipes}) == 1:
                gravity["manning_n"] = roughness.pop()
            else:
                unused.append("TUBOS_MAT (n)")
    except (ValueError, TypeError) as error:
        message = _("{file}: QEsg's setting {name} cannot be read. Correct it in QEsg.", file=file, name=key)
        raise InputError(message) from error
    message = _("QEsg's option {name} has no equal here, so sizes may differ from QEsg's.")
    return tuple(Finding("setting_not_used", "warning", file, message.format(name=name)) for name in unused)
