"""Which stretch drains into which, and the faults that keep the lines from being a tree."""

from collections.abc import Iterator

import numpy as np
from scipy.sparse import csr_matrix
from scipy.sparse.csgraph import breadth_first_order

from sangis_core.arrays import Flags, Floats, Ints
from sangis_core.errors import Problem
from sangis_core.i18n import _
from sangis_core.network.segments import Segments
from sangis_core.survey import Features, Log

_MOST_LISTED = 8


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


def shared_heads(segments: Segments) -> Flags:
    """Return the stretches that start beside another at a manhole into which nothing flows."""
    wet = np.flatnonzero(~segments.fields["dry_head"])
    fed = np.bincount(segments.down, minlength=len(segments.xy)) > 0
    shared = np.zeros(len(segments.up), bool)
    shared[wet[1:]] = (np.diff(segments.up[wet]) == 0) & ~fed[segments.up[wet[1:]]]
    return shared


def link(segments: Segments, lines: Features, log: Log) -> tuple[Ints, Ints]:
    """Return the stretch that leaves each node and an upstream-first order, which lacks those in loops."""
    wet = np.flatnonzero(~segments.fields["dry_head"])
    leaving = np.full(len(segments.xy), -1)
    # Where nothing arrives and only dry heads start, one of them must take what is poured into the manhole.
    heads = np.flatnonzero(~np.isin(segments.up, segments.down))
    leaving[segments.up[heads]] = heads
    leaving[segments.up[wet]] = wet
    following = leaving[segments.down]
    order = upstream_first(following)
    log.problems += [*_splits(segments, lines, wet), *_loops(segments, lines, following, order)]
    return leaving, order


def _numbers(lines: Features, features: Ints) -> str:
    numbers = np.unique(lines.numbers[features]).tolist()
    return ", ".join(map(str, numbers[:_MOST_LISTED])) + ("..." if len(numbers) > _MOST_LISTED else "")


def _splits(segments: Segments, lines: Features, wet: Ints) -> Iterator[Problem]:
    nodes, first, counts = np.unique(segments.up[wet], return_index=True, return_counts=True)
    for i in np.flatnonzero(counts > 1):
        features = segments.feature[wet[first[i] : first[i] + counts[i]]]
        message = _(
            "the flow splits: features {numbers} leave the same manhole. "
            "Mark all but one as dry_head, or reverse the line that is drawn against the flow.",
            numbers=_numbers(lines, features),
        )
        yield lines.problem(features[0], message, segments.xy[nodes[i]])


def _loops(segments: Segments, lines: Features, following: Ints, order: Ints) -> Iterator[Problem]:
    if len(order) == len(following):
        return
    import networkx

    trapped = np.setdiff1d(np.arange(len(following)), order)
    graph = networkx.DiGraph(zip(trapped.tolist(), following[trapped].tolist(), strict=True))
    for loop in networkx.attracting_components(graph):
        stretches = np.array(sorted(loop))
        message = _(
            "features {numbers} form a loop with no outlet. Mark one of them as dry_head, or reverse it.",
            numbers=_numbers(lines, segments.feature[stretches]),
        )
        yield lines.problem(segments.feature[stretches[0]], message, segments.xy[segments.up[stretches[0]]])
