"""Caixa's SINAPI files, as they are downloaded.

``workbook`` gives the cells and ``sheets`` reads both layouts. ``books`` finds the files in zips and folders
and reads each once, and ``choice`` keeps those of the project's state and payroll regime.
"""

from typing import TYPE_CHECKING

from sangis_core.doors import door

if TYPE_CHECKING:
    from sangis_core.costs.sinapi.choice import Sinapi, read_sinapi
else:
    __getattr__ = door(__name__)
