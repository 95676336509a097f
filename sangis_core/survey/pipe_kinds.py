"""What a cadastre says of a pipe beside its sizes: whether it is in service, and a plain sewer."""

import re
from collections.abc import Callable
from dataclasses import replace

import numpy as np

from sangis_core.arrays import Flags, Texts, texts
from sangis_core.i18n import _
from sangis_core.survey.model import Features, Log
from sangis_core.tables import fold

_OUT_OF_SERVICE = re.compile(
    r"abandon|desativ|desactiv|inativ|inactiv|removid|removed|retirad|retired|demolid|obsolet|tamponad"
    r"|(fora|fuera)de(uso|servi|opera)|outof(use|service)|disused|decommission|adesativar|cancelad"
)
_EXISTING = re.compile(
    r"(re?de?|redecoletora|col(etor|ector)?|tronco|interceptor|emissario|trecho|tramo|tub(o|ulacao|eria))*"
    r"(exist|e[mn](opera|servi|uso)|inservice|operand|operant|implantad|executad|asbuilt)"
)
_TO_REPLACE = re.compile(r"substitu|sustitu|reemplaz|remanej|replac|relocat")
_OTHER_SECTIONS = re.compile(
    r"rec?t|quadr|cuadr|square|box|egg|ovo|oval|arc[oh]|ell?ip|semi|hor[zis]|vertell|trap|triang|irreg|custom"
    r"|galeri|aduela|celular|canal|channel|ferradura|basket|modbask|gothic|caten|parab|filled"
    r"|power|street|\d+x"
)
_KINDS = {
    "siphon": re.compile(r".*(sif[ao][on]|s[iy]phon)"),
    "pressure": re.compile(r".*(recalque|forcemain|pumppipe|pressur|presion|impulsion|risingmain|bombeo)"),
}
_VIRTUAL = re.compile(r"virtual|dummy")
_GISWATER_STATES = {"0": "obsolete", "1": "existing"}
_MOST_NAMED = 5


def in_service(features: Features, log: Log, *, by_number: bool) -> Features:
    """Leave out what the field of status calls abandoned, and mark what it calls existing.

    ``by_number`` is for Giswater, whose states are 0 for obsolete, 1 for in service and 2 for planned.
    """
    if (status := features.fields.pop("status", None)) is None:
        return features
    words = _each(status, lambda cell: _GISWATER_STATES.get(cell, "") if by_number else fold(cell))
    gone = _each(words, lambda word: bool(_OUT_OF_SERVICE.match(word))).astype(bool)
    record = log.record(features.source)
    header = record.read["status"]
    existing = _existing(words, header, features.source, log)
    if marks_existing := "existing" in features.fields and existing.any():
        features.fields["existing"] = features.fields["existing"] | existing
    if not gone.any():
        if not marks_existing:
            record.left.append(record.read.pop("status"))
        return features
    message = _(
        "Features that {field} calls out of service ({count}) were left out: {values}. "
        "To keep them, add the field to input.ignore_fields.",
        field=header,
        count=len(np.unique(features.numbers[gone])),
        values=", ".join(sorted(set(status[gone]))[:_MOST_NAMED]),
    )
    log.remark("out_of_service", "warning", features.source, message)
    return features.take(np.flatnonzero(~gone))


def _existing(words: Texts, header: str, source: str, log: Log) -> Flags:
    """Tell which pipes are built and are to stay."""
    built = _each(words, lambda word: bool(_EXISTING.match(word))).astype(bool)
    if (to_go := built & _each(words, lambda word: bool(_TO_REPLACE.search(word))).astype(bool)).any():
        message = _(
            "Pipes that {field} marks to be replaced or moved ({count}) were taken as new, and are in the "
            "budget. Their sizes and levels are still adopted: clear those that are to be designed.",
            field=header,
            count=int(to_go.sum()),
        )
        log.remark("field_guessed", "warning", source, message)
    return built & ~to_go


def with_shapes(lines: Features, log: Log) -> Features:
    """Make ``shape`` empty for a circular gravity pipe, and otherwise say what the pipe is."""
    values, record = dict(lines.fields), log.record(lines.source)
    shape = texts([""] * len(lines))
    for name, tell in (("shape", _section), ("kind", _kind)):
        if (cells := values.pop(name, None)) is not None:
            found = _each(cells, tell)
            shape = np.where(found != "", found, shape)
            if name == "kind":
                existing = _existing(_each(cells, fold), record.read[name], lines.source, log)
                values["existing"] = values["existing"] | existing
                if not (existing.any() or (found != "").any()):
                    record.left.append(record.read.pop(name))
    return replace(lines, fields=values | ({"shape": shape} if (shape != "").any() else {}))


def _kind(cell: str) -> str:
    return next((kind for kind, words in _KINDS.items() if words.match(fold(cell))), "")


def _section(cell: str) -> str:
    if _VIRTUAL.match(fold(cell)):
        return "virtual"
    return _kind(cell) or (cell if _OTHER_SECTIONS.match(fold(cell)) else "")


def _each(cells: Texts, tell: Callable[[str], object]) -> Texts:
    known = {cell: tell(cell) for cell in set(cells.tolist())}
    return np.array([known[cell] for cell in cells.tolist()], object)
