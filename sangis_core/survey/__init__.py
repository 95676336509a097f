"""The only reader of GIS files: layers, coordinate systems and terrain."""
