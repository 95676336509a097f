"""``[layout]``: how collectors are laid out from streets."""

from dataclasses import dataclass

from sangis_core.i18n import N_
from sangis_core.project.schema import setting


@dataclass(frozen=True, kw_only=True)
class LayoutSettings:
    streets: str | None = setting(N_("Streets"), path=True)
