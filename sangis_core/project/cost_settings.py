"""``[cost]``: how the works are measured and priced."""

from dataclasses import dataclass

from sangis_core.i18n import N_
from sangis_core.project.schema import setting


@dataclass(frozen=True, kw_only=True)
class CostSettings:
    prices: str | None = setting(N_("Price table"), path=True)
