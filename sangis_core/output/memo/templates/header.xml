<?xml version="1.0" encoding="UTF-8" standalone="yes"?>
{% from "runs.xml" import run %}
<w:hdr xmlns:w="http://schemas.openxmlformats.org/wordprocessingml/2006/main">
<w:p><w:pPr><w:pStyle w:val="Header"/></w:pPr>{{ run(memo.project|truncate(90) ~ " – " ~ memo.title) }}</w:p>
</w:hdr>
