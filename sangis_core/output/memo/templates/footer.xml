<?xml version="1.0" encoding="UTF-8" standalone="yes"?>
{% from "runs.xml" import run, field %}
<w:ftr xmlns:w="http://schemas.openxmlformats.org/wordprocessingml/2006/main">
<w:p><w:pPr><w:pStyle w:val="Footer"/></w:pPr>
{{ run("SanGIS " ~ memo.version ~ " · " ~ memo.digest[:12] ~ " · " ~ words.page ~ " ") }}{{ field("PAGE", "2") }}</w:p>
</w:ftr>
