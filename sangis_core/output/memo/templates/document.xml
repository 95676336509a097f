<?xml version="1.0" encoding="UTF-8" standalone="yes"?>
{% from "runs.xml" import run, field, mark %}
{% macro paragraph(style, text) -%}
<w:p><w:pPr><w:pStyle w:val="{{ style }}"/></w:pPr>{{ run(text) }}</w:p>
{%- endmacro %}

{% macro term(item) -%}
{{ run(item.letters, "Symbol") }}
{%- if item.subscript %}{{ run(item.subscript, "Subscript") }}{% endif %}{{ run(" = " ~ item.value) }}
{%- endmacro %}

{% macro caption(word, block, style) -%}
<w:p><w:pPr><w:pStyle w:val="Caption"/>{% if style == "above" %}<w:keepNext/>{% endif %}</w:pPr>
{{ run(word ~ " ") }}{{ field("SEQ " ~ word ~ " \\* ARABIC", block.number) if block.number.isdigit() else run(block.number) }}{{ run(" – " ~ block.caption) }}</w:p>
{%- endmacro %}

{% macro entry(heading) -%}
<w:hyperlink w:anchor="{{ heading.anchor }}">{% if not heading.annex %}{{ run(heading.number) }}<w:r><w:tab/></w:r>{% endif %}{{ run(heading.title) }}</w:hyperlink>
{%- endmacro %}

{% macro blanks(items) %}
{% for label, text in items %}
<w:p><w:pPr><w:pStyle w:val="Particulars"/></w:pPr>{{ run(label ~ ":", "Strong") }}<w:r><w:tab/></w:r>
{% if text %}{{ run(text) }}{% else %}<w:r><w:tab/></w:r>{% endif %}</w:p>
{% endfor %}
{% endmacro %}

{% macro section(page, cover=false) -%}
<w:sectPr>
<w:headerReference w:type="default" r:id="{{ links.header }}"/>
<w:footerReference w:type="default" r:id="{{ links.footer }}"/>
<w:pgSz w:w="{{ page.width }}" w:h="{{ page.height }}"{% if page.landscape %} w:orient="landscape"{% endif %}/>
<w:pgMar w:top="1418" w:right="{{ page.right }}" w:bottom="1134" w:left="{{ page.left }}" w:header="709" w:footer="567" w:gutter="0"/>
{% if cover %}<w:titlePg/>{% endif %}
</w:sectPr>
{%- endmacro %}

{% macro calculation(block) %}
<w:p><w:pPr><w:pStyle w:val="Step"/>{% if block.lines or block.verdicts %}<w:keepNext/>{% endif %}</w:pPr>
{{ run(block.result.label ~ ": ") }}{% if not block.lines %}{{ term(block.result) }}{% endif %}</w:p>
{% for line in block.lines %}
<w:p><w:pPr><w:pStyle w:val="Equation"/>{% if not loop.last or block.where or block.verdicts %}<w:keepNext/>{% endif %}</w:pPr>
<m:oMathPara><m:oMath>{{ line|omml|safe }}</m:oMath></m:oMathPara></w:p>
{% endfor %}
{% for item in block.where %}
<w:p><w:pPr><w:pStyle w:val="Legend"/>{% if not loop.last or block.verdicts %}<w:keepNext/>{% endif %}</w:pPr>{% if loop.first %}{{ run(words.where) }}{% endif %}
<w:r><w:tab/></w:r>{{ term(item) }}<w:r><w:tab/></w:r>{{ run(item.label) }}</w:p>
{% endfor %}
{% for verdict in block.verdicts %}
<w:p><w:pPr><w:pStyle w:val="Verdict"/></w:pPr>{{ run(verdict.sentence ~ " ") }}{{ run(verdict.word ~ ".", "Strong" if verdict.met else "Failed") }}</w:p>
{% endfor %}
{% endmacro %}

