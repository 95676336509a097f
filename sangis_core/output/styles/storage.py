"""Keep styles in a GeoPackage, in the table where QGIS looks for them."""

import sqlite3
from collections.abc import Callable, Iterable, Mapping
from contextlib import closing
from pathlib import Path

from sangis_core.output.layers import LAYERS
from sangis_core.output.styles.results import result_styles

_TABLE = """create table layer_styles (
    id INTEGER primary key autoincrement not null, f_table_catalog TEXT(256), f_table_schema TEXT(256),
    f_table_name TEXT(256), f_geometry_column TEXT(256), styleName TEXT(30), styleQML TEXT, styleSLD TEXT,
    useAsDefault BOOLEAN, description TEXT, owner TEXT(30), ui TEXT(30),
    update_time DATETIME default (strftime('%Y-%m-%dT%H:%M:%fZ', 'now')))"""
_LISTING = """insert into gpkg_contents (table_name, identifier, data_type, srs_id)
    values ('layer_styles', 'layer_styles', 'attributes', 0)"""
_ROW = """insert into layer_styles (f_table_catalog, f_table_schema, f_table_name, f_geometry_column,
        styleName, styleQML, styleSLD, useAsDefault, description, owner)
    select '', '', table_name, column_name, :name, :qml, '', :first, :name, 'SanGIS'
    from gpkg_geometry_columns where table_name = :layer"""


def store_styles(
    package: Path,
    layers: Iterable[str] = LAYERS,
    styles_of: Callable[[str], Mapping[str, str]] = result_styles,
) -> None:
    """Add the styles of its layers to a new package. The first of each layer is its default."""
    with closing(sqlite3.connect(package)) as db, db:
        db.execute(_TABLE)
        db.execute(_LISTING)
        for layer in layers:
            for place, (name, qml) in enumerate(styles_of(layer).items()):
                db.execute(_ROW, {"layer": layer, "name": name, "qml": qml, "first": place == 0})
