"""The meanings of a field's name: its words, however they are joined, shortened or cut, and its unit."""

import itertools
import re
import unicodedata
from collections import Counter
from collections.abc import Iterator, Sequence
from functools import cache, lru_cache
from typing import NamedTuple

from sangis_core.tables.units import FLOWS_LS, unit_named
from sangis_core.tables.vocabulary import MEANINGS

SHAPEFILE_NAME = 10
UNKNOWN = "?"
"""Starts a word that the vocabulary lacks."""
_SHORTEST_START = 4
_LONGEST_NAME = 80
_MOST_READINGS = 200
_FEWEST_WITH_PREFIX = 3
_MEANT_PREFIXES = "c", "aux", "old", "ant", "new", "lig", "ram"
"""These say which of two things a field is about: an earlier pipe, a house connection."""
_SYMBOLS = str.maketrans(
    {
        "Ø": " diam ",
        "ø": " diam ",
        "φ": " diam ",
        "Φ": " diam ",
        "⌀": " diam ",
        "η": " eta ",
        "º": " ",
        "°": " ",
    }
    | {"%": " pct ", "‰": " pmil ", '"': " inch ", "+": " fraction "}
)
_BRACKETS = re.compile(r"[(\[][^()\[\]]*[)\]]")
_CAMEL = re.compile(r"[A-Z]+(?![a-z])|[A-Z]?[a-z]+")
_INITIALS = {"c": "level", "z": "level", "q": "flow", "h": "depth"}
_AFTER_ONE_LETTER = frozenset({"up", "down", "start", "end", "level", "nominal", "invert"})
"""All that a name cut after a letter or two is taken to have gone on with."""
_AFTER_FEW_LETTERS = {1: _AFTER_ONE_LETTER, 2: _AFTER_ONE_LETTER | {"ground", "rim"}}
_IMPLIED = {("", unit): "flow" for unit in FLOWS_LS} | {("", "mca"): "head", ("", "km"): "chainage"}
_IMPLIED |= {("", "rpm"): "speed", ("n", "rpm"): "speed", ("", "%"): "efficiency", ("n", "%"): "efficiency"}
_IMPLIED |= {("i", unit): "slope" for unit in ("m/m", "%", "‰")}
"""What a unit measures when it stands alone, or after a symbol that has other senses."""
_TWIN_LETTERS = {"m": ("j", "up"), "j": ("m", "down"), "u": ("d", "up"), "d": ("u", "down")}
_TWIN_LETTERS |= {"i": ("f", "start"), "f": ("i", "end")}

_Word = frozenset[str]
"""The meanings that one word may have."""


class Name(NamedTuple):
    """One way to read a name."""

    words: frozenset[str]
    unit: str


@lru_cache(4096)
def fold(name: str) -> str:
    """Reduce a name to lower-case letters and digits.

    >>> fold(" Diâmetro (mm)")
    'diametromm'
    """
    return re.sub(r"[^a-z0-9]", "", unicodedata.normalize("NFKD", name).lower())


@lru_cache(4096)
def readings(header: str) -> tuple[Name, ...]:
    """Return every way to read a name.

    >>> [(sorted(name.words), name.unit) for name in readings("Rend. (%)")]
    [(['efficiency'], '%')]
    >>> [sorted(name.words) for name in readings("COTAFUNDOJ")][0]
    ['down', 'invert', 'level']
    """
    if len(header) > _LONGEST_NAME:
        return ()
    is_cut = SHAPEFILE_NAME in (len(header), len(header.encode(errors="replace"))) and header[-1].isalpha()
    names: dict[Name, None] = {}
    for text, unit in _with_units(header):
        chunks = _chunks(text)
        if fold(text) in _vocabulary():  # G.I.
            chunks = [fold(text)] if all(len(chunk) == 1 for chunk in chunks) else chunks
        chunks = ["cota" if chunk in "Cc" and chunks[1:] else chunk for chunk in chunks]
        last = len(chunks) - 1 if is_cut and not unit else -1
        words = [word for i, chunk in enumerate(chunks) for word in _words(chunk, i == last)]
        for choice in itertools.islice(itertools.product(*map(sorted, words)), _MOST_READINGS):
            names[Name(frozenset(filter(None, choice)), unit)] = None
        if implied := _IMPLIED.get((fold(text), unit)):
            names = {Name(frozenset([implied]), unit): None} | names
    return tuple(names)


def among(header: str, headers: Sequence[str]) -> str:
    """Return a name as its neighbours explain it.

    A last letter that has a twin is an end of a pipe. A prefix that many share, and the number by which a
    shapefile tells cut names apart, say nothing.

    >>> among("CF_M", ["CF_M", "CF_J"]), among("CF_M", ["CF_M"]), among("RE_DN", ["RE_DN", "RE_A", "RE_B"])
    ('CF_ up', 'CF_M', 'DN')
    """
    others = _neighbours(tuple(headers))
    other, end = _TWIN_LETTERS.get(header[-1:].lower(), ("", ""))
    if end and len(header) > 1 and header[:-1].lower() + other in others.names:
        header = f"{header[:-1]} {end}"
    elif (
        len(header) == SHAPEFILE_NAME and header[-2] == "_" and fold(header[:-2]) in ("downstre", "upstream")
    ):
        header = header[:-2]
    elif header[-1:] in ("1", "2") and not header[-2:-1].isdigit():
        is_cut = len(header) == SHAPEFILE_NAME and any(
            len(name) == SHAPEFILE_NAME and name[:-2] == header[:-2].lower() and name[-1].isalpha()
            for name in others.names
        )
        if is_cut or not {header[:-1].lower() + end for end in "12"} <= others.names:
            header = header[:-1] + " 0"
    prefix, _mark, rest = header.partition("_")
    return rest if rest and prefix in others.prefixes else header


