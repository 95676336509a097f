"""A design beside its earlier versions: the names that it keeps, and what changed.

A ``record`` is all that one design leaves for the next. ``history`` finds the records that a project names,
and ``changes`` compares two of them.
"""

from typing import TYPE_CHECKING

from sangis_core.doors import door

if TYPE_CHECKING:
    from sangis_core.revision.changes import CHANGE_LABELS, ELEMENT_LABELS, Changes, changes_line
    from sangis_core.revision.history import NO_HISTORY, History, Revision, open_history, read_record, revise
    from sangis_core.revision.record import Record
    from sangis_core.revision.recording import Designed
else:
    __getattr__ = door(__name__)
