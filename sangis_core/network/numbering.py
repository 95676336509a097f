"""Brazilian numbering: collector 1 is the longest, and its stretches are 1-1, 1-2 and so on downstream."""

import itertools
import re
from collections import Counter
from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from sangis_core.arrays import Floats, Ints, Texts, texts
from sangis_core.network.segments import Segments
from sangis_core.network.tree import last_stretch

_NUMBERED = re.compile(r"(.*\d)-\d+(\.\d+)?")


@dataclass(frozen=True)
class Numbering:
    name: Texts
    collector: Texts
    basin: Ints
    outlets: Ints
    sheet_order: Ints
    reach_m: Floats
    """The longest path to each stretch's end."""


def natural_key(name: str) -> list[str | int]:
    """Sort names so that 2 comes before 10."""
    return [int(piece) if i % 2 else piece for i, piece in enumerate(re.split(r"(\d{1,30})", name))]


def number_stretches(segments: Segments, following: Ints, order: Ints) -> Numbering:
    """Number basins and collectors, longest first. The names that the user gave are kept."""
    head, place, reach_m = _longest_paths(segments.length_m, following, order)
    outlets, basin = np.unique(segments.down[last_stretch(following)], return_inverse=True)
    by_length = np.argsort(-_greatest(reach_m, basin).round(6), kind="stable")
    outlets, basin = outlets[by_length], np.argsort(by_length)[basin]

    heads, chain = np.unique(head, return_inverse=True)
    chain = np.argsort(np.lexsort([-_greatest(reach_m, chain).round(6), basin[heads]]))[chain]

    name = _given_names(segments.fields["id"], np.lexsort([reach_m, chain]))
    unnamed = name == ""
    collector = np.full(len(name), "", dtype=object)
    collector[~unnamed] = [collector_in(given) for given in name[~unnamed]]
    loose = collector == ""
    chains, rank = np.unique(chain[loose], return_inverse=True)
    collector[loose] = texts(itertools.islice(free_numbers(set(collector[~loose])), len(chains)))[rank]
    name[unnamed] = [f"{c}-{k}" for c, k in zip(collector[unnamed], place[unnamed].tolist(), strict=True)]
    order = np.lexsort([reach_m, chain]) if loose.all() else sheet_order(collector, reach_m)
    return Numbering(name, collector, basin, outlets, order, reach_m)


def sheet_order(collector: Texts, reach_m: Floats) -> Ints:
    """Return the stretches by collector, and downstream along each."""
    ranks = {label: i for i, label in enumerate(sorted(set(collector), key=lambda c: (natural_key(c), c)))}
    return np.lexsort([reach_m, np.array([ranks[label] for label in collector])])


def collector_in(name: str) -> str:
    """Return the collector that a stretch's name tells, if it tells one.

    >>> collector_in("12-3.1"), collector_in("T5")
    ('12', '')
    """
    return found[1] if (found := _NUMBERED.fullmatch(name)) else ""


def sub_name(label: str, number: object) -> str:
    """Return the name of one of several stretches that share a label."""
    return f"{label}{'.' if collector_in(label) else '-'}{number}"


def number_nodes(given: Texts) -> Texts:
    """Give the nodes that have no name the numbers that are free, in order."""
    name, unnamed = given.copy(), given == ""
    name[unnamed] = list(itertools.islice(free_numbers(set(given[~unnamed])), int(unnamed.sum())))
    return name


def free_numbers(taken: set[str]) -> Iterator[str]:
    """Yield 1, 2 and so on, but for those taken."""
    return (label for label in map(str, itertools.count(1)) if label not in taken)


def _given_names(given: Texts, order: Ints) -> Texts:
    """Stretches that share the name 3 become 3-1, 3-2 in the order given; those called 3-1, 3-1.1, 3-1.2."""
    name, named = given.copy(), order[given[order] != ""]
    uses, seen = Counter(given[named].tolist()), Counter[str]()
    for i in named.tolist() if len(uses) < len(named) else ():
        if uses[label := given[i]] > 1:
            seen[label] += 1
            name[i] = sub_name(label, seen[label])
    return name


def tell_apart(names: Texts) -> tuple[Texts, list[int]]:
    """Add a number to each repeat of a name. Return the names, and which were changed.

    >>> tell_apart(texts(["PV1", "PV2", "PV1"]))[0].tolist()
    ['PV1', 'PV2', 'PV1_2']
    """
    taken, changed = set(names.tolist()), list[int]()
    if len(taken) == len(names):
        return names, changed
    names, seen = names.copy(), Counter[str]()
    for i, name in enumerate(names.tolist()):
        seen[name] += 1
        if seen[name] > 1:
            while (new := f"{name}_{seen[name]}") in taken:
                seen[name] += 1
            names[i] = new
            taken.add(new)
            changed.append(i)
    return names, changed


def _greatest(values: Floats, group: Ints) -> Floats:
    greatest = np.zeros(group.max() + 1)
    np.maximum.at(greatest, group, values)
    return greatest


def _longest_paths(length_m: Floats, following: Ints, order: Ints) -> tuple[Ints, Ints, Floats]:
    """Return the head of the longest path to each stretch's end, its count of stretches and its length."""
    count = len(length_m)
    head, place, before = list(range(count + 1)), [1] * (count + 1), [0.0] * (count + 1)
    columns = order.tolist(), following[order].tolist(), length_m[order].tolist()
    for stretch, target, length in zip(*columns, strict=True):
        if (reach := before[stretch] + length) > before[target] + 1e-6:
            before[target], head[target], place[target] = reach, head[stretch], place[stretch] + 1
    return np.array(head[:-1]), np.array(place[:-1]), np.array(before[:-1]) + length_m
