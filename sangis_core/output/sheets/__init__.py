"""design.xlsx."""
