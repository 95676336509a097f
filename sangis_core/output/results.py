"""results.json: every result but the rows of stretches and manholes."""

import json
from typing import Any

from sangis_core.figures import plain
from sangis_core.output.job import Job
from sangis_core.project import FORMAT
from sangis_core.system import System
from sangis_core.version import __version__


def results_of(system: System) -> dict[str, Any]:
    """Return the content of results.json."""
    stations = {}
    for name, station in system.stations.items():
        surge = {"estimate": plain(station.surge_estimate)} | (plain(system.transients.get(name)) or {})
        stations[name] = plain(station) | {"surge": surge}
    network = system.sewers and plain(system.sewers.summary) | {"cost": plain(system.budget.total_brl)}
    return {
        "format": FORMAT,
        "version": __version__,
        "name": system.name,
        "inputs": plain(system.inputs),
        "network": network,
        "demand": plain(system.sewers and system.sewers.demand),
        "connections": plain(system.connections and system.connections.summary),
        "supply": plain(system.supply),
        "stations": stations,
        "budget": plain(system.budget),
        "least_cost": plain(system.sewers and system.sewers.saving),
        "changes": plain(system.changes),
        "findings": plain(system.findings),
        "assumptions": plain(system.assumptions),
    }


def write(system: System, job: Job) -> None:
    text = json.dumps(results_of(system), ensure_ascii=False, allow_nan=False, indent=1)
    (job.folder / "results.json").write_text(text + "\n", "utf-8")
