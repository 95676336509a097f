"""Edits of the input layers: the map tools and adopted values, each one step that can be undone."""
