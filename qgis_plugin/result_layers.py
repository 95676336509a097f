"""Load a result package as one group, and renew the layers that are loaded already."""

import re
from pathlib import Path
from typing import TYPE_CHECKING

from qgis.core import QgsLayerTreeGroup, QgsMapLayer, QgsMapLayerStyle, QgsProject, QgsVectorLayer

from sangis_core.workbench import PACKAGE_FILE, _, same_file, using_language

from .jobs import Outcome
from .sources import reference_of

if TYPE_CHECKING:
    from sangis_core.workbench import System

# Each layer, from the top of the map down, with the part of a system that fills it.
_TOP_DOWN = {
    "findings": "findings",
    "changes": "changes",
    "stations": "stations",
    "force_main_points": "stations",
    "manholes": "sewers",
    "force_mains": "stations",
    "stretches": "sewers",
    "connections": "connections",
}
_OPACITY, _MARK = "sangis/opacity", "sangis/mark"
_FADED = 0.25


def find_layers(project: QgsProject, path: Path, name: str = "") -> list[QgsMapLayer]:
    """Return the project's layers that show a file, or a layer in it."""
    found = []
    for layer in (each for each in project.mapLayers().values() if name in each.source()):
        file, _mark, inner = (reference_of(layer) or "").partition("|layername=")
        if file and inner == name and same_file(path, Path(file)):
            found.append(layer)
    return found


def result_layers(project: QgsProject, folder: Path) -> dict[str, QgsVectorLayer]:
    """Return the loaded layers of a results folder by name, from the top of the map down."""
    found = {name: find_layers(project, folder / PACKAGE_FILE, name) for name in _TOP_DOWN}
    return {name: layers[0] for name, layers in found.items() if layers}


def show_results(project: QgsProject, outcome: Outcome) -> None:
    """Layers that are loaded keep their place, name and style. Others are added once they have features."""
    package = outcome.folder / PACKAGE_FILE
    shown = result_layers(project, outcome.folder)
    for name in shown:
        for layer in find_layers(project, package, name):
            _renew(layer)
    root = project.layerTreeRoot()
    nodes = [node for layer in shown.values() if (node := root.findLayer(layer))]
    with using_language(outcome.system.language):
        title = _("{name}: results", name=outcome.system.name)
        group = nodes[0].parent() if nodes else _empty_group(root, title)
        place = 0
        for name in _TOP_DOWN:
            if name in shown:
                place += 1
            elif _has_features(outcome.system, name):
                layer = _open(package, name)
                project.addMapLayer(layer, False)
                node = group.insertLayer(min(place, len(group.children())), layer)
                node.setExpanded(name == "stretches")
                node.setItemVisibilityChecked(name != "changes")
                place += 1
    if not nodes:
        group.setExpanded(False)
        group.setExpanded(True)


def _has_features(system: "System", name: str) -> bool:
    part = getattr(system, _TOP_DOWN[name])
    return bool(part and (name != "changes" or part.elements))


def mark_stale(project: QgsProject, folder: Path, is_stale: bool) -> None:
    """Fade results that are out of date, so that the drawing shows through, and mark their group."""
    for layer in result_layers(project, folder).values():
        if is_stale != ((opacity := layer.customProperty(_OPACITY)) is not None):
            if is_stale:
                layer.setCustomProperty(_OPACITY, layer.opacity())
            else:
                layer.removeCustomProperty(_OPACITY)
            layer.setOpacity(_FADED if is_stale else float(opacity))
            layer.triggerRepaint()
        if (node := project.layerTreeRoot().findLayer(layer)) and (group := node.parent()).parent():
            mark = _("(out of date)") + " " if is_stale else ""
            if mark != (old := group.customProperty(_MARK) or ""):
                group.setName(mark + group.name().removeprefix(old))
                group.setCustomProperty(_MARK, mark)


def _empty_group(root: QgsLayerTreeGroup, title: str) -> QgsLayerTreeGroup:
    group = root.findGroup(title)
    return group if group is not None and not group.children() else root.insertGroup(0, title)


def _renew(layer: QgsVectorLayer) -> None:
    layer.removeSelection()
    if not layer.isValid():
        layer.setDataSource(layer.source(), layer.name(), "ogr")
    layer.reload()
    layer.setCrs(layer.dataProvider().crs())
    layer.updateExtents(True)
    layer.triggerRepaint()


def _open(package: Path, name: str) -> QgsVectorLayer:
    from sangis_core.workbench import LAYERS, result_styles

    layer = QgsVectorLayer(f"{package.as_posix()}|layername={name}", _(LAYERS[name].label), "ogr")
    (default, _qml), *others = result_styles(name).items()
    manager = layer.styleManager()
    manager.renameStyle(manager.currentStyle(), default)
    for style, qml in others:
        manager.addStyle(style, QgsMapLayerStyle(qml))
    return layer


def is_result(layer: QgsVectorLayer) -> bool:
    """Tell whether a layer is one that a run or a plan sheet wrote, and so can be no input."""
    reference = reference_of(layer) or ""
    is_printed = re.search(r"/plan_sheets-\d+\.gpkg\|", reference) is not None
    return is_printed or reference.endswith(tuple(f"/{PACKAGE_FILE}|layername={name}" for name in _TOP_DOWN))
