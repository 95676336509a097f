"""The table in which a result package keeps its settings, and whatever else it needs to run again."""

import sqlite3
from collections.abc import Mapping
from contextlib import closing
from pathlib import Path

PACKAGE_FILE = "design.gpkg"
SETTINGS_TABLE = "sangis_project"
INPUT_PREFIX = "input_"


def write_entries(package: Path, entries: Mapping[str, str | bytes]) -> None:
    """Add the table to a new package."""
    with closing(sqlite3.connect(package)) as db, db:
        db.execute("create table sangis_project (fid integer primary key, name text unique, content blob)")
        rows = (
            (name, value.encode() if isinstance(value, str) else value) for name, value in entries.items()
        )
        db.executemany("insert into sangis_project (name, content) values (?, ?)", rows)
        listing = "insert into gpkg_contents (table_name, identifier, data_type, srs_id) values (?, ?, ?, 0)"
        db.execute(listing, [SETTINGS_TABLE, SETTINGS_TABLE, "attributes"])
