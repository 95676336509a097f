"""Processing's own dialog, with first values that suit the map."""

from qgis.core import (
    QgsMapLayer,
    QgsProcessingAlgorithm,
    QgsProcessingContext,
    QgsProject,
    QgsRasterLayer,
    QgsVectorLayer,
    QgsWkbTypes,
)
from qgis.gui import QgsMapLayerComboBox
from qgis.PyQt import sip
from qgis.PyQt.QtWidgets import QComboBox, QWidget
from qgis.utils import iface

from ..places import local_crs
from ..reading import columns_of
from ..result_layers import is_result


def make_dialog(algorithm: QgsProcessingAlgorithm, parent: QWidget | None) -> QWidget | None:
    """Return the dialog, or ``None`` for a QGIS that builds it otherwise and so must make its own."""
    try:
        from processing.gui.AlgorithmDialog import AlgorithmDialog
    except ImportError:
        return None
    dialog = AlgorithmDialog(algorithm.create(), parent=parent)
    wrappers = dialog.mainWidget().wrappers
    for name in algorithm.NEEDED:
        wrappers[name].wrappedLabel().setText(algorithm.parameterDefinition(name).description())
    if algorithm.name() == "new_project" and iface is not None:
        wrappers["CRS"].setParameterValue(local_crs(iface.mapCanvas()), QgsProcessingContext())
    for box in wrappers["TERRAIN"].wrappedWidget().findChildren(QComboBox) if "TERRAIN" in wrappers else ():
        if box.inherits("QgsMapLayerComboBox"):
            _offer_terrains(sip.cast(box, QgsMapLayerComboBox))
    return dialog


def _offer_terrains(box: QgsMapLayerComboBox) -> None:
    """List only what may hold levels, and start on the likeliest, or on none."""
    layers = list(QgsProject.instance().mapLayers().values())
    box.setExceptedLayerList([layer for layer in layers if not _may_hold_levels(layer)])
    box.setAllowEmptyLayer(True)
    likely = [layer for layer in layers if _may_hold_levels(layer) and _looks_like_ground(layer)]
    box.setLayer(min(likely, key=lambda layer: isinstance(layer, QgsVectorLayer), default=None))


def _may_hold_levels(layer: QgsMapLayer) -> bool:
    if not isinstance(layer, QgsVectorLayer):
        return layer.providerType() != "wms"
    has_numbers = any(field.isNumeric() and field.name() != "fid" for field in layer.fields())
    return not is_result(layer) and (
        QgsWkbTypes.hasZ(layer.wkbType()) or has_numbers or _looks_like_ground(layer)
    )


def _looks_like_ground(layer: QgsMapLayer) -> bool:
    if isinstance(layer, QgsRasterLayer):
        return layer.bandCount() == 1
    [elevation] = columns_of("terrain").values()
    return isinstance(layer, QgsVectorLayer) and elevation.find(layer.fields().names()) is not None
