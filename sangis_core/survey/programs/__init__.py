"""The layers of other design programs, whose fields hold results as well as data."""

from typing import TYPE_CHECKING

from sangis_core.doors import door

if TYPE_CHECKING:
    from sangis_core.survey.programs import qesg_redbasica
    from sangis_core.survey.programs.qesg_redbasica import program_of
else:
    __getattr__ = door(__name__)
