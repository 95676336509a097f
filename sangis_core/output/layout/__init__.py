"""A layout as a project folder, and as a report."""

from typing import TYPE_CHECKING

from sangis_core.doors import door

if TYPE_CHECKING:
    from sangis_core.output.layout.folder import LAYOUT_FILE, check_folder, write_project
    from sangis_core.output.layout.report import report_text
else:
    __getattr__ = door(__name__)