{% macro table(block, page) %}
{% set fitted = fit(block, page) %}
{% set size, columns = "Wide" if fitted.small else "", fitted.widths %}
{% set short = block.rows|length <= 24 %}
{{ caption(words.table, block, "above") }}
<w:tbl>
<w:tblPr><w:tblStyle w:val="Grid"/><w:tblW w:w="{{ columns|sum }}" w:type="dxa"/><w:jc w:val="center"/><w:tblLayout w:type="fixed"/>
<w:tblCellMar><w:left w:w="{{ fitted.padding }}" w:type="dxa"/><w:right w:w="{{ fitted.padding }}" w:type="dxa"/></w:tblCellMar></w:tblPr>
<w:tblGrid>{% for width in columns %}<w:gridCol w:w="{{ width }}"/>{% endfor %}</w:tblGrid>
<w:tr><w:trPr><w:cantSplit/><w:tblHeader/></w:trPr>
{% for title in block.header %}
<w:tc><w:tcPr><w:tcW w:w="{{ columns[loop.index0] }}" w:type="dxa"/><w:shd w:val="clear" w:color="auto" w:fill="DFE7EF"/><w:vAlign w:val="center"/></w:tcPr>
<w:p><w:pPr><w:pStyle w:val="CellHead{{ size }}"/></w:pPr>
{% for line in title.split("\n") %}{% if not loop.first %}<w:r><w:br/></w:r>{% endif %}{{ run(line) }}{% endfor %}</w:p></w:tc>
{% endfor %}
</w:tr>
{% for cells in block.rows %}
{% set upper = block.paired and loop.index0 is even %}
{% set keep = upper or loop.first and not loop.last or (short if not loop.last else block.note) %}
{% set look = "Failed" if loop.index0 in block.failed else "Strong" if loop.index0 in block.strong else "" %}
<w:tr><w:trPr><w:cantSplit/></w:trPr>
{%- for text, align in zip(cells, block.align) -%}
<w:tc>{% if block.paired %}<w:tcPr><w:tcBorders><w:{{ "bottom" if upper else "top" }} w:val="nil"/></w:tcBorders></w:tcPr>{% endif -%}
<w:p><w:pPr><w:pStyle w:val="Cell{{ align|upper }}{{ size }}"/>{% if keep %}<w:keepNext/>{% endif %}</w:pPr>
{%- if text %}<w:r>{% if look %}<w:rPr><w:rStyle w:val="{{ look }}"/></w:rPr>{% endif %}<w:t>{{ text }}</w:t></w:r>{% endif %}</w:p></w:tc>
{%- endfor -%}
</w:tr>
{% endfor %}
</w:tbl>
{{ paragraph("Note" if block.note else "Gap", block.note) }}
{% endmacro %}

{% macro picture(block, page) %}
{% set width, height = extent(block, page) %}
<w:p><w:pPr><w:pStyle w:val="Picture"/></w:pPr><w:r><w:drawing><wp:inline distT="0" distB="0" distL="0" distR="0">
<wp:extent cx="{{ width }}" cy="{{ height }}"/>
<wp:docPr id="{{ block.serial + 1 }}" name="{{ words.figure }} {{ block.number }}" descr="{{ block.caption }}"/>
<a:graphic><a:graphicData uri="http://schemas.openxmlformats.org/drawingml/2006/picture"><pic:pic>
<pic:nvPicPr><pic:cNvPr id="0" name="figure{{ block.serial }}.png"/><pic:cNvPicPr/></pic:nvPicPr>
<pic:blipFill><a:blip r:embed="{{ links[block.serial] }}"/><a:stretch><a:fillRect/></a:stretch></pic:blipFill>
<pic:spPr><a:xfrm><a:off x="0" y="0"/><a:ext cx="{{ width }}" cy="{{ height }}"/></a:xfrm><a:prstGeom prst="rect"><a:avLst/></a:prstGeom></pic:spPr>
</pic:pic></a:graphicData></a:graphic></wp:inline></w:drawing></w:r></w:p>
{% if block.number %}{{ caption(words.figure, block, "below") }}{% endif %}
{% endmacro %}
<w:document xmlns:w="http://schemas.openxmlformats.org/wordprocessingml/2006/main"
 xmlns:r="http://schemas.openxmlformats.org/officeDocument/2006/relationships"
 xmlns:m="http://schemas.openxmlformats.org/officeDocument/2006/math"
 xmlns:mc="http://schemas.openxmlformats.org/markup-compatibility/2006"
 xmlns:w15="http://schemas.microsoft.com/office/word/2012/wordml" mc:Ignorable="w15"
 xmlns:wp="http://schemas.openxmlformats.org/drawingml/2006/wordprocessingDrawing"
 xmlns:a="http://schemas.openxmlformats.org/drawingml/2006/main"
 xmlns:pic="http://schemas.openxmlformats.org/drawingml/2006/picture">
