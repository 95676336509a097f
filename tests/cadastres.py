"""A made-up cadastre with everything that a check must take as it is."""

import sangis_core
from tests.towns import line_frame, point_frame

MANHOLES = {
    "A": (0, 0, 100.0),
    "B": (60, 0, 98.8),
    "C": (120, 0, 97.6),
    "D": (180, 0, 96.4),
    "E": (240, 0, 95.2),
    "F": (300, 0, 94.0),
    "G": (360, 0, 93.8),
    "H": (60, 60, 98.2),
    "I": (120, -60, None),
    "J": (120, -120, 101.0),
    "K": (180, 60, 96.2),
    "L": (0, 200, 100.0),
    "M": (50, 200, 99.8),
    "N": (25, 240, 99.9),
    "O": (360, 90, 99.0),
}
# Name: manholes, bends, diameter, inverts, shape.
PIPES = {
    "plain": ("AB", [], 200, 98.0, 96.8, ""),
    "bent": ("BC", [(80, 15), (100, 15)], 200, 96.8, 95.6, ""),
    "no_size": ("CD", [], None, 95.6, 94.4, ""),
    "egg": ("DE", [], 600, 94.2, 93.0, "EGG"),
    "siphon": ("EF", [], 200, 91.0, 91.0, "siphon"),
    "last": ("FG", [], 200, 92.4, 92.0, ""),
    "overflow": ("BH", [], 200, 97.6, 97.0, ""),
    "no_levels": ("JI", [], 150, None, None, ""),
    "one_level": ("IC", [], 150, None, 95.9, ""),
    "adverse": ("KD", [], 150, 94.5, 94.7, ""),
    "ring1": ("LM", [], 150, 98.5, 98.2, ""),
    "ring2": ("MN", [], 150, 98.2, 97.9, ""),
    "ring3": ("NL", [], 150, 97.9, 98.5, ""),
    "pumped": ("GO", [], 100, 92.0, 98.0, "pressure"),
}


def cadastre(pipes, manholes=None, settings=None, **layers):
    """A project of some pipes, given as in PIPES."""
    manholes = MANHOLES if manholes is None else manholes
    ends, bends, sizes, ups, downs, shapes = zip(*pipes.values(), strict=True)
    lines = [[manholes[a][:2], *inner, manholes[b][:2]] for (a, b), inner in zip(ends, bends, strict=True)]
    fields = {"diameter_mm": sizes, "invert_up_m": ups, "invert_down_m": downs, "shape": shapes}
    used = {name: manholes[name] for name in sorted(set("".join(ends)))}
    return sangis_core.make_project(
        {"demand": {"population_initial": 2000, "population_final": 3000}} | (settings or {}),
        collectors=line_frame(lines, id=list(pipes), **{key: list(cells) for key, cells in fields.items()}),
        manholes=point_frame(
            [place[:2] for place in used.values()],
            id=list(used),
            ground_m=[place[2] for place in used.values()],
        ),
        **layers,
    )


def awkward():
    """Bends, gaps in the data, a split, a loop, a siphon, an egg, a rising main and an adverse slope."""
    return cadastre(PIPES)
