<?xml version="1.0" encoding="UTF-8" standalone="yes"?>
{# A paragraph style. The caller's content is its paragraph properties, in the schema's order. #}
{% macro style(id, name, points, bold=false, colour="", next="") %}
<w:style w:type="paragraph" w:styleId="{{ id }}"><w:name w:val="{{ name }}"/><w:basedOn w:val="Normal"/>
{% if next %}<w:next w:val="{{ next }}"/>{% endif %}<w:qFormat/><w:pPr>{{ caller() }}</w:pPr>
<w:rPr>{% if bold %}<w:b/>{% endif %}{% if colour %}<w:color w:val="{{ colour }}"/>{% endif %}<w:sz w:val="{{ (2 * points)|int }}"/></w:rPr></w:style>
{% endmacro %}
{% macro space(before, after) %}<w:spacing w:before="{{ before }}" w:after="{{ after }}"/>{% endmacro %}
{% macro rule(side, colour, size=4, gap=4) %}<w:{{ side }} w:val="single" w:sz="{{ size }}" w:space="{{ gap }}" w:color="{{ colour }}"/>{% endmacro %}
{% set blue, grey = "1F4E79", "555555" %}
<w:styles xmlns:w="http://schemas.openxmlformats.org/wordprocessingml/2006/main">
<w:docDefaults><w:rPrDefault><w:rPr><w:rFonts w:ascii="Arial" w:hAnsi="Arial" w:cs="Arial"/><w:sz w:val="20"/>
<w:lang w:val="{{ "en-GB" if memo.language == "en" else memo.language }}"/></w:rPr></w:rPrDefault>
<w:pPrDefault><w:pPr><w:spacing w:after="0" w:line="240" w:lineRule="auto"/></w:pPr></w:pPrDefault></w:docDefaults>
<w:style w:type="paragraph" w:default="1" w:styleId="Normal"><w:name w:val="Normal"/><w:qFormat/><w:pPr><w:widowControl/></w:pPr></w:style>
{% call style("BodyText", "Body Text", 10) %}<w:spacing w:before="80" w:after="120" w:line="276" w:lineRule="auto"/><w:jc w:val="both"/>{% endcall %}
{% for points, before in ((14, 440), (11.5, 300), (10, 220)) %}
{% set level = loop.index0 %}
{% call style("Heading" ~ loop.index, "heading " ~ loop.index, points, true, blue, "BodyText") %}
<w:keepNext/><w:keepLines/><w:numPr><w:ilvl w:val="{{ level }}"/><w:numId w:val="1"/></w:numPr>{{ space(before, 100) }}<w:outlineLvl w:val="{{ level }}"/>
{% endcall %}
{% endfor %}
{% call style("Subject", "Subject", 14, false, grey) %}{{ space(2600, 240) }}<w:jc w:val="center"/>{% endcall %}
{% call style("Title", "Title", 26, true, blue) %}<w:pBdr>{{ rule("bottom", blue, 12, 12) }}</w:pBdr>{{ space(0, 300) }}<w:jc w:val="center"/>{% endcall %}
{% call style("Subtitle", "Subtitle", 18) %}{{ space(0, 2400) }}<w:jc w:val="center"/>{% endcall %}
{% call style("Particulars", "Particulars", 10) %}
<w:keepNext/><w:tabs><w:tab w:val="left" w:pos="3600"/><w:tab w:val="right" w:leader="underscore" w:pos="9070"/></w:tabs>{{ space(260, 0) }}<w:ind w:left="3600" w:hanging="3600"/>
{% endcall %}
{% call style("Colophon", "Colophon", 8, false, grey) %}{{ space(1200, 0) }}<w:jc w:val="center"/>{% endcall %}
{% call style("TOCHeading", "TOC Heading", 14, true, blue) %}<w:pageBreakBefore/>{{ space(0, 160) }}{% endcall %}
{% for indent, tab in ((0, 440), (440, 1100)) %}
{% set first = loop.first %}
{% call style("TOC" ~ loop.index, "toc " ~ loop.index, 10, first) %}
<w:tabs><w:tab w:val="left" w:pos="{{ tab }}"/><w:tab w:val="right" w:leader="dot" w:pos="9070"/></w:tabs>{{ space(110 if first else 30, 0) }}<w:ind w:left="{{ indent }}"/>
{% endcall %}
{% endfor %}
{% call style("Header", "header", 8, false, grey) %}<w:pBdr>{{ rule("bottom", "A6A6A6") }}</w:pBdr>{% endcall %}
{% call style("Footer", "footer", 8, false, grey) %}<w:jc w:val="right"/>{% endcall %}
{% call style("Caption", "caption", 9, true) %}{{ space(160, 80) }}<w:jc w:val="center"/>{% endcall %}
{% call style("Picture", "Picture", 10) %}<w:keepNext/>{{ space(160, 0) }}<w:jc w:val="center"/>{% endcall %}
{% call style("Step", "Step", 10) %}{{ space(140, 40) }}{% endcall %}
{% call style("Equation", "Equation", 10) %}{{ space(40, 60) }}<w:jc w:val="center"/>{% endcall %}
{% call style("Legend", "Legend", 8.5, false, grey) %}
<w:tabs><w:tab w:val="left" w:pos="960"/><w:tab w:val="left" w:pos="3400"/></w:tabs><w:ind w:left="3400" w:hanging="3060"/>
{% endcall %}
{% call style("Verdict", "Verdict", 9) %}<w:pBdr>{{ rule("left", blue, 12, 6) }}</w:pBdr>{{ space(60, 40) }}<w:ind w:left="480"/>{% endcall %}
{% call style("Note", "Table Note", 8, false, grey) %}{{ space(60, 140) }}<w:jc w:val="both"/>{% endcall %}
{% call style("Gap", "Gap", 4) %}{% endcall %}
{% for size, points, gap in (("", 8.5, 25), ("Wide", 7, 10)) %}
{% call style("CellHead" ~ size, ("Cell Head " ~ size)|trim, points - 0.5, true) %}<w:keepNext/>{{ space(30, 30) }}<w:jc w:val="center"/>{% endcall %}
{% for side in ("left", "center", "right") %}
{% call style("Cell" ~ side[0]|upper ~ size, ("Cell " ~ side|title ~ " " ~ size)|trim, points) %}{{ space(gap, gap) }}<w:jc w:val="{{ side }}"/>{% endcall %}
{% endfor %}
{% endfor %}
<w:style w:type="character" w:styleId="Strong"><w:name w:val="Strong"/><w:rPr><w:b/></w:rPr></w:style>
<w:style w:type="character" w:styleId="Failed"><w:name w:val="Failed"/><w:rPr><w:b/><w:color w:val="B71C1C"/></w:rPr></w:style>
<w:style w:type="character" w:styleId="Symbol"><w:name w:val="Symbol"/><w:rPr><w:i/></w:rPr></w:style>
<w:style w:type="character" w:styleId="Subscript"><w:name w:val="Subscript"/><w:rPr><w:vertAlign w:val="subscript"/></w:rPr></w:style>
<w:style w:type="table" w:styleId="Grid"><w:name w:val="Table Grid"/><w:tblPr><w:tblBorders>
{% for side in ("top", "left", "bottom", "right", "insideH", "insideV") %}{{ rule(side, "A6A6A6", 4, 0) }}{% endfor %}
</w:tblBorders></w:tblPr></w:style>
</w:styles>
