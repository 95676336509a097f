"""Walks over a forest, given as the stretch that each one drains into."""

import numpy as np
from scipy.sparse import csr_matrix
from scipy.sparse.csgraph import breadth_first_order

from sangis_core.arrays import Floats, Ints


def upstream_first(following: Ints) -> Ints:
    """Return the stretches that reach an outlet, each after all that drain into it."""
    count = len(following)
    parent = np.where(following < 0, count, following)
    tree = csr_matrix((np.ones(count), (parent, np.arange(count))), shape=(count + 1, count + 1))
    return breadth_first_order(tree, count, return_predecessors=False)[:0:-1].astype(np.int64)


def last_stretch(following: Ints) -> Ints:
    """Return the stretch through which each one's flow leaves its basin."""
    last = np.where(following < 0, np.arange(len(following)), following)
    while not np.array_equal(further := last[last], last):
        last = further
    return last


def accumulate(values: Floats, following: Ints) -> Floats:
    """Add to each stretch all that is upstream of it. The stretches must be upstream first.

    >>> accumulate(np.array([1.0, 2.0, 4.0]), np.array([2, 2, -1])).tolist()
    [1.0, 2.0, 7.0]
    """
    totals = [*values.tolist(), 0.0]  # outlets pour into the spare last place
    for stretch, target in enumerate(following.tolist()):
        totals[target] += totals[stretch]
    return np.array(totals[:-1])