<w:body>
{% if memo.logo %}{{ picture(memo.logo, front) }}{% endif %}
{{ paragraph("Subject", memo.subject) }}
{{ paragraph("Title", memo.project) }}
{{ paragraph("Subtitle", memo.title) }}
{{ blanks(memo.cover) }}
<w:p><w:pPr><w:pStyle w:val="Colophon"/></w:pPr>{{ run("SanGIS " ~ memo.version) }}<w:r><w:br/></w:r>{{ run(words.digest ~ ":") }}<w:r><w:br/></w:r>{{ run(memo.digest) }}</w:p>
{{ paragraph("TOCHeading", words.contents) }}
{# Only a word processor knows the pages. Word gets a table of contents, which gains them when it is
   updated. LibreOffice takes the fallback, whose page references it works out on opening. #}
<mc:AlternateContent><mc:Choice Requires="w15">
{% for heading in memo.contents %}
<w:p><w:pPr><w:pStyle w:val="TOC{{ heading.level }}"/></w:pPr>
{% if loop.first %}{{ mark("begin") }}<w:r><w:instrText xml:space="preserve"> TOC \o "1-2" \h \z </w:instrText></w:r>{{ mark("separate") }}{% endif %}
{{ entry(heading) }}</w:p>
{% endfor %}
<w:p><w:pPr><w:pStyle w:val="Gap"/></w:pPr>{{ mark("end") }}</w:p>
</mc:Choice><mc:Fallback>
{% for heading in memo.contents %}
<w:p><w:pPr><w:pStyle w:val="TOC{{ heading.level }}"/></w:pPr>
{{ entry(heading) }}<w:r><w:tab/></w:r>{{ field("PAGEREF " ~ heading.anchor ~ " \\h", "") }}</w:p>
{% endfor %}
</mc:Fallback></mc:AlternateContent>
<w:p><w:pPr><w:pStyle w:val="Gap"/>{{ section(front, cover=true) }}</w:pPr></w:p>
{% set bookmarks = namespace(count=0) %}
{% for page, blocks in sections %}
{% for block in blocks %}
{% set kind = block|kind %}
{% if kind == "Heading" %}
{% set bookmarks.count = bookmarks.count + 1 %}
<w:p><w:pPr><w:pStyle w:val="Heading{{ block.level }}"/>
{% if block.annex %}{% if not loop.first %}<w:pageBreakBefore/>{% endif %}<w:numPr><w:ilvl w:val="0"/><w:numId w:val="0"/></w:numPr><w:ind w:left="0" w:firstLine="0"/>{% endif %}</w:pPr>
<w:bookmarkStart w:id="{{ bookmarks.count }}" w:name="{{ block.anchor }}"/>{{ run(block.title) }}<w:bookmarkEnd w:id="{{ bookmarks.count }}"/></w:p>
{% elif kind == "Text" %}
{% set introduces = not loop.last and loop.nextitem|kind in ("Calculation", "Table", "Picture", "Signature") %}
<w:p><w:pPr><w:pStyle w:val="BodyText"/>{% if introduces %}<w:keepNext/>{% endif %}</w:pPr>{{ run(block.text) }}</w:p>
{% elif kind == "Calculation" %}{{ calculation(block) }}
{% elif kind == "Table" %}{{ table(block, page) }}
{% elif kind == "Signature" %}{{ blanks(memo.signature) }}<w:p><w:pPr><w:pStyle w:val="Gap"/></w:pPr></w:p>
{% else %}{{ picture(block, page) }}
{% endif %}
{% endfor %}
{% if loop.last %}
{{ section(page) }}
{% else %}
<w:p><w:pPr><w:pStyle w:val="Gap"/>{{ section(page) }}</w:pPr></w:p>
{% endif %}
{% endfor %}
</w:body>
</w:document>
