"""Processing parameters made from the core's declarations, and read back as settings and layers."""

import dataclasses
from collections.abc import Iterator, Mapping
from pathlib import Path
from typing import Any

from qgis.core import (
    NULL,
    QgsFeatureRequest,
    QgsMapLayer,
    QgsProcessing,
    QgsProcessingAlgorithm,
    QgsProcessingContext,
    QgsProcessingFeatureSource,
    QgsProcessingParameterBoolean,
    QgsProcessingParameterDefinition,
    QgsProcessingParameterEnum,
    QgsProcessingParameterFeatureSource,
    QgsProcessingParameterFile,
    QgsProcessingParameterMapLayer,
    QgsProcessingParameterNumber,
    QgsProcessingParameterString,
)

from sangis_core.workbench import InputError, Settings, _, alternatives, hints, label_of

from ..forms.text import show
from ..sources import Snapshot, Source, cad_source, is_plain_file, layer_source, reference_of, snapshot
from ..values import GEOMETRIES, Table, choice_label, choices_of, fields_of, table_class, with_value

_TYPES = QgsProcessing.SourceType
_SOURCE_TYPES = {"line": _TYPES.TypeVectorLine, "point": _TYPES.TypeVectorPoint}
_NUMBERS = {int: QgsProcessingParameterNumber.Type.Integer, float: QgsProcessingParameterNumber.Type.Double}

Parameters = dict[str, Any]
Keys = Mapping[str, str]
"""The dotted key of a setting, by the name of its parameter."""


def declaration(key: str, cls: type = Settings) -> tuple[dataclasses.Field[Any], Any]:
    """Return the field and the type of a dotted key."""
    name, _dot, inner = key.partition(".")
    hint = hints(cls)[name]
    return declaration(inner, table_class(hint) or cls) if inner else (fields_of(cls)[name], hint)


def named(*keys: str) -> dict[str, str]:
    return {key.rpartition(".")[2].upper(): key for key in keys}


def simple_keys(table: str) -> Iterator[str]:
    """Yield the keys of a table that hold one number, word or flag."""
    cls = hints(Settings)[table]
    for name, field in fields_of(cls).items():
        hint = hints(cls)[name]
        if not field.metadata["path"] and (
            choices_of(hint) or alternatives(hint)[0] in (bool, int, float, str)
        ):
            yield f"{table}.{name}"


def advanced(parameter: QgsProcessingParameterDefinition) -> QgsProcessingParameterDefinition:
    parameter.setFlags(parameter.flags() | QgsProcessingParameterDefinition.Flag.FlagAdvanced)
    return parameter


def setting_parameter(name: str, key: str, *, optional: bool = True) -> QgsProcessingParameterDefinition:
    """Return a setting's parameter. It starts empty, so that it replaces a setting only when it is given."""
    field, hint = declaration(key)
    kind, label = alternatives(hint)[0], label_of(field)
    if hint is bool:
        return QgsProcessingParameterBoolean(name, label, field.default)
    if field.default not in (None, "", dataclasses.MISSING):
        default = choice_label(field.default) if choices_of(hint) else show(field.default)
        label = _("{label}; by default {value}", label=label, value=default)
    if choices := choices_of(hint):
        return QgsProcessingParameterEnum(name, label, list(map(choice_label, choices)), optional=optional)
    if kind in _NUMBERS:
        number = QgsProcessingParameterNumber(name, label, _NUMBERS[kind], optional=optional)
        if "population" in key:
            number.setMetadata({"widget_wrapper": {"decimals": 0}})
        return number
    parameter = QgsProcessingParameterFile if field.metadata["path"] else QgsProcessingParameterString
    return parameter(name, label, optional=optional)


def with_settings(
    values: Table,
    algorithm: QgsProcessingAlgorithm,
    keys: Keys,
    parameters: Parameters,
    context: QgsProcessingContext,
) -> Table:
    """Return a table with the settings that the parameters give."""
    for name, key in keys.items():
        given = parameters.get(name)
        if given is None or given == NULL or given == "":
            continue
        field, hint = declaration(key)
        kind = alternatives(hint)[0]
        if choices := choices_of(hint):
            value: Any = choices[algorithm.parameterAsEnum(parameters, name, context)]
        elif kind is bool:
            if (value := algorithm.parameterAsBoolean(parameters, name, context)) == field.default:
                continue
        elif kind in _NUMBERS:
            value = algorithm.parameterAsDouble(parameters, name, context)
        else:
            value = algorithm.parameterAsString(parameters, name, context)
            value = Path(value).absolute().as_posix() if field.metadata["path"] else value
        values = with_value(values, key, value)
    return values


def layer_parameter(name: str, key: str, *, optional: bool = True) -> QgsProcessingParameterDefinition:
    label = label_of(declaration(key)[0])
    if key == "input.terrain":
        label = _("Terrain: raster, contours or spot heights")
        kinds = [_TYPES.TypeRaster, *_SOURCE_TYPES.values()]
        return QgsProcessingParameterMapLayer(name, label, None, optional, kinds)
    kind = _SOURCE_TYPES.get(GEOMETRIES.get(key.rpartition(".")[2], ""), _TYPES.TypeVectorAnyGeometry)
    return QgsProcessingParameterFeatureSource(name, label, [kind], None, optional)


def layer_sources(
    algorithm: QgsProcessingAlgorithm, keys: Keys, parameters: Parameters, context: QgsProcessingContext
) -> dict[str, Source]:
    """Return the source of each layer that is given, by its dotted key."""
    given = {name: key for name, key in keys.items() if parameters.get(name) not in (None, "", NULL)}
    sources, around = {}, list[QgsMapLayer]()
    for name, key in sorted(given.items(), key=lambda item: item[1] == "input.terrain"):
        if key == "input.terrain":
            layer = _found(algorithm.parameterAsLayer(parameters, name, context), name, parameters)
            sources[key] = layer_source(layer, around)
        else:
            features = _found(algorithm.parameterAsSource(parameters, name, context), name, parameters)
            layer = algorithm.parameterAsVectorLayer(parameters, name, context)
            around += [layer] if layer is not None else []
            sources[key] = _feature_source(features, layer)
    return sources


def _found(layer: QgsMapLayer | None, name: str, parameters: Parameters) -> QgsMapLayer:
    if layer is None:
        file = f"{name} ({parameters[name]})"
        raise InputError(_("{file}: the layer is unavailable. Repair its data source.", file=file))
    return layer


def _feature_source(features: QgsProcessingFeatureSource, layer: QgsMapLayer | None) -> Source:
    reference = None if layer is None else reference_of(layer)
    if layer is not None and reference and features.featureCount() == layer.featureCount():
        if is_plain_file(layer):
            return Source(reference)
        if drawing := cad_source(layer):
            return drawing
    return Source(reference, lambda _folder: copy_of(features))


def copy_of(features: QgsProcessingFeatureSource) -> Snapshot:
    # The core repairs or reports a bad geometry itself.
    unchecked = QgsProcessingFeatureSource.Flag.FlagSkipGeometryValidityChecks
    return snapshot(
        features.getFeatures(QgsFeatureRequest(), unchecked), features.fields(), features.sourceCrs()
    )
