"""A laid-out formula as MathML, for browsers, and as OMML, for word processors."""

from html import escape

from sangis_core.output.memo.formula import Box

_MATHML = {
    "name": "<mi>{text}</mi>",
    "word": "<mtext>{text}</mtext>",
    "number": "<mn>{text}</mn>",
    "sign": "<mo>{text}</mo>",
    "row": "<mrow>{all}</mrow>",
    "fraction": "<mfrac>{all}</mfrac>",
    "root": "<msqrt>{all}</msqrt>",
    "power": "<msup>{all}</msup>",
    "index": "<msub>{all}</msub>",
    "brackets": "<mrow><mo>(</mo>{all}<mo>)</mo></mrow>",
}
_FONT = '<w:rPr><w:rFonts w:ascii="Cambria Math" w:hAnsi="Cambria Math"/></w:rPr>'
_MATHEMATICAL = f"<m:r>{_FONT}<m:t>{{text}}</m:t></m:r>"
_UPRIGHT = f'<m:r><m:rPr><m:nor/></m:rPr>{_FONT}<m:t xml:space="preserve">{{text}}</m:t></m:r>'
_OMML = {
    "name": _MATHEMATICAL,
    "word": _UPRIGHT,
    "number": _MATHEMATICAL,
    "sign": _MATHEMATICAL,
    "row": "{all}",
    "fraction": "<m:f><m:num>{0}</m:num><m:den>{1}</m:den></m:f>",
    "root": '<m:rad><m:radPr><m:degHide m:val="1"/></m:radPr><m:deg/><m:e>{0}</m:e></m:rad>',
    "power": "<m:sSup><m:e>{0}</m:e><m:sup>{1}</m:sup></m:sSup>",
    "index": "<m:sSub><m:e>{0}</m:e><m:sub>{1}</m:sub></m:sSub>",
    "brackets": "<m:d><m:e>{0}</m:e></m:d>",
}


def mathml(box: Box) -> str:
    """Return the content of a ``math`` element.

    >>> mathml(Box("root", parts=(Box("name", "Q"),)))
    '<msqrt><mi>Q</mi></msqrt>'
    """
    return _markup(box, _MATHML)


def omml(box: Box) -> str:
    """Return the content of an ``m:oMath`` element."""
    return _markup(box, _OMML)


def _markup(box: Box, patterns: dict[str, str]) -> str:
    parts = [_markup(part, patterns) for part in box.parts]
    return patterns[box.kind].format(*parts, all="".join(parts), text=escape(box.text))
