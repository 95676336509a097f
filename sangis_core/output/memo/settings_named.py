"""A message names a setting by its key, for whoever edits the project. The memo's reader gets its label."""

import dataclasses
import re
from collections.abc import Iterator
from functools import cache
from typing import get_args

from sangis_core.i18n import _
from sangis_core.project import Settings, hints

# A name in quotes or in a path is the user's own.
_KEY = re.compile(r"""(?<![\w'"“/\\.|=-])(\[{1,2})?([a-z]\w*(?:\.[a-z]\w*)*)(?(1)\]{1,2})(?![\w'"”/\\-])""")


def in_words(message: str) -> str:
    """Put each setting's label in place of its key.

    >>> in_words("Set a longer duration_s in [station.surge], as 'time_step_s' in design.xlsx.")
    "Set a longer “Simulated time” in “Water hammer”, as 'time_step_s' in design.xlsx."
    """

    def label(found: re.Match[str]) -> str:
        brackets, key = found.groups()
        is_key = (brackets or "_" in key or "." in key) and key in _labels()
        return f"“{setting_label(key)}”" if is_key else found[0]

    return _KEY.sub(label, message)


def setting_label(key: str) -> str:
    """Return the short label of a setting; nothing for what is not one."""
    return _(_labels().get(key, "")).partition(":")[0]


@cache
def _labels() -> dict[str, str]:
    """Return the label of every key and of each of its endings. The least nested key takes a shared one."""
    labels: dict[str, str] = {}
    for path, label in sorted(_settings(Settings, ()), key=lambda each: len(each[0])):
        for first in range(len(path)):
            labels.setdefault(".".join(path[first:]), label)
    return labels


def _settings(table: type, path: tuple[str, ...]) -> Iterator[tuple[tuple[str, ...], str]]:
    for field in dataclasses.fields(table):
        if "label" in field.metadata:
            yield (*path, field.name), field.metadata["label"]
        for inner in _tables(hints(table)[field.name]):
            yield from _settings(inner, (*path, field.name))


def _tables(hint: object) -> Iterator[type]:
    if isinstance(hint, type) and dataclasses.is_dataclass(hint):
        yield hint
    for argument in get_args(hint):
        yield from _tables(argument)
