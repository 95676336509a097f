"""What the name of a CAD layer suggests, in Portuguese, English and Spanish."""

import re
import unicodedata

_GROUND = re.compile(
    r"curva\w*|\w*curvas?|cn|cv[mi]?|cn[mis]|mestras?|maestras?|intermedi\w+|nivel|niveis"
    r"|isolinhas?|isoipsas?"
    r"|cotas?|cotad\w+|pontos?|puntos?|ptos?|pts|altim\w+|planialt\w+|relevo|terreno|tn|mdt|mde|malha|malla"
    r"|triang\w*|superficie|cont|contours?|majr|minr|spots?|elev|elevac\w+|elevations?|levels?|heights?"
    r"|ground|terrain|tin|dtm|dem|surface|breaklines?"
)
_NOT_GROUND = re.compile(
    # built, or standing on the ground
    r"edif\w*|constru\w+|predios?|casas?|telhados?|coberturas?|cumeeiras?|beira(l|is)|lajes?|muros?|cercas?"
    r"|soleiras?|postes?|arvores?|arbol\w*|copas?|vegeta\w+|pontes?|viadutos?|torres?|fios|cabos?|techos?"
    r"|build\w*|bldg|roofs?|walls?|fences?|poles?|trees?|bridges?|wires?"
    # buried
    r"|redes?|esgotos?|coletor\w*|tub\w+|adutoras?|galerias?|recalque|pvs?|fundos?|fondos?|cf|geratriz"
    r"|alcantarill\w+|pipes?|sewers?|sswr|manholes?|inverts?"
    # planned
    r"|proj|projet\w+|proyect\w+|greides?|rasantes?|plato|proposed|prop|design"
    # the sheet
    r"|legendas?|leyendas?|carimbos?|selos?|molduras?|margem|folhas?|perfil|perfis|secao|secoes|detalhes?"
    r"|convenc\w+|simbol\w+|legends?|title\w*|frames?|profiles?|sections?|details?|symbols?|defpoints"
)
_OFF_THE_GROUND = re.compile(
    r"((pv|til|tl|cx|caixa|bl|mh|cota) )?(fundo|fondo|cf|gi|gs|geratriz|tub\w+|invert|inv|pipe"
    r"|telhado|cumeeira|beiral|laje|roof|(topo|top) (d[aeo] |of )?(muro|wall|poste|tubo|pipe))( .*)?"
)
_LOW_GROUND = re.compile(
    r"\b(vales?|valas?|valetas?|corregos?|rios?|riachos?|cana(l|is)|talvegue|grota|lotes?|talude|sarjeta)\b"
)
_NUMBERED = re.compile(r"(level|n[ií]vel)[ _]*\d+", re.IGNORECASE)
"""MicroStation calls its layers levels."""


def suggests_ground(layer: str) -> bool:
    """
    >>> [suggests_ground(name) for name in ("CurvasDeNível", "C-TOPO-MAJR", "COTA_FUNDO", "Nível 12")]
    [True, True, False, False]
    """
    if _NUMBERED.fullmatch(layer):
        return False
    return any(map(_GROUND.fullmatch, _words(layer))) and not suggests_other(layer)


def suggests_other(layer: str) -> bool:
    """Tell whether a name speaks of something that has levels of its own.

    >>> [suggests_other(name) for name in ("CURVAS_PROJETO", "Topo de muro", "MEIO-FIO")]
    [True, True, False]
    """
    return any(map(_NOT_GROUND.fullmatch, _words(layer)))


def describes_other(description: str) -> bool:
    """Tell whether a surveyed point is off the ground. Poles, fences and covers are measured on it.

    >>> [describes_other(text) for text in ("G.I. tubo", "TAMPA PV", "Fundo de vale", "Passo Fundo")]
    [True, False, False, False]
    """
    words = " ".join(_words(description.replace(".", "")))
    return bool(_OFF_THE_GROUND.fullmatch(words)) and not _LOW_GROUND.search(words)


def _words(layer: str) -> list[str]:
    own = re.split(r"\||\$\d+\$", layer)[-1]  # before these stands the name of a referenced drawing
    letters = unicodedata.normalize("NFKD", own).encode("ascii", "ignore").decode()
    return [word.lower() for word in re.findall(r"[A-Z]+(?![a-z])|[A-Z]?[a-z]+", letters)]
