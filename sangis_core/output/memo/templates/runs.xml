{% macro run(text, style="") -%}
<w:r>{% if style %}<w:rPr><w:rStyle w:val="{{ style }}"/></w:rPr>{% endif %}<w:t xml:space="preserve">{{ text }}</w:t></w:r>
{%- endmacro %}

{% macro mark(kind) -%}
<w:r><w:fldChar w:fldCharType="{{ kind }}"/></w:r>
{%- endmacro %}

{% macro field(code, shown) -%}
{{ mark("begin") }}<w:r><w:instrText xml:space="preserve"> {{ code }} </w:instrText></w:r>{{ mark("separate") }}{{ run(shown) }}{{ mark("end") }}
{%- endmacro %}
