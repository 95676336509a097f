"""Users' names as file names."""

import re
from collections.abc import Iterable

_LONGEST = 60
_RESERVED = re.compile(r"(con|prn|aux|nul|com\d|lpt\d)(\..*)?", re.IGNORECASE)


def file_names(names: Iterable[str]) -> dict[str, str]:
    """Give each name a stem that Windows accepts and that no other has, whatever its case.

    >>> list(file_names(["São João", "../a", "a:b", "A?B", "CON"]).values())
    ['São João', '_a', 'a_b', 'A_B_2', '_CON']
    """
    stems: dict[str, str] = {}
    taken = set()
    for name in names:
        base = re.sub(r'[<>:"/\\|?*\x00-\x1f]', "_", name)[:_LONGEST].strip(". ") or "_"
        stem = base = f"_{base}" if _RESERVED.fullmatch(base) else base
        copy = 1
        while stem.casefold() in taken:
            copy += 1
            stem = f"{base}_{copy}"
        taken.add(stem.casefold())
        stems[name] = stem
    return stems
