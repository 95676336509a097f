"""The calculation memo: one description of the content, rendered as DOCX and as HTML."""
