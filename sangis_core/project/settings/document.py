"""``[document]``: who the design is by and for. What is left out stays blank."""

from dataclasses import dataclass

from sangis_core.i18n import N_
from sangis_core.project.schema import setting


@dataclass(frozen=True, kw_only=True)
class DocumentSettings:
    engineer: str = setting(N_("Responsible engineer"), "")
    registration: str = setting(N_("Professional registration (CREA)"), "")
    art: str = setting(N_("Responsibility record (ART)"), "")
    client: str = setting(N_("Client"), "")
    location: str = setting(N_("Location"), "")
    date: str = setting(N_("Date of issue"), "")
    revision: str = setting(N_("Revision"), "")
    logo: str | None = setting(N_("Logo (PNG or JPEG)"), path=True)
    place: str = setting(N_("Your text on the place"), "")
    history: str = setting(N_("Your text on its history and existing system"), "")
    remarks: str = setting(N_("Your closing remarks"), "")
