"""Tables and attribute fields as people save them.

``cells`` reads a file as text and ``sheet`` finds the table in it. ``words`` reads a name, ``columns`` says
what each of ours may be called, and ``matcher`` gives each its field, in layers and tables alike.
"""

from typing import TYPE_CHECKING

from sangis_core.doors import door

if TYPE_CHECKING:
    from sangis_core.tables.cells import Rows, read_sheets
    from sangis_core.tables.columns import Column, cell_text, exact_text, fold
    from sangis_core.tables.numbers import read_numbers
    from sangis_core.tables.reading import Tables, header_line, read_rows
    from sangis_core.tables.record import InputRecord
    from sangis_core.tables.subset import matching
else:
    __getattr__ = door(__name__)
