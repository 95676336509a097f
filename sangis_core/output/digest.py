"""A fingerprint of what a design was made from, to tell whether two documents belong together."""

import dataclasses
import hashlib
import json
from collections.abc import Iterator, Mapping
from typing import Any

import numpy as np

from sangis_core.project import dump
from sangis_core.system import System


def input_digest(system: System) -> str:
    """Return the SHA-256 of the settings, the tables and the network with its ground, wherever they lie."""
    settings = dump(dataclasses.replace(system.settings, language=None, name=""))
    settings.pop("input", None)
    parts: list[Any] = [settings, sorted(system.project.table_cells.values()), list(system.mains.values())]
    if system.sewers:
        network = system.sewers.network
        parts += [network.nodes, network.name, network.up, network.down, network.fields]
        parts += [network.ground, network.obstacles]
    digest = hashlib.sha256()
    for chunk in _chunks(parts):
        digest.update(chunk)
    return digest.hexdigest()


def _chunks(value: Any) -> Iterator[Any]:
    if dataclasses.is_dataclass(value):
        value = [getattr(value, field.name) for field in dataclasses.fields(value)]
    if isinstance(value, Mapping):
        value = sorted(value.items())
    if isinstance(value, list | tuple):
        yield f"[{len(value)}".encode()
        for item in value:
            yield from _chunks(item)
    elif isinstance(value, np.ndarray) and value.dtype != object:
        yield np.ascontiguousarray(value, float).round(6)
    else:
        yield json.dumps(value.tolist() if isinstance(value, np.ndarray | np.generic) else value).encode()