class _Neighbours(NamedTuple):
    names: frozenset[str]
    prefixes: frozenset[str]


@lru_cache(64)
def _neighbours(headers: tuple[str, ...]) -> _Neighbours:
    uses = Counter(header.partition("_")[0] for header in headers if "_" in header)
    shared = (
        prefix
        for prefix, count in uses.items()
        if count >= _FEWEST_WITH_PREFIX and len(prefix) <= 3 and prefix.lower() not in _MEANT_PREFIXES
    )
    return _Neighbours(frozenset(map(str.lower, headers)), frozenset(p for p in shared if not is_known(p)))


def plain_words(alias: str) -> frozenset[str]:
    """Return the meanings of a name that is written out in whole words."""
    words = (max(_vocabulary().get(word, {UNKNOWN + word})) for word in map(str.lower, _chunks(alias)))
    return frozenset(filter(None, words))


def is_known(text: str) -> bool:
    """Tell whether a text is nothing but words of the vocabulary and a unit."""
    return any(not any(word[0] == UNKNOWN for word in name.words) for name in readings(text))


def _with_units(header: str) -> Iterator[tuple[str, str]]:
    """Yield the name without its unit, and whole too where the unit could be a word."""
    for found in _BRACKETS.finditer(header):
        if unit := unit_named(found[0]):
            yield header.replace(found[0], " "), unit
            return
    if re.search(r"m[/_]m$", header, re.IGNORECASE):
        yield header[:-3], "m/m"
    chunks = _chunks(header)
    for first in range(max(len(chunks) - 3, 0), len(chunks)):
        if unit := unit_named("".join(chunks[first:])):
            yield " ".join(chunks[:first]), unit
            break
    else:
        joined = fold(header)
        for size in (2, 3):
            if joined[:-size] in _vocabulary() and (unit := unit_named(joined[-size:])):
                yield joined[:-size], unit
    yield header, ""


def _chunks(text: str) -> list[str]:
    letters = unicodedata.normalize("NFKD", text.replace("R$", " brl ").translate(_SYMBOLS))
    return re.findall(r"[A-Za-z]+|\d+", "".join(c for c in letters if not unicodedata.combining(c)))


@cache
def _vocabulary() -> dict[str, _Word]:
    whole: dict[str, set[str]] = {}
    starts: dict[str, set[str]] = {}
    for meaning, words in MEANINGS.items():
        for word in filter(None, (meaning, *words.split())):
            whole.setdefault(word, set()).add(meaning)
            consonants = word[0] + re.sub("[aeiou]", "", word[1:])
            for short in (consonants, *(word[:size] for size in range(len(word)))):
                if len(short) >= _SHORTEST_START:
                    starts.setdefault(short, set()).add(meaning)
    return {word: frozenset(meanings) for word, meanings in (starts | whole).items()}


def _meanings(text: str, is_cut: bool) -> _Word:
    known = _vocabulary().get(text, frozenset())
    if not is_cut:
        return known
    longer = frozenset().union(*(found for word, found in _vocabulary().items() if word.startswith(text)))
    return known | (longer if len(text) > 2 else longer & _AFTER_FEW_LETTERS[len(text)])


@lru_cache(4096)
def _words(chunk: str, is_cut: bool) -> tuple[_Word, ...]:
    """Split a run of letters into words: at its capitals, or else wherever all the pieces are known."""
    text = chunk.lower()
    if chunk.isdigit():
        return (frozenset([chunk]),)
    if known := _meanings(text, is_cut):
        return (known,)
    pieces = _CAMEL.findall(chunk)
    by_case = [_words(piece, is_cut and chunk.endswith(piece)) for piece in pieces] if pieces[1:] else []
    words = tuple(word for piece in by_case for word in piece)
    if words and not any(min(word).startswith(UNKNOWN) for word in words):
        return words
    if joined := _unjoin(text, is_cut):
        return joined
    if text[0] in _INITIALS and len(text) > 3 and (rest := _unjoin(text[1:], is_cut)):
        return (frozenset([_INITIALS[text[0]]]), *rest)
    return words or (frozenset([UNKNOWN + text]),)


@lru_cache(4096)
def _unjoin(text: str, is_cut: bool) -> tuple[_Word, ...]:
    if (len(text) > 1 or is_cut) and (known := _meanings(text, is_cut)):
        return (known,)
    for size in range(len(text) - 1, 1, -1):
        if (first := _vocabulary().get(text[:size])) and (rest := _unjoin(text[size:], is_cut)):
            return (first, *rest)
    return ()
