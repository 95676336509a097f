"""Bring a project.toml into QGIS, and write one from it."""

import shutil
from pathlib import Path

from qgis.core import (
    Qgis,
    QgsLineSymbol,
    QgsMapLayer,
    QgsMapLayerStyle,
    QgsProject,
    QgsRasterContourRenderer,
    QgsRasterDataProvider,
    QgsRasterLayer,
    QgsSnappingConfig,
    QgsTolerance,
    QgsVectorFileWriter,
    QgsVectorLayer,
)

from sangis_core.workbench import (
    PROJECT_FILE,
    OutputError,
    _,
    dump,
    label_of,
    parse_settings,
    project_text,
    read_project,
)

from .draft import Draft, documents_folder
from .environment import FOLDER
from .result_layers import find_layers
from .sources import free_path, is_plain_file, raster_copier, reference_of
from .values import LAYER_FIELDS, absolute, relative, with_value

SAMPLES = FOLDER / "sample_data"
_SNAP_PIXELS = 12


def open_project(draft: Draft, path: Path) -> list[str]:
    """Make a project file the draft, with its layers on the map, and return the remarks on reading it."""
    project = read_project(path)
    values, layers, added = absolute(dump(project.settings), project.folder), {}, []
    for key in LAYER_FIELDS:
        reference = values.get("input", {}).get(key)
        if isinstance(reference, str) and (layer := layer_of(draft.project, key, reference)) is not None:
            layers[key], values = layer, with_value(values, f"input.{key}", None)
            added += [] if draft.project.mapLayer(layer.id()) else [(key, layer)]
    if added:
        title = _("{name}: inputs", name=project.settings.name or project.folder.name)
        group = draft.project.layerTreeRoot().insertGroup(0, title)
        for _key, layer in sorted(added, key=lambda item: (item[0] == "terrain", item[0] != "manholes")):
            draft.project.addMapLayer(layer, False)
            group.addLayer(layer).setExpanded(False)
    draft.replace(values, layers, project.folder.as_posix())
    return [finding.message for finding in project.findings]


def layer_of(project: QgsProject, key: str, reference: str) -> QgsMapLayer | None:
    """Return the loaded layer of a file, or else a new one, or ``None`` where the core must read the file."""
    from sangis_core.workbench import input_style

    file, _mark, inner = reference.partition("|layername=")
    if loaded := [layer for layer in find_layers(project, Path(file), inner) if is_plain_file(layer)]:
        return loaded[0]
    name = label_of(LAYER_FIELDS[key])
    if not Path(file).is_file():
        return None
    if Path(file).suffix.lower() not in (".shp", ".gpkg"):
        layer = QgsRasterLayer(reference, name) if key == "terrain" else None
        if layer is None or not layer.isValid() or not is_plain_file(layer):
            return None
        _draw_contours(layer)
        return layer
    layer = QgsVectorLayer(reference, name, "ogr")
    if not layer.isValid() or not layer.crs().isValid():
        return None
    has_own_style = layer.loadDefaultStyle()[1]
    if not has_own_style and (qml := input_style(key, layer.fields().names())):
        QgsMapLayerStyle(qml).writeToLayer(layer)
    return layer


def _draw_contours(layer: QgsRasterLayer) -> None:
    provider = layer.dataProvider()
    provider.enableProviderResampling(True)
    provider.setZoomedInResamplingMethod(QgsRasterDataProvider.ResamplingMethod.Bilinear)
    layer.setResamplingStage(Qgis.RasterResamplingStage.Provider)
    contours = QgsRasterContourRenderer(provider)
    contours.setDownscale(4)
    contours.setContourInterval(1)
    contours.setContourIndexInterval(5)
    contours.setContourSymbol(QgsLineSymbol.createSimple({"color": "#e6d5bf", "width": "0.15"}))
    contours.setContourIndexSymbol(QgsLineSymbol.createSimple({"color": "#d2b48c", "width": "0.3"}))
    layer.setRenderer(contours)


def turn_snapping_on(project: QgsProject) -> None:
    """Snap to the vertices of every layer, so that collectors meet."""
    config = project.snappingConfig()
    config.setEnabled(True)
    config.setMode(QgsSnappingConfig.SnappingMode.AllLayers)
    config.setTolerance(_SNAP_PIXELS)
    config.setUnits(QgsTolerance.UnitType.Pixels)
    project.setSnappingConfig(config)
    project.setTopologicalEditing(True)


def save_project(draft: Draft, path: Path) -> list[str]:
    """Write the draft as a project file. Return the layers that had to be copied beside it."""
    values, copied = dump(parse_settings(draft.values)), []
    for key, layer in draft.layers().items():
        if not is_plain_file(layer):
            copied.append(layer.name())
        reference = reference_of(layer) if is_plain_file(layer) else _copy(draft, key, layer, path.parent)
        values = with_value(values, f"input.{key}", reference)
    written = path.with_name(f"{path.name}.new")
    try:
        written.write_text(project_text(relative(values, path.parent)), "utf-8")
        written.replace(path)
    except OSError as error:
        raise _unwritten(path, str(error)) from error
    return copied


def _copy(draft: Draft, key: str, layer: QgsMapLayer, folder: Path) -> str:
    if isinstance(layer, QgsRasterLayer):
        return raster_copier(layer, draft.layers().values())(folder)
    path, options = free_path(folder, key, ".gpkg"), QgsVectorFileWriter.SaveVectorOptions()
    options.layerName = key
    # An unsaved feature has no usable number, so the copy numbers them all anew.
    options.attributes = [place for place, name in enumerate(layer.fields().names()) if name != "fid"]
    error, reason, *_names = QgsVectorFileWriter.writeAsVectorFormatV3(
        layer, str(path), layer.transformContext(), options
    )
    if error != QgsVectorFileWriter.WriterError.NoError:
        raise _unwritten(path, reason)
    return f"{path.as_posix()}|layername={key}"


def _unwritten(path: Path, reason: str) -> OutputError:
    return OutputError(_("{file} cannot be written ({reason}).", file=str(path), reason=reason))


def samples() -> dict[str, Path]:
    """Return the folder of each sample by its name."""
    projects = (read_project(path) for path in sorted(SAMPLES.glob(f"*/{PROJECT_FILE}")))
    return {each.settings.name: each.folder for each in projects}


def copy_sample(sample: Path) -> Path:
    """Copy a sample to a new folder among the user's documents, where it can be edited."""
    target = free_path(documents_folder(), sample.name)
    try:
        return shutil.copytree(sample, target)
    except OSError as error:
        raise _unwritten(target, str(error)) from error
