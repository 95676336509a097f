<?xml version="1.0" encoding="UTF-8" standalone="yes"?>
<w:numbering xmlns:w="http://schemas.openxmlformats.org/wordprocessingml/2006/main">
<w:abstractNum w:abstractNumId="0"><w:multiLevelType w:val="multilevel"/>
{% for pattern in ("%1", "%1.%2", "%1.%2.%3") %}
<w:lvl w:ilvl="{{ loop.index0 }}"><w:start w:val="1"/><w:numFmt w:val="decimal"/><w:pStyle w:val="Heading{{ loop.index }}"/>
<w:lvlText w:val="{{ pattern }}"/><w:lvlJc w:val="left"/><w:pPr><w:ind w:left="794" w:hanging="794"/></w:pPr></w:lvl>
{% endfor %}
</w:abstractNum>
<w:num w:numId="1"><w:abstractNumId w:val="0"/></w:num>
</w:numbering>
