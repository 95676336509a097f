"""EPANET itself, as the solver that results are held against."""

import warnings
from contextlib import contextmanager

import pytest

# The toolkit's codes.
FLOW, HEAD, HEADLOSS, LINK_COUNT, PUMP = 8, 10, 10, 2, 2


@contextmanager
def solved(path):
    """Yield the toolkit with a model solved at time zero. Any complaint of EPANET's is raised."""
    toolkit = pytest.importorskip("epyt.src.epanetapi").epanetapi()
    with warnings.catch_warnings():
        warnings.simplefilter("error")  # the binding turns error codes into warnings
        try:
            toolkit.ENopen(str(path), str(path.with_suffix(".rpt")), "")
            toolkit.ENopenH()
            toolkit.ENinitH(0)
            toolkit.ENrunH()
            yield toolkit
        finally:
            toolkit.ENclose()
