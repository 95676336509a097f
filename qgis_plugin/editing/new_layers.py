"""Make an input layer when a tool first needs one."""

from qgis.core import QgsCoordinateReferenceSystem, QgsVectorLayer

from sangis_core.workbench import InputError, _, label_of

from ..draft import Draft
from ..exchange import layer_of, write_layer
from ..sources import cad_source, free_path
from ..values import LAYER_FIELDS

_GEOMETRY = {"collectors": "LineString", "manholes": "Point", "force_mains": "LineString"}
_FIELDS = {
    "collectors": "id:string dry_head:integer sides:integer point_initial_ls:double point_final_ls:double",
    "manholes": "id:string ground_m:double outlet:integer point_initial_ls:double point_final_ls:double",
    "force_mains": "station:string",
}


def is_editable(draft: Draft, key: str) -> bool:
    """Tell whether an input is absent or a layer that QGIS can edit, unlike a drawing or a table."""
    if (layer := draft.layer(key)) is None:
        return not draft.values.get("input", {}).get(key)
    return cad_source(layer) is None


def require_editable(draft: Draft, key: str) -> None:
    if not is_editable(draft, key):
        message = _(
            "{name}: this file cannot be edited on the map. Choose New > Editable copy of this design.",
            name=label_of(LAYER_FIELDS[key]),
        )
        raise InputError(message)


def editable_input(draft: Draft, key: str, crs: QgsCoordinateReferenceSystem) -> QgsVectorLayer:
    """Return the layer of an input. With none, an empty one is made in the project's folder."""
    require_editable(draft, key)
    if (layer := draft.layer(key)) is not None:
        return layer
    fields = "&".join(f"field={field}" for field in _FIELDS[key].split())
    empty = QgsVectorLayer(f"{_GEOMETRY[key]}?crs=EPSG:4326&{fields}", key, "memory")
    empty.setCrs(crs)
    reference = write_layer(empty, free_path(draft.settle_folder(), key, ".gpkg"), key)
    layer = draft.project.addMapLayer(layer_of(draft.project, key, reference), False)
    root = draft.project.layerTreeRoot()
    fellow = root.findLayer(draft.layer_ids.get("collectors", ""))
    group = fellow.parent() if fellow else root
    group.insertLayer(group.children().index(fellow) if fellow else 0, layer).setExpanded(False)
    draft.set_input(key, layer)
    return layer
