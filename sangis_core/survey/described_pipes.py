"""The sizes of pipes whose layer has no field for them, but a text such as ``Rede PVC DN 300``."""

import re
from functools import lru_cache
from itertools import pairwise

from sangis_core.arrays import texts
from sangis_core.catalogue.pressure_pipes import find_materials
from sangis_core.catalogue.sewers import bores_mm, material_name
from sangis_core.findings import Finding
from sangis_core.i18n import _
from sangis_core.tables import Column, Reading, Source, cell_text

_SIZE = re.compile(r"(?:\bDN|Ø)\s*(\d{2,4})(?![\d.,]?\d)", re.IGNORECASE)


def sizes_from_text(source: Source, reading: Reading, column: Column) -> None:
    """Read diameters and materials from the first field left that gives a DN for most pipes."""
    record = source.record
    for header in [
        *filter(None, [record.read.get("kind")]),
        *(name for name in record.left if name in source.headers),
    ]:
        if header in reading.explained or (cells := source.cells(header)).dtype != object:
            continue
        words = [cell_text(cell) for cell in cells]
        sizes = [found[1] if (found := _SIZE.search(word)) else "" for word in words]
        if 2 * sum(map(bool, sizes)) <= sum(map(bool, words)):
            continue
        record.read["diameter_mm"], reading.values["diameter_mm"] = header, column.read(sizes)[0]
        if "material" not in (*record.read, *source.mapping) and any(named := list(map(_material, words))):
            record.read["material"], reading.values["material"] = header, texts(named)
        record.left = [name for name in record.left if name != header]
        message = _(
            "The diameters were taken from the text of {field}. If they are not to be adopted, add it to "
            "input.ignore_fields.",
            field=header,
        )
        reading.findings.append(Finding("field_guessed", "warning", record.source, message))
        return


@lru_cache(1024)
def _material(text: str) -> str:
    """Return the word or two of a text that a catalogue knows as a material."""
    words = re.findall(r"[^\W_]+", _SIZE.sub(" ", text))
    names = (*map(" ".join, pairwise(words)), *words)
    return next((name for name in names if find_materials(name) or bores_mm(material_name(name))), "")
