"""What a design has to tell its engineer: broken rules and the defaults that stood in for data."""

from dataclasses import dataclass
from typing import Literal

from sangis_core.i18n import N_

Severity = Literal["error", "warning", "note"]
SEVERITY_LABELS: dict[str, str] = {"error": N_("Error"), "warning": N_("Warning"), "note": N_("Note")}


@dataclass(frozen=True)
class Finding:
    """A broken rule or a repair. ``code`` is stable; ``message`` says what to do."""

    code: str
    severity: Severity
    element: str
    message: str
    value: float | None = None
    limit: float | None = None
    source: str = ""
    x: float | None = None
    y: float | None = None


@dataclass(frozen=True)
class Assumption:
    """A default that stands in for data. ``key`` is the setting that replaces it."""

    element: str
    key: str
    message: str
