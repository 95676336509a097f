"""What was read as what, for each layer and table of a run."""

from collections.abc import Iterable
from dataclasses import dataclass, field

from sangis_core.i18n import _

_MOST_NAMED = 8
_BOOKKEEPING = {"fid", "objectid", "layer"}
"""Fields that formats add by themselves."""


@dataclass
class InputRecord:
    """One entry of ``inputs`` in results.json. Each reader fills in what it knows."""

    key: str
    """What the file serves as: a key of ``[input.fields]``, or another setting."""
    source: str
    read: dict[str, str] = field(default_factory=dict)
    """The file's field for each of ours."""
    units: dict[str, str] = field(default_factory=dict)
    """The unit that each of our fields was converted from, where that was not its own."""
    left: list[str] = field(default_factory=list)
    """The file's fields that were not read."""
    datum: str | None = None
    """The operation that took it to the datum of the design."""
    cad_layers: list[str] = field(default_factory=list)
    cad_layers_left: list[str] = field(default_factory=list)

    def field_of(self, name: str) -> str:
        """Return the file's field for one of ours, with its unit where that was converted."""
        header, unit = self.read[name], self.units.get(name)
        return f"{header} [{unit}]" if unit else header


def input_lines(records: Iterable[InputRecord]) -> list[str]:
    """Return the summary's account of the inputs. One whose fields all have our own names needs none."""
    lines = []
    for record in records:
        names = [name for name in record.read if record.field_of(name) != name]
        parts = [", ".join(f"{record.field_of(name)} -> {name}" for name in names)] if names else []
        if not {name.lower() for name in record.left} <= _BOOKKEEPING:
            parts.append(_("not read: {names}", names=some_of(record.left)))
        if record.cad_layers:
            parts.append(_("CAD layers used: {names}", names=some_of(record.cad_layers)))
        if record.cad_layers_left:
            parts.append(_("CAD layers left out: {names}", names=some_of(record.cad_layers_left)))
        if record.datum:
            parts.append(_("datum: {operation}", operation=record.datum))
        if parts:
            lines.append(f"  {record.key}, {record.source}: {'; '.join(parts)}")
    return [_("Inputs:"), *lines] if lines else []


def some_of(names: list[str]) -> str:
    """Return the first few names, and how many more there are."""
    more = len(names) - _MOST_NAMED
    return ", ".join(names[:_MOST_NAMED]) + (f" (+{more})" if more > 0 else "")
