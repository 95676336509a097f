"""The panel in which a design is set up, run and read."""
