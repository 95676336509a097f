"""The calculation table: every stretch's figures, in which values are adopted."""
