"""The lettered plan as layers in a file of its own, so that a layout keeps it and a user may move a label."""

import itertools
from collections.abc import Iterable
from pathlib import Path
from typing import TYPE_CHECKING

from qgis.core import (
    QgsCategorizedSymbolRenderer,
    QgsCoordinateReferenceSystem,
    QgsFeature,
    QgsFillSymbol,
    QgsGeometry,
    QgsLineSymbol,
    QgsNullSymbolRenderer,
    QgsPalLayerSettings,
    QgsPointXY,
    QgsProject,
    QgsProperty,
    QgsRendererCategory,
    QgsSymbol,
    QgsVectorFileWriter,
    QgsVectorLayer,
    QgsVectorLayerSimpleLabeling,
)
from qgis.PyQt.QtGui import QFont

from sangis_core.workbench import OutputError, _

if TYPE_CHECKING:
    from sangis_core.workbench import Pen, SitePlan

POINTS_PER_MM = 72 / 25.4
_TEXT_FIELDS = (
    "field=text:string&field=size_pt:double&field=angle:double&field=colour:string&field=align:string"
)
_ALIGNMENTS = {0: "Left", 0.5: "Center", 1: "Right"}
Row = tuple[QgsGeometry, list[object]]


def plan_layers(
    project: QgsProject, site: "SitePlan", folder: Path, crs: QgsCoordinateReferenceSystem
) -> list[QgsVectorLayer]:
    """Write the plan to a new package in a folder, and return its layers from the top down."""
    import numpy as np

    from sangis_core.workbench import Text

    paths = (folder / f"plan_sheets-{copy}.gpkg" for copy in itertools.count(1))
    path, plan = next(path for path in paths if not path.exists()), site.plan
    texts, shapes, lines, pens = list[Row](), list[Row](), list[Row](), dict["Pen", int]()
    for item in [*site.lines, *site.labels.items]:
        if isinstance(item, Text):
            x, y = plan.from_paper(np.array([item.x, item.y])).tolist()
            look = [item.size_mm * POINTS_PER_MM, -item.angle_deg, item.pen.colour, _ALIGNMENTS[item.align]]
            texts.append((QgsGeometry.fromPointXY(QgsPointXY(x, y)), [item.text, *look]))
            continue
        pen = pens.setdefault(item.pen, len(pens))
        for part in item.parts():
            points = [QgsPointXY(x, y) for x, y in plan.from_paper(part).tolist()]
            if item.pen.fill:
                shapes.append((QgsGeometry.fromPolygonXY([points]), [pen]))
            else:
                lines.append((QgsGeometry.fromPolylineXY(points), [pen]))

    def saved(name: str, title: str, kind: str, rows: list[Row]) -> QgsVectorLayer:
        _write(_in_memory(kind, rows, crs), path, name, project)
        return QgsVectorLayer(f"{path.as_posix()}|layername={name}", title, "ogr")

    layers = [
        saved("labels", _("Labels"), f"Point?{_TEXT_FIELDS}", texts),
        saved("symbols", _("Symbols"), "Polygon?field=pen:integer", shapes),
        saved("lines", _("Lines"), "LineString?field=pen:integer", lines),
    ]
    _letter(layers[0])
    names = {key.pen: key.label for key in site.keys}
    for layer, is_filled in ((layers[1], True), (layers[2], False)):
        own = [pen for pen in pens if bool(pen.fill) == is_filled]
        kinds = [QgsRendererCategory(pens[pen], _symbol(pen), names.get(pen, _(pen.layer))) for pen in own]
        layer.setRenderer(QgsCategorizedSymbolRenderer("pen", kinds))
    return layers


def _in_memory(kind: str, rows: Iterable[Row], crs: QgsCoordinateReferenceSystem) -> QgsVectorLayer:
    layer, features = QgsVectorLayer(kind, "", "memory"), []
    layer.setCrs(crs)
    for geometry, values in rows:
        features.append(feature := QgsFeature(layer.fields()))
        feature.setGeometry(geometry)
        feature.setAttributes(values)
    layer.dataProvider().addFeatures(features)
    return layer


def _write(layer: QgsVectorLayer, path: Path, name: str, project: QgsProject) -> None:
    options = QgsVectorFileWriter.SaveVectorOptions()
    options.driverName, options.layerName = "GPKG", name
    if path.exists():
        options.actionOnExistingFile = QgsVectorFileWriter.ActionOnExistingFile.CreateOrOverwriteLayer
    fault, reason, *_names = QgsVectorFileWriter.writeAsVectorFormatV3(
        layer, str(path), project.transformContext(), options
    )
    if fault != QgsVectorFileWriter.WriterError.NoError:
        raise OutputError(
            _("{folder}: the results cannot be written ({reason}).", folder=str(path.parent), reason=reason)
        )


def _symbol(pen: "Pen") -> QgsSymbol:
    if pen.fill:
        return QgsFillSymbol.createSimple(
            {"color": pen.fill, "outline_color": pen.colour, "outline_width": str(pen.width_mm)}
        )
    dashes = (
        {"use_custom_dash": "1", "customdash": ";".join(map(str, pen.dashes_mm))} if pen.dashes_mm else {}
    )
    return QgsLineSymbol.createSimple(
        {"line_color": pen.colour, "line_width": str(pen.width_mm), "capstyle": "flat"} | dashes
    )


def _letter(layer: QgsVectorLayer) -> None:
    """Pin each label to its point, so that QGIS neither moves nor drops it."""
    settings, keys = QgsPalLayerSettings(), QgsPalLayerSettings.Property
    settings.fieldName, settings.displayAll = "text", True
    settings.upsidedownLabels = QgsPalLayerSettings.UpsideDownLabels.ShowAll
    look = settings.format()
    look.setFont(QFont("Arial"))
    settings.setFormat(look)
    for key, expression in (
        (keys.PositionX, "$x"),
        (keys.PositionY, "$y"),
        (keys.Hali, '"align"'),
        (keys.Vali, "'Half'"),
        (keys.LabelRotation, '"angle"'),
        (keys.Size, '"size_pt"'),
        (keys.Color, '"colour"'),
    ):
        settings.dataDefinedProperties().setProperty(key, QgsProperty.fromExpression(expression))
    layer.setRenderer(QgsNullSymbolRenderer())
    layer.setLabeling(QgsVectorLayerSimpleLabeling(settings))
    layer.setLabelsEnabled(True)
